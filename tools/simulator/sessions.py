"""The ESM procedures for a second bearer, dedicated or of a PDN connection, with their back-off timers (6.4, 6.5)."""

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


def change_bearers(link: Connection, trouble: float) -> None:
    """Whatever the UE or the network may do next."""
    in_ue, in_mme = SECOND_BEARER in link.ue.bearers, SECOND_BEARER in link.mme.bearers
    if not in_ue and not in_mme and link.has_bearers and link.story.chance(0.3):
        _activate_dedicated(link, trouble)
    elif in_ue and in_mme and link.ue.second_apn and link.story.chance(0.3):
        _disconnect(link)
    elif in_ue and in_mme and link.story.chance(0.3):
        _modify(link)
    else:
        add_or_remove_pdn(link, trouble)


def keep_asking(link: Connection, trouble: float) -> None:
    """A few ESM procedures in a row. A refused application often asks again just as its back-off ends."""
    ue, story = link.ue, link.story
    for _ in range(story.dice.randint(1, 4)):
        change_bearers(link, max(trouble, 0.5))
        left = [wait.end - story.now for wait in ue.apn_back_offs.values() if 0 < wait.end - story.now <= MINUTE]
        story.now += min(left) if left and story.chance(0.5) else story.some_time(0.1, 10)
        ue.expire_timers()


# What the UE asks for (6.5.1, 6.5.2)

def _new_pti(ue: Ue) -> int:
    ue.pti = ue.pti % 254 + 1
    return ue.pti


def _disconnect(link: Connection) -> None:
    pti = _new_pti(link.ue)
    link.uplink(Nas(Kind.PDN_DISCONNECT_REQUEST, pti=pti, ebi=SECOND_BEARER))
    _deactivate(link, trouble=0, pti=pti)


def pdn_request(ue: Ue, apn: str, low_priority: bool | None = None) -> Nas:
    ue.second_apn = apn
    return Nas(Kind.PDN_CONNECTIVITY_REQUEST, pti=_new_pti(ue), apn=apn, low_priority=low_priority)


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


# What the network asks for (6.4)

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
    activates = request.kind is not Kind.DEACTIVATE_BEARER_REQUEST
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


def _activate_dedicated(link: Connection, trouble: float) -> None:
    link.ue.second_apn = ""
    _begin(link, Nas(Kind.ACTIVATE_DEDICATED_BEARER_REQUEST, ebi=SECOND_BEARER))
    if link.story.chance(trouble):
        link.ue.bearers -= {SECOND_BEARER}
        link.uplink(Nas(Kind.ACTIVATE_DEDICATED_BEARER_REJECT, ebi=SECOND_BEARER, esm_cause=INSUFFICIENT_RESOURCES))
    else:
        link.uplink(Nas(Kind.ACTIVATE_DEDICATED_BEARER_ACCEPT, ebi=SECOND_BEARER))
        link.mme.bearers |= {SECOND_BEARER}
    link.mme.pending_until = 0


def _modify(link: Connection) -> None:
    link.downlink(Nas(Kind.MODIFY_BEARER_REQUEST, ebi=SECOND_BEARER))
    link.ue.apn_back_offs.pop(link.ue.second_apn, None)
    link.uplink(Nas(Kind.MODIFY_BEARER_ACCEPT, ebi=SECOND_BEARER))


def _deactivate(link: Connection, trouble: float, pti: int | None = None) -> None:
    story = link.story
    unusual = link.ue.second_apn and story.chance(trouble)
    cause = story.pick((INSUFFICIENT_RESOURCES, REACTIVATION_REQUESTED)) if unusual else REGULAR_DEACTIVATION
    back_off = story.pick(BACK_OFF_VALUES) if cause == INSUFFICIENT_RESOURCES else None
    _begin(link, Nas(Kind.DEACTIVATE_BEARER_REQUEST, ebi=SECOND_BEARER, pti=pti, esm_cause=cause, back_off=back_off))
    link.uplink(Nas(Kind.DEACTIVATE_BEARER_ACCEPT, ebi=SECOND_BEARER))
    link.mme.pending_until = 0
