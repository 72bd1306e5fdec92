"""What a modem logs about itself. Only the qmdl carriers write these."""

from ..carriers.qmdl import EARFCN, pci
from ..events import ModemRecord
from ..options import choose
from ..step import Step, verb
from ..wire import diag
from ..wire.identity import tbcd


@verb("modem_state")
def modem_state(step: Step) -> None:
    name, _, subname = step.options.take("state", "registered").partition(".")
    state, substates = choose(name, diag.STATES)
    substate = choose(subname or substates[0], {name: number for number, name in enumerate(substates)})
    step.emit(ModemRecord(diag.emm_state(state, substate, step.ue.cell.tai.plmn, step.ue.guti)))


@verb("modem_signal")
def modem_signal(step: Step) -> None:
    rsrp, rsrq = float(step.options.take("rsrp", "-90")), float(step.options.take("rsrq", "-10"))
    step.emit(ModemRecord(diag.signal(rsrp, rsrq, EARFCN, pci(step.ue.cell))))


@verb("modem_usim")
def modem_usim(step: Step) -> None:
    """The modem reads its USIM, as it does when it is switched on."""
    step.emit(ModemRecord(diag.usim(tbcd("9" + step.ue.imsi))))
