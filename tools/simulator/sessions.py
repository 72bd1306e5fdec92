"""The ESM procedures that add and remove a second PDN connection, with their rejects and back-off timers (6.4, 6.5)."""

import math
from dataclasses import replace

from .connection import Connection, RadioFailure
from .events import DEACTIVATED, HOUR, INSUFFICIENT_RESOURCES, MINUTE, Kind, Nas
from .mme import SECOND_BEARER
from .story import Liberty
from .ue import ApnBackOff, Ue

APNS = ("ims", "office")
ESM_PATIENCE = 5 * 8  # The MME gives up at the fifth expiry of T3485 or T3495 (6.4.1.6, 6.4.4.5).
REGULAR_DEACTIVATION, REACTIVATION_REQUESTED = 36, 39
REJECT_CAUSES = (INSUFFICIENT_RESOURCES,) * 10 + (8, 27, 29, 30, 31, 32, 33, 34, 38, 111)
BACK_OFF_VALUES = (None, 0, 10, MINUTE, MINUTE, 10 * MINUTE, HOUR, DEACTIVATED)
DEFAULT_BACK_OFFS = dict.fromkeys((8, 27, 32, 33), 12 * MINUTE)  # 6.5.1.4.3, where the reject gives none.


def add_or_remove_pdn(link: Connection, trouble: float) -> None:
    """`trouble` is the chance of a reject."""
    if SECOND_BEARER in link.mme.bearers:
        _deactivate(link, trouble)
    elif SECOND_BEARER not in link.ue.bearers:
        _ask_if_allowed(link, trouble)


def keep_asking(link: Connection, trouble: float) -> None:
    """An application asks for its PDN connection a few times, and often just as the back-off ends."""
    ue, story = link.ue, link.story
    for _ in range(story.dice.randint(1, 4)):
        add_or_remove_pdn(link, max(trouble, 0.5))
        left = [wait.end - story.now for wait in ue.apn_back_offs.values() if 0 < wait.end - story.now <= MINUTE]
        story.now += min(left) if left and story.chance(0.5) else story.some_time(0.1, 10)
        ue.expire_timers()


# PDN connectivity (6.5.1)

def pdn_request(ue: Ue, apn: str, low_priority: bool | None = None) -> Nas:
    ue.pti = ue.pti % 254 + 1
    ue.second_apn = apn
    return Nas(Kind.PDN_CONNECTIVITY_REQUEST, pti=ue.pti, apn=apn, low_priority=low_priority)


def pdn_reject(request: Nas, cause: int, back_off: int | None) -> Nas:
    return Nas(Kind.PDN_CONNECTIVITY_REJECT, pti=request.pti, esm_cause=cause, back_off=back_off)


def _barred(ue: Ue, apn: str, low_priority: bool | None) -> bool:
    """6.3.5 and 6.5.5."""
    wait = ue.apn_back_offs.get(apn)
    if wait is None or wait.end <= ue.story.now or ue.profile.high_priority:
        return False
    return not wait.low_priority or bool(low_priority)


def _ask_if_allowed(link: Connection, trouble: float) -> None:
    ue, story = link.ue, link.story
    apn = ue.second_apn if ue.second_apn and story.chance(0.7) else story.pick(APNS)
    low_priority = not ue.profile.high_priority and story.chance(0.8) if ue.profile.low_priority else None
    if _barred(ue, apn, low_priority):
        return
    request = pdn_request(ue, apn, low_priority)
    link.uplink(request)
    if not story.chance(trouble):
        _activate(link, request)
        return
    reject = pdn_reject(request, story.pick(REJECT_CAUSES), story.pick(BACK_OFF_VALUES))
    if story.may(Liberty.DEAFNESS, 0.1):  # 6.5.1.5 a
        link.downlink(replace(reject), lost=True)
        story.now += ue.profile.mode.t3482
        link.uplink(replace(request))
    link.downlink(reject)
    _back_off(ue, reject, bool(low_priority) and reject.esm_cause == INSUFFICIENT_RESOURCES)


def _back_off(ue: Ue, message: Nas, low_priority: bool) -> None:
    """6.4.4.3, 6.5.1.4.2 and 6.5.1.4.3."""
    seconds = DEFAULT_BACK_OFFS.get(message.esm_cause or 0) if message.back_off is None else message.back_off
    if seconds is not None and ue.profile.release > 8:
        end = math.inf if seconds == DEACTIVATED else ue.story.now + seconds
        ue.apn_back_offs[ue.second_apn] = ApnBackOff(end, low_priority)


# Bearer activation and deactivation (6.4.1, 6.4.4)

def _begin(link: Connection, request: Nas) -> None:
    """The bearer is pending in the MME until the UE answers, which a radio failure may prevent."""
    link.mme.bearers -= {SECOND_BEARER}
    link.mme.pending_until = link.story.now + ESM_PATIENCE
    unlucky = link.story.may(Liberty.RADIO_LOSS, 0.2)
    heard = not unlucky or link.story.chance(0.5)
    link.downlink(request, lost=not heard)
    if heard:
        _obey(link.ue, request)
    if unlucky:
        raise RadioFailure


def _obey(ue: Ue, request: Nas) -> None:
    activates = request.kind is Kind.ACTIVATE_BEARER_REQUEST
    ue.bearers = ue.bearers | {SECOND_BEARER} if activates else ue.bearers - {SECOND_BEARER}
    if activates or request.esm_cause == REACTIVATION_REQUESTED:
        ue.apn_back_offs.pop(ue.second_apn, None)
    else:
        _back_off(ue, request, low_priority=False)


def _activate(link: Connection, request: Nas) -> None:
    _begin(link, Nas(Kind.ACTIVATE_BEARER_REQUEST, ebi=SECOND_BEARER, pti=request.pti, apn=request.apn))
    link.uplink(Nas(Kind.ACTIVATE_BEARER_ACCEPT, ebi=SECOND_BEARER))
    link.mme.bearers |= {SECOND_BEARER}
    link.mme.pending_until = 0


def _deactivate(link: Connection, trouble: float) -> None:
    story = link.story
    cause = story.pick((INSUFFICIENT_RESOURCES, REACTIVATION_REQUESTED) if story.chance(trouble)
                       else (REGULAR_DEACTIVATION,))
    back_off = story.pick(BACK_OFF_VALUES) if cause == INSUFFICIENT_RESOURCES else None
    _begin(link, Nas(Kind.DEACTIVATE_BEARER_REQUEST, ebi=SECOND_BEARER, esm_cause=cause, back_off=back_off))
    link.uplink(Nas(Kind.DEACTIVATE_BEARER_ACCEPT, ebi=SECOND_BEARER))
    link.mme.pending_until = 0
