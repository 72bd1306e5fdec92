"""The GTPv1-C messages that move a UE's context over Gn (TS 29.060 7.5.3 to 7.5.5)."""

from . import nas
from .gmm import DRX, MS_NETWORK_CAPABILITY
from .identity import Ptmsi, tbcd

CAUSES = {"accepted": 128, "imsi_unknown": 194, "no_resources": 199, "system_failure": 204, "signature_mismatch": 206,
          "authentication_failed": 208}

_QOS = bytes.fromhex("0c 02 23921f 9396fefe 744b0000")


def _message(kind: int, teid: int, sequence: int, *ies: bytes) -> bytes:
    body = sequence.to_bytes(2) + bytes(2) + b"".join(ies)
    return bytes((0x32, kind)) + len(body).to_bytes(2) + teid.to_bytes(4) + body


def _tv(kind: int, value: bytes) -> bytes:
    return bytes((kind,)) + value


def _tlv(kind: int, *parts: bytes) -> bytes:
    value = b"".join(parts)
    return _tv(kind, len(value).to_bytes(2) + value)


def _lv(value: bytes) -> bytes:
    return bytes((len(value),)) + value


def mm_context(ck: bytes, ik: bytes) -> bytes:
    """UMTS keys and no quintuplets (7.7.28)."""
    return _tlv(129, b"\xf8\x87", ck, ik, bytes(2), DRX, _lv(MS_NETWORK_CAPABILITY), bytes(2))


def pdp_context(nsapi: int, ue_address: bytes, apn: str, gateway: bytes, teid: int) -> bytes:
    """7.7.29"""
    return _tlv(130, bytes((nsapi, 3)), _QOS * 3, bytes(6), teid.to_bytes(4) * 2, b"\x01\xf1\x21", _lv(ue_address),
                _lv(gateway) * 2, _lv(nas.apn(apn)), bytes(2))


def sgsn_context_request(sequence: int, old: Ptmsi, as_tlli: bool, teid: int, address: bytes) -> bytes:
    identity = _tv(4, old.foreign_tlli.to_bytes(4)) if as_tlli else _tv(5, old.value.to_bytes(4))
    return _message(50, 0, sequence, _tv(3, old.rai.octets()), identity, _tv(12, old.signature),
                    _tv(17, teid.to_bytes(4)), _tlv(133, address))


def sgsn_context_response(peer_teid: int, sequence: int, imsi: str, teid: int, address: bytes,
                          *contexts: bytes) -> bytes:
    return _message(51, peer_teid, sequence, _tv(1, bytes((CAUSES["accepted"],))), _tv(2, tbcd(imsi.ljust(16, "f"))),
                    _tv(17, teid.to_bytes(4)), *contexts, _tlv(133, address))


def sgsn_context_refusal(peer_teid: int, sequence: int, cause: int) -> bytes:
    return _message(51, peer_teid, sequence, _tv(1, bytes((cause,))))


def sgsn_context_acknowledge(peer_teid: int, sequence: int, cause: int) -> bytes:
    return _message(52, peer_teid, sequence, _tv(1, bytes((cause,))))
