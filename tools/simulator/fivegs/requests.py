"""The UE's requests: which one its state calls for, with which identity and which keys."""

from enum import Enum
from typing import NamedTuple

from ..ue import Access, Update
from .script import Options
from .ue import Keys, Ue

STRICTLY_PERIODIC = 2  # In the MICO indication (9.11.3.31).
_EMM_REGISTERED, _5GMM_REGISTERED = 1, 2  # In the UE status (9.11.3.56).
_ESTABLISHMENT_CAUSES = {Access.SIGNALLING: "signalling", Access.DATA: "data", Access.PAGED: "mt",
                         Access.EMERGENCY: "emergency", Access.VOICE: "voice"}


class Procedure(Enum):
    """Valued as a 5GS registration type. In EPS the first is an attach, and the next two are TAUs."""

    INITIAL = "initial"
    MOBILITY = "mobility"
    PERIODIC = "periodic"
    EMERGENCY = "emergency"
    SERVICE = "service"
    DEREGISTRATION = "deregistration"  # By the network.

    @property
    def is_update(self) -> bool:
        return self in (Procedure.MOBILITY, Procedure.PERIODIC)


class Request(NamedTuple):
    procedure: Procedure
    access: Access
    name: str  # What the verbs of its messages begin with.
    options: Options
    arrival: bool = False  # Its identity is mapped from the other system's.


def _connection(ue: Ue, access: Access, arrival: bool = False) -> Options:
    """4.5.6 and 5.3.1.1. In EPS a paging or an emergency outranks the access class (TS 24.301 annex D)."""
    ranked = ue.high_priority and (ue.in_5gs or access not in (Access.PAGED, Access.EMERGENCY))
    known_here = ue.cell.tai in ue.side.tai_list and not ue.has_arrived and not arrival
    return {"access": ue.profile.priority if ranked else _ESTABLISHMENT_CAUSES[access],
            "s_tmsi": known_here and ue.side.guti or "none"}


def registration(ue: Ue, access: Access, connected: bool) -> Request:
    if not ue.in_5gs and ue.has_arrived and _must_attach(ue):
        ue.deregister()
    state = ue.registration
    if not state.registered:
        # 5.5.1.2.7 a, item 5: a UE that may have normal service can ask for that, and make its emergency call in it.
        emergency = access is Access.EMERGENCY and ue.in_5gs and not (ue.in_service and ue.story.chance(0.4))
        procedure = Procedure.EMERGENCY if emergency else Procedure.INITIAL
    elif state.update is Update.PERIODIC and access is Access.SIGNALLING and not connected and (
            state.updated or ue.story.chance(0.5)):
        procedure = Procedure.PERIODIC
    else:
        procedure = Procedure.MOBILITY
    build = _registration_request if ue.in_5gs else _tau_request if state.registered else _attach_request
    request = build(ue, procedure, access)
    # A registration that follows data is signalling to the radio.
    radio = _connection(ue, Access.SIGNALLING if access is Access.DATA else access, request.arrival)
    return request._replace(options={**request.options, **({"connected": True} if connected else radio)})


def _must_attach(ue: Ue) -> bool:
    """5.1.4.2 and 4.8.2.3.1: with no PDU session, or to hand one over where there is no N26."""
    return not ue.registration.has_session or not ue.profile.n26 and ue.story.chance(0.5)


def _registration_request(ue: Ue, procedure: Procedure, access: Access) -> Request:
    """5.5.1.2.2 and 5.5.1.3.2."""
    own, eps = ue.side, ue.other_side
    arrival = ue.has_arrived and bool(eps.guti) and (procedure.is_update or ue.profile.n26 and bool(eps.keys))
    options: dict[str, str | int | None] = {
        "type": procedure.value, "follow_on": access not in (Access.SIGNALLING, Access.PAGED), "from": "none",
        "id": own.guti or "suci", "mico": STRICTLY_PERIODIC if ue.strictly_periodic else None}
    if procedure is Procedure.EMERGENCY and not ue.usim_valid:
        own.keys, options["id"], arrival = None, "imei", False
    if arrival:
        options |= {"from": "eps", "id": eps.guti, "additional_guti": own.guti or "none",
                    "ue_status": _EMM_REGISTERED if procedure.is_update else 0}
    elif ue.profile.dual and eps.registration.registered and not procedure.is_update:
        options["ue_status"] = _EMM_REGISTERED
    if procedure is not Procedure.PERIODIC:
        options |= {"nssai": ue.slice, "drx": ue.drx}
    return Request(procedure, access, "registration", options | {"plain": not own.keys}, arrival)


def _map_keys(ue: Ue) -> None:
    """TS 24.301 4.4.2.3: a request with a mapped GUTI is protected with the keys of 5GS, or not at all."""
    ue.side.keys = ue.other_side.keys and Keys.MAPPED


def _tau_request(ue: Ue, procedure: Procedure, access: Access) -> Request:
    """TS 24.301 5.5.3.2.2."""
    own = ue.side
    options: dict[str, str | int | None] = {
        "type": "periodic" if procedure is Procedure.PERIODIC else "normal", "from": "none", "guti": own.guti,
        "bearers": 5, "active": access is not Access.SIGNALLING}
    if ue.has_arrived:
        _map_keys(ue)
        options |= {"from": "5g", "guti": ue.other_side.guti, "additional_guti": own.guti or "none"}
    return Request(procedure, access, "tau", options | {"plain": not own.keys}, ue.has_arrived)


def _attach_request(ue: Ue, procedure: Procedure, access: Access) -> Request:
    """TS 24.301 5.5.1.2.2."""
    own, n1 = ue.side, ue.other_side
    arrival = ue.has_arrived and ue.profile.n26 and bool(n1.guti)
    options: dict[str, str | int | None] = {"id": own.guti or "imsi"}
    if arrival:
        _map_keys(ue)
        options |= {"from": "5g", "id": n1.guti, "ue_status": 0}
    elif ue.profile.dual and n1.registration.registered:
        options["ue_status"] = _5GMM_REGISTERED
    elif ue.has_arrived and not ue.profile.n26:
        options |= {"ue_status": 0 if own.guti else None, "pdn": ue.story.pick(("initial", "handover"))}
    return Request(procedure, access, "attach", options | {"plain": not own.keys}, arrival)


def service(ue: Ue, access: Access, kind: str | None = None) -> Request:
    """5.6.1.2."""
    options = dict(_connection(ue, Access.SIGNALLING if ue.in_5gs and access is Access.DATA
                               and not ue.registration.has_session else access))
    if ue.in_5gs:
        usual = "high_priority" if ue.high_priority else "data" if ue.registration.has_session else "signalling"
        options["type"] = kind or {Access.PAGED: "mt", Access.EMERGENCY: "emergency"}.get(access, usual)
        options |= {"guti": ue.side.guti, "uplink_data": 1 if options["type"] == "data" else None}
    return Request(Procedure.SERVICE, access, "service", options)


def deregistration(ue: Ue, switch_off: bool) -> Options:
    """5.5.2.2.1."""
    return {"id": ue.side.guti, "switch_off": switch_off, **_connection(ue, Access.SIGNALLING)}
