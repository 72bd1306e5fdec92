"""NR RRC messages (TS 38.331) in unaligned PER, written as strings of bits in the manner of rrc.py."""

from collections.abc import Sequence
from typing import NamedTuple

from .identity import Guti
from .ngap import ESTABLISHMENT_CAUSES
from .rrc import Channel, _bits, _flag, _octet_string, _pack, _plmn, _registered_mme


class Pdu(NamedTuple):
    channel: Channel
    data: bytes


def _pdu(channel: Channel, *parts: str) -> Pdu:
    return Pdu(channel, _pack(*parts))


def _s_tmsi(guti: Guti) -> str:
    return _bits(int.from_bytes(guti.octets()[4:]), 48)


def _cause(cause: str) -> str:
    return _bits(ESTABLISHMENT_CAUSES.index(cause), 4)


def sib1(plmns: Sequence[str], tac: int, cell_id: int) -> Pdu:
    return _pdu(Channel.BCCH, "01", "0" * 11, "0 0 0000 0 10", _bits(len(plmns) - 1, 4), *map(_plmn, plmns),
                _bits(tac, 24), _bits(cell_id, 36), "1")


def paging(guti: Guti) -> Pdu:
    return _pdu(Channel.PCCH, "00 100 00000 0 0 0 0", _s_tmsi(guti))


def setup_request(identity: Guti | int, cause: str) -> Pdu:
    """The identity is a random value, or the last 39 bits of a 5G-S-TMSI."""
    bits = "0" + _s_tmsi(identity)[9:] if isinstance(identity, Guti) else "1" + _bits(identity % 2**39, 39)
    return _pdu(Channel.UL_CCCH, "000", bits, _cause(cause), "0")


def setup() -> Pdu:
    return _pdu(Channel.DL_CCCH, "001 00 0 00 0 00000", _octet_string(bytes(2)))


def reject() -> Pdu:
    return _pdu(Channel.DL_CCCH, "000 0 100 1001")


def setup_complete(broadcast: Sequence[str], selected: str, s_tmsi: Guti | None, registered: Guti | None,
                   nas: bytes) -> Pdu:
    """The registered AMF has the bits of a registered MME."""
    return _pdu(Channel.UL_DCCH, "00010 00 0", _flag(registered), "00", _flag(s_tmsi), "00",
                _bits(broadcast.index(selected), 4), _registered_mme(registered, selected), _octet_string(nas),
                "1" + _s_tmsi(s_tmsi)[:9] if s_tmsi else "")


def ul_information_transfer(nas: bytes) -> Pdu:
    return _pdu(Channel.UL_DCCH, "00111 0 100", _octet_string(nas))


def dl_information_transfer(nas: bytes) -> Pdu:
    return _pdu(Channel.DL_DCCH, "00101 00 0 100", _octet_string(nas))


def reconfiguration(nas: bytes | None = None) -> Pdu:
    return _pdu(Channel.DL_DCCH, "00000 00 0 00001 00", _flag(nas), "00000",
                "" if nas is None else "00000" + _octet_string(nas))


def reconfiguration_complete() -> Pdu:
    return _pdu(Channel.UL_DCCH, "00001 00 0 00")


def handover(rnti: int) -> Pdu:
    """A reconfiguration with sync."""
    cell_group = _pack("0 0000100 00 0 01000 0 00", _bits(rnti, 16), "101")
    return _pdu(Channel.DL_DCCH, "00000 00 0 00001 10000000", _octet_string(cell_group))


def handover_command(reconfiguration_with_sync: Pdu) -> bytes:
    """The inter-node message that carries a handover from the target gNB to the source (11.2.2)."""
    return _pack("0 00 0", _octet_string(reconfiguration_with_sync.data))


def mobility_from_nr(lte_reconfiguration: bytes) -> Pdu:
    return _pdu(Channel.DL_DCCH, "01000 00 0 000 0 00", _octet_string(lte_reconfiguration))


def release() -> Pdu:
    return _pdu(Channel.DL_DCCH, "00010 00 0 000000")


def redirection(voice_fallback: bool) -> Pdu:
    """A release that sends the UE to a carrier of E-UTRA."""
    return _pdu(Channel.DL_DCCH, "00010 00 0 10000", _bits(voice_fallback, 1), "0 1 0", _bits(1300, 18),
                "01 100" * voice_fallback)


def suspension() -> Pdu:
    """A release into RRC_INACTIVE."""
    return _pdu(Channel.DL_DCCH, "00010 00 0 001000 0 00", _bits(1, 40), _bits(1, 24), "01 000")


def resumption(cause: str) -> list[Pdu]:
    return [_pdu(Channel.UL_CCCH, "001", _bits(1, 24), _bits(0, 16), _cause(cause), "0"),
            _pdu(Channel.DL_DCCH, "00001 00 0 000000"), _pdu(Channel.UL_DCCH, "00100 00 0 00000")]
