"""A walk that is steered into a fault, and the findings that it must get.

A plot opens with a random stretch in which the network accepts everything. No liberty is taken and nothing is lost,
so that nothing in the capture excuses the fault.

Grades are a word for each view, in the order of View: S1AP, a log with RRC, NAS alone, and NAS without its header.
V is a violation, S a suspect and N a note. D is a violation unless a deaf UE could have done the same, and then a
suspect. Two letters allow either level. A dash is a view in which the fault is not planted.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from callflow.carriers.base import View

from . import sessions
from .connection import Connection
from .deaf import DeafUe, Fit, margin
from .events import MINUTE, Cell, Event, Kind, Step
from .mme import SECOND_BEARER, Decision, Verdict
from .story import FIRST_PLMN, Liberty, Story
from .ue import DEFAULT_T3402, NORMAL, T3411, Access, Profile, Update
from .walk import Walk

LEVELS = ("violation", "suspect", "note")
_GRADES = {"V": ("violation",), "S": ("suspect",), "N": ("note",)}
_GRADES_BY_FIT = {Fit.NO: ("violation",), Fit.BORDERLINE: ("violation", "suspect"), Fit.YES: ("suspect",)}
_REQUESTS = (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST)


class Offence(NamedTuple):
    """For something missing, `overdue` gives the earliest and the latest deadline, in seconds after the event."""

    event: Event
    rule: str
    levels: tuple[str, ...]
    overdue: tuple[float, float] | None = None


class Charge(NamedTuple):
    """An offence that is yet to happen."""

    kind: Kind
    grades: str
    rule: str
    overdue: tuple[float, float] | None
    changes: dict[str, Any]


class Fault(NamedTuple):
    plant: Callable[[Any], None]  # Takes the Plot of its own system.
    grades: str
    rule: str
    cs_ps: bool | None

    @property
    def name(self) -> str:
        return self.plant.__name__

    def shows_in(self, view: View) -> bool:
        return _word(self.grades, view) != "-"


def _word(grades: str, view: View) -> str:
    return grades.split()[list(View).index(view)]


def levels_of(grades: str, view: View, deaf_ue_fits: Callable[[], Fit]) -> tuple[str, ...]:
    word = _word(grades, view)
    if word == "D":
        return _GRADES_BY_FIT[deaf_ue_fits()]
    return tuple(level for letter in word for level in _GRADES[letter])


def fault(grades: str, rule: str | None = None,
          cs_ps: bool | None = None) -> Callable[[Callable[[Any], None]], Fault]:
    """Make a function a fault. Its name is the rule that must fire, unless another is given."""
    return lambda plant: Fault(plant, grades, rule or plant.__name__, cs_ps)


class Plot(Walk):
    def __init__(self, seed: int, view: View, fault: Fault) -> None:
        story = Story(seed, frozenset(Liberty))
        super().__init__(story, Profile(cs_ps=story.chance(0.5) if fault.cs_ps is None else fault.cs_ps))
        self.view = view
        self.fault = fault
        self.charges: deque[Charge] = deque()
        self.offences: list[Offence] = []
        self.was_updated = True  # A failed TAU would leave the UE in normal service (5.5.3.2.6, item 3).
        self.mme.t3402 = story.pick((None, 2 * MINUTE, 30 * MINUTE))
        self.mme.t3412 = story.pick((30 * MINUTE, 54 * MINUTE, 186 * MINUTE))
        self.deaf = DeafUe(self.mme.t3402 or DEFAULT_T3402, sees_radio=view is View.RRC)
        self.play.tamper = self.tamper
        self._open()

    def _open(self) -> None:
        story = self.story
        for _ in range(story.dice.randrange(4)):
            self.pause()
            story.pick((self.move, self.send_data, self.page, self.change_settings, self.wait_for_timer))()
        self.wait(5)
        self.ue.move(story.pick([cell for cell in story.cells if cell.tai.plmn == FIRST_PLMN and not cell.csg]))
        self.settle()
        self.play.lively = False
        self.idle(story.some_time(5, MINUTE))

    # Time

    def idle(self, seconds: float) -> None:
        self.story.now += seconds

    def less_than(self, seconds: float) -> float:
        """A time short of a timer by more than the margin: often by little more, and often when a retry is due."""
        story, latest = self.story, seconds - margin(seconds) - 1
        if story.chance(0.2):
            return latest
        return min(latest, story.pick((T3411, NORMAL.t3430 + T3411))) if story.chance(0.2) else story.some_time(
            1, latest)

    def idle_less_than(self, seconds: float) -> float:
        pause = self.less_than(seconds)
        self.idle(pause)
        return pause

    def persist(self, pace: float) -> Iterator[int]:
        """Count from 1 to between 6 and 12, with a pause before each: steady, or varying by a fifth."""
        jitter = self.story.pick((0, 0.2))
        for number in range(1, self.story.dice.randint(6, 12) + 1):
            self.idle(pace * (1 - jitter * self.story.dice.random()))
            yield number

    # Steering

    def unlisted_cells(self) -> list[Cell]:
        ue = self.ue
        return [cell for cell in self.story.cells
                if cell.tai.plmn == ue.plmn and cell.tai not in ue.tai_list and not cell.csg and ue.suitable(cell)]

    def leave_tai_list(self) -> None:
        self.ue.move(self.story.pick(self.unlisted_cells()))
        self.was_updated = False

    def update(self) -> None:
        self.ue.update = Update.NORMAL
        self.play.register()

    def request_service(self) -> None:
        self.play.request_service(Access.DATA)

    def connect_for(self, errand: Callable[[Connection], None]) -> None:
        """Run something in connected mode, with no PDN connection but the attach's."""
        def from_scratch(link: Connection) -> None:
            if SECOND_BEARER in self.mme.bearers:
                sessions.add_or_remove_pdn(link, trouble=0)
            errand(link)

        self.play.errand = from_scratch
        self.request_service()

    def will_reject(self, *causes: int, plain: bool = False, t3346: int | None = None) -> None:
        self.mme.agenda.append(Decision(Verdict.REJECT, self.story.pick(causes), plain, t3346))

    # Expectations

    def blame(self, kind: Kind, grades: str | None = None, overdue: tuple[float, float] | None = None,
              rule: str | None = None, **changes: Any) -> None:
        """Make the next message of this kind an offending one, with these changes. Several wait their turn.

        `grades` and `rule` replace the fault's own.
        """
        self.charges.append(Charge(kind, grades or self.fault.grades, rule or self.fault.rule, overdue, changes))

    def tamper(self, event: Event) -> None:
        if not self.charges or not event.nas or event.nas.kind is not self.charges[0].kind:
            return
        _, grades, rule, overdue, changes = self.charges.popleft()
        for name, value in changes.items():
            setattr(event.nas, name, value)
        levels = levels_of(grades, self.view, lambda: self._deaf_ue_fits(event))
        self.story.remark(event.cell, f"the fault, a {' or '.join(levels)} of {rule}:")
        self.offences.append(Offence(event, rule, levels, overdue))

    def end_at_fault(self) -> None:
        """Drop what followed the last offending message, in which its receiver took it for a good one."""
        while self.story.events[-1] is not self.offences[-1].event:
            self.story.events.pop()

    def _deaf_ue_fits(self, event: Event) -> Fit:
        """Whether a UE that missed the answer to its last request could have sent this one."""
        request, release = (next(past for past in reversed(self.story.events) if past.step is step)
                            for step in (Step.INITIAL, Step.RELEASE))
        assert request.nas and event.nas
        since_request = event.time - request.time
        if request.nas.kind not in _REQUESTS:  # No timer follows a failed service request (5.6.1.6 b).
            return Fit.NO if self.deaf.sees_radio else Fit.YES
        if event.nas.kind not in _REQUESTS:
            return self.deaf.act_before_retry(since_request) if self.was_updated else Fit.NO
        if event.cell.tai != request.cell.tai:  # 5.5.3.2.6 e: a new TA ends the wait, but no retry may be overdue.
            return self.deaf.act_before_retry(since_request)
        return self.deaf.retry(since_request, event.time - release.time)
