"""LTE and NB-IoT RRC messages (TS 36.331) in unaligned PER.

A string of bits stands for the fixed part of a message: its choices, the flags of its optional fields, and fields
that are of no interest here.
"""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from .identity import Guti


class Channel(Enum):
    """A logical channel, by the name of Wireshark's dissector for it."""

    DL_CCCH = "dl.ccch"
    DL_DCCH = "dl.dcch"
    UL_CCCH = "ul.ccch"
    UL_DCCH = "ul.dcch"
    BCCH = "bcch.dl.sch"
    PCCH = "pcch"

    @property
    def uplink(self) -> bool:
        return self in (Channel.UL_CCCH, Channel.UL_DCCH)


class Pdu(NamedTuple):
    channel: Channel
    data: bytes
    nb_iot: bool = False


def _bits(value: int, width: int) -> str:
    if not 0 <= value < 1 << width:
        raise ValueError(f"{value} does not fit into {width} bits of an RRC message")
    return f"{value:0{width}b}"


def _octet_string(data: bytes) -> str:
    length = _bits(len(data), 8) if len(data) < 128 else _bits(0x8000 | len(data), 16)
    return length + (_bits(int.from_bytes(data), 8 * len(data)) if data else "")


def _digits(digits: str) -> str:
    return "".join(_bits(int(digit), 4) for digit in digits)


def _pack(*parts: str) -> bytes:
    bits = "".join(parts).replace(" ", "")
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8)


def _plmn(plmn: str) -> str:
    mcc, mnc = plmn.split("-")
    return "1" + _digits(mcc) + _bits(len(mnc) - 2, 1) + _digits(mnc)


def _s_tmsi(guti: Guti) -> str:
    return _bits(guti.mme_code, 8) + _bits(guti.m_tmsi, 32)


def _registered_mme(guti: Guti | None, selected: str) -> str:
    """The PLMN is there only if it differs from the selected one (TS 36.331 5.3.3.4)."""
    if not guti:
        return ""
    plmn = "0" if guti.plmn == selected else "1" + _plmn(guti.plmn)
    return plmn + _bits(guti.mme_group, 16) + _bits(guti.mme_code, 8)


def _initial_identity(identity: Guti | int) -> str:
    return "0" + _s_tmsi(identity) if isinstance(identity, Guti) else "1" + _bits(identity, 40)


def _paging_identity(identity: Guti | str) -> str:
    if isinstance(identity, Guti):
        return "0 0" + _s_tmsi(identity)
    return "0 1" + _bits(len(identity) - 6, 4) + _digits(identity)


def _wait(seconds: int | None) -> str:
    """An Extended wait time, if there is one."""
    return "" if seconds is None else _bits(seconds - 1, 11)


def _flag(value: object) -> str:
    return "0" if value is None else "1"


def _bearers(bearers: Sequence[int]) -> str:
    """DRB-ToAddMod items, which LTE and NB-IoT encode alike: only the EPS bearer id and the DRB id."""
    return "".join("0 10000" + _bits(ebi, 4) + _bits(drb, 5) for drb, ebi in enumerate(bearers))


class Lte:
    """The messages of wideband E-UTRA."""

    CAUSES: tuple[str, ...] = ("emergency", "high_priority", "mt", "signalling", "data", "delay_tolerant", "voice")

    def _pdu(self, channel: Channel, *parts: str) -> Pdu:
        return Pdu(channel, _pack(*parts), isinstance(self, NbIot))

    def _cause(self, cause: str) -> str:
        if cause not in self.CAUSES:
            raise ValueError(f"{type(self).__name__} RRC has no establishment cause '{cause}'")
        return _bits(self.CAUSES.index(cause), 3)

    def sib1(self, plmns: Sequence[str], tac: int, cell_id: int, csg: int | None = None) -> Pdu:
        return self._pdu(
            Channel.BCCH, "01 000", _flag(csg), _bits(len(plmns) - 1, 3), *(_plmn(plmn) + "1" for plmn in plmns),
            _bits(tac, 16), _bits(cell_id, 28), "1 0", _flag(csg), "" if csg is None else _bits(csg, 27),
            "0 000110 000010 00000 001 00000 101 00000")

    def paging(self, identity: Guti | str, cs: bool = False) -> Pdu:
        return self._pdu(Channel.PCCH, "0 1000 0000 0", _paging_identity(identity), _bits(cs, 1))

    def connection_request(self, identity: Guti | int, cause: str) -> Pdu:
        """The identity is the S-TMSI of a GUTI, or a random value."""
        return self._pdu(Channel.UL_CCCH, "01 0", _initial_identity(identity), self._cause(cause), "0")

    def connection_setup(self) -> Pdu:
        return self._pdu(Channel.DL_CCCH, "011 00 0000 0", "0 100000 0", "0 11 0 1 1")  # SRB1 with its defaults

    def connection_reject(self, extended_wait: int | None = None) -> Pdu:
        extension = "" if extended_wait is None else "01 10" + _wait(extended_wait)
        return self._pdu(Channel.DL_CCCH, "010 000", _flag(extended_wait), "1001", extension)

    def setup_complete(self, broadcast: Sequence[str], selected: str, registered: Guti | None, nas: bytes) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "00100 00 000", _flag(registered), "0", _bits(broadcast.index(selected), 3),
                         _registered_mme(registered, selected), _octet_string(nas))

    def ul_information_transfer(self, nas: bytes) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "01001 000 0 00", _octet_string(nas))

    def dl_information_transfer(self, nas: bytes) -> Pdu:
        return self._pdu(Channel.DL_DCCH, "00001 00 000 0 00", _octet_string(nas))

    def reconfiguration(self, bearers: Sequence[int], nas: bytes | None = None) -> Pdu:
        nas_list = "" if nas is None else "0000" + _octet_string(nas)
        return self._pdu(Channel.DL_DCCH, "00100 00 0000 00", _flag(nas), "100", nas_list,
                         "0 010000", _bits(len(bearers) - 1, 4), _bearers(bearers))

    def reconfiguration_complete(self) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "00010 00 0 0")

    def handover(self, physical_cell: int, rnti: int) -> Pdu:
        """A reconfiguration with mobilityControlInfo and securityConfigHO."""
        common_configuration = "0" * (1 + 9 + 11 + 11 + 10 + 1)
        return self._pdu(Channel.DL_DCCH, "00100 00 0000 010010", "0 0000", _bits(physical_cell, 9), "101",
                         _bits(rnti, 16), common_configuration, "0 0 0 0 001")

    def release(self, load_balancing: bool = False, extended_wait: int | None = None,
                cp_data_wait: int | None = None) -> Pdu:
        if cp_data_wait is not None:
            raise ValueError("only NB-IoT RRC has an Extended wait time for CP data")
        extension = "" if extended_wait is None else "01 01 10" + _wait(extended_wait)
        return self._pdu(Channel.DL_DCCH, "00101 00 000 00", _flag(extended_wait), _bits(not load_balancing, 2),
                         extension)

    def redirection_to_utra(self, uarfcn: int = 10700) -> Pdu:
        return self._pdu(Channel.DL_DCCH, "00101 00 000 100", "01", "0 010", _bits(uarfcn, 14))


class NbIot(Lte):
    """The same messages in their NB-IoT form (6.7)."""

    CAUSES = ("mt", "signalling", "data", "exception", "delay_tolerant")

    def sib1(self, plmns: Sequence[str], tac: int, cell_id: int, csg: int | None = None) -> Pdu:
        return self._pdu(
            Channel.BCCH, "01", "0" * (10 + 8), _bits(len(plmns) - 1, 3), *("0" + _plmn(plmn) + "1" for plmn in plmns),
            _bits(tac, 16), _bits(cell_id, 28), "1 0", "000110 00000 00000111 000 000 00 00000 000 000")

    def paging(self, identity: Guti | str, cs: bool = False) -> Pdu:
        return self._pdu(Channel.PCCH, "0 1000 0000 0", _paging_identity(identity))

    def connection_request(self, identity: Guti | int, cause: str) -> Pdu:
        return self._pdu(Channel.UL_CCCH, "001 0 00", _initial_identity(identity), self._cause(cause), "0" * 22)

    def connection_setup(self) -> Pdu:
        return self._pdu(Channel.DL_CCCH, "0011 00 00 00", "0 000000")

    def connection_reject(self, extended_wait: int | None = None) -> Pdu:
        return self._pdu(Channel.DL_CCCH, "0010 00 000", _wait(extended_wait or 1))

    def setup_complete(self, broadcast: Sequence[str], selected: str, registered: Guti | None, nas: bytes) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "00010 00 0 0", _flag(registered), "0000",
                         _bits(broadcast.index(selected), 3), _registered_mme(registered, selected), _octet_string(nas))

    def ul_information_transfer(self, nas: bytes) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "00110 0 00", _octet_string(nas))

    def dl_information_transfer(self, nas: bytes) -> Pdu:
        return self._pdu(Channel.DL_DCCH, "0000 00 00 00", _octet_string(nas))

    def reconfiguration(self, bearers: Sequence[int], nas: bytes | None = None) -> Pdu:
        nas_list = "" if nas is None else "0" + _octet_string(nas)
        return self._pdu(Channel.DL_DCCH, "0001 00 00", _flag(nas), "1000", nas_list,
                         "0 010000", _bits(len(bearers) - 1, 1), _bearers(bearers))

    def reconfiguration_complete(self) -> Pdu:
        return self._pdu(Channel.UL_DCCH, "00000 00 0 00")

    def handover(self, physical_cell: int, rnti: int) -> Pdu:
        raise ValueError("NB-IoT has no handover")

    def release(self, load_balancing: bool = False, extended_wait: int | None = None,
                cp_data_wait: int | None = None) -> Pdu:
        extension = "" if cp_data_wait is None else "010" + _wait(cp_data_wait)
        return self._pdu(Channel.DL_DCCH, "0010 00 00 0", _flag(extended_wait), "00", _flag(cp_data_wait),
                         _bits(not load_balancing, 2), _wait(extended_wait), extension)


def handover_command(reconfiguration: Pdu) -> bytes:
    """The inter-node message that carries a handover from the target eNodeB to the source (10.2.2)."""
    return _pack("0 000 0", _octet_string(reconfiguration.data))


def umts_direct_transfer(uplink: bool, initial: bool, message: bytes) -> bytes:
    """A NAS message of the PS domain on a DCCH of UMTS (TS 25.331 10.2.11, 10.2.16c and 10.2.58)."""
    start = "0 00101 00 1 00 000 0000000000 0" if initial else "0 11011 00 1" if uplink else "0 00101 0 0 00 1"
    return _pack(start, _bits(len(message) - 1, 12), _bits(int.from_bytes(message), 8 * len(message)))
