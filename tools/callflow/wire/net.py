"""Ethernet, IP, UDP, SCTP and GSMTAP. An address is 4 octets for IPv4 and 16 for IPv6.

UDP and SCTP checksums are left at zero, as in a capture taken on a host with checksum offload.
"""

import struct

UDP = 17
SCTP = 132

S1AP_PORT = 36412
S1AP_PPID = 18

GSMTAP_PORT = 4729
GSMTAP_ABIS = 0x02
GSMTAP_UMTS_RRC = 0x0C
GSMTAP_LTE_RRC = 0x0D
GSMTAP_LOG = 0x10
GSMTAP_LTE_NAS = 0x12
GSMTAP_V3_NR_RRC = 0x0503
GSMTAP_V3_NAS_5GS = 0x0504

ABORT_CHUNK = bytes((6, 0, 0, 4))  # RFC 9260 3.3.7

_IPV4 = struct.Struct(">BBHHHBB")
_SCTP = struct.Struct(">HHII")
_DATA = struct.Struct(">BBHIHHI")


def ip(source: bytes, destination: bytes, protocol: int, payload: bytes) -> bytes:
    if len(source) == 16:
        return struct.pack(">IHBB", 6 << 28, len(payload), protocol, 64) + source + destination + payload
    start = _IPV4.pack(0x45, 0, 20 + len(payload), 0, 0x4000, 64, protocol)
    checksum = -int.from_bytes(start + source + destination) % 0xFFFF  # the one's complement sum of RFC 1071
    return start + checksum.to_bytes(2) + source + destination + payload


def ethernet(source: bytes, destination: bytes, protocol: int, payload: bytes, vlan: int | None = None) -> bytes:
    """An IP packet in an Ethernet frame, between MAC addresses made from the IP addresses."""
    tag = b"" if vlan is None else b"\x81\x00" + vlan.to_bytes(2)
    ether_type = b"\x86\xdd" if len(source) == 16 else b"\x08\x00"
    addresses = b"\x02\x00" + destination[-4:] + b"\x02\x00" + source[-4:]
    return addresses + tag + ether_type + ip(source, destination, protocol, payload)


def udp(source_port: int, destination_port: int, payload: bytes) -> bytes:
    return struct.pack(">HHHH", source_port, destination_port, 8 + len(payload), 0) + payload


def sctp(source_port: int, destination_port: int, tag: int, chunks: bytes) -> bytes:
    return _SCTP.pack(source_port, destination_port, tag, 0) + chunks


def data_chunk(tsn: int, sequence: int, ppid: int, payload: bytes, first: bool = True, last: bool = True) -> bytes:
    """An SCTP DATA chunk on stream 1 (RFC 9260 3.3.1)."""
    header = _DATA.pack(0, first << 1 | last, 16 + len(payload), tsn, 1, sequence & 0xFFFF, ppid)
    return header + payload + bytes(-len(payload) % 4)


class SctpPath:
    """One direction of an SCTP association. It numbers the chunks that it sends."""

    def __init__(self, source: bytes, destination: bytes, tag: int,
                 ports: tuple[int, int] = (S1AP_PORT, S1AP_PORT), ppid: int = S1AP_PPID) -> None:
        self.source = source
        self.destination = destination
        self.tag = tag
        self.ports = ports
        self.ppid = ppid
        self._tsn = 0
        self._sequence = -1

    def chunk(self, payload: bytes, first: bool = True, last: bool = True) -> bytes:
        self._tsn += 1
        self._sequence += first
        return data_chunk(self._tsn, self._sequence, self.ppid, payload, first, last)

    def packet(self, chunks: bytes) -> bytes:
        return sctp(*self.ports, self.tag, chunks)

    def frame(self, *payloads: bytes) -> bytes:
        """An Ethernet frame with one DATA chunk for each payload."""
        return ethernet(self.source, self.destination, SCTP, self.packet(b"".join(map(self.chunk, payloads))))


def gsmtap(kind: int, subtype: int, uplink: bool, payload: bytes, arfcn: int = 0) -> bytes:
    """A UDP datagram with a GSMTAP version 2 header."""
    header = struct.pack(">BBBBHbbIBBBB", 2, 4, kind, 0, uplink << 14 | arfcn, 0, 0, 0, subtype, 0, 0, 0)
    return udp(GSMTAP_PORT, GSMTAP_PORT, header + payload)


def gsmtap_v3(kind: int, subtype: int, payload: bytes) -> bytes:
    """A UDP datagram with a GSMTAP version 3 header, as SCAT writes it: two octets short of its stated length."""
    return udp(GSMTAP_PORT, GSMTAP_PORT, struct.pack(">BxHHH HHI H", 3, 5, kind, subtype, 2, 4, 0, 0xFFFE) + payload)
