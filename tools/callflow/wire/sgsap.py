"""The SGsAP messages of a location update (TS 29.118 8.9 to 8.11 and 8.19)."""

from . import nas
from .identity import Tai

PORT = 29118
PPID = 0


def _ie(iei: int, value: bytes) -> bytes:
    return bytes((iei, len(value))) + value


def _message(kind: int, imsi: str, *ies: bytes) -> bytes:
    return bytes((kind,)) + _ie(0x01, nas.digits_identity(imsi)) + b"".join(ies)


def location_update_request(imsi: str, mme_name: str, imsi_attach: bool, lai: Tai) -> bytes:
    return _message(0x09, imsi, _ie(0x09, nas.apn(mme_name)), _ie(0x0A, b"\x01" if imsi_attach else b"\x02"),
                    _ie(0x04, lai.octets()))


def location_update_accept(imsi: str, lai: Tai, tmsi: int | None) -> bytes:
    return _message(0x0A, imsi, _ie(0x04, lai.octets()), b"" if tmsi is None else _ie(0x0E, nas.tmsi_identity(tmsi)))


def location_update_reject(imsi: str, cause: int) -> bytes:
    return _message(0x0B, imsi, _ie(0x0F, bytes((cause,))))


def tmsi_reallocation_complete(imsi: str) -> bytes:
    return _message(0x0C, imsi)
