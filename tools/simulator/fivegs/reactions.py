"""What the UE does with each answer, and with none.

Initial registration: 5.5.1.2.4 to 5.5.1.2.7. Mobility and periodic registration: 5.5.1.3.4 to 5.5.1.3.7.
Deregistration: 5.5.2.3. Service request: 5.6.1.5 and 5.6.1.7. The EMM causes used here act like their namesakes.
The UE is no IAB-node and no drone, has no CIoT, and is in no SNPN or satellite cell, so the causes for those are
abnormal.
"""

from typing import NamedTuple

from ..events import DEACTIVATED, HOUR, MINUTE, Tai
from ..reactions import PROTOCOL_ERRORS
from ..ue import MAX_ATTEMPTS, Update
from .requests import Procedure, Request
from .ue import DEFAULT_T3502, T3511, Ban, Banned, Keys, Timer, Ue

USIM_CAUSES = (3, 6, 7)
PLMN_CAUSES = (11, 73)
TA_CAUSES = (12, 13, 15)
ONLY_IN_5GS = (27, 28, 62, 73)

_EVERYWHERE = (*USIM_CAUSES, 11, *TA_CAUSES, 22, 27)
_IN_AN_UPDATE = (*_EVERYWHERE, 9, 10, 62, 73)
TREATED_CAUSES = {
    Procedure.INITIAL: (*_EVERYWHERE, 62, 73),
    Procedure.MOBILITY: _IN_AN_UPDATE,
    Procedure.PERIODIC: _IN_AN_UPDATE,
    Procedure.EMERGENCY: (),
    Procedure.SERVICE: (*_EVERYWHERE, 9, 10, 28, 73),
    Procedure.DEREGISTRATION: (*_EVERYWHERE, 62),
}


class Refusal(NamedTuple):
    """A reject, or a deregistration by the network."""

    cause: int | None
    plain: bool = False
    t3346: int | None = None
    t3502: int | None = None

    def is_treated(self, procedure: Procedure) -> bool:
        return self.cause in TREATED_CAUSES[procedure] and (self.cause != 22 or (self.t3346 or 0) > 0)


class Grant(NamedTuple):
    """An Accept. A timer that it leaves out is None."""

    guti: str | None
    tai_list: tuple[Tai, ...]
    eplmns: tuple[str, ...]
    t3512: int | None
    t3502: int | None


def on_request_sent(ue: Ue, request: Request) -> None:
    state = ue.registration
    if not ue.equivalent(state.congested_plmn):  # 5.3.9
        ue.stop(Timer.T3346)
    if not ue.strictly_periodic:
        ue.stop(Timer.T3512)
    if request.procedure is not Procedure.SERVICE:
        ue.stop(Timer.T3511, Timer.T3502)
    if request.procedure.is_update:
        state.update = Update.PERIODIC if request.procedure is Procedure.PERIODIC else Update.NORMAL


def on_accept(ue: Ue, request: Request, grant: Grant) -> None:
    side, state = ue.side, ue.registration
    state.registered, state.updated, state.update, state.accepted_in = True, True, None, ue.system
    state.has_session |= not ue.in_5gs
    state.eplmns = (ue.plmn, *(plmn for plmn in grant.eplmns if Ban(Banned.PLMN, plmn) not in ue.bans))
    side.guti, side.tai_list = grant.guti or side.guti, grant.tai_list
    if request.procedure is not Procedure.EMERGENCY:  # 5.3.13
        ue.bans.pop(Ban.at(Banned.PLMN, ue.cell), None)
        for tai in grant.tai_list:
            ue.bans.pop(Ban(Banned.TA, (ue.system, tai)), None)
    for each in ue.coordinated:  # 5.1.4.2
        each.attempts = 0
        for timer in (Timer.T3502, Timer.T3511, Timer.T3512):
            each.timers.pop(timer, None)
        if each is not side and each.keys is Keys.MAPPED:
            each.keys = None
    side.t3512 = side.t3512 if grant.t3512 is None else grant.t3512
    if grant.t3502 is not None or request.procedure is not Procedure.PERIODIC:  # 5.3.8
        side.t3502 = DEFAULT_T3502 if grant.t3502 is None or grant.t3502 == DEACTIVATED else grant.t3502
    side.t3502_plmns = state.eplmns
    if ue.strictly_periodic and side.t3512 > 0:
        ue.start(Timer.T3512, side.t3512)


def on_service_granted(ue: Ue) -> None:
    """5.5.1.3.7: a periodic registration that is still owed may be dropped."""
    if ue.registration.update is Update.PERIODIC and ue.story.chance(0.5):
        ue.registration.update = None
        ue.stop(Timer.T3511)


def on_failure(ue: Ue, request: Request, cause: int | None = None) -> None:
    """5.5.1.2.7 and 5.5.1.3.7, cases c, d and e. No timer follows a failed service request or emergency."""
    side, state = ue.side, ue.registration
    if request.procedure in (Procedure.SERVICE, Procedure.EMERGENCY):
        return
    gives_up = cause in PROTOCOL_ERRORS and ue.story.chance(0.7)  # It should, and so it need not.
    side.attempts = MAX_ATTEMPTS if gives_up else min(side.attempts + 1, MAX_ATTEMPTS)
    if side.attempts < MAX_ATTEMPTS:
        state.updated &= ue.normal_service
        ue.start(Timer.T3511, T3511)
        return
    ue.start_t3502()
    state.updated, state.eplmns = False, ()
    if request.procedure is Procedure.INITIAL:
        ue.delete_identities()
        ue.say("give_up")


def on_reject(ue: Ue, request: Request, reject: Refusal) -> None:
    if request.procedure is Procedure.INITIAL and reject.t3502 and not reject.plain:  # 5.3.8
        ue.side.t3502, ue.side.t3502_plmns = reject.t3502, (ue.plmn,)
    if not reject.is_treated(request.procedure):
        on_failure(ue, request, reject.cause)
        return
    if reject.plain and reject.cause not in (9, 10, 22, 28) and not any(
            Timer.T3247 in side.timers for side in ue.sides.values()):
        ue.start(Timer.T3247, ue.story.between(30 * MINUTE, HOUR))
    _obey(ue, request.procedure, reject)


def on_deregistration(ue: Ue, order: Refusal, register_again: bool) -> None:
    ue.deregister()
    if register_again:
        ue.stop(Timer.T3346, Timer.T3511, Timer.T3502)
    elif order.is_treated(Procedure.DEREGISTRATION):
        _obey(ue, Procedure.DEREGISTRATION, order)
    else:  # 5.5.2.3.4 b
        _forget(ue)
        ue.registration.eplmns = ()
        ue.start_t3502()


def on_authentication_reject(ue: Ue) -> None:
    """5.4.1.3.5."""
    _forget(ue)
    ue.ban(Banned.USIM, plain=False)


def _forget(ue: Ue) -> None:
    ue.deregister()
    ue.delete_identities()
    ue.registration.updated = False


def _obey(ue: Ue, procedure: Procedure, refusal: Refusal) -> None:
    cause, plain, state = refusal.cause, refusal.plain, ue.registration
    in_service_request = procedure is Procedure.SERVICE
    if not in_service_request and cause not in (9, 10):
        ue.side.attempts = 0
    if cause in (3, 6, *PLMN_CAUSES) or cause == 13 and not in_service_request:
        state.eplmns = ()
    if cause in (*USIM_CAUSES, *PLMN_CAUSES, 9, 12) or cause in (13, 15, 27) and not state.registered:
        _forget(ue)
    elif cause == 10:
        ue.deregister()
    elif cause == 28:
        state.update = Update.NORMAL
    elif not (in_service_request and cause in (15, 22)):
        state.updated = False
    if cause == 22 and refusal.t3346:
        ue.start(Timer.T3346, ue.story.between(15 * MINUTE, 30 * MINUTE) if plain else refusal.t3346)
        state.congested_plmn = ue.plmn
    elif cause == 62 and not plain:
        ue.slice += 1
    elif banned := _banned(ue, refusal):
        ue.ban(banned, plain)
        if banned is Banned.TA:
            ue.side.tai_list = tuple(tai for tai in ue.side.tai_list if tai != ue.cell.tai)


def _banned(ue: Ue, refusal: Refusal) -> Banned | None:
    """5.3.20.2: a plain reject may cost the UE no more than this TA."""
    if refusal.cause in USIM_CAUSES:
        return Banned.TA if refusal.plain and ue.story.chance(0.6) else Banned.USIM
    if refusal.cause in PLMN_CAUSES:
        return Banned.TA if refusal.plain and ue.plmn == ue.profile.home else Banned.PLMN
    if refusal.cause in (*TA_CAUSES, 62):
        return Banned.TA
    return Banned.N1_MODE if refusal.cause == 27 else None
