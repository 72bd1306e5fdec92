"""A GMM message on Iu-PS over IP: M3UA (RFC 4666), SCCP (ITU-T Q.713) and RANAP (TS 25.413)."""

from .aper import IGNORE, INITIATING, REJECT, SUCCESSFUL, ie, open_type, pdu
from .identity import Rai, plmn_octets, tbcd

PORT = 2905
PPID = 3

_RANAP_SSN = 142
_CLASS_2 = b"\x02"


def m3ua(source: int, destination: int, sccp: bytes) -> bytes:
    """A DATA message between two point codes."""
    data = source.to_bytes(4) + destination.to_bytes(4) + bytes((3, 2, 0, 0)) + sccp
    parameter = b"\x02\x10" + (4 + len(data)).to_bytes(2) + data + bytes(-len(data) % 4)
    return b"\x01\x00\x01\x01" + (8 + len(parameter)).to_bytes(4) + parameter


def _reference(value: int) -> bytes:
    return value.to_bytes(3, "little")


def _party(point_code: int) -> bytes:
    return b"\x04\x43" + point_code.to_bytes(2, "little") + bytes((_RANAP_SSN,))


def connection_request(own: int, calling: int, called: int, data: bytes) -> bytes:
    optional = b"\x04" + _party(calling) + bytes((0x0F, len(data))) + data + b"\x00"
    return b"\x01" + _reference(own) + _CLASS_2 + b"\x02\x06" + _party(called) + optional


def connection_confirm(peer: int, own: int) -> bytes:
    return b"\x02" + _reference(peer) + _reference(own) + _CLASS_2 + b"\x00"


def released(peer: int, own: int) -> bytes:
    return b"\x04" + _reference(peer) + _reference(own) + bytes(2)


def release_complete(peer: int, own: int) -> bytes:
    return b"\x05" + _reference(peer) + _reference(own)


def data_form_1(peer: int, data: bytes) -> bytes:
    return b"\x06" + _reference(peer) + bytes((0, 1, len(data))) + data


def _nas(message: bytes) -> bytes:
    return ie(16, IGNORE, open_type(message))


def initial_ue_message(message: bytes, rai: Rai, rnc: int, connection: int) -> bytes:
    lai = b"\x00" + rai.lai.octets()
    return pdu(INITIATING, 19, IGNORE, ie(3, IGNORE, b"\x80"), ie(15, IGNORE, lai), ie(55, IGNORE, bytes((rai.rac,))),
               ie(58, IGNORE, lai + b"\x00\x01"), _nas(message), ie(79, IGNORE, connection.to_bytes(3)),
               ie(86, IGNORE, plmn_octets(rai.lai.plmn) + rnc.to_bytes(2)))


def direct_transfer(message: bytes, uplink: bool) -> bytes:
    sapi_0 = ie(59, IGNORE, b"\x00")
    return pdu(INITIATING, 20, IGNORE, _nas(message), b"" if uplink else sapi_0)


def common_id(imsi: str) -> bytes:
    digits = tbcd(imsi)
    return pdu(INITIATING, 15, IGNORE, ie(23, IGNORE, bytes((len(digits) - 3 << 4,)) + digits))


def iu_release_command() -> bytes:
    normal_release = ie(4, IGNORE, b"\x22")
    return pdu(INITIATING, 1, REJECT, normal_release)


def iu_release_complete() -> bytes:
    return pdu(SUCCESSFUL, 1, REJECT)
