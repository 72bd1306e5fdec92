"""The network: what its MMEs know of the UE, how they decide, and what they put in their messages."""

from collections import deque
from enum import Enum, auto
from typing import NamedTuple

from .events import (DEACTIVATED, HOUR, INSUFFICIENT_RESOURCES, MINUTE, Cell, Guti, Kind, Nas, Origin, SecurityContext,
                     Tai, Type)
from .story import FIRST_PLMN, PARTNER_PLMN, Liberty, Story
from .ue import Profile

DEFAULT_BEARER = frozenset({5})
SECOND_BEARER = 6
MME_GROUP = 0x8001

# The causes with a treatment of their own come up more often, and #22 most of all.
_TREATED = (3, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 25, 35, 36, 40, 42)
_OTHERS = (2, 5, 16, 17, 18, 19, 20, 21, 23, 24, 26, 31, 39, 78, 80, 83, 95, 96, 97, 98, 99, 100, 101, 111)
CAUSES = _TREATED * 4 + _OTHERS + (17, 9, 10, 13, 15) * 3 + (22,) * 35
T3346_VALUES = (2, 10, 30, MINUTE, 2 * MINUTE, 5 * MINUTE, 14 * MINUTE, 20 * MINUTE, HOUR, 186 * MINUTE)
T3402_VALUES = (None, None, None, 0, 30, 2 * MINUTE, 12 * MINUTE, 30 * MINUTE, DEACTIVATED)
T3412_VALUES = (MINUTE, 6 * MINUTE, 30 * MINUTE, 54 * MINUTE, 54 * MINUTE, 186 * MINUTE, DEACTIVATED)


class Verdict(Enum):
    ACCEPT = auto()
    REJECT = auto()
    SILENCE = auto()
    AUTHENTICATION_REJECT = auto()
    DETACH = auto()


class Decision(NamedTuple):
    """An Accept with a cause is one for EPS services only."""

    verdict: Verdict
    cause: int | None = None
    plain: bool = False
    t3346: int | None = None
    t3442: int | None = None


ACCEPT = Decision(Verdict.ACCEPT)


class Mme:
    """All MMEs in one, since they hand the UE's context to each other."""

    def __init__(self, story: Story, profile: Profile) -> None:
        self.story = story
        self.profile = profile
        self.agenda: deque[Decision] = deque()  # Decisions already taken for the next requests.
        self.equivalent_plmns = (FIRST_PLMN, PARTNER_PLMN) if story.chance(0.5) else ()
        self.t3402 = story.pick(T3402_VALUES)
        self.t3412 = story.pick(T3412_VALUES)
        self.guti_renewal = 0.5  # The chance of a new GUTI where none is needed.
        self.wants_reattach = False  # Each detach is then of that type.
        self.forget()

    def forget(self) -> None:
        self.context: SecurityContext | None = None
        self.guti: Guti | None = None
        self.tai_list: tuple[Tai, ...] = ()
        self.bearers = DEFAULT_BEARER
        self.pending_until = 0.0  # Until then, the second bearer is in an ESM state that is pending.
        self.registered = self.cs_attached = self.isr = False
        self.in_step = False  # The UE is known to hold the GUTI and TAI list above.

    # Decisions

    def decide(self, request: Nas, verified: bool, trouble: float) -> Decision:
        """`verified` says that the request passed the integrity check; `trouble` is the chance of no Accept."""
        if self.agenda:
            decision = self.agenda.popleft()
        elif self.story.chance(trouble):
            decision = self._refusal(request)
        else:
            eps_only = request.combined and self.story.chance(trouble)
            decision = Decision(Verdict.ACCEPT, self.story.pick((2, 16, 17, 18, 22)) if eps_only else None)
        if decision.verdict is not Verdict.ACCEPT or request.kind is Kind.ATTACH_REQUEST:
            return decision
        if request.kind is not Kind.TAU_REQUEST and not verified:  # 4.4.4.3
            return Decision(Verdict.REJECT, 9, plain=True)
        if not self.registered and request.origin in (None, Origin.EPS):
            return Decision(Verdict.REJECT, 10, plain=not verified)
        return decision

    def _refusal(self, request: Nas) -> Decision:
        story = self.story
        if story.chance(0.12):  # An outage, often long enough to exhaust the attempt counter.
            decision = story.pick((Decision(Verdict.SILENCE), Decision(Verdict.REJECT, 17, story.chance(0.5))))
            self.agenda.extend([decision] * story.pick((0, 0, 1, 4, 5)))
            return decision
        if story.chance(0.02):
            return Decision(Verdict.AUTHENTICATION_REJECT, plain=story.chance(0.5))
        if request.kind is Kind.TAU_REQUEST and self.registered and story.chance(0.04):
            return Decision(Verdict.DETACH)
        cause = 39 if request.type is Type.CSFB and story.chance(0.5) else story.pick(CAUSES)
        if request.kind is Kind.ATTACH_REQUEST and story.chance(0.1):
            cause = 19
        # Such a UE may ask again at once, and no service request shows its age: no log could tell it from a fault.
        if cause == 22 and self.profile.release == 8 and request.kind not in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST):
            cause = 17
        plain = cause not in (25, 78) and story.chance(0.35)  # 4.4.4.2
        return Decision(Verdict.REJECT, cause, plain, story.pick(T3346_VALUES) if cause == 22 else None)

    # Messages

    def reject(self, request: Nas, decision: Decision) -> Nas:
        kinds = {Kind.ATTACH_REQUEST: Kind.ATTACH_REJECT, Kind.TAU_REQUEST: Kind.TAU_REJECT}
        reject = Nas(kinds.get(request.kind, Kind.SERVICE_REJECT), cause=decision.cause, t3346=decision.t3346)
        if reject.kind is Kind.ATTACH_REJECT and self.story.chance(0.2):
            reject.t3402 = self.story.pick((30, 2 * MINUTE, 20 * MINUTE))
        if reject.kind is Kind.ATTACH_REJECT and reject.cause == 19:  # 5.5.1.2.5
            reject.pti, reject.esm_cause = 1, self.story.pick((INSUFFICIENT_RESOURCES,) * 3 + (27, 29, 30, 31, 38))
            if reject.esm_cause == INSUFFICIENT_RESOURCES and request.type is not Type.EMERGENCY:
                reject.back_off = self.story.pick((None, 30, 5 * MINUTE, HOUR))
        if reject.kind is Kind.SERVICE_REJECT and reject.cause == 39:
            reject.t3442 = decision.t3442 or self.story.pick((0, 30, 5 * MINUTE))
        self.in_step = False
        return reject

    def accept(self, request: Nas, cell: Cell, cs_cause: int | None) -> Nas:
        """5.5.1.2.4, 5.5.3.2.4 and their combined forms."""
        attach = request.kind is Kind.ATTACH_REQUEST
        accept = Nas(Kind.ATTACH_ACCEPT if attach else Kind.TAU_ACCEPT, Type.EPS)
        same_mme = self.guti is not None and request.guti == self.guti and self.guti.mme_code == cell.mme
        settled = self.in_step and same_mme and not attach
        if not settled or self.story.chance(self.guti_renewal):
            accept.guti = self._allocate_guti(cell)
        if not settled or cell.tai not in self.tai_list or self.story.chance(0.7):
            accept.tai_list = self._allocate_tai_list(cell)
        if cell.tai.plmn in self.equivalent_plmns:
            accept.eplmns = tuple(plmn for plmn in self.equivalent_plmns if plmn != cell.tai.plmn)
        if attach:
            accept.bearers = self.bearers = DEFAULT_BEARER
            self.pending_until = 0
        elif request.bearers is not None:
            self.bearers &= request.bearers
            pending = {SECOND_BEARER} if self.story.now < self.pending_until else set()
            accept.bearers = self.bearers | pending  # 9.9.2.1
        self._add_timers(request, accept, settled)
        may_keep_isr = request.origin is Origin.GPRS or self.isr and same_mme
        accept.isr = self.isr = (may_keep_isr and not attach and accept.t3324 is None
                                 and self.story.may(Liberty.ISR, 0.8))
        self._add_cs_result(request, accept, cell, cs_cause)
        self.registered = True
        self.in_step = settled and accept.guti is None and accept.tai_list is None
        return accept

    def _add_timers(self, request: Nas, accept: Nas, settled: bool) -> None:
        story = self.story
        accept.t3402 = self.t3402
        if request.type is not Type.PERIODIC or not settled or story.chance(0.5):  # 8.2.26.2
            accept.t3412 = self.t3412
            if self.profile.power_saving and story.chance(0.5):
                accept.t3412_extended = story.pick((30, 10 * MINUTE, 4 * HOUR))
        if request.t3324 is not None and story.chance(0.8):
            accept.t3324 = story.pick((2, MINUTE))
        if self.profile.service_gap:
            accept.t3447 = 10 * MINUTE
        accept.t3448 = self.t3448()

    def t3448(self) -> int | None:
        supported = self.profile.nb_iot and self.profile.release > 13
        return 2 * MINUTE if supported and self.story.chance(0.15) else None

    def _add_cs_result(self, request: Nas, accept: Nas, cell: Cell, cs_cause: int | None) -> None:
        if request.combined:
            accept.cause = cs_cause
            self.cs_attached = cs_cause is None
        elif request.type is not Type.PERIODIC:
            self.cs_attached = False
        if self.cs_attached:
            accept.type, accept.lai = Type.COMBINED, cell.tai
            if request.combined and request.tmsi is None or self.story.chance(0.3):
                accept.tmsi = self.story.new_number()

    def stray_answer(self, cell: Cell) -> Nas:
        """An answer to no request. The MME itself keeps nothing of it."""
        story = self.story
        if story.chance(0.4):
            return Nas(Kind.TAU_ACCEPT, Type.EPS, guti=self.new_guti(cell), tai_list=(cell.tai,),
                       t3412=story.pick(T3412_VALUES))
        cause = story.pick(CAUSES)
        return Nas(story.pick((Kind.TAU_REJECT, Kind.SERVICE_REJECT, Kind.ATTACH_REJECT)), cause=cause,
                   t3346=story.pick(T3346_VALUES) if cause == 22 else None)

    def guti_reallocation_command(self, cell: Cell) -> Nas:
        """5.4.1.2."""
        tai_list = self._allocate_tai_list(cell) if self.story.chance(0.5) else None
        self.in_step = False
        return Nas(Kind.GUTI_REALLOCATION_COMMAND, guti=self._allocate_guti(cell), tai_list=tai_list)

    def detach_request(self, keeps_eps: bool) -> Nas:
        """5.5.2.3.1. With `keeps_eps`, only the CS side is detached."""
        story = self.story
        if keeps_eps:
            self.cs_attached = False
            type_, cause = story.pick(((Type.IMSI_DETACH, None), (Type.REATTACH_NOT_REQUIRED, 2)))
            return Nas(Kind.DETACH_REQUEST, type_, cause)
        self.registered = False
        if self.wants_reattach or story.chance(0.3):  # The UE ignores a cause here.
            return Nas(Kind.DETACH_REQUEST, Type.REATTACH_REQUIRED, story.pick((None, None, 7, 11)))
        return Nas(Kind.DETACH_REQUEST, Type.REATTACH_NOT_REQUIRED, story.pick((None, 17, 22, *_TREATED)))

    def new_guti(self, cell: Cell) -> Guti:
        return Guti(cell.tai.plmn, MME_GROUP, cell.mme, 0xC0000000 | self.story.new_number())

    def _allocate_guti(self, cell: Cell) -> Guti:
        self.guti = self.new_guti(cell)
        return self.guti

    def _allocate_tai_list(self, cell: Cell) -> tuple[Tai, ...]:
        plmns = self.equivalent_plmns if cell.tai.plmn in self.equivalent_plmns else (cell.tai.plmn,)
        served = sorted({other.tai for other in self.story.cells if other.mme == cell.mme and other.tai.plmn in plmns})
        self.tai_list = tuple(tai for tai in served if tai == cell.tai or self.story.chance(0.4))
        return self.tai_list
