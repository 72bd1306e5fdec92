"""What the UE does with each answer, and with none.

Attach: 5.5.1.2.4 to 5.5.1.2.6. Detach: 5.5.2.3. TAU: 5.5.3.2.4 to 5.5.3.3.6. Service request: 5.6.1.5 and 5.6.1.6.
Satellite cells, disaster roaming and redirection to 5GCN are not simulated, so #31, #78, #80 and #83 are abnormal.
"""

from typing import NamedTuple

from .events import DEACTIVATED, HOUR, INSUFFICIENT_RESOURCES, MINUTE, Header, Kind, Nas, Origin, Type
from .story import Liberty
from .ue import DEFAULT_T3402, MAX_ATTEMPTS, T3325, T3411, Access, BackOff, Status, Timer, Ue, Update

USIM_CAUSES = frozenset({3, 6, 7, 8})
PLMN_CAUSES = frozenset({11, 14, 35, 36})
TA_CAUSES = frozenset({12, 13, 15})
PROTOCOL_ERRORS = frozenset({95, 96, 97, 99, 111})

_EVERYWHERE = USIM_CAUSES | TA_CAUSES | {11, 25, 36}
TREATED_CAUSES = {
    Kind.ATTACH_REJECT: _EVERYWHERE | {14, 22, 35, 42},
    Kind.TAU_REJECT: _EVERYWHERE | {9, 10, 14, 22, 35, 40, 42},
    Kind.SERVICE_REJECT: _EVERYWHERE | {9, 10, 18, 22, 35, 39, 40, 42},
    Kind.DETACH_REQUEST: _EVERYWHERE | {14},
}

# The first release, of those simulated, that has a treatment for the cause.
_TREATED_SINCE = {22: 13, 35: 13, 42: 13, 36: 19}


class Attempt(NamedTuple):
    request: Nas
    access: Access


def discards(answer: Nas, secured: bool) -> bool:
    """4.4.4.2 and 4.4.5. `secured` says that the secure exchange of NAS messages was established before."""
    if answer.bad_mac or secured and answer.header is not Header.CIPHERED:
        return True
    return answer.plain and (answer.kind in (Kind.ATTACH_ACCEPT, Kind.TAU_ACCEPT) or answer.cause in (25, 78))


def on_request_sent(ue: Ue, request: Nas) -> None:
    if not ue.equivalent(ue.back_off.plmn):  # 5.3.9
        ue.stop(Timer.T3346, Timer.T3448)
    if request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST):
        ue.stop(Timer.T3411, Timer.T3402)
    if request.kind is Kind.TAU_REQUEST:
        ue.stop(Timer.T3442)
        ue.update = Update.PERIODIC if request.type is Type.PERIODIC else Update.NORMAL


# Acceptance

def on_accept(ue: Ue, attempt: Attempt, accept: Nas) -> None:
    ue.registered, ue.status, ue.update = True, Status.EU1, None
    ue.service_attempts = 0
    ue.emergency_only = attempt.request.type is Type.EMERGENCY
    ue.isr = accept.isr and (ue.isr or ue.origin is Origin.GPRS)  # The TIN is "RAT-related TMSI".
    ue.origin, ue.mapped_guti, ue.bearer_dropped = Origin.EPS, None, False
    if accept.bearers is not None:
        ue.bearers = accept.bearers if accept.kind is Kind.ATTACH_ACCEPT else ue.bearers & accept.bearers
    forbidden = () if ue.emergency_only else (*ue.forbidden_plmns, *ue.forbidden_gprs_plmns)
    ue.eplmns = (ue.plmn, *(plmn for plmn in accept.eplmns if plmn not in forbidden)) if accept.eplmns else ()
    if ue.guti and ue.guti.plmn != ue.plmn:  # 5.6.1.6 c: it has registered in a new PLMN.
        ue.stop(Timer.T3325)
    on_new_identities(ue, accept)
    ue.last_tai = ue.cell.tai
    if not ue.emergency_only:
        ue.forbidden_plmns.pop(ue.plmn, None)
        ue.forbidden_gprs_plmns.pop(ue.plmn, None)
    _store_timers(ue, attempt.request, accept)
    if attempt.request.combined and not accept.combined:
        _on_eps_only(ue, accept)
        return
    ue.attempts = 0
    ue.cs_attached = accept.combined
    ue.lai, ue.tmsi = accept.lai or ue.lai, accept.tmsi or ue.tmsi


def on_new_identities(ue: Ue, message: Nas) -> None:
    ue.guti = message.guti or ue.guti
    ue.tai_list = message.tai_list or ue.tai_list
    if not ue.emergency_only:  # 5.3.2
        for tai in message.tai_list or ():
            ue.forbidden_tas.pop(tai, None)


def _store_timers(ue: Ue, request: Nas, accept: Nas) -> None:
    if accept.t3412 is not None:
        ue.t3412 = accept.t3412_extended or accept.t3412
    if accept.t3402 is not None or request.type is not Type.PERIODIC:  # 5.3.6
        ue.t3402 = DEFAULT_T3402 if accept.t3402 is None or accept.t3402 == DEACTIVATED else accept.t3402
    ue.t3402_plmns = (ue.plmn, *ue.eplmns)
    ue.t3324 = DEACTIVATED if accept.t3324 is None else accept.t3324
    ue.t3447 = accept.t3447 or DEACTIVATED
    if accept.t3447 is None:
        ue.stop(Timer.T3447)
    on_t3448(ue, accept)
    if ue.story.chance(0.5):  # No clause says whether an Accept stops it.
        ue.stop(Timer.T3346)


def on_t3448(ue: Ue, accept: Nas) -> None:
    ue.stop(Timer.T3448)
    if accept.t3448:
        ue.start(Timer.T3448, accept.t3448)


def _on_eps_only(ue: Ue, accept: Nas) -> None:
    """5.5.1.3.4.3 and 5.5.3.3.4.3."""
    ue.cs_attached = False
    if accept.kind is Kind.ATTACH_ACCEPT or accept.cause in (2, 18):
        ue.attempts = 0
    if accept.cause == 2:
        _invalidate_usim_for_cs(ue)
    elif accept.cause == 18:
        ue.plmns_without_cs.add(ue.plmn)
    else:
        ue.update = Update.NORMAL
        ue.attempts = MAX_ATTEMPTS if accept.cause == 22 else min(ue.attempts + 1, MAX_ATTEMPTS)
        _wait_for_retry(ue)


def on_service_granted(ue: Ue, request: Nas) -> None:
    """5.6.1.1, and 5.5.3.2.6 item 3: a periodic TAU that is still owed may be dropped."""
    if not request.cs_fallback:
        ue.service_attempts = 0
    if ue.update is Update.PERIODIC and (not ue.running(Timer.T3411) or ue.story.chance(0.5)):
        ue.update = None
        ue.stop(Timer.T3411)


# Abnormal cases

def on_time_out(ue: Ue, attempt: Attempt) -> None:
    """5.6.1.6 c."""
    request = attempt.request
    if request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST) or request.cs_fallback:
        return
    if not ue.spared_by_t3325(attempt.access):
        ue.service_attempts += 1
        if ue.service_attempts >= MAX_ATTEMPTS:
            ue.start(Timer.T3325, T3325)


def on_failure(ue: Ue, attempt: Attempt, cause: int | None = None) -> None:
    """No answer, a lost connection or a cause without treatment. A service request is just given up."""
    kind = attempt.request.kind
    if attempt.request.cs_fallback and ue.story.chance(0.5):  # 5.6.1.6 b, d and e: it finds no 2G or 3G cell.
        ue.status, ue.update = Status.EU2, Update.NORMAL
    if kind not in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST) or attempt.request.type is Type.EMERGENCY:
        return
    if attempt.access is not Access.EMERGENCY:
        gives_up = cause in PROTOCOL_ERRORS and ue.story.chance(0.7)  # A "should".
        ue.attempts = MAX_ATTEMPTS if gives_up else min(ue.attempts + 1, MAX_ATTEMPTS)
    if attempt.request.combined:  # 5.5.3.3.6
        ue.cs_attached = False
    if ue.attempts == MAX_ATTEMPTS:
        ue.status, ue.eplmns = Status.EU2, ()
        if kind is Kind.ATTACH_REQUEST:
            ue.delete_identities()
        if attempt.request.combined:
            ue.lai = ue.tmsi = None
    elif kind is Kind.TAU_REQUEST and not ue.normal_service:
        ue.status = Status.EU2
        if attempt.access is Access.EMERGENCY:  # 5.5.3.2.6, item 4, starts no T3411 for it.
            return
    _wait_for_retry(ue)
    if cause == 19 and kind is Kind.ATTACH_REQUEST and not ue.running(Timer.T3396) and ue.story.may(
            Liberty.OTHER_APN, 0.5):  # 5.5.1.2.6 d
        ue.remark("tries another APN at once")
        ue.stop(Timer.T3411)


def _wait_for_retry(ue: Ue) -> None:
    if ue.attempts < MAX_ATTEMPTS:
        ue.start(Timer.T3411, T3411)
    else:
        ue.start_t3402()


def on_congestion(ue: Ue, attempt: Attempt, seconds: float) -> None:
    """#22 with a usable T3346, or an Extended wait time that counts."""
    ue.start(Timer.T3346, seconds)
    ue.back_off = BackOff(ue.plmn, bool(attempt.request.low_priority), attempt.access is Access.EXCEPTION_DATA)
    if attempt.request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST):
        ue.status, ue.attempts = Status.EU2, 0


# Rejection

def _is_treated(ue: Ue, message: Nas) -> bool:
    if ue.profile.release < _TREATED_SINCE.get(message.cause or 0, 8):
        return False
    if message.cause == 22:
        return message.t3346 is not None and message.t3346 > 0
    if message.cause == 25:
        return ue.cell.csg
    return message.cause in TREATED_CAUSES[message.kind]


def _abnormal_in_release_8(ue: Ue, request: Nas, reject: Nas) -> bool:
    """Release 8 lists #8 only for a combined TAU, and #40 only for the others."""
    return ue.profile.release == 8 and reject.kind is Kind.TAU_REJECT and reject.cause == (
        40 if request.combined else 8)


def on_reject(ue: Ue, attempt: Attempt, reject: Nas) -> None:
    if reject.t3402 is not None and not reject.plain and ue.profile.release > 8:  # 5.3.6
        ue.t3402, ue.t3402_plmns = reject.t3402, (ue.plmn, *ue.eplmns)
    if reject.esm_cause == INSUFFICIENT_RESOURCES and reject.back_off and ue.profile.release > 8:  # 6.5.1.4.2
        ue.start(Timer.T3396, ue.story.between(15 * MINUTE, 30 * MINUTE) if reject.plain else reject.back_off)
    if not _is_treated(ue, reject) or _abnormal_in_release_8(ue, attempt.request, reject):
        on_failure(ue, attempt, reject.cause)
        return
    if reject.kind is Kind.SERVICE_REJECT:
        ue.service_attempts = 0
    if reject.cause == 22:
        assert reject.t3346 is not None
        on_congestion(ue, attempt, ue.story.between(15 * MINUTE, 30 * MINUTE) if reject.plain else reject.t3346)
    elif reject.cause == 39:
        ue.start(Timer.T3442, reject.t3442 or 0)
    elif reject.cause == 18:
        ue.cs_attached = False
    else:
        if attempt.request.combined:  # 5.5.3.3.5: the next TAU asks for an IMSI attach.
            ue.cs_attached = False
        _obey(ue, reject)


def on_authentication_reject(ue: Ue, reject: Nas) -> None:
    """5.4.2.5."""
    _lose_registration(ue, Status.EU3)
    _invalidate_usim(ue, 3, _distrusted(ue, reject))


def on_detach(ue: Ue, request: Nas) -> None:
    """5.5.2.3.2 and 5.5.2.3.4 b."""
    if request.type is Type.IMSI_DETACH:
        ue.cs_attached, ue.update = False, Update.NORMAL
    elif request.type is Type.REATTACH_REQUIRED:
        ue.deregister()
        ue.stop(Timer.T3346, Timer.T3411, Timer.T3402)
        ue.stop_t3396()
    elif request.cause == 2:
        _invalidate_usim_for_cs(ue)
    elif _is_treated(ue, request):
        _obey(ue, request)
    else:
        _lose_registration(ue, Status.EU2)
        ue.eplmns = ()
        ue.start_t3402()


def _obey(ue: Ue, message: Nas) -> None:
    """The causes that end the registration or send the UE elsewhere."""
    cause = message.cause
    ue.chosen_by_hand = None
    ue.stop(Timer.T3411, Timer.T3402)
    if cause in (9, 10, 40) and ue.profile.release == 8:
        ue.eplmns = ()
    if cause in (10, 40):
        ue.deregister()
        if ue.context and ue.context.mapped:
            ue.context = None
    elif cause == 9:
        _lose_registration(ue, Status.EU2)
    elif cause == 42:
        _lose_registration(ue, Status.EU2)
        ue.eplmns = ()
        ue.start(Timer.EUTRA_DISABLED, 2 * ue.story.pick((6, 60)) * MINUTE)
    elif cause == 25:
        ue.status, ue.csg_allowed = Status.EU3, False
        if message.kind is Kind.DETACH_REQUEST:
            ue.deregister()
    elif cause in USIM_CAUSES:
        _lose_registration(ue, Status.EU3)
        _invalidate_usim(ue, cause, _distrusted(ue, message))
    elif cause in PLMN_CAUSES:
        _forbid_plmn(ue, message)
    else:
        _forbid_ta(ue, message)
    ue.attempts = 0


def _lose_registration(ue: Ue, status: Status) -> None:
    ue.status = status
    ue.delete_identities()
    ue.deregister()


def _distrusted(ue: Ue, message: Nas) -> bool:
    """Whether 5.3.7b applies, in which case T3247 is started."""
    if not message.plain or ue.profile.t3245 or ue.profile.release == 8:
        return False
    if not ue.running(Timer.T3247):
        ue.start(Timer.T3247, ue.story.between(30 * MINUTE, 60 * MINUTE))
    return True


def _start_t3245(ue: Ue) -> None:
    if ue.profile.t3245 and not ue.running(Timer.T3245):
        ue.start(Timer.T3245, ue.story.between(12 * HOUR, 24 * HOUR))


def _invalidate_usim_for_cs(ue: Ue) -> None:
    ue.usim_valid_for_cs = ue.cs_attached = False
    ue.lai = ue.tmsi = None
    _start_t3245(ue)


def _invalidate_usim(ue: Ue, cause: int, distrusted: bool) -> None:
    if cause != 7 or ue.profile.release <= 13:
        ue.eplmns = ()
    if distrusted and ue.story.chance(0.5):  # 5.3.7b, item 1 a i
        ue.remark("keeps the USIM valid and forbids the TA")
        ue.forbidden_tas[ue.cell.tai] = True
        return
    ue.usim_valid = False
    ue.usim_valid_at_t3247 = distrusted and ue.story.chance(0.8)  # Unless its counter is at the limit.
    _start_t3245(ue)
    if cause != 7:
        _invalidate_usim_for_cs(ue)


def _forbid_plmn(ue: Ue, message: Nas) -> None:
    _lose_registration(ue, Status.EU3)
    keeps_eplmns = message.cause == 14 and message.kind is Kind.TAU_REJECT and ue.profile.release < 19
    if not keeps_eplmns:
        ue.eplmns = ()
    distrusted = _distrusted(ue, message)
    at_home = ue.plmn == ue.profile.home
    if distrusted and at_home:  # 5.3.7b, item 3
        ue.forbidden_tas[ue.cell.tai] = True
    elif at_home and message.cause != 14 and ue.story.may(Liberty.HOME_NEVER_FORBIDDEN, 0.5):  # TS 23.122 3.1
        ue.remark("does not list its home PLMN as forbidden")
        ue.start(Timer.EUTRA_DISABLED, ue.story.some_time(5, HOUR))
    else:
        (ue.forbidden_gprs_plmns if message.cause == 14 else ue.forbidden_plmns)[ue.plmn] = distrusted
        _start_t3245(ue)


def _forbid_ta(ue: Ue, message: Nas) -> None:
    tai = ue.cell.tai
    ue.forbidden_tas[tai] = _distrusted(ue, message)
    if message.cause == 13 and message.kind is not Kind.SERVICE_REJECT:
        ue.eplmns = ()
    if message.cause == 12 or message.kind in (Kind.ATTACH_REJECT, Kind.DETACH_REQUEST):
        _lose_registration(ue, Status.EU3)
        return
    ue.tai_list = tuple(listed for listed in ue.tai_list if listed != tai)
    if message.cause == 13 or message.kind is Kind.TAU_REJECT:  # SERVICE REJECT #15 leaves the status alone.
        ue.status, ue.update = Status.EU3, Update.NORMAL
