"""The captures that are measured. They are written as they are generated, so any size fits in memory."""

import heapq
import struct
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from callflow.capture import START
from callflow.wire import nas, nas5gs, net, ngap, pcap, s1ap
from callflow.wire.identity import Guti, Tai

MESSAGES_PER_UE = 10
MESSAGES_PER_LAP = 4

_MILLISECOND = pcap.SECOND // 1000
_ENODEBS = 100
_EARLY_EVERY = 100  # one UE in so many comes back during T3346
_T3346 = 300
_PLMN = "001-01"
_MME = bytes((10, 0, 0, 1))
_GTP_U_PORT = 2152
_NGAP_PORT, _NGAP_PPID = 38412, 60


class Message(NamedTuple):
    time: int
    enodeb: int
    uplink: bool
    pdu: bytes
    violates: bool = False


class Trace(NamedTuple):
    path: Path
    packets: int
    violations: list[int]  # their frames


def _protected(header: int, sequence: int, message: bytes) -> bytes:
    """Under EEA0. With no key at hand nobody checks the MAC."""
    return bytes((header << 4 | 7, 1, 2, 3, 4, sequence & 0xFF)) + message


class _Connection:
    """Builds the messages of one UE's S1 connection, 0.1 ms apart."""

    def __init__(self, ue: int, number: int, time: int) -> None:
        self._enodeb = ue % _ENODEBS
        self._time = time
        self._ids = s1ap.Ids(mme=number + 1, enb=number % 0xFFFFFF + 1)
        self.where = s1ap.Location(Tai(_PLMN, 1 + self._enodeb // 10), self._enodeb + 1 << 8)
        self.guti = Guti(_PLMN, 1, 1, 0xC0000000 + ue)

    def _message(self, uplink: bool, pdu: bytes, violates: bool = False) -> Message:
        self._time += _MILLISECOND // 10
        return Message(self._time, self._enodeb, uplink, pdu, violates)

    def request(self, sequence: int, violates: bool = False) -> Message:
        request = nas.encode("tau_request", guti=nas.guti_identity(self.guti), capability=b"\xe0\xe0", guti_type=0,
                             last_tai=Tai(_PLMN, 999).octets(), bearers=nas.bearer_status([5]))
        pdu = s1ap.initial_ue_message(self._ids.enb, _protected(1, sequence, request), self.where)
        return self._message(True, pdu, violates)

    def reject(self) -> Message:
        return self.down(1, "tau_reject", cause=22, t3346=nas.gprs_timer(_T3346))

    def accept(self, guti: Guti) -> Iterator[Message]:
        yield self.down(2, "tau_accept", t3412=nas.gprs_timer(3240), guti=nas.guti_identity(guti),
                        tais=nas.tai_list([self.where.tai]), bearers=nas.bearer_status([5]))
        yield self.up(3, "tau_complete")
        yield self.down(3, "emm_information", time_zone=0)

    def up(self, sequence: int, name: str) -> Message:
        pdu = _protected(2, sequence, nas.encode(name))
        return self._message(True, s1ap.uplink_nas_transport(self._ids, pdu, self.where))

    def down(self, sequence: int, name: str, **values: nas.Value) -> Message:
        pdu = _protected(2, sequence, nas.encode(name, **values))
        return self._message(False, s1ap.downlink_nas_transport(self._ids, pdu))

    def release(self) -> Iterator[Message]:
        yield self._message(False, s1ap.release_command(self._ids))
        yield self._message(True, s1ap.release_complete(self._ids))


def _protected_5gs(header: int, sequence: int, name: str, **values: nas.Value) -> bytes:
    return bytes((0x7E, header, 1, 2, 3, 4, sequence)) + nas5gs.encode(name, **values)


class NgConnection(_Connection):
    """The same in 5GS."""

    def request(self, sequence: int, violates: bool = False) -> Message:
        clear: dict[str, nas.Value] = {"type": 2, "ksi": 0, "id": nas5gs.guti_identity(self.guti)}
        whole = nas5gs.encode("registration_request", **clear, capability=3, sessions=nas.bearer_status([1]),
                              last_tai=nas5gs.tai_octets(Tai(_PLMN, 999)))
        request = _protected_5gs(1, sequence, "registration_request", **clear, container=whole)
        return self._message(True, ngap.initial_ue_message(self._ids.enb, request, self.where), violates)

    def reject(self) -> Message:
        return self.down(1, "registration_reject", cause=22, t3346=nas.gprs_timer(_T3346))

    def accept(self, guti: Guti) -> Iterator[Message]:
        yield self.down(2, "registration_accept", result=1, guti=nas5gs.guti_identity(guti),
                        tais=nas5gs.tai_list([self.where.tai]), sessions=nas.bearer_status([1]))
        yield self.up(3, "registration_complete")
        yield self.down(3, "configuration_update")

    def up(self, sequence: int, name: str) -> Message:
        return self._message(True, ngap.uplink_nas_transport(self._ids, _protected_5gs(2, sequence, name), self.where))

    def down(self, sequence: int, name: str, **values: nas.Value) -> Message:
        return self._message(False, ngap.downlink_nas_transport(self._ids, _protected_5gs(2, sequence, name, **values)))

    def release(self) -> Iterator[Message]:
        yield self._message(False, ngap.release_command(self._ids, "normal"))
        yield self._message(True, ngap.release_complete(self._ids))


def _backed_off(kind: type[_Connection], ues: Iterable[int], gap: int) -> Iterator[Message]:
    for ue in ues:
        connection = kind(ue, 2 * ue, ue * gap)
        yield connection.request(1)
        yield connection.reject()
        yield from connection.release()


def _returning(kind: type[_Connection], ues: Iterable[int], gap: int, seconds_later: int) -> Iterator[Message]:
    for ue in ues:
        connection = kind(ue, 2 * ue + 1, ue * gap + seconds_later * pcap.SECOND)
        yield connection.request(2, violates=seconds_later < _T3346)
        yield from connection.accept(connection.guti._replace(m_tmsi=0xE0000000 + ue))
        yield from connection.release()


def crowd(ues: int | Sequence[int], milliseconds_apart: int = 10,
          kind: type[_Connection] = _Connection) -> Iterable[Message]:
    """Each UE is rejected with #22, comes back after T3346 or, one in a hundred, during it, and is accepted.

    `ues` is their count, or the numbers of a few in rising order.
    """
    numbers = range(ues) if isinstance(ues, int) else ues
    gap = milliseconds_apart * _MILLISECOND
    return heapq.merge(_backed_off(kind, numbers, gap),
                       _returning(kind, (ue for ue in numbers if ue % _EARLY_EVERY == 0), gap, 200),
                       _returning(kind, (ue for ue in numbers if ue % _EARLY_EVERY), gap, _T3346 + 1))


def loop(messages: int) -> Iterator[Message]:
    """One UE is rejected with #17 every 15 s."""
    for lap in range(messages // MESSAGES_PER_LAP):
        connection = _Connection(0, lap, lap * 15 * pcap.SECOND)
        yield connection.request(lap)
        yield connection.down(lap, "tau_reject", cause=17)
        yield from connection.release()


def _enodeb_address(enodeb: int) -> bytes:
    return bytes((10, 1, 0, 1 + enodeb))


def _user_plane(number: int) -> bytes:
    """GTP-U with a UDP datagram of one of 1,000 UEs."""
    tunnel = 1 + number % 1000
    inner = net.ip(b"\x0a\x2d" + tunnel.to_bytes(2), bytes((192, 0, 2, 9)), net.UDP, net.udp(49999, 49998, bytes(200)))
    datagram = net.udp(_GTP_U_PORT, _GTP_U_PORT, struct.pack(">BBHI", 0x30, 0xFF, len(inner), tunnel) + inner)
    return net.ethernet(_enodeb_address(tunnel % _ENODEBS), bytes((10, 0, 0, 2)), net.UDP, datagram)


def write_user_plane(path: Path, packets: int) -> Trace:
    with path.open("wb") as out:
        pcap.write(out, pcap.ETHERNET, (pcap.Packet(START + number, _user_plane(number)) for number in range(packets)))
    return Trace(path, packets, [])


def write(path: Path, messages: Iterable[Message], user_plane_between: int = 0, is_ngap: bool = False) -> Trace:
    port, ppid = (_NGAP_PORT, _NGAP_PPID) if is_ngap else (net.S1AP_PORT, net.S1AP_PPID)
    paths = {}
    for enodeb in range(_ENODEBS):
        paths[enodeb, True] = net.SctpPath(_enodeb_address(enodeb), _MME, 2 * enodeb + 1, (port, port), ppid)
        paths[enodeb, False] = net.SctpPath(_MME, _enodeb_address(enodeb), 2 * enodeb + 2, (port, port), ppid)
    violations = []
    count = 0

    def packets() -> Iterator[pcap.Packet]:
        nonlocal count
        for message in messages:
            for number in range(count, count + user_plane_between):
                yield pcap.Packet(START + message.time, _user_plane(number))
            count += user_plane_between + 1
            if message.violates:
                violations.append(count)
            yield pcap.Packet(START + message.time, paths[message.enodeb, message.uplink].frame(message.pdu))

    with path.open("wb") as out:
        pcap.write(out, pcap.ETHERNET, packets())
    return Trace(path, count, violations)
