"""Diameter messages (RFC 6733) and the AVPs of S6a and S6d (TS 29.272 7.3)."""

from typing import NamedTuple

from .milenage import Vector

PORT = 3868
PPID = 46

REALM = "epc.mnc001.mcc001.3gppnetwork.org"
COMMANDS = {"ul": 316, "cl": 317, "ai": 318, "id": 319}
RAT_TYPES = {"utran": 1000, "geran": 1001, "eutran": 1004}
SUCCESS = 2001

_3GPP = 10415
_S6A = 16777251

_BASE_AVPS = {
    "User-Name": 1, "Auth-Application-Id": 258, "Vendor-Specific-Application-Id": 260, "Session-Id": 263,
    "Origin-Host": 264, "Vendor-Id": 266, "Result-Code": 268, "Auth-Session-State": 277, "Destination-Realm": 283,
    "Destination-Host": 293, "Origin-Realm": 296, "Experimental-Result": 297, "Experimental-Result-Code": 298,
}
_3GPP_AVPS = {
    "Max-Requested-Bandwidth-DL": 515, "Max-Requested-Bandwidth-UL": 516, "Confidentiality-Key": 625,
    "Integrity-Key": 626, "RAT-Type": 1032, "Subscription-Data": 1400, "ULR-Flags": 1405, "ULA-Flags": 1406,
    "Visited-PLMN-Id": 1407, "Requested-EUTRAN-Authentication-Info": 1408,
    "Requested-UTRAN-GERAN-Authentication-Info": 1409, "Number-Of-Requested-Vectors": 1410,
    "Authentication-Info": 1413, "E-UTRAN-Vector": 1414, "UTRAN-Vector": 1415, "Network-Access-Mode": 1417,
    "Item-Number": 1419, "Cancellation-Type": 1420, "Subscriber-Status": 1424, "AMBR": 1435, "RAND": 1447,
    "XRES": 1448, "AUTN": 1449, "KASME": 1450, "Error-Diagnostic": 1614,
}


class Session(NamedTuple):
    """What an answer repeats of its request."""

    command: int
    session_id: str
    hop_by_hop: int
    end_to_end: int


def avp(name: str, *values: int | str | bytes) -> bytes:
    """An AVP that holds one number, text or string of octets, or a group of other AVPs."""
    data = b"".join(value.to_bytes(4) if isinstance(value, int) else value.encode() if isinstance(value, str) else value
                    for value in values)
    code, flags = (_BASE_AVPS[name], 0x40) if name in _BASE_AVPS else (_3GPP_AVPS[name], 0xC0)
    body = data if name in _BASE_AVPS else _3GPP.to_bytes(4) + data
    return code.to_bytes(4) + bytes((flags,)) + (8 + len(body)).to_bytes(3) + body + bytes(-len(body) % 4)


def _message(session: Session, flags: int, origin: str, *avps: bytes) -> bytes:
    body = b"".join((
        avp("Session-Id", session.session_id),
        avp("Vendor-Specific-Application-Id", avp("Vendor-Id", _3GPP), avp("Auth-Application-Id", _S6A)),
        avp("Auth-Session-State", 1), avp("Origin-Host", origin), avp("Origin-Realm", REALM), *avps))
    header = (1 << 24 | 20 + len(body), flags << 24 | session.command, _S6A, session.hop_by_hop, session.end_to_end)
    return b"".join(word.to_bytes(4) for word in header) + body


def request(session: Session, origin: str, destination: str, imsi: str, *avps: bytes) -> bytes:
    return _message(session, 0xC0, origin, avp("Destination-Host", destination), avp("Destination-Realm", REALM),
                    avp("User-Name", imsi), *avps)


def answer(session: Session, origin: str, result: int, *avps: bytes) -> bytes:
    """A protocol error has the E bit (RFC 6733 7.1.3)."""
    return _message(session, 0x60 if result // 1000 == 3 else 0x40, origin, avp("Result-Code", result), *avps)


def experimental_answer(session: Session, origin: str, result: int, *avps: bytes) -> bytes:
    return _message(session, 0x40, origin,
                    avp("Experimental-Result", avp("Vendor-Id", _3GPP), avp("Experimental-Result-Code", result)), *avps)


def vector(item: int, value: Vector, eutran: bool) -> bytes:
    common = avp("Item-Number", item), avp("RAND", value.rand), avp("XRES", value.res), avp("AUTN", value.autn)
    if eutran:
        return avp("E-UTRAN-Vector", *common, avp("KASME", value.kasme))
    return avp("UTRAN-Vector", *common, avp("Confidentiality-Key", value.ck), avp("Integrity-Key", value.ik))


def subscription_data() -> bytes:
    ambr = avp("AMBR", avp("Max-Requested-Bandwidth-UL", 50_000_000), avp("Max-Requested-Bandwidth-DL", 150_000_000))
    return avp("Subscription-Data", avp("Subscriber-Status", 0), avp("Network-Access-Mode", 0), ambr)
