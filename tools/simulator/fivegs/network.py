"""The AMFs and MMEs: what they answer, and what an Accept grants."""

from collections import deque
from enum import Enum, auto

from ..events import DEACTIVATED, HOUR, MINUTE
from ..story import FIRST_PLMN, PARTNER_PLMN, Liberty
from ..ue import Access
from .reactions import ONLY_IN_5GS, TREATED_CAUSES, Grant, Refusal
from .requests import Procedure, Request
from .script import system_of
from .ue import Ue

# Causes that no clause treats, or only for another procedure, another access or another kind of UE.
_ABNORMAL_IN_5GS = (111, 111, 95, 96, 65, 5, 9, 10, 28, 31, 36, 62, 72, 73, 74, 75, 77, 78, 79, 80)
_ABNORMAL_IN_EPS = (17, 17, 111)
_NEED_PROTECTION = (76, 78)  # 4.4.4.2
_T3346_VALUES = (20, MINUTE, 2 * MINUTE, 5 * MINUTE, 14 * MINUTE, HOUR)
_PARTNERS = (FIRST_PLMN, PARTNER_PLMN)


class Verdict(Enum):
    ACCEPT = auto()
    SILENCE = auto()
    AUTHENTICATION_REJECT = auto()
    UNPROTECTED_REJECT = auto()  # With a cause that needs protection.


class Network:
    def __init__(self, ue: Ue) -> None:
        self.ue = ue
        self.story = story = ue.story
        self.trouble = 0.0  # The chance that a request is not accepted.
        self.agenda: deque[Verdict | Refusal] = deque()  # The next answers, whatever the dice say.
        self.partners = story.chance(0.4)
        self.t3512 = story.pick((10 * MINUTE, 30 * MINUTE, HOUR, HOUR, DEACTIVATED))
        self.t3502 = story.pick((None, None, MINUTE, 30 * MINUTE, DEACTIVATED))
        self._last: Verdict | Refusal = Verdict.ACCEPT

    def decide(self, request: Request) -> Verdict | Refusal:
        ue, story = self.ue, self.story
        if request.options.get("id") == "imei":
            return Refusal(5, plain=True)
        if request.name == "tau" and request.arrival and not ue.profile.n26:  # TS 23.502 4.11.2.2
            return Refusal(9, plain=True)
        if self.agenda:
            return self.agenda.popleft()
        if request.access is Access.EMERGENCY:
            return Verdict.ACCEPT
        last = self._last
        if isinstance(last, Refusal) and self._fits(last, request) and story.chance(min(0.8, 1.5 * self.trouble)):
            return last
        self._last = self._draw(request) if story.chance(self.trouble) else Verdict.ACCEPT
        return self._last

    def _fits(self, refusal: Refusal, request: Request) -> bool:
        if refusal.cause == 22:  # 5.3.9
            return request.access is not Access.PAGED and not self.ue.high_priority
        return self.ue.in_5gs or refusal.cause in _ABNORMAL_IN_EPS or (
            refusal.is_treated(request.procedure) and refusal.cause not in ONLY_IN_5GS)

    def _draw(self, request: Request) -> Verdict | Refusal:
        story = self.story
        if story.chance(0.08):
            return Verdict.SILENCE
        if self.ue.in_5gs and story.chance(0.03):
            return Verdict.AUTHENTICATION_REJECT
        if self.ue.in_5gs and story.may(Liberty.DISCARDED_ANSWER, 0.03):
            return Verdict.UNPROTECTED_REJECT
        refusal = self.refusal(request.procedure)
        refusal = refusal._replace(plain=story.chance(0.35) and refusal.cause not in (*_NEED_PROTECTION, 31, 36, 80))
        if refusal.cause == 62 and not refusal.is_treated(request.procedure):
            refusal = refusal._replace(plain=False)
        return refusal if self._fits(refusal, request) else Verdict.ACCEPT

    def refusal(self, procedure: Procedure) -> Refusal:
        story = self.story
        if story.chance(0.35):
            return Refusal(22, t3346=story.pick(_T3346_VALUES if story.chance(0.9) else (None, 0, DEACTIVATED)))
        if story.chance(0.65):
            return Refusal(story.pick(TREATED_CAUSES[procedure]), t3346=None)
        t3502 = story.pick((None, None, 2 * MINUTE)) if procedure is Procedure.INITIAL else None
        return Refusal(story.pick(_ABNORMAL_IN_5GS if self.ue.in_5gs else _ABNORMAL_IN_EPS), t3502=t3502)

    def grant(self, request: Request) -> Grant:
        """5.5.1.2.4 and 5.5.1.3.4: an AMF gives a new 5G-GUTI each time."""
        ue, story = self.ue, self.story
        eplmns = tuple(plmn for plmn in _PARTNERS if plmn != ue.plmn) if self.partners and ue.plmn in _PARTNERS else ()
        near = [cell.tai for cell in story.cells
                if (system_of(cell), cell.mme) == (ue.system, ue.cell.mme) and cell.tai.plmn in (ue.plmn, *eplmns)]
        tai_list = tuple(dict.fromkeys((ue.cell.tai, *(tai for tai in near if story.chance(0.3 * bool(self.trouble))))))
        stays = request.procedure is Procedure.PERIODIC
        keeps_guti = stays and not ue.in_5gs and story.chance(0.5)
        if self.trouble and story.chance(0.15):
            self.t3512 = story.pick((10 * MINUTE, HOUR))
        return Grant(None if keeps_guti else story.new_guti(), tai_list, eplmns,
                     None if stays and story.chance(0.3) else self.t3512, self.t3502)
