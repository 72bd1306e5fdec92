"""Plain EMM and ESM messages (TS 24.301 clause 8), and the values of their IEs (clause 9.9).

    encode("tau_reject", cause=22, t3346=gprs_timer(300))
"""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from .identity import Guti, Tai, plmn_octets, tbcd

Value = int | bytes | None


class Form(Enum):
    """The IE formats of TS 24.007 11.2.1.1. An optional IE has its IEI in front."""

    HALF = auto()
    V = auto()
    LV = auto()
    LV_E = auto()


HALF, V, LV, LV_E = Form.HALF, Form.V, Form.LV, Form.LV_E


class Ie(NamedTuple):
    name: str
    form: Form
    iei: int | None = None


class Message(NamedTuple):
    type: int
    uplink: bool
    ies: Sequence[Ie] = ()

    @property
    def is_esm(self) -> bool:
        return self.type >= 0xC0


UP, DOWN = True, False

_SPARE = Ie("spare", HALF)
_KSI = Ie("ksi", HALF)
_TYPE = Ie("type", HALF)
_CAUSE = Ie("cause", V)
_BEARERS = Ie("bearers", LV, 0x57)
_LOW_PRIORITY = Ie("low_priority", HALF, 0xD)
_T3346 = Ie("t3346", LV, 0x5F)
_T3448 = Ie("t3448", LV, 0x6B)
_EXTENDED_CAUSE = Ie("extended_cause", HALF, 0xA)
_RAT_CONTROL = Ie("rat_control", LV, 0x20)
_STORE_AND_FORWARD = Ie("store_and_forward", LV, 0x21)
_DISASTER_RETURN = Ie("disaster_return_wait", LV, 0x24)
_IMSI_OFFSET = Ie("imsi_offset", LV, 0x38)
_DCN_ID = Ie("dcn_id", LV, 0x65)
_FORBIDDEN = (Ie("forbidden_roaming", LV, 0x1D), Ie("forbidden_regional", LV, 0x1E))
_RADIO_CAPABILITY_ID = (Ie("radio_capability_id", LV, 0x66), Ie("delete_radio_capability_id", HALF, 0xB))
_MUSIM = (Ie("ue_request_type", LV, 0x29), Ie("paging_restriction", LV, 0x28))
_REJECT_TAIL = (Ie("lower_bound", LV, 0x1C), *_FORBIDDEN, _RAT_CONTROL, _STORE_AND_FORWARD)

_APN = Ie("apn", LV, 0x28)
_T3396 = Ie("t3396", LV, 0x37)  # the back-off timer value, which is T3396 with ESM cause #26
_OPTIONAL_ESM_CAUSE = Ie("cause", V, 0x58)
_ESM_LOW_PRIORITY = Ie("low_priority", HALF, 0xC)
_LINKED = (Ie("linked_ebi", HALF), _SPARE)
_ESM_REJECT = (_CAUSE, _T3396, Ie("reattempt", LV, 0x6B))

_OLD_IDENTITIES = (Ie("ptmsi_signature", V, 0x19), Ie("additional_guti", LV, 0x50))
_LAST_TAI_AND_DRX = (Ie("last_tai", V, 0x52), Ie("drx", V, 0x5C))
_REQUEST_MIDDLE = (
    Ie("ms_capability", LV, 0x31), Ie("old_lai", V, 0x13), Ie("tmsi_status", HALF, 0x9), Ie("classmark2", LV, 0x11),
    Ie("classmark3", LV, 0x20), Ie("codecs", LV, 0x40), Ie("additional_type", HALF, 0xF), Ie("voice_domain", LV, 0x5D),
)
_REQUEST_TAIL = (
    Ie("ms_features", HALF, 0xC), Ie("nri", LV, 0x10), Ie("t3324", LV, 0x6A), Ie("t3412_ext", LV, 0x5E),
    Ie("edrx", LV, 0x6E), Ie("additional_security", LV, 0x6F), Ie("ue_status", LV, 0x6D),
    Ie("information_requested", V, 0x17), Ie("n1_capability", LV, 0x32), Ie("radio_capability_id_available", LV, 0x34),
    Ie("wus", LV, 0x35), Ie("nb_drx", LV, 0x36), _IMSI_OFFSET,
)
_ACCEPT_MIDDLE = (
    Ie("lai", V, 0x13), Ie("tmsi", LV, 0x23), Ie("cause", V, 0x53), Ie("t3402", V, 0x17), Ie("t3423", V, 0x59),
    Ie("eplmns", LV, 0x4A), Ie("emergency_numbers", LV, 0x34), Ie("features", LV, 0x64),
    Ie("additional_result", HALF, 0xF), Ie("t3412_ext", LV, 0x5E), Ie("t3324", LV, 0x6A), Ie("edrx", LV, 0x6E),
    _DCN_ID, Ie("sms_status", HALF, 0xE), _T3448, Ie("network_policy", HALF, 0xC), Ie("t3447", LV, 0x6C),
    *_RADIO_CAPABILITY_ID, Ie("wus", LV, 0x35), Ie("nb_drx", LV, 0x36), _IMSI_OFFSET, *_FORBIDDEN,
    Ie("unavailability", LV, 0x1F), _RAT_CONTROL, _STORE_AND_FORWARD,
)

# The IEs of each message, in the order of its table in 8.2 or 8.3. SERVICE REQUEST is all header: see security.py.
MESSAGES = {
    "attach_request": Message(0x41, UP, (
        _TYPE, _KSI, Ie("id", LV), Ie("capability", LV), Ie("esm", LV_E), *_OLD_IDENTITIES, *_LAST_TAI_AND_DRX,
        *_REQUEST_MIDDLE, _LOW_PRIORITY, Ie("guti_type", HALF, 0xE), *_REQUEST_TAIL)),
    "attach_accept": Message(0x42, DOWN, (
        Ie("result", HALF), _SPARE, Ie("t3412", V), Ie("tais", LV), Ie("esm", LV_E), Ie("guti", LV, 0x50),
        *_ACCEPT_MIDDLE)),
    "attach_complete": Message(0x43, UP, (Ie("esm", LV_E),)),
    "attach_reject": Message(0x44, DOWN, (
        _CAUSE, Ie("esm", LV_E, 0x78), _T3346, Ie("t3402", LV, 0x16), _EXTENDED_CAUSE, *_REJECT_TAIL)),
    "detach_request": Message(0x45, UP, (_TYPE, _KSI, Ie("id", LV))),
    "network_detach": Message(0x45, DOWN, (_TYPE, _SPARE, Ie("cause", V, 0x53), *_REJECT_TAIL, _DISASTER_RETURN)),
    "detach_accept": Message(0x46, DOWN),
    "network_detach_accept": Message(0x46, UP),
    "tau_request": Message(0x48, UP, (
        _TYPE, _KSI, Ie("guti", LV), Ie("native_ksi", HALF, 0xB), Ie("cksn", HALF, 0x8), *_OLD_IDENTITIES,
        Ie("nonce", V, 0x55), Ie("capability", LV, 0x58), *_LAST_TAI_AND_DRX, Ie("radio_capability_update", HALF, 0xA),
        _BEARERS, *_REQUEST_MIDDLE, Ie("guti_type", HALF, 0xE), _LOW_PRIORITY, *_REQUEST_TAIL, *_MUSIM,
        Ie("unavailability", LV, 0x30), Ie("disaster_plmn", LV, 0x26))),
    "tau_accept": Message(0x49, DOWN, (
        Ie("result", HALF), _SPARE, Ie("t3412", V, 0x5A), Ie("guti", LV, 0x50), Ie("tais", LV, 0x54), _BEARERS,
        *_ACCEPT_MIDDLE)),
    "tau_complete": Message(0x4A, UP),
    "tau_reject": Message(0x4B, DOWN, (_CAUSE, _T3346, _EXTENDED_CAUSE, *_REJECT_TAIL, _DISASTER_RETURN)),
    "extended_service_request": Message(0x4C, UP, (
        _TYPE, _KSI, Ie("tmsi", LV), Ie("csfb_response", HALF, 0xB), _BEARERS, _LOW_PRIORITY, *_MUSIM)),
    "cp_service_request": Message(0x4D, UP, (
        _TYPE, _KSI, Ie("esm", LV_E, 0x78), Ie("container", LV, 0x67), _BEARERS, _LOW_PRIORITY, *_MUSIM)),
    "service_reject": Message(0x4E, DOWN, (
        _CAUSE, Ie("t3442", V, 0x5B), _T3346, _T3448, *_REJECT_TAIL, _DISASTER_RETURN)),
    "service_accept": Message(0x4F, DOWN, (_BEARERS, _T3448, *_FORBIDDEN)),
    "guti_reallocation": Message(0x50, DOWN, (Ie("guti", LV), Ie("tais", LV, 0x54), _DCN_ID, *_RADIO_CAPABILITY_ID)),
    "guti_reallocation_complete": Message(0x51, UP),
    "auth_request": Message(0x52, DOWN, (_KSI, _SPARE, Ie("rand", V), Ie("autn", LV))),
    "auth_response": Message(0x53, UP, (Ie("res", LV),)),
    "auth_reject": Message(0x54, DOWN),
    "identity_request": Message(0x55, DOWN, (_TYPE, _SPARE)),
    "identity_response": Message(0x56, UP, (Ie("id", LV),)),
    "auth_failure": Message(0x5C, UP, (_CAUSE, Ie("auts", LV, 0x30))),
    "security_mode_command": Message(0x5D, DOWN, (
        Ie("algorithms", V), _KSI, _SPARE, Ie("security_capability", LV), Ie("imeisv_request", HALF, 0xC),
        Ie("nonce", V, 0x55), Ie("nonce_mme", V, 0x56), Ie("hash", LV, 0x4F), Ie("additional_security", LV, 0x6F))),
    "security_mode_complete": Message(0x5E, UP, (Ie("imeisv", LV, 0x23), Ie("replayed", LV_E, 0x79))),
    "security_mode_reject": Message(0x5F, UP, (_CAUSE,)),
    "emm_status": Message(0x60, DOWN, (_CAUSE,)),
    "ue_emm_status": Message(0x60, UP, (_CAUSE,)),
    "emm_information": Message(0x61, DOWN, (Ie("time_zone", V, 0x46),)),
    "downlink_nas_transport": Message(0x62, DOWN, (Ie("container", LV),)),
    "uplink_nas_transport": Message(0x63, UP, (Ie("container", LV),)),
    "cs_service_notification": Message(0x64, DOWN, (Ie("paging_identity", V),)),
    "bearer_request": Message(0xC1, DOWN, (
        Ie("qos", LV), Ie("apn", LV), Ie("address", LV), _OPTIONAL_ESM_CAUSE, Ie("cp_only", HALF, 0x9))),
    "bearer_accept": Message(0xC2, UP),
    "bearer_reject": Message(0xC3, UP, (_CAUSE,)),
    "dedicated_bearer_request": Message(0xC5, DOWN, (*_LINKED, Ie("qos", LV), Ie("tft", LV))),
    "dedicated_bearer_accept": Message(0xC6, UP),
    "dedicated_bearer_reject": Message(0xC7, UP, (_CAUSE,)),
    "bearer_modification": Message(0xC9, DOWN, (Ie("qos", LV, 0x5B), Ie("tft", LV, 0x36))),
    "bearer_modification_accept": Message(0xCA, UP),
    "bearer_modification_reject": Message(0xCB, UP, (_CAUSE,)),
    "deactivate_bearer": Message(0xCD, DOWN, (_CAUSE, _T3396)),
    "deactivate_bearer_accept": Message(0xCE, UP),
    "pdn_request": Message(0xD0, UP, (
        _TYPE, Ie("pdn_type", HALF), Ie("esm_information", HALF, 0xD), _APN, _ESM_LOW_PRIORITY)),
    "pdn_reject": Message(0xD1, DOWN, _ESM_REJECT),
    "pdn_disconnect": Message(0xD2, UP, _LINKED),
    "pdn_disconnect_reject": Message(0xD3, DOWN, (_CAUSE,)),
    "resource_allocation": Message(0xD4, UP, (*_LINKED, Ie("tft", LV), Ie("qos", LV), _ESM_LOW_PRIORITY)),
    "resource_allocation_reject": Message(0xD5, DOWN, _ESM_REJECT),
    "resource_modification": Message(0xD6, UP, (
        *_LINKED, Ie("tft", LV), Ie("qos", LV, 0x5B), _OPTIONAL_ESM_CAUSE, _ESM_LOW_PRIORITY)),
    "resource_modification_reject": Message(0xD7, DOWN, _ESM_REJECT),
    "esm_information_request": Message(0xD9, DOWN),
    "esm_information_response": Message(0xDA, UP, (_APN,)),
    "esm_status": Message(0xE8, DOWN, (_CAUSE,)),
    "ue_esm_status": Message(0xE8, UP, (_CAUSE,)),
    "esm_dummy": Message(0xDC, UP),
    "esm_data": Message(0xEB, UP, (Ie("data", LV_E),)),
}

# Names for the values of some IEs. Those of one IE can be combined.
NAMED_VALUES = {
    "additional_result": {"csfb_not_preferred": 1, "sms_only": 2},  # 9.9.3.0A
    "additional_type": {"sms_only": 1},  # 9.9.3.0B
    "features": {"ims_voice": 0x01, "emergency": 0x02, "cp_ciot": 0x80},  # 9.9.3.12A
    "pdn_type": {"ipv4": 1, "ipv6": 2, "ipv4v6": 3, "non_ip": 5, "ethernet": 6},  # 9.9.4.10
    "voice_domain": {"cs_only": 0, "ims_only": 1, "cs_preferred": 2, "ims_preferred": 3,  # TS 24.008 10.5.5.28
                     "voice_centric": 0, "data_centric": 4},
}

_LENGTH_OCTETS = {V: 0, LV: 1, LV_E: 2}


def encode(name: str, /, **values: Value) -> bytes:
    """Encode a message. An IE whose value is missing or None is left out; ESM messages take `ebi` and `pti`."""
    message = MESSAGES[name]
    if message.is_esm:
        header = bytes((_number(values.pop("ebi", 0)) << 4 | 2, _number(values.pop("pti", 0)), message.type))
    else:
        header = bytes((7, message.type))
    return header + encode_ies(name, message.ies, values)


def encode_ies(name: str, ies: Sequence[Ie], values: dict[str, Value]) -> bytes:
    out = bytearray()
    half_open = False
    for ie_name, form, iei in ies:
        value = values.pop(ie_name, None)
        if form is HALF and iei is None:  # two share an octet, the first in its low half
            out.append(out.pop() | _number(value) << 4 if half_open else _number(value))
            half_open = not half_open
        elif value is None:
            continue
        elif form is HALF:
            out.append(_number(iei) << 4 | _number(value))
        else:
            out += _whole_octets(form, iei, bytes((value,)) if isinstance(value, int) else value)
    if values:
        raise ValueError(f"{name} has no IE '{next(iter(values))}'")
    return bytes(out)


def _number(value: Value) -> int:
    return int.from_bytes(value) if isinstance(value, bytes) else value or 0


def _whole_octets(form: Form, iei: int | None, value: bytes) -> bytes:
    length = b"" if form is V else len(value).to_bytes(_LENGTH_OCTETS[form])
    return (b"" if iei is None else bytes((iei,))) + length + value


# Seconds for each unit of a timer, shortest first (TS 24.008 10.5.7.3, 10.5.7.4 and 10.5.7.4a).
_TIMER_STEPS = {0: 2, 1: 60, 2: 360}
_TIMER_3_STEPS = {3: 2, 4: 30, 5: 60, 0: 600, 1: 3600, 2: 36000, 6: 1152000}
TIMER_DEACTIVATED = 0xE0


def _timer(seconds: int, steps: dict[int, int]) -> int:
    for unit, step in steps.items():
        if seconds % step == 0 and 0 <= seconds // step < 32:
            return unit << 5 | seconds // step
    raise ValueError(f"this timer cannot hold exactly {seconds} s")


def gprs_timer(seconds: int) -> int:
    """The octet of a GPRS timer or GPRS timer 2."""
    return _timer(seconds, _TIMER_STEPS)


def gprs_timer_3(seconds: int) -> int:
    return _timer(seconds, _TIMER_3_STEPS)


def guti_identity(guti: Guti) -> bytes:
    """An EPS mobile identity (9.9.3.12)."""
    return b"\xf6" + guti.octets()


def digits_identity(digits: str, identity_type: int = 1) -> bytes:
    """A mobile identity made of digits; type 1 is an IMSI (TS 24.008 10.5.1.4)."""
    return tbcd(f"{len(digits) % 2 << 3 | identity_type:x}{digits}")


def tmsi_identity(tmsi: int) -> bytes:
    return b"\xf4" + tmsi.to_bytes(4)


def bearer_status(bearers: Iterable[int]) -> bytes:
    """An EPS bearer context status (9.9.2.1)."""
    return sum(1 << ebi for ebi in set(bearers)).to_bytes(2, "little")


def plmn_list(plmns: Sequence[str]) -> bytes:
    return b"".join(map(plmn_octets, plmns))


def tai_list(tais: Sequence[Tai], list_type: int = 0) -> bytes:
    """A TAI list (9.9.3.33) in partial lists of one type: 0 for TACs, 1 for runs of TACs, 2 for whole TAIs."""
    if list_type == 2:
        return bytes((0x40 | len(tais) - 1,)) + b"".join(tai.octets() for tai in tais)
    out = b""
    for _, group in groupby(enumerate(tais), lambda item: (item[1].plmn, list_type and item[1].tac - item[0])):
        first, *rest = (tai for _, tai in group)
        out += bytes((list_type << 5 | len(rest),)) + first.octets()
        if list_type == 0:
            out += b"".join(tai.tac.to_bytes(2) for tai in rest)
    return out


def pdn_address(pdn_type: int, host: int) -> bytes:
    """A PDN address (9.9.4.9): an IPv6 interface identifier, an IPv4 address, both, or four spare octets."""
    ipv4, ipv6 = bytes((198, 51, 100, host % 256)), host.to_bytes(8)
    return bytes((pdn_type,)) + {1: ipv4, 2: ipv6, 3: ipv6 + ipv4}.get(pdn_type, bytes(4))


def apn(name: str) -> bytes:
    return b"".join(bytes((len(label),)) + label.encode() for label in name.split("."))
