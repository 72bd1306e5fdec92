"""GTPv2-C messages and IEs (TS 29.274 clauses 5 and 8). An IE that is left out is an empty string of octets."""

from enum import IntEnum, IntFlag

from . import nas
from .identity import Guti, Rai, Tai, plmn_octets, tbcd
from .security import Context

PORT = 2123

# The type of each request (6.1). Its response has the next number.
REQUESTS = {"echo": 1, "create_session": 32, "modify_bearer": 34, "delete_session": 36, "context": 130,
            "release_access_bearers": 170, "modify_access_bearers": 211}
CONTEXT_ACKNOWLEDGE = 132

CAUSES = {"accepted": 16, "accepted_partially": 17, "context_not_found": 64, "system_failure": 72, "no_resources": 73,
          "authentication_failed": 92, "rejected": 94, "signature_mismatch": 95, "imsi_unknown": 96,
          "peer_not_responding": 100, "target_access_restricted": 117}
FIRST_REFUSAL = 64

_RAT_TYPES = {"utran": 1, "geran": 2, "eutran": 6, "nr": 10}


class Interface(IntEnum):
    """The interface type of an F-TEID (8.22)."""

    S1_ENODEB = 0
    S1_SGW = 1
    S5_SGW_USER = 4
    S5_PGW_USER = 5
    S5_SGW = 6
    S5_PGW = 7
    S11_MME = 10
    S11_S4_SGW = 11
    S10_N26_MME = 12
    S3_MME = 13
    S3_SGSN = 14
    S4_SGSN = 17
    S16_SGSN = 18
    N26_AMF = 40


class Flag(IntFlag):
    """The first octet of an Indication (8.12)."""

    SGWCI = 0x01
    ISRAI = 0x02
    ISRSI = 0x04
    OI = 0x08


def message(kind: int, teid: int | None, sequence: int, *ies: bytes) -> bytes:
    body = (b"" if teid is None else teid.to_bytes(4)) + (sequence << 8).to_bytes(4) + b"".join(ies)
    return bytes((0x40 if teid is None else 0x48, kind)) + len(body).to_bytes(2) + body


def _ie(kind: int, *parts: bytes, instance: int = 0) -> bytes:
    value = b"".join(parts)
    return bytes((kind,)) + len(value).to_bytes(2) + bytes((instance,)) + value


def imsi(digits: str) -> bytes:
    return _ie(1, tbcd(digits))


def cause(value: int) -> bytes:
    return _ie(2, bytes((value, 0)))


def recovery() -> bytes:
    return _ie(3, b"\x01")


def apn(name: str) -> bytes:
    return _ie(71, nas.apn(name))


def ambr() -> bytes:
    return _ie(72, (50_000).to_bytes(4), (150_000).to_bytes(4))


def ebi(value: int) -> bytes:
    return _ie(73, bytes((value,)))


def ip_address(address: bytes) -> bytes:
    return _ie(74, address)


def indication(flags: int) -> bytes:
    return _ie(77, bytes((flags, 0, 0))) if flags else b""


def pdn_address(address: bytes) -> bytes:
    return _ie(79, b"\x01", address)


def bearer_qos() -> bytes:
    """QCI 9 at priority level 9, with no guaranteed bit rate."""
    return _ie(80, bytes((0x64, 9)), bytes(20))


def rat_type(rat: str) -> bytes:
    return _ie(82, bytes((_RAT_TYPES[rat],)))


def serving_network(plmn: str) -> bytes:
    return _ie(83, plmn_octets(plmn))


def location(area: Tai | Rai) -> bytes:
    """A User Location Information (8.21) that holds one area."""
    return _ie(86, b"\x04", area.octets(), b"\xff") if isinstance(area, Rai) else _ie(86, b"\x08", area.octets())


def f_teid(interface: Interface, teid: int, address: bytes, instance: int = 0) -> bytes:
    return _ie(87, bytes((0x80 | interface,)), teid.to_bytes(4), address, instance=instance)


def bearer_context(bearer: int, *ies: bytes) -> bytes:
    return _ie(93, ebi(bearer), *ies)


# An MM Context ends with the UE and MS network capabilities, no MEI and no access restriction (8.38).
_MM_CONTEXT_TAIL = bytes.fromhex("02f070 02e5e0 00 00")


def umts_mm_context(ck: bytes, ik: bytes, from_mme: bool) -> bytes:
    kind, security_mode = (108, 5) if from_mme else (106, 3)
    return _ie(kind, bytes((security_mode << 5, 0, 0)), ck, ik, _MM_CONTEXT_TAIL)


def eps_mm_context(context: Context) -> bytes:
    return _ie(107, bytes((4 << 5 | context.ksi, 0, context.eia << 4 | context.eea)), context.counts[False].to_bytes(3),
               context.counts[True].to_bytes(3), context.kasme, _MM_CONTEXT_TAIL)


def pdn_connection(*ies: bytes) -> bytes:
    return _ie(109, *ies)


def p_tmsi(value: int) -> bytes:
    return _ie(111, value.to_bytes(4))


def p_tmsi_signature(signature: bytes) -> bytes:
    return _ie(112, signature)


def complete_tau_request(pdu: bytes) -> bytes:
    return _ie(116, b"\x01", pdu)


def guti(value: Guti) -> bytes:
    return _ie(117, value.octets())
