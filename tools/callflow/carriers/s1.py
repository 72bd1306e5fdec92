"""The network's side: S1AP between eNodeBs and MMEs, and the core's own interfaces."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from .. import events
from ..core import host
from ..events import CoreMessage, Moment
from ..wire import net, pcap, rrc, s1ap
from ..world import MME_GROUP, Connection
from . import ng
from .base import Recorder


class Pdu(NamedTuple):
    enb: int
    mme: int
    uplink: bool
    data: bytes


def _up(connection: Connection, data: bytes) -> Pdu:
    return Pdu(connection.cell.enb, connection.mme, True, data)


def _down(connection: Connection, data: bytes) -> Pdu:
    return Pdu(connection.cell.enb, connection.mme, False, data)


def _initial_message(moment: Moment, nas: events.Nas, rerouted_to: int | None = None) -> bytes:
    c = nas.connection
    return s1ap.initial_ue_message(c.ids.enb, nas.pdu, c.cell.location, c.access, c.s_tmsi, c.cell.csg,
                                   moment.ue.ce_mode_b, rerouted_to)


def _nas(moment: Moment, nas: events.Nas) -> Iterator[Pdu]:
    c = nas.connection
    if nas.uplink and not nas.arrives:
        return
    if nas.initial:
        yield _up(c, _initial_message(moment, nas))
    elif nas.uplink:
        yield _up(c, s1ap.uplink_nas_transport(c.ids, nas.pdu, moment.cell.location))
    elif nas.in_erab_setup:
        yield _down(c, s1ap.erab_setup_request(c.ids, nas.bearers[0], nas.pdu))
    elif nas.bearers:
        yield _down(c, s1ap.initial_context_setup_request(c.ids, nas.bearers, nas.pdu, nas.kenb))
    else:
        yield _down(c, s1ap.downlink_nas_transport(c.ids, nas.pdu))


def _handover(event: events.Handover) -> Iterator[Pdu]:
    source, target, bearers = event.source, event.target, event.bearers
    origin, destination = source.cell.location, target.cell.location
    if event.over_x2:
        ids = target.ids._replace(mme=source.ids.mme)
        yield _up(target, s1ap.path_switch_request(ids, destination, bearers, event.teid))
        yield _down(target, s1ap.path_switch_acknowledge(target.ids))
        return
    command = rrc.handover_command(rrc.Lte().handover(target.cell.cell_id & 0xFF, target.rnti))
    yield _up(source, s1ap.handover_required(source.ids, origin, destination))
    yield _down(target, s1ap.handover_request(target.ids.mme, source.ids, origin, destination, bearers))
    yield _up(target, s1ap.handover_request_acknowledge(target.ids, command, bearers))
    yield _down(source, s1ap.handover_command(source.ids, command))
    yield _up(target, s1ap.handover_notify(target.ids, destination))
    yield _down(source, s1ap.release_command(source.ids, "successful_handover"))
    yield _up(source, s1ap.release_complete(source.ids))


def _about_a_connection(moment: Moment) -> Iterator[Pdu]:
    match moment.event:
        case events.Nas() as nas:
            yield from _nas(moment, nas)
        case events.ContextSetup(c, bearers, kenb):
            yield _down(c, s1ap.initial_context_setup_request(c.ids, bearers, kenb=kenb))
        case events.ContextResponse(c, bearers, teid, in_erab_setup=True):
            yield _up(c, s1ap.erab_setup_response(c.ids, bearers, teid))
        case events.ContextResponse(c, bearers, teid):
            yield _up(c, s1ap.initial_context_setup_response(c.ids, bearers, teid))
        case events.ContextFailure(c, cause):
            yield _up(c, s1ap.initial_context_setup_failure(c.ids, cause))
        case events.BearerFailure(c, bearer, cause):
            yield _up(c, s1ap.erab_setup_refusal(c.ids, bearer, cause))
        case events.ReleaseRequest(c, cause):
            yield _up(c, s1ap.release_request(c.ids, cause))
        case events.ReleaseCommand(c, cause, mme_id_only=mme_id_only):
            yield _down(c, s1ap.release_command(c.ids, cause, mme_id_only))
        case events.ReleaseComplete(c):
            yield _up(c, s1ap.release_complete(c.ids))
        case events.NonDelivery(nas, cause):
            yield _up(nas.connection, s1ap.nas_non_delivery_indication(nas.connection.ids, nas.pdu, cause))
        case events.ErrorIndication(c, cause, by_mme):
            yield (_down if by_mme else _up)(c, s1ap.error_indication(c.ids, cause))
        case events.Handover() as handover:
            yield from _handover(handover)
        case events.Reroute(nas, target):
            yield _down(nas.connection, s1ap.reroute_nas_request(target.ids.enb, _initial_message(moment, nas), 2))
            yield _up(target, _initial_message(moment, nas, rerouted_to=2))


def _about_the_link(moment: Moment) -> Iterator[tuple[bool, bytes]]:
    """PDUs that belong to no connection, each with "is uplink"."""
    cell = moment.cell
    match moment.event:
        case events.Paging(identity, cs):
            yield False, s1ap.paging(identity, [cell.tai], cs, int(moment.ue.imsi) % 1024)
        case events.Background(stranger):
            yield False, s1ap.paging(stranger, [cell.tai])
        case events.S1Setup(areas):
            yield True, s1ap.s1_setup_request(cell.location, areas)
            yield False, s1ap.s1_setup_response(cell.tai.plmn, MME_GROUP, moment.mme)
        case events.Reset(connections, by_mme):
            yield not by_mme, s1ap.reset([connection.ids for connection in connections])
            yield by_mme, s1ap.reset_acknowledge()


def pdus(moment: Moment) -> Iterator[Pdu]:
    if ng.is_5gs(moment):
        return
    yield from _about_a_connection(moment)
    for uplink, data in _about_the_link(moment):
        yield Pdu(moment.cell.enb, moment.mme, uplink, data)


@dataclass(frozen=True)
class Wiring:
    """How S1 is laid out and tapped."""

    ipv6: bool = False
    vlan: int | None = None
    multi_homed: bool = False  # packets alternate between two pairs of addresses
    fragmented: bool = False  # each PDU takes two DATA chunks, in two packets
    one_address: bool = False  # every node runs on one host
    retransmitting: bool = False  # every packet is sent twice
    two_taps: bool = False  # every packet is captured on both sides of a router


class Sctp(Recorder):
    """S1AP over SCTP, IP and Ethernet."""

    def __init__(self, slot: int, wiring: Wiring = Wiring()) -> None:
        super().__init__(slot)
        self._wiring = wiring
        self._paths: dict[tuple[str, str, int], net.SctpPath] = {}
        self._aborts: Counter[frozenset[str]] = Counter()  # by the two nodes
        self._sent = 0

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        capturing = moments[-1].capturing
        messages = [message for moment in moments for message in self._messages(moment)]
        bundling = len(moments) > 1
        for _, group in groupby(enumerate(messages), lambda item: (item[1].source, item[1].destination,
                                                                   bundling or item[0])):
            bundle = [message for _, message in group]
            for _ in range(1 + capturing.twice):
                for frame in self._send(bundle):
                    yield from [frame] * (1 + (capturing.retransmitted or self._wiring.retransmitting))
                    if self._wiring.two_taps:
                        yield frame[:12] + b"\x81\x00\x00\x02" + frame[12:]
        if isinstance(moments[-1].event, events.Abort):
            yield self._abort(moments[-1], moments[-1].event.by_mme)

    def _abort(self, moment: Moment, by_mme: bool) -> bytes:
        ends = (f"enb{moment.cell.enb}", f"mme{moment.mme}")
        message = CoreMessage(ends[by_mme], ends[not by_mme], net.S1AP_PORT, b"")
        packet = self._path(message, net.S1AP_PPID).packet(net.ABORT_CHUNK)
        self._paths = {key: path for key, path in self._paths.items() if set(key[:2]) != set(ends)}
        self._aborts[frozenset(ends)] += 1
        return self._frame(message, net.SCTP, packet)

    def _messages(self, moment: Moment) -> Iterator[CoreMessage]:
        if isinstance(moment.event, CoreMessage):
            yield moment.event
        if isinstance(moment.event, events.Gprs):
            yield from moment.event.network
        yield from ng.messages(moment)
        for enb, mme, uplink, data in pdus(moment):
            ends = (f"enb{enb}", f"mme{mme}")
            yield CoreMessage(ends[not uplink], ends[uplink], net.S1AP_PORT, data, net.S1AP_PPID)

    def _send(self, bundle: list[CoreMessage]) -> Iterator[bytes]:
        first = bundle[0]
        if first.ppid is None:
            for message in bundle:
                yield self._frame(message, net.UDP, net.udp(message.port, message.port, message.payload))
            return
        path = self._path(first, first.ppid)
        if self._wiring.fragmented:
            packets = [chunk for message in bundle for chunk in (path.chunk(message.payload[:4], last=False),
                                                                 path.chunk(message.payload[4:], first=False))]
        else:
            packets = [b"".join(path.chunk(message.payload) for message in bundle)]
        for chunks in packets:
            yield self._frame(first, net.SCTP, path.packet(chunks))

    def _frame(self, message: CoreMessage, protocol: int, payload: bytes) -> bytes:
        self._sent += 1
        second_home = self._wiring.multi_homed and self._sent % 3 == 0
        source, destination = (self._address(node, second_home) for node in (message.source, message.destination))
        return net.ethernet(source, destination, protocol, payload, self._wiring.vlan)

    def _address(self, node: str, second_home: bool = False) -> bytes:
        address = self.address(1 if self._wiring.one_address else host(node), 11 if second_home else 10)
        return bytes.fromhex("20010db8") + bytes(8) + address if self._wiring.ipv6 else address

    def _path(self, message: CoreMessage, ppid: int) -> net.SctpPath:
        key = (message.source, message.destination, message.port)
        if key not in self._paths:
            source, destination = host(message.source), host(message.destination)
            ports = (message.port, message.port)
            if self._wiring.one_address:  # the higher-numbered node is the client, on a port of its own
                client = 50000 + (max(source, destination) * 16 + min(source, destination)) % 10000
                ports = (client, message.port) if source > destination else (message.port, client)
            tag = (self.slot << 16 | source << 8 | destination) ^ self._aborts[frozenset(key[:2])] * 0x01010101
            self._paths[key] = net.SctpPath(self._address(message.source), self._address(message.destination), tag,
                                            ports, ppid)
        return self._paths[key]


class Bare(Recorder):
    """S1AP PDUs with nothing under them, or as exported PDUs."""

    def __init__(self, slot: int, exported: bool = False) -> None:
        super().__init__(slot)
        self._exported = exported

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        for moment in moments:
            for message in ng.messages(moment) if self._exported else ():
                yield pcap.exported_pdu("s1ap" if message.ppid == net.S1AP_PPID else "ngap", message.payload)
            for pdu in pdus(moment):
                frame = pcap.exported_pdu("s1ap", pdu.data) if self._exported else pdu.data
                yield from [frame] * (1 + moment.capturing.twice)
