"""What happens below NAS: bearers, release, paging, handover, and the capture's own clock."""

from collections.abc import Iterable
from dataclasses import replace

from .. import events
from ..options import choose, duration
from ..step import Step, verb
from ..wire.identity import Guti
from ..wire.s1ap import CAUSES, Ids
from ..world import DEFAULT_BEARER, MME_GROUP, Connection, Ue

# The eNodeB asks for a release with these causes. With the last two it can no longer reach the UE.
_OUT_OF_REACH = ("radio_lost", "radio_failure")
_ENB_CAUSES = ("inactivity", "eutran_reason", "csfb", "redirection", "no_radio_resources", *_OUT_OF_REACH)


def _cause(step: Step, default: str) -> str:
    cause = step.options.take("cause", default)
    choose(cause, CAUSES)
    return cause


def _bearers(step: Step) -> tuple[int, ...]:
    return tuple(map(int, step.options.items("bearers"))) or tuple(sorted(step.ue.bearers)) or (DEFAULT_BEARER,)


def _by_mme(step: Step) -> bool:
    return choose(step.options.take("by", "enb"), {"enb": False, "mme": True})


def _cut_off(step: Step, ues: Iterable[Ue]) -> None:
    """End the connections that these UEs have through this UE's eNodeB."""
    step.world.beyond_nas = True
    here = step.ue.cell
    for ue in ues:
        if ue.connection and (ue.connection.cell.enb, ue.connection.cell.rat) == (here.enb, here.rat):
            ue.disconnect()


def _last_nas(step: Step, uplink: bool) -> events.Nas:
    for moment in reversed(step.moments):
        if moment.ue is step.ue and isinstance(moment.event, events.Nas) and moment.event.uplink == uplink:
            return moment.event
    raise ValueError(f"{step.name} needs an earlier NAS message")


@verb("context_setup")
def context_setup(step: Step) -> None:
    connection, bearers = step.connection(), _bearers(step)
    step.emit(events.ContextSetup(connection, bearers, step.kenb()))
    if not step.options.flag("unanswered"):
        step.emit(events.ContextResponse(connection, bearers, step.options.number("enb_teid", 1)))
        step.ue.secure = True
    step.world.beyond_nas = True


@verb("context_setup_response")
def context_setup_response(step: Step) -> None:
    step.emit(events.ContextResponse(step.connection(), _bearers(step), step.options.number("enb_teid", 1)))


@verb("context_failure")
def context_failure(step: Step) -> None:
    step.emit(events.ContextFailure(step.connection(), _cause(step, "radio_failure")))
    step.world.beyond_nas = True


@verb("bearer_failure")
def bearer_failure(step: Step) -> None:
    step.emit(events.BearerFailure(step.connection(), step.ue.ebi, _cause(step, "no_radio_resources")))
    step.world.beyond_nas = True


@verb("release_request")
def release_request(step: Step) -> None:
    step.emit(events.ReleaseRequest(step.connection(), _cause(step, "inactivity")))


def _command(step: Step, connection: Connection, cause: str) -> None:
    options, ue = step.options, step.ue
    is_current = connection == ue.connection
    command = events.ReleaseCommand(connection, cause, is_current and cause not in _OUT_OF_REACH,
                                    options.seconds("extended_wait"), options.seconds("cp_data_wait"),
                                    options.flag("mme_id_only"))
    step.emit(command)
    step.world.beyond_nas |= cause not in ("normal", "detach") or bool(command.extended_wait or command.cp_data_wait)
    if is_current:
        ue.disconnect()


@verb("release_command")
def release_command(step: Step) -> None:
    _command(step, step.connection(), _cause(step, "normal"))


@verb("release_complete")
def release_complete(step: Step) -> None:
    previous = step.ue.previous_connection
    step.emit(events.ReleaseComplete(previous if previous and "conn" not in step.options else step.connection()))


@verb("release")
def release(step: Step) -> None:
    connection, cause = step.connection(), _cause(step, "normal")
    if cause in _ENB_CAUSES:
        step.emit(events.ReleaseRequest(connection, cause))
    _command(step, connection, cause)
    step.emit(events.ReleaseComplete(connection))


@verb("paging")
def paging(step: Step) -> None:
    ue, options = step.ue, step.options
    if ue.is_new:
        step.world.assume_registered(ue)
        ue.is_new = False
    text, cs = options.take("id", "current"), options.flag("cs")
    step.emit(events.Paging(ue.imsi if text == "imsi" else step.world.guti(ue, text), cs))
    step.world.beyond_nas = True
    if options.flag("ignored"):
        return
    if text == "imsi" and not cs:  # TS 24.301 5.6.2.2.2
        ue.delete_identities()
    else:
        ue.paged = True


@verb("non_delivery")
def non_delivery(step: Step) -> None:
    message = _last_nas(step, uplink=False)
    message.arrives = False
    step.emit(events.NonDelivery(message, _cause(step, "radio_lost")))


@verb("rrc_reject")
def rrc_reject(step: Step) -> None:
    step.emit(events.RrcReject(step.options.seconds("extended_wait")))
    step.world.beyond_nas = True


@verb("x2_handover", "s1_handover")
def handover(step: Step) -> None:
    source, ids, over_x2 = step.connection(), step.world.new_ids(), step.name == "x2_handover"
    mme_id = step.options.number("mme_id", source.ids.mme if over_x2 else ids.mme)
    target = replace(source, cell=step.ue.cell, mme=step.ue.cell.mme, ids=Ids(mme_id, ids.enb))
    step.emit(events.Handover(source, target, _bearers(step), over_x2, step.options.number("enb_teid", 1)))
    step.ue.connect(target)


@verb("reroute")
def reroute(step: Step) -> None:
    source = step.connection()
    target = replace(source, mme=step.options.number("mme", source.mme + 1))
    step.emit(events.Reroute(_last_nas(step, uplink=True), target))
    step.ue.connect(target)


@verb("reset")
def reset(step: Step) -> None:
    partial = step.options.flag("partial")
    step.emit(events.Reset((step.connection(),) if partial else (), _by_mme(step)))
    _cut_off(step, [step.ue] if partial else step.world.ues.values())


@verb("sctp_abort")
def sctp_abort(step: Step) -> None:
    step.emit(events.Abort(_by_mme(step)))
    _cut_off(step, step.world.ues.values())


@verb("error_indication")
def error_indication(step: Step) -> None:
    step.emit(events.ErrorIndication(step.connection(), _cause(step, "unknown_pair"), _by_mme(step)))
    step.world.beyond_nas = True


@verb("s1_setup")
def s1_setup(step: Step) -> None:
    cells = step.world.cells.values()
    step.emit(events.S1Setup({cell.tai: cell.nb_iot for cell in cells
                              if cell.enb == step.ue.cell.enb and cell.rat != "nr"}))


@verb("camp")
def camp(step: Step) -> None:
    step.emit(events.Sib1(step.ue.cell))


@verb("background")
def background(step: Step) -> None:
    cell = step.ue.cell
    step.emit(events.Background(Guti(cell.tai.plmn, MME_GROUP, cell.mme, step.world.new_tmsi())))


@verb("clock_jump")
def clock_jump(step: Step) -> None:
    step.world.clock_error += duration(step.options.take("by"))
    step.world.alone = True


@verb("power_cycle")
def power_cycle(step: Step) -> None:
    step.ue.disconnect()
    step.ue.bearers = set()
    step.ue.n1.registered = False
    if step.options.flag("forget"):
        step.ue.delete_identities()


@verb("give_up")
def give_up(step: Step) -> None:
    """What the fifth failure of an attach deletes (TS 24.301 5.5.1.2.6)."""
    step.ue.delete_identities()
