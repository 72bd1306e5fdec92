"""A simulated message as the octets of a plain NAS message."""

from collections.abc import Callable

from callflow.verbs.common import CLASSMARK_2
from callflow.wire import nas
from callflow.world import FEATURES

from .events import DEACTIVATED, Guti, Kind, Nas, Origin, Type
from .ue import Profile

Ies = dict[str, nas.Value]

# 9.9.3.11, 9.9.3.14, 9.9.3.27, 9.9.3.47 and 9.9.3.7
_ATTACH_TYPES: dict[Type | None, int] = {Type.EPS: 1, Type.COMBINED: 2, Type.EMERGENCY: 6}
_UPDATE_TYPES: dict[Type | None, int] = {
    Type.EPS: 0, Type.COMBINED: 1, Type.COMBINED_WITH_IMSI_ATTACH: 2, Type.PERIODIC: 3}
_SERVICE_TYPES: dict[Type | None, int] = {
    Type.CSFB: 0, Type.TERMINATING_CSFB: 1, Type.EMERGENCY_CSFB: 2, Type.ORIGINATING: 8}
_DETACH_TYPES: dict[Type | None, int] = {
    Type.EPS: 1, Type.SWITCH_OFF: 0x9, Type.REATTACH_REQUIRED: 1, Type.REATTACH_NOT_REQUIRED: 2, Type.IMSI_DETACH: 3}
_IDENTITY_TYPES: dict[Type | None, int] = {Type.IMSI: 1, Type.IMEI: 2, Type.IMEISV: 3}  # TS 24.008 10.5.5.9
_ESM_ACCEPTS = {
    Kind.ACTIVATE_BEARER_ACCEPT: "bearer_accept", Kind.ACTIVATE_DEDICATED_BEARER_ACCEPT: "dedicated_bearer_accept",
    Kind.MODIFY_BEARER_ACCEPT: "bearer_modification_accept", Kind.DEACTIVATE_BEARER_ACCEPT: "deactivate_bearer_accept"}

USER_DATA = nas.encode("esm_data", ebi=5, data=b"reading=21")

_EQUIPMENT: dict[Type | None, bytes] = {Type.IMEI: nas.digits_identity("001234567890120", 2),
                                        Type.IMEISV: nas.digits_identity("0012345678901201", 3)}
_ALGORITHMS = b"\xf0\x70"
_MS_CAPABILITY, _GPRS_ALGORITHMS = b"\xe5\xe0", b"\x00\x00\x70"  # GEA/1 to GEA/3, as sent and as replayed (9.9.3.36).
_TFT = bytes((0x21, 0x31, 0x10, 2, 0x30, 6))  # One packet filter, for TCP (TS 24.008 10.5.6.12).
_EIA2 = 2
_SYNCH_FAILURE = 21
_CSFB_ACCEPTED = 1  # 9.9.3.5
_CONTROL_PLANE_PREFERRED, _SIGNALLING_ACTIVE = 0x4, 0x2  # 9.9.3.0B
_ISR_ACTIVATED = 0x4  # 9.9.3.13
_REGISTERED_IN_5GMM = 0x02  # 9.9.3.54
_EXTENDED_SERVICE_REQUEST_PS, _CONTROL_PLANE_CIOT = 0x20, 0x80  # 9.9.3.12A


def _timer(seconds: int | None, encode: Callable[[int], int] = nas.gprs_timer) -> int | None:
    if seconds is None:
        return None
    return nas.TIMER_DEACTIVATED if seconds == DEACTIVATED else encode(seconds)


def _guti(guti: Guti | None) -> bytes | None:
    return None if guti is None else nas.guti_identity(guti)


def _identity(message: Nas) -> bytes | None:
    return nas.digits_identity(message.imsi) if message.imsi else _guti(message.guti)


def _ksi(message: Nas) -> int:
    return message.mapped_ksi << 3 | (message.ksi or 0)


def _bearers(message: Nas) -> bytes | None:
    return None if message.bearers is None else nas.bearer_status(message.bearers)


def _back_off(message: Nas) -> int | None:
    return _timer(message.back_off, nas.gprs_timer_3)


def _pdn_reject(message: Nas) -> bytes:
    return nas.encode("pdn_reject", pti=message.pti, cause=message.esm_cause, t3396=_back_off(message))


def _capability(profile: Profile) -> bytes:
    """9.9.3.34."""
    if profile.release == 8:
        return _ALGORITHMS
    supported = {"cp_ciot": profile.nb_iot, "cp_backoff": profile.nb_iot and profile.release > 13,
                 "service_gap": profile.service_gap, "n1_mode": profile.other_rats and profile.release > 13}
    value = bytearray(_ALGORITHMS + bytes(5))
    for feature, has_it in supported.items():
        index, mask = FEATURES[feature]
        value[index] |= mask * has_it
    return bytes(value)


class Encoder:
    """Encodes the messages of one story."""

    def __init__(self, profile: Profile, eea: int, tai_list_type: int) -> None:
        self.profile = profile
        self.eea = eea
        self.tai_list_type = tai_list_type
        self.capability = _capability(profile)

    def encode(self, message: Nas, uplink: bool) -> bytes:
        if esm := self._session_management(message):
            return esm
        name, ies = self._from_ue(message) if uplink else self._from_network(message)
        return nas.encode(name, **ies)

    def _from_ue(self, m: Nas) -> tuple[str, Ies]:
        match m.kind:
            case Kind.ATTACH_REQUEST:
                esm = nas.encode("pdn_request", pti=1, type=4 if m.type is Type.EMERGENCY else 1, pdn_type=1)
                return "attach_request", {
                    "type": _ATTACH_TYPES[m.type], "id": _identity(m), "esm": esm, **self._registration(m)}
            case Kind.TAU_REQUEST:
                return "tau_request", self._tau_request(m)
            case Kind.EXTENDED_SERVICE_REQUEST:
                assert m.guti is not None
                return "extended_service_request", {
                    "type": _SERVICE_TYPES[m.type], "ksi": _ksi(m), "tmsi": nas.tmsi_identity(m.guti.m_tmsi),
                    "csfb_response": _CSFB_ACCEPTED if m.type is Type.TERMINATING_CSFB else None,
                    "low_priority": m.low_priority}
            case Kind.CONTROL_PLANE_SERVICE_REQUEST:
                return "cp_service_request", {
                    "type": m.type is Type.TERMINATING, "ksi": _ksi(m), "esm": USER_DATA if m.user_data else None,
                    "low_priority": m.low_priority}
            case Kind.DETACH_REQUEST:
                return "detach_request", {"type": _DETACH_TYPES[m.type], "ksi": _ksi(m), "id": _identity(m)}
            case Kind.DETACH_ACCEPT:
                return "network_detach_accept", {}
            case Kind.ATTACH_COMPLETE:
                return "attach_complete", {"esm": nas.encode("bearer_accept", ebi=5)}
            case Kind.IDENTITY_RESPONSE:
                return "identity_response", {"id": _EQUIPMENT.get(m.type) or _identity(m)}
            case Kind.AUTHENTICATION_FAILURE:
                return "auth_failure", {"cause": m.cause, "auts": bytes(14) if m.cause == _SYNCH_FAILURE else None}
            case Kind.SECURITY_MODE_COMPLETE:
                return "security_mode_complete", {"imeisv": _EQUIPMENT.get(m.type)}
            case Kind.SECURITY_MODE_REJECT:
                return "security_mode_reject", {"cause": m.cause}
            case Kind.AUTHENTICATION_RESPONSE:
                return "auth_response", {"res": m.rand and m.rand[:8]}
            case Kind.EMM_STATUS:
                return "ue_emm_status", {"cause": m.cause}
        return m.kind.name.lower(), {}

    def _from_network(self, m: Nas) -> tuple[str, Ies]:
        match m.kind:
            case Kind.ATTACH_ACCEPT:
                esm = nas.encode("bearer_request", ebi=5, pti=1, qos=9, apn=nas.apn("internet"),
                                 address=bytes((1, 192, 0, 2, 1)), cp_only=self.profile.nb_iot or None)
                return "attach_accept", {"result": _ATTACH_TYPES[m.type], "esm": esm, **self._accept(m)}
            case Kind.TAU_ACCEPT:
                return "tau_accept", {
                    "result": _UPDATE_TYPES[m.type] | _ISR_ACTIVATED * m.isr, "bearers": _bearers(m), **self._accept(m)}
            case Kind.ATTACH_REJECT | Kind.TAU_REJECT | Kind.SERVICE_REJECT | Kind.SERVICE_ACCEPT:
                ies: Ies = {"cause": m.cause, "t3346": _timer(m.t3346), "t3402": _timer(m.t3402),
                            "t3442": _timer(m.t3442), "t3448": _timer(m.t3448),
                            "esm": _pdn_reject(m) if m.esm_cause else None}
                return m.kind.name.lower(), {name: value for name, value in ies.items() if value is not None}
            case Kind.DETACH_REQUEST:
                return "network_detach", {"type": _DETACH_TYPES[m.type], "cause": m.cause}
            case Kind.GUTI_REALLOCATION_COMMAND:
                return "guti_reallocation", {"guti": _guti(m.guti), "tais": self._tai_list(m)}
            case Kind.IDENTITY_REQUEST:
                return "identity_request", {"type": _IDENTITY_TYPES[m.type]}
            case Kind.AUTHENTICATION_REQUEST:
                return "auth_request", {"ksi": m.ksi, "rand": m.rand, "autn": m.rand}
            case Kind.AUTHENTICATION_REJECT:
                return "auth_reject", {}
            case Kind.SECURITY_MODE_COMMAND:
                return "security_mode_command", self._security_mode_command(m)
        return m.kind.name.lower(), {}

    def _session_management(self, m: Nas) -> bytes | None:
        """8.3, or None for an EMM message."""
        apn = nas.apn(m.apn) if m.apn else None
        match m.kind:
            case Kind.PDN_CONNECTIVITY_REQUEST:
                return nas.encode("pdn_request", pti=m.pti, type=1, pdn_type=1, apn=apn, low_priority=m.low_priority)
            case Kind.PDN_CONNECTIVITY_REJECT:
                return _pdn_reject(m)
            case Kind.ACTIVATE_BEARER_REQUEST:
                return nas.encode("bearer_request", ebi=m.ebi, pti=m.pti, qos=9, apn=apn,
                                  address=bytes((1, 192, 0, 2, 2)), cp_only=self.profile.nb_iot or None)
            case Kind.ACTIVATE_DEDICATED_BEARER_REQUEST:
                return nas.encode("dedicated_bearer_request", ebi=m.ebi, linked_ebi=5, qos=8, tft=_TFT)
            case Kind.ACTIVATE_DEDICATED_BEARER_REJECT:
                return nas.encode("dedicated_bearer_reject", ebi=m.ebi, cause=m.esm_cause)
            case Kind.MODIFY_BEARER_REQUEST:
                return nas.encode("bearer_modification", ebi=m.ebi, qos=7)
            case Kind.PDN_DISCONNECT_REQUEST:
                return nas.encode("pdn_disconnect", pti=m.pti, linked_ebi=m.ebi)
            case Kind.DEACTIVATE_BEARER_REQUEST:
                return nas.encode("deactivate_bearer", ebi=m.ebi, pti=m.pti, cause=m.esm_cause, t3396=_back_off(m))
            case kind if kind in _ESM_ACCEPTS:
                return nas.encode(_ESM_ACCEPTS[kind], ebi=m.ebi)
        return None

    def _security_mode_command(self, m: Nas) -> Ies:
        algorithms = b"\x80\x70" if m.altered_capabilities else _ALGORITHMS
        return {"algorithms": 0 if m.null_algorithms else self.eea << 4 | _EIA2, "ksi": _ksi(m),
                "security_capability": algorithms + _GPRS_ALGORITHMS * self.profile.other_rats,
                "imeisv_request": m.type is Type.IMEISV or None}

    def _registration(self, m: Nas) -> Ies:
        """8.2.4 and 8.2.29."""
        ies: Ies = {
            "ksi": _ksi(m),
            "capability": self.capability if m.capability else None,
            "additional_guti": _guti(m.additional_guti),
            "guti_type": None if m.origin is None or self.profile.release == 8 else m.origin is Origin.GPRS,
            "drx": None if m.drx is None else bytes((0, m.drx << 4)),
            "ue_status": _REGISTERED_IN_5GMM if m.origin is Origin.FIVE_G else None,
            "last_tai": m.last_tai.octets() if m.last_tai else None,
            "ms_capability": _MS_CAPABILITY if self.profile.other_rats and m.capability else None,
            "ms_features": self.profile.power_saving or None,
            "low_priority": m.low_priority,
            "t3324": _timer(m.t3324),
        }
        if m.combined:
            ies |= {"classmark2": CLASSMARK_2, "old_lai": m.lai.octets() if m.lai else None}
            if m.tmsi is None:
                ies["tmsi_status"] = 0
            elif self.profile.release > 8:
                ies["nri"] = (m.tmsi >> 8 & 0xFFC0).to_bytes(2)  # Bits 23 to 14 (TS 24.008 10.5.5.31).
        if self.profile.nb_iot:
            ies["additional_type"] = _CONTROL_PLANE_PREFERRED | _SIGNALLING_ACTIVE * m.active
        return ies

    def _tau_request(self, m: Nas) -> Ies:
        active = m.active and not self.profile.nb_iot
        ies: Ies = {"type": active << 3 | _UPDATE_TYPES[m.type], "guti": _guti(m.guti), "bearers": _bearers(m)}
        if m.origin is Origin.GPRS:
            ies |= {"cksn": 0, "nonce": m.count.to_bytes(4)}
        return ies | self._registration(m)

    def _tai_list(self, m: Nas) -> bytes | None:
        return nas.tai_list(m.tai_list, self.tai_list_type) if m.tai_list else None

    def _accept(self, m: Nas) -> Ies:
        """8.2.1 and 8.2.26."""
        return {
            "guti": _guti(m.guti),
            "tais": self._tai_list(m),
            "eplmns": nas.plmn_list(m.eplmns) if m.eplmns else None,
            "lai": m.lai.octets() if m.lai else None,
            "tmsi": None if m.tmsi is None else nas.tmsi_identity(m.tmsi),
            "cause": m.cause,
            "features": _EXTENDED_SERVICE_REQUEST_PS | _CONTROL_PLANE_CIOT * self.profile.nb_iot,
            "t3324": _timer(m.t3324),
            "t3402": _timer(m.t3402),
            "t3412": _timer(m.t3412),
            "t3412_ext": _timer(m.t3412_extended, nas.gprs_timer_3),
            "t3447": _timer(m.t3447, nas.gprs_timer_3),
            "t3448": _timer(m.t3448),
        }
