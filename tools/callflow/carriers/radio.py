"""The RRC messages that a UE sends and hears."""

from collections.abc import Iterator

from .. import events
from ..events import Moment
from ..wire import rrc
from ..world import Cell, derive
from . import ng

_LTE, _NB_IOT = rrc.Lte(), rrc.NbIot()


def _codec(cell: Cell) -> rrc.Lte:
    return _NB_IOT if cell.nb_iot else _LTE


def _sib1(cell: Cell) -> rrc.Pdu:
    return _codec(cell).sib1(cell.broadcast, cell.tai.tac, cell.cell_id, cell.csg)


def _nas(moment: Moment, nas: events.Nas) -> Iterator[rrc.Pdu]:
    cell, codec = moment.cell, _codec(moment.cell)
    if nas.initial:
        random_value = int.from_bytes(derive(moment.ue.imsi, moment.time)[:5])
        yield _sib1(cell)
        yield codec.connection_request(nas.connection.s_tmsi or random_value, nas.connection.access)
    if not nas.arrives:
        return
    if nas.initial:
        yield codec.connection_setup()
        yield codec.setup_complete(cell.broadcast, cell.tai.plmn, nas.connection.registered_mme, nas.pdu)
    elif nas.uplink:
        yield codec.ul_information_transfer(nas.pdu)
    elif nas.bearers:
        yield codec.reconfiguration(nas.bearers, nas.pdu)
    else:
        yield codec.dl_information_transfer(nas.pdu)


def pdus(moment: Moment) -> Iterator[rrc.Pdu]:
    if ng.is_5gs(moment):
        return
    codec = _codec(moment.cell)
    match moment.event:
        case events.Nas() as nas:
            yield from _nas(moment, nas)
        case events.ContextSetup(_, bearers):
            yield codec.reconfiguration(bearers)
        case events.ContextResponse():
            yield codec.reconfiguration_complete()
        case events.ReleaseCommand(_, "csfb" | "redirection", True) if not moment.cell.nb_iot:
            yield codec.redirection_to_utra()
        case events.ReleaseCommand(_, cause, True, extended_wait, cp_data_wait):
            yield codec.release(cause == "load_balancing", extended_wait, cp_data_wait)
        case events.RrcReject(extended_wait):
            yield codec.connection_reject(extended_wait)
        case events.Paging(identity, cs):
            yield codec.paging(identity, cs)
        case events.Background(stranger):
            yield codec.paging(stranger)
        case events.Sib1(cell):
            yield _sib1(cell)
        case events.Handover(_, target):
            yield codec.handover(target.cell.cell_id & 0xFF, target.rnti)
            yield codec.reconfiguration_complete()
            yield _sib1(target.cell)
