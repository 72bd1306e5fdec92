"""The classic pcap file format, with time stamps in microseconds."""

import struct
from collections.abc import Iterable
from typing import BinaryIO, NamedTuple

ETHERNET = 1
RAW_IPV4 = 228
EXPORTED_PDU = 252
USER_0 = 147

SECOND = 1_000_000

_FILE_HEADER = struct.Struct("<IHHiIII")
_RECORD_HEADER = struct.Struct("<IIII")


class Packet(NamedTuple):
    time: int  # microseconds since the Unix epoch
    data: bytes
    snap: int | None = None  # how many octets were captured, if not all


def write(out: BinaryIO, link_type: int, packets: Iterable[Packet]) -> None:
    """Write the packets as they come, so that a generator needs no memory for them."""
    out.write(_FILE_HEADER.pack(0xA1B2C3D4, 2, 4, 0, 0, 262144, link_type))
    for time, data, snap in packets:
        captured = data[:snap]
        out.write(_RECORD_HEADER.pack(time // SECOND, time % SECOND, len(captured), len(data)) + captured)


def exported_pdu(dissector: str, payload: bytes) -> bytes:
    """Wrap a payload for the link type EXPORTED_PDU, naming the dissector that reads it."""
    name = dissector.encode() + bytes(-len(dissector) % 4)
    return struct.pack(">HH", 12, len(name)) + name + bytes(4) + payload
