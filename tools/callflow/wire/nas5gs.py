"""Plain 5GMM and 5GSM messages (TS 24.501 clause 8), and the values of their IEs (clause 9.11).

    encode("registration_reject", cause=22, t3346=nas.gprs_timer(300))
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from .identity import Guti, Tai, plmn_octets, tbcd
from .nas import DOWN, HALF, LV, LV_E, UP, V, Ie, Message, Value, encode_ies

MOBILITY_MANAGEMENT, SESSION_MANAGEMENT = 0x7E, 0x2E

# Types of identity (9.11.3.3, 9.11.3.4)
IDENTITY_TYPES = {"suci": 1, "guti": 2, "imei": 3, "tmsi": 4, "imeisv": 5}

_SPARE = Ie("spare", HALF)
_KSI = Ie("ksi", HALF)
_TYPE = Ie("type", HALF)
_CAUSE = Ie("cause", V)
_ID = Ie("id", LV_E)
_GUTI = Ie("guti", LV_E, 0x77)
_TAIS = Ie("tais", LV, 0x54)
_SESSIONS = Ie("sessions", LV, 0x50)
_UPLINK_DATA = Ie("uplink_data", LV, 0x40)
_CONTAINER = Ie("container", LV_E, 0x71)
_EAP = Ie("eap", LV_E, 0x78)
_T3346 = Ie("t3346", LV, 0x5F)
_T3447 = Ie("t3447", LV, 0x6C)
_T3448 = Ie("t3448", LV, 0x6B)
_T3502 = Ie("t3502", LV, 0x16)
_BACKOFF = Ie("backoff", LV, 0x37)
_MICO = Ie("mico", HALF, 0xB)
_SLICING = Ie("slicing", HALF, 0x9)
_ALLOWED = Ie("allowed", LV, 0x15)
_SERVICE_AREAS = Ie("service_areas", LV, 0x27)
_EXTENDED_REJECTED = Ie("extended_rejected", LV, 0x68)
_RADIO_CAPABILITY_ID = Ie("radio_capability_id", LV, 0x67)
_RAT_CONTROL = Ie("rat_control", LV, 0x63)
_UNAVAILABILITY = Ie("unavailability", LV, 0x3C)
_UE_REQUEST_TYPE = Ie("ue_request_type", LV, 0x29)
_FORBIDDEN = (Ie("forbidden_roaming", LV, 0x1D), Ie("forbidden_regional", LV, 0x1E))
_PAYLOAD = (Ie("payload_type", HALF), _SPARE, Ie("payload", LV_E), Ie("session", V, 0x12))

# The IEs of each message, in the order of its table in 8.2 or 8.3.
MESSAGES = {
    "registration_request": Message(0x41, UP, (
        _TYPE, _KSI, _ID, Ie("native_ksi", HALF, 0xC), Ie("capability", LV, 0x10), Ie("security_capability", LV, 0x2E),
        Ie("nssai", LV, 0x2F), Ie("last_tai", V, 0x52), Ie("s1_capability", LV, 0x17), _UPLINK_DATA, _SESSIONS, _MICO,
        Ie("ue_status", LV, 0x2B), Ie("additional_guti", LV_E, 0x77), Ie("usage", LV, 0x18), Ie("drx", LV, 0x51),
        Ie("eps_container", LV_E, 0x70), Ie("update_type", LV, 0x53), _CONTAINER, Ie("edrx", LV, 0x6E),
        Ie("t3324", LV, 0x6A), _UE_REQUEST_TYPE, Ie("t3512", LV, 0x3B), _UNAVAILABILITY)),
    "registration_accept": Message(0x42, DOWN, (
        Ie("result", LV), _GUTI, Ie("eplmns", LV, 0x4A), _TAIS, _ALLOWED, Ie("rejected", LV, 0x11),
        Ie("configured", LV, 0x31), Ie("features", LV, 0x21), _SESSIONS, _MICO, _SLICING, _SERVICE_AREAS,
        Ie("t3512", LV, 0x5E), _T3502, Ie("sor", LV_E, 0x73), Ie("edrx", LV, 0x6E), _T3447, _T3448,
        Ie("t3324", LV, 0x6A), _RADIO_CAPABILITY_ID, Ie("pending", LV, 0x39), _EXTENDED_REJECTED, *_FORBIDDEN)),
    "registration_complete": Message(0x43, UP),
    "registration_reject": Message(0x44, DOWN, (
        _CAUSE, _T3346, _T3502, _EAP, Ie("rejected", LV, 0x69), _EXTENDED_REJECTED, *_FORBIDDEN,
        Ie("extended_cause", LV, 0x62), _RAT_CONTROL)),
    "deregistration_request": Message(0x45, UP, (_TYPE, _KSI, _ID, _UNAVAILABILITY, _CONTAINER)),
    "deregistration_accept": Message(0x46, DOWN),
    "network_deregistration": Message(0x47, DOWN, (
        _TYPE, _SPARE, Ie("cause", V, 0x58), _T3346, Ie("rejected", LV, 0x6D), _EXTENDED_REJECTED, *_FORBIDDEN,
        _RAT_CONTROL)),
    "network_deregistration_accept": Message(0x48, UP),
    "service_request": Message(0x4C, UP, (_KSI, _TYPE, _ID, _UPLINK_DATA, _SESSIONS, _CONTAINER, _UE_REQUEST_TYPE)),
    "service_reject": Message(0x4D, DOWN, (_CAUSE, _SESSIONS, _T3346, _EAP, _T3448, *_FORBIDDEN, _RAT_CONTROL)),
    "service_accept": Message(0x4E, DOWN, (_SESSIONS, _T3448, *_FORBIDDEN)),
    "cp_service_request": Message(0x4F, UP, (_TYPE, _KSI, _SESSIONS, _UPLINK_DATA, _CONTAINER, _UE_REQUEST_TYPE)),
    "configuration_update": Message(0x54, DOWN, (
        Ie("indication", HALF, 0xD), _GUTI, _TAIS, _ALLOWED, _SERVICE_AREAS, Ie("time_zone", V, 0x46), _MICO, _SLICING,
        Ie("configured", LV, 0x31), Ie("rejected", LV, 0x11), _T3447, _RADIO_CAPABILITY_ID, _EXTENDED_REJECTED)),
    "configuration_update_complete": Message(0x55, UP),
    "auth_request": Message(0x56, DOWN, (
        _KSI, _SPARE, Ie("abba", LV), Ie("rand", V, 0x21), Ie("autn", LV, 0x20), _EAP)),
    "auth_response": Message(0x57, UP, (Ie("res", LV, 0x2D), _EAP)),
    "auth_reject": Message(0x58, DOWN, (_EAP,)),
    "auth_failure": Message(0x59, UP, (_CAUSE, Ie("auts", LV, 0x30))),
    "auth_result": Message(0x5A, DOWN, (_KSI, _SPARE, Ie("eap", LV_E))),
    "identity_request": Message(0x5B, DOWN, (_TYPE, _SPARE)),
    "identity_response": Message(0x5C, UP, (_ID,)),
    "security_mode_command": Message(0x5D, DOWN, (
        Ie("algorithms", V), _KSI, _SPARE, Ie("security_capability", LV), Ie("imeisv_request", HALF, 0xE),
        Ie("eps_algorithms", V, 0x57), Ie("additional_security", LV, 0x36))),
    "security_mode_complete": Message(0x5E, UP, (Ie("imeisv", LV_E, 0x77), _CONTAINER)),
    "security_mode_reject": Message(0x5F, UP, (_CAUSE,)),
    "mm_status": Message(0x64, DOWN, (_CAUSE,)),
    "ue_mm_status": Message(0x64, UP, (_CAUSE,)),
    "notification": Message(0x65, DOWN, (_TYPE, _SPARE)),
    "notification_response": Message(0x66, UP, (_SESSIONS,)),
    "uplink_nas_transport": Message(0x67, UP, (
        *_PAYLOAD, Ie("request_type", HALF, 0x8), Ie("slice", LV, 0x22), Ie("dnn", LV, 0x25))),
    "downlink_nas_transport": Message(0x68, DOWN, (*_PAYLOAD, Ie("cause", V, 0x58), _BACKOFF)),
    "pdu_session_request": Message(0xC1, UP, (Ie("integrity_rate", V), Ie("session_type", HALF, 0x9))),
    "pdu_session_accept": Message(0xC2, DOWN, (
        Ie("session_type", HALF), Ie("ssc", HALF), Ie("qos_rules", LV_E), Ie("ambr", LV), Ie("cause", V, 0x59),
        Ie("address", LV, 0x29), Ie("slice", LV, 0x22), Ie("dnn", LV, 0x25))),
    "pdu_session_reject": Message(0xC3, DOWN, (_CAUSE, _BACKOFF)),
    "pdu_session_release_request": Message(0xD1, UP, (Ie("cause", V, 0x59),)),
    "pdu_session_release_command": Message(0xD3, DOWN, (_CAUSE, _BACKOFF)),
    "pdu_session_release_complete": Message(0xD4, UP),
}

# What an initial message may show in the clear (4.4.6)
CLEARTEXT = {"type", "ksi", "id", "security_capability", "additional_guti", "ue_status", "eps_container"}


def encode(name: str, /, **values: Value) -> bytes:
    """Encode a 5GMM message. An IE whose value is missing or None is left out."""
    return bytes((MOBILITY_MANAGEMENT, 0, MESSAGES[name].type)) + encode_ies(name, MESSAGES[name].ies, values)


def encode_5gsm(name: str, session: int, pti: int, /, **values: Value) -> bytes:
    return bytes((SESSION_MANAGEMENT, session, pti, MESSAGES[name].type)) + encode_ies(name, MESSAGES[name].ies, values)


def guti_identity(guti: Guti) -> bytes:
    """A 5G-GUTI has the same octets as the GUTI that it maps to (TS 23.003 2.10.2)."""
    return b"\xf2" + guti.octets()


def s_tmsi_identity(guti: Guti) -> bytes:
    return b"\xf4" + guti.octets()[4:]


def suci(imsi: str, home: str, concealed: bytes = b"") -> bytes:
    """A SUCI under the null scheme or, given the scheme's output, under profile A."""
    start = b"\x01" + plmn_octets(home) + b"\xf0\xff"
    return start + b"\x01\x01" + concealed if concealed else start + bytes(2) + tbcd(imsi[len(home) - 1:])


def tai_octets(tai: Tai) -> bytes:
    return plmn_octets(tai.plmn) + tai.tac.to_bytes(3)


def tai_list(tais: Sequence[Tai], list_type: int = 0) -> bytes:
    """A TAI list (9.11.3.9) in partial lists of one type: 0 for TACs, 1 for runs of TACs, 2 for whole TAIs."""
    if list_type == 2:
        return bytes((0x40 | len(tais) - 1,)) + b"".join(map(tai_octets, tais))
    out = b""
    for _, group in groupby(enumerate(tais), lambda item: (item[1].plmn, list_type and item[1].tac - item[0])):
        first, *rest = (tai for _, tai in group)
        out += bytes((list_type << 5 | len(rest),)) + tai_octets(first)
        out += b"".join(tai.tac.to_bytes(3) for tai in rest if list_type == 0)
    return out


def s_nssai(text: str) -> bytes:
    """An S-NSSAI written as its SST, or as SST-SD with the SD in hex: 1 or 1-00007b."""
    sst, _, sd = text.partition("-")
    return bytes((int(sst),)) + bytes.fromhex(sd)


def nssai(slices: Iterable[str]) -> bytes:
    return b"".join(bytes((len(value),)) + value for value in map(s_nssai, slices))


def rejected_nssai(slices: Iterable[str]) -> bytes:
    """A Rejected NSSAI (9.11.3.46) from texts such as 1-00007b:2, where the cause follows the colon."""
    pairs = (text.partition(":")[::2] for text in slices)
    return b"".join(bytes((len(s_nssai(name)) << 4 | int(cause or 0),)) + s_nssai(name) for name, cause in pairs)
