"""What the UE puts in its requests."""

from .events import NO_KEY, Establishment, Kind, Nas, Origin, Type
from .ue import Access, Ue, Update

REQUESTED_T3324 = 60


def low_priority(ue: Ue, access: Access) -> bool | None:
    """The Device properties IE (4.2A)."""
    if not ue.profile.low_priority:
        return None
    overridden = (Access.NORMAL_PRIORITY, Access.EMERGENCY, Access.EMERGENCY_CSFB, Access.PAGED)
    return access not in overridden and not ue.profile.high_priority


def establishment_cause(ue: Ue, access: Access, request: Nas) -> Establishment:
    """Table D.1.1."""
    if access in (Access.EMERGENCY, Access.EMERGENCY_CSFB):
        return Establishment.EMERGENCY
    if ue.profile.high_priority and not ue.profile.nb_iot:
        return Establishment.HIGH_PRIORITY
    if access is Access.PAGED:
        return Establishment.TERMINATING
    if access is Access.EXCEPTION_DATA:
        return Establishment.EXCEPTION_DATA
    if low_priority(ue, access) and request.kind is not Kind.DETACH_REQUEST:
        return Establishment.DELAY_TOLERANT
    if access is Access.VOICE and request.kind is not Kind.ATTACH_REQUEST and ue.profile.release > 8 and (
            ue.story.chance(0.5)):
        return Establishment.VOICE
    registers = request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST, Kind.DETACH_REQUEST)
    return Establishment.SIGNALLING if registers else Establishment.DATA


def _with_key(ue: Ue, kind: Kind, type_: Type | None) -> Nas:
    if ue.context is None:
        return Nas(kind, type_, ksi=NO_KEY)
    return Nas(kind, type_, ksi=ue.context.ksi, mapped_ksi=ue.context.mapped)


def _registration(ue: Ue, kind: Kind, type_: Type, access: Access) -> Nas:
    """The IEs that 5.5.1.2.2 and 5.5.3.2.2 have in common."""
    request = _with_key(ue, kind, type_)
    request.guti = ue.mapped_guti or ue.guti
    request.additional_guti = ue.guti if ue.mapped_guti else None
    request.origin = ue.origin if request.guti else None
    request.last_tai = ue.last_tai
    request.capability = True
    request.drx = ue.drx
    request.low_priority = low_priority(ue, access)
    if request.combined:
        request.lai, request.tmsi = ue.lai, ue.tmsi
    if ue.profile.power_saving and access is not Access.EMERGENCY:
        request.t3324 = REQUESTED_T3324
    return request


def attach_request(ue: Ue, access: Access) -> Nas:
    if ue.context and ue.context.null:  # 4.4.4.1: EIA0 served an emergency attach, which has failed.
        ue.context = None
    type_ = Type.EMERGENCY if access is Access.EMERGENCY else Type.COMBINED if ue.wants_cs else Type.EPS
    request = _registration(ue, Kind.ATTACH_REQUEST, type_, access)
    hides_guti = ue.profile.attach_with_imsi or ue.profile.nb_iot  # 5.5.1.2.2
    if request.guti is None or (hides_guti and not ue.equivalent(request.guti.plmn)):
        request.imsi = ue.imsi
        request.guti = request.additional_guti = request.origin = None
    return request


def _update_type(ue: Ue, access: Access) -> Type:
    """5.5.3.2.2 and 5.5.3.3.2."""
    if ue.wants_cs and not ue.cs_attached:
        return Type.COMBINED_WITH_IMSI_ATTACH
    if ue.update is Update.PERIODIC and access is Access.SIGNALLING and ue.cell.tai in ue.tai_list:
        return Type.PERIODIC
    return Type.COMBINED if ue.wants_cs else Type.EPS


def tau_request(ue: Ue, access: Access) -> Nas:
    request = _registration(ue, Kind.TAU_REQUEST, _update_type(ue, access), access)
    request.capability = request.type is not Type.PERIODIC or ue.story.chance(0.5)
    request.drx = None if request.type is Type.PERIODIC else request.drx
    request.active = access is not Access.SIGNALLING
    if ue.origin is Origin.FIVE_G or ue.bearer_dropped or ue.story.chance(0.6):
        request.bearers = ue.bearers
    return request


def service_request(ue: Ue, access: Access) -> Nas:
    """5.6.1.2."""
    direction = Type.TERMINATING if access is Access.PAGED else Type.ORIGINATING
    if ue.profile.nb_iot:
        request = _with_key(ue, Kind.CONTROL_PLANE_SERVICE_REQUEST, direction)
        request.user_data = access is not Access.PAGED and ue.story.chance(0.6)
    elif access is Access.PAGED and ue.paged_for_cs:
        request = _with_key(ue, Kind.EXTENDED_SERVICE_REQUEST, Type.TERMINATING_CSFB)
    elif access in (Access.CSFB, Access.EMERGENCY_CSFB):
        request = _with_key(ue, Kind.EXTENDED_SERVICE_REQUEST, Type[access.name])
    elif ue.profile.low_priority and access is not Access.PAGED:
        request = _with_key(ue, Kind.EXTENDED_SERVICE_REQUEST, Type.ORIGINATING)
    else:
        return _with_key(ue, Kind.SERVICE_REQUEST, None)
    request.guti = ue.guti
    request.low_priority = low_priority(ue, access)
    return request


def detach_request(ue: Ue, type_: Type) -> Nas:
    """5.5.2.2.1."""
    request = _with_key(ue, Kind.DETACH_REQUEST, type_)
    request.guti = ue.mapped_guti or ue.guti
    return request
