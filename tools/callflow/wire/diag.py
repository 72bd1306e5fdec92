"""The log records of Qualcomm's DIAG protocol, and the files that hold them: QMDL and DLF."""

import binascii
import struct
from collections.abc import Iterable
from typing import BinaryIO

from . import pcap, rrc
from .identity import Guti, Tai, plmn_octets

GPS_EPOCH = 315_964_800 * pcap.SECOND
LTE_RRC, SERVING_CELL, EMM_STATE, USIM, IDLE_MEASUREMENT, UMTS_NAS, UMTS_RRC, NR_RRC = (
    0xB0C0, 0xB0C2, 0xB0EE, 0xB0EF, 0xB17F, 0x713A, 0x412F, 0xB821)

# A state's number, and the names of its substates.
_OF_REGISTERED = ("normal_service", "update_needed", "attempting_to_update", "no_cell", "plmn_search",
                  "limited_service")
STATES = {
    "deregistered": (1, ("no_imsi", "plmn_search", "attach_needed", "no_cell", "attempting_to_attach",
                         "normal_service", "limited_service")),
    "registered_initiated": (2, ("awaiting_network", "awaiting_esm")),
    "registered": (3, _OF_REGISTERED),
    "tau_initiated": (4, _OF_REGISTERED),
    "service_request_initiated": (5, _OF_REGISTERED),
    "deregistered_initiated": (6, ("none",)),
}

_CHANNELS = (rrc.Channel.BCCH, rrc.Channel.PCCH, rrc.Channel.DL_CCCH, rrc.Channel.DL_DCCH, rrc.Channel.UL_CCCH,
             rrc.Channel.UL_DCCH)
_LTE_NUMBERS = {False: dict(zip(_CHANNELS, (3, 7, 8, 9, 10, 11))),
                True: dict(zip(_CHANNELS, (46, 47, 48, 49, 50, 52)))}  # in versions 26 to 31, by "is NB-IoT"
_NR_NUMBERS = dict(zip(_CHANNELS, (2, 5, 3, 4, 6, 8)))  # in version 9
_REVERSED = bytes(int(f"{octet:08b}"[::-1], 2) for octet in range(256))
_TICK, _PARTS_OF_TICK = 1250, 49152
_SUBSCRIPTION = struct.Struct("<4sI")
_TIME = slice(_SUBSCRIPTION.size + 8, _SUBSCRIPTION.size + 16)


def _stamp(time: int) -> bytes:
    ticks, rest = divmod(time - GPS_EPOCH, _TICK)
    return struct.pack("<Q", ticks << 16 | -(-rest * _PARTS_OF_TICK // _TICK))


def record(code: int, body: bytes, time: int = GPS_EPOCH) -> bytes:
    """A log record as a DLF file holds it."""
    return struct.pack("<HH", 12 + len(body), code) + _stamp(time) + body


def packet(log_record: bytes, sim: int | None = None) -> bytes:
    wrapper = b"" if sim is None else _SUBSCRIPTION.pack(b"\x98\x01", sim)
    return wrapper + b"\x10\x00" + log_record[:2] + log_record


def frame(data: bytes) -> bytes:
    """An HDLC frame. Its CRC-16/X-25 is CRC-CCITT with the bits of each octet in the other order."""
    crc = (binascii.crc_hqx(data.translate(_REVERSED), 0xFFFF) ^ 0xFFFF).to_bytes(2).translate(_REVERSED)
    return (data + crc).replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def write_qmdl(out: BinaryIO, _link_type: int, packets: Iterable[pcap.Packet]) -> None:
    """Write log packets that name their SIM, each with the time that it is given here. One that is cut is damaged."""
    for time, data, snap in packets:
        whole = frame(data[:_TIME.start] + _stamp(time) + data[_TIME.stop:])
        out.write(whole if snap is None else whole[:-1][:snap] + b"\x7e")


def nas(uplink: bool, message: bytes, protected: bool = False, is_esm: bool = False) -> bytes:
    code = (0xB0E0 if is_esm else 0xB0EA) + 2 * (not protected) + uplink
    return record(code, b"\x01\x09\x05\x00" + message)


def nas_5gs(uplink: bool, message: bytes, protected: bool = False) -> bytes:
    return record(0xB808 + 2 * (not protected) + uplink, b"\x01\0\0\0\x0f\x04\x00" + message)


def umts_nas(uplink: bool, message: bytes) -> bytes:
    return record(UMTS_NAS, struct.pack("<BI", uplink, len(message)) + message)


def umts_rrc(uplink: bool, message: bytes) -> bytes:
    """On the dedicated control channel."""
    return record(UMTS_RRC, struct.pack("<BBH", 1 if uplink else 3, 3, len(message)) + message)


def lte_rrc(pdu: rrc.Pdu, earfcn: int, pci: int, segment: int | None = None) -> bytes:
    """In version 26, or in 30 if it has a segment number."""
    header = struct.pack("<B5xHI2xB4xH", 26 if segment is None else 30, pci, earfcn,
                         _LTE_NUMBERS[pdu.nb_iot][pdu.channel], len(pdu.data))
    return record(LTE_RRC, header + (b"" if segment is None else bytes((0, 0, segment))) + pdu.data)


def nr_rrc(channel: rrc.Channel, message: bytes, arfcn: int, pci: int) -> bytes:
    return record(NR_RRC, struct.pack("<I3xHI4xB4xH", 9, pci, arfcn, _NR_NUMBERS[channel], len(message)) + message)


def serving_cell(tai: Tai, cell_id: int, earfcn: int, pci: int) -> bytes:
    mcc, mnc = tai.plmn.split("-")
    return record(SERVING_CELL, struct.pack("<BHIIBBIHIHBHx", 3, pci, earfcn, earfcn + 18000, 50, 50, cell_id, tai.tac,
                                            3, int(mcc), len(mnc), int(mnc)))


def emm_state(state: int, substate: int, plmn: str, guti: Guti | None) -> bytes:
    identity = bytes(12) if guti is None else struct.pack("<BB3sHBI", 1, 6, plmn_octets(guti.plmn), *guti[1:])
    return record(EMM_STATE, struct.pack("<BBH3s", 2, state, substate, plmn_octets(plmn)) + identity)


def usim(imsi_identity: bytes) -> bytes:
    return record(USIM, struct.pack("<3B8s18x", 1, 3, 1, imsi_identity))


def signal(rsrp: float, rsrq: float, earfcn: int, pci: int) -> bytes:
    return record(IDLE_MEASUREMENT, struct.pack("<B3xIII4xI16x", 5, earfcn, pci, round((rsrp + 180) * 16),
                                                round((rsrq + 30) * 16)))
