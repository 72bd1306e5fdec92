"""What happens in an NR cell, as NGAP between gNBs and AMFs and as RRC on the air."""

from collections.abc import Iterator

from .. import events
from ..events import CoreMessage, Moment
from ..wire import net, ngap, nr_rrc, rrc, s1ap
from ..wire.identity import Guti
from ..wire.s1ap import Location
from ..world import Cell, Connection, derive


def is_5gs(moment: Moment) -> bool:
    """An event on a connection belongs to that connection's system, though the UE may have left it."""
    event = moment.event
    connection = getattr(getattr(event, "message", event), "connection", None) or getattr(event, "source", None)
    return (connection.cell if isinstance(connection, Connection) else moment.cell).rat == "nr"


def _link(cell: Cell, amf: int, uplink: bool, data: bytes) -> CoreMessage:
    ends = (f"gnb{cell.enb}", f"amf{amf}") if cell.rat == "nr" else (f"enb{cell.enb}", f"mme{amf}")
    port, ppid = (ngap.PORT, ngap.PPID) if cell.rat == "nr" else (net.S1AP_PORT, net.S1AP_PPID)
    return CoreMessage(ends[not uplink], ends[uplink], port, data, ppid)


def _up(connection: Connection, data: bytes) -> CoreMessage:
    return _link(connection.cell, connection.mme, True, data)


def _down(connection: Connection, data: bytes) -> CoreMessage:
    return _link(connection.cell, connection.mme, False, data)


def _location(cell: Cell) -> Location | None:
    return None if cell.non_3gpp else cell.location


def _initial_message(nas: events.Nas) -> bytes:
    c = nas.connection
    return ngap.initial_ue_message(c.ids.enb, nas.pdu, _location(c.cell), c.access, c.s_tmsi)


def _nas(moment: Moment, nas: events.Nas) -> Iterator[CoreMessage]:
    c = nas.connection
    if nas.uplink and not nas.arrives:
        return
    if nas.initial:
        yield _up(c, _initial_message(nas))
    elif nas.uplink:
        yield _up(c, ngap.uplink_nas_transport(c.ids, nas.pdu, _location(moment.cell)))
    elif isinstance(nas, events.SessionNas):
        yield _down(c, ngap.session_setup_request(c.ids, nas.bearers[0], nas.pdu))
    elif nas.bearers:
        yield _down(c, ngap.initial_context_setup_request(c.ids, c.cell.tai.plmn, nas.pdu))
    else:
        yield _down(c, ngap.downlink_nas_transport(c.ids, nas.pdu))


def _within_5gs(source: Connection, target: Connection) -> Iterator[CoreMessage]:
    forth = ngap.source_to_target(source.ids, source.cell.location, target.cell.location)
    back = ngap.target_to_source(nr_rrc.handover_command(nr_rrc.handover(target.rnti)))
    yield _up(source, ngap.handover_required(source.ids, target.cell.location, forth))
    yield _down(target, ngap.handover_request(target.ids.mme, target.cell.tai.plmn, forth))
    yield _up(target, ngap.handover_request_acknowledge(target.ids, back))
    yield _down(source, ngap.handover_command(source.ids, back))
    yield _up(target, ngap.handover_notify(target.ids, target.cell.location))


def _lte_command(target: Connection) -> rrc.Pdu:
    return rrc.Lte().handover(target.cell.cell_id & 0xFF, target.rnti)


def _to_eps(source: Connection, target: Connection) -> Iterator[CoreMessage]:
    """The containers are those of the target system (TS 38.413 9.3.1.20, 9.3.1.21)."""
    where, command = target.cell.location, rrc.handover_command(_lte_command(target))
    yield _up(source, ngap.handover_required(source.ids, where, s1ap.source_container(where, where, source.ids), True))
    yield _down(target, s1ap.handover_request(target.ids.mme, source.ids, where, where, from_5gs=True))
    yield _up(target, s1ap.handover_request_acknowledge(target.ids, command))
    yield _down(source, ngap.handover_command(source.ids, ngap.target_to_source(command), True))
    yield _up(target, s1ap.handover_notify(target.ids, where))


def _handover(event: events.Handover) -> Iterator[CoreMessage]:
    source, target = event.source, event.target
    if event.over_x2:
        yield _up(target, ngap.path_switch_request(target.ids._replace(mme=source.ids.mme), target.cell.location))
        yield _down(target, ngap.path_switch_acknowledge(target.ids))
        return
    yield from _within_5gs(source, target) if target.cell.rat == "nr" else _to_eps(source, target)
    yield _down(source, ngap.release_command(source.ids, "successful_handover"))
    yield _up(source, ngap.release_complete(source.ids))


def _about_a_connection(moment: Moment) -> Iterator[CoreMessage]:
    match moment.event:
        case events.Nas() as nas:
            yield from _nas(moment, nas)
        case events.ContextSetup(c):
            yield _down(c, ngap.initial_context_setup_request(c.ids, c.cell.tai.plmn))
        case events.SessionResponse(c, sessions):
            yield _up(c, ngap.session_setup_response(c.ids, sessions[0]))
        case events.ContextResponse(c):
            yield _up(c, ngap.initial_context_setup_response(c.ids))
        case events.ContextFailure(c, cause):
            yield _up(c, ngap.initial_context_setup_failure(c.ids, cause))
        case events.BearerFailure(c, session, cause):
            yield _up(c, ngap.session_setup_refusal(c.ids, session, cause))
        case events.VoiceRefused(c):
            yield _down(c, ngap.session_modify_request(c.ids, 1))
            yield _up(c, ngap.session_modify_refusal(c.ids, 1, "eps_fallback"))
        case events.Inactivity(c, inactive):
            yield _up(c, ngap.inactive_transition_report(c.ids, moment.cell.location, inactive))
        case events.ReleaseRequest(c, cause):
            yield _up(c, ngap.release_request(c.ids, cause))
        case events.ReleaseCommand(c, cause, mme_id_only=amf_id_only):
            yield _down(c, ngap.release_command(c.ids, cause, amf_id_only))
        case events.ReleaseComplete(c):
            yield _up(c, ngap.release_complete(c.ids))
        case events.NonDelivery(nas, cause):
            yield _up(nas.connection, ngap.nas_non_delivery_indication(nas.connection.ids, nas.pdu, cause))
        case events.Handover() as handover:
            yield from _handover(handover)
        case events.Reroute(nas, target):
            yield _down(nas.connection, ngap.reroute_nas_request(target.ids.enb, _initial_message(nas)))
            yield _up(target, _initial_message(nas))


def _about_the_link(moment: Moment) -> Iterator[tuple[bool, bytes]]:
    """PDUs that belong to no connection, each with "is uplink"."""
    cell = moment.cell
    match moment.event:
        case events.Paging(guti) | events.Background(guti) if isinstance(guti, Guti):
            yield False, ngap.paging(guti, cell.tai)
        case events.S1Setup():
            yield True, ngap.ng_setup_request(cell.location)
            yield False, ngap.ng_setup_response(cell.tai.plmn)
        case events.Reset(connections, by_amf):
            yield not by_amf, ngap.reset([connection.ids for connection in connections])
            yield by_amf, ngap.reset_acknowledge()


def messages(moment: Moment) -> Iterator[CoreMessage]:
    if is_5gs(moment):
        yield from _about_a_connection(moment)
        for uplink, data in _about_the_link(moment):
            yield _link(moment.cell, moment.mme, uplink, data)


def _sib1(cell: Cell) -> nr_rrc.Pdu:
    return nr_rrc.sib1(cell.broadcast, cell.tai.tac, cell.cell_id)


def _nas_on_air(moment: Moment, nas: events.Nas) -> Iterator[nr_rrc.Pdu]:
    cell, c = moment.cell, nas.connection
    if nas.initial:
        yield _sib1(cell)
        yield nr_rrc.setup_request(c.s_tmsi or int.from_bytes(derive(moment.ue.imsi, moment.time)), c.access)
    if not nas.arrives:
        return
    if nas.initial:
        yield nr_rrc.setup()
        yield nr_rrc.setup_complete(cell.broadcast, cell.tai.plmn, c.s_tmsi, c.registered_mme, nas.pdu)
    elif nas.uplink:
        yield nr_rrc.ul_information_transfer(nas.pdu)
    else:
        yield nr_rrc.reconfiguration(nas.pdu) if nas.bearers else nr_rrc.dl_information_transfer(nas.pdu)


def on_air(moment: Moment) -> Iterator[nr_rrc.Pdu | rrc.Pdu]:
    match moment.event:
        case events.Nas() as nas:
            yield from _nas_on_air(moment, nas)
        case events.ContextSetup():
            yield nr_rrc.reconfiguration()
        case events.ContextResponse():
            yield nr_rrc.reconfiguration_complete()
        case events.ReleaseCommand(_, "eps_fallback" | "redirection" as cause, True):
            yield nr_rrc.redirection(voice_fallback=cause == "eps_fallback")
        case events.ReleaseCommand(on_air=True):
            yield nr_rrc.release()
        case events.Inactivity(_, inactive):
            yield from [nr_rrc.suspension()] if inactive else nr_rrc.resumption("signalling")
        case events.RrcReject():
            yield nr_rrc.reject()
        case events.Paging(guti) | events.Background(guti) if isinstance(guti, Guti):
            yield nr_rrc.paging(guti)
        case events.Sib1(cell):
            yield _sib1(cell)
        case events.Handover(_, target) if target.cell.rat == "nr":
            yield from (nr_rrc.handover(target.rnti), nr_rrc.reconfiguration_complete(), _sib1(target.cell))
        case events.Handover(_, target):
            cell, lte = target.cell, rrc.Lte()
            yield nr_rrc.mobility_from_nr(_lte_command(target).data)
            yield from (lte.reconfiguration_complete(), lte.sib1(cell.broadcast, cell.tai.tac, cell.cell_id))
