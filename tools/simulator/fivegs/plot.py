"""A walk through both systems that is steered into a fault. The simulator's plot.py explains the grades."""

from collections.abc import Iterator

from callflow.carriers.base import View

from ..deaf import DeafUe, Fit, margin
from ..events import HOUR, MINUTE, Cell, Event
from ..plot import Fault, Offence, levels_of
from ..story import FIRST_PLMN, Liberty
from .reactions import Refusal
from .requests import Procedure
from .script import Script, System, system_of
from .ue import DEFAULT_T3502, T3510, T3511, Keys, Profile
from .walk import Walk


class Plot(Walk):
    """It leaves the UE registered and idle in 5GS, with a PDU session, in a network with N26."""

    def __init__(self, seed: int, view: View, fault: Fault) -> None:
        story = Script(seed, frozenset(Liberty))
        # On NGAP, a UE that has deleted its 5G-GUTI and conceals its SUPI comes back as a stranger.
        super().__init__(story, Profile(conceals=view is not View.S1AP and story.chance(0.5)))
        self.view = view
        self.fault = fault
        self.offences: list[Offence] = []
        self.was_updated = True  # A failed registration would leave the UE in normal service (5.5.1.3.7).
        self.network.t3502 = story.pick((None, 2 * MINUTE, 30 * MINUTE))
        self.network.t3512 = story.pick((30 * MINUTE, HOUR))
        self.t3502 = self.network.t3502 or DEFAULT_T3502
        self.deaf = DeafUe(self.t3502, sees_radio=view is View.RRC)
        for _ in range(story.dice.randrange(4)):
            self.pause()
            story.pick((self.move, self.change_system, self.send_data, self.page, self.wait_for_timer))()
        self.wait(5)
        self.settle_in(System.FIVE_G)
        if self.ue.side.keys is Keys.MAPPED:  # Those would end with the registration.
            self.play.request_service()
            self.play.authenticate()
            self.play.release()

    # Time

    def idle(self, seconds: float) -> None:
        self.story.now += seconds

    def idle_less_than(self, seconds: float) -> None:
        """Stop short of a timer by more than the margin: often by little more, and often when a retry is due."""
        story, latest = self.story, seconds - margin(seconds) - 2
        self.idle(min(latest, story.pick((latest, T3511, T3510 + T3511, *[story.some_time(1, latest)] * 4))))

    def persist(self, pace: float) -> Iterator[int]:
        """Count from 1 to between 6 and 12, with a pause before each."""
        for number in range(1, self.story.dice.randint(6, 12) + 1):
            self.idle(pace)
            yield number

    # Steering

    def _cells(self, system: System) -> list[Cell]:
        return [cell for cell in self.story.cells if system_of(cell) is system and cell.tai.plmn == FIRST_PLMN]

    def settle_in(self, system: System) -> None:
        self.ue.move(self.story.pick(self._cells(system)))
        self.settle()
        self.idle(self.story.some_time(5, MINUTE))

    def leave_tai_list(self, system: System | None = None) -> None:
        ue = self.ue
        ue.move(self.story.pick([cell for cell in self._cells(system or ue.system)
                                 if system or cell.tai not in ue.side.tai_list]))
        self.was_updated = False

    def update(self) -> None:
        """Register in the way that the UE's state calls for, whatever forbids it."""
        if self.play.register():
            self.play.release()

    def use_service(self) -> None:
        if self.play.request_service():
            self.play.release()

    def will_reject(self, *causes: int, plain: bool = False, t3346: int | None = None) -> None:
        self.network.agenda.append(Refusal(self.story.pick(causes), plain, t3346))

    # Expectations

    def blame(self, grades: str | None = None, may_doubt: bool = False) -> None:
        """The last request was an offending one. `grades` replaces the fault's, and `may_doubt` allows a suspect."""
        levels = levels_of(grades or self.fault.grades, self.view, self._deaf_ue_fits)
        if may_doubt and "suspect" not in levels:
            levels += ("suspect",)
        self.offences.append(Offence(self.play.attempts[-1].event, self.fault.rule, levels))

    def expect_missing(self, event: Event, overdue: tuple[float, float]) -> None:
        """The answer to this event is overdue between these times after it."""
        levels = levels_of(self.fault.grades, self.view, self._deaf_ue_fits)
        self.offences.append(Offence(event, self.fault.rule, levels, overdue))

    def _deaf_ue_fits(self) -> Fit:
        """Whether a UE that missed the answer to the request before could have sent the last one."""
        before, last = self.play.attempts[-2:]
        since_request = last.event.time - before.event.time
        if before.plain_reject and self.deaf.sees_radio:  # It is in the log, and had no MAC that could fail.
            return Fit.NO
        if before.request.procedure is Procedure.SERVICE:  # No timer follows a failed service request (5.6.1.7).
            return Fit.NO if self.deaf.sees_radio else Fit.YES
        if last.request.procedure is Procedure.SERVICE:
            return self.deaf.act_before_retry(since_request) if self.was_updated else Fit.NO
        if last.event.cell != before.event.cell:  # A new TA ends the wait, but no retry may be overdue.
            return self.deaf.act_before_retry(since_request)
        return self.deaf.retry(since_request, last.event.time - before.released)
