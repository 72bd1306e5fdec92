"""Stories with one fault planted in them, and the finding that each must get.

A story opens with a random stretch in which the network accepts everything. No liberty is taken and nothing is lost,
so that nothing in the capture excuses the fault.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from callflow.carriers.base import View

from .events import DEACTIVATED, HOUR, MINUTE, NO_KEY, Cell, Event, Header, Kind, Nas, Type
from .mme import Decision, Verdict
from .procedures import Procedures
from .story import FIRST_PLMN, Liberty, Story
from .ue import COVERAGE_ENHANCED, DEFAULT_T3402, MAX_ATTEMPTS, NB_S1, NORMAL, T3411, Access, Profile, Update
from .walk import Walk

PLAIN_T3346 = 15 * MINUTE  # The least that a UE draws after a plain #22.
T3450_SENDINGS = 5

# A UE that never heard the reject retries T3411 or T3402 after the release or after T3430, or later by tries that
# failed unseen. Such a retry has an excuse.
_UNHEARD_RETRIES = [timeout + wait for timeout in (0, *(mode.t3430 for mode in (NORMAL, COVERAGE_ENHANCED, NB_S1)))
                    for wait in (T3411, 2 * T3411, 3 * T3411, 4 * T3411, DEFAULT_T3402)]


def margin(seconds: float) -> float:
    """What the plugin allows on a timer by default."""
    return max(2, 0.02 * seconds)


class Offence(NamedTuple):
    """For something missing, `overdue` gives the earliest and the latest deadline, in seconds after the event."""

    event: Event
    overdue: tuple[float, float] | None = None


class Plot(Walk):
    """A walk that is steered."""

    def __init__(self, seed: int, view: View, cs_ps: bool | None) -> None:
        story = Story(seed, frozenset(Liberty))
        super().__init__(story, Profile(cs_ps=story.chance(0.5) if cs_ps is None else cs_ps))
        self.view = view
        self.offence: Offence | None = None
        self.mme.t3402 = story.pick((None, 2 * MINUTE, 30 * MINUTE))
        self.mme.t3412 = story.pick((30 * MINUTE, 54 * MINUTE, 186 * MINUTE))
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

    def idle(self, seconds: float) -> None:
        self.story.now += seconds

    def idle_less_than(self, seconds: float) -> float:
        """Stop short of a timer by more than the margin, and often by little more. Returns the pause."""
        latest = seconds - margin(seconds) - 1
        while True:
            pause = latest if self.story.chance(0.2) else self.story.some_time(1, latest)
            if seconds == T3411 or all(abs(pause - retry) > 4 + margin(retry) for retry in _UNHEARD_RETRIES):
                self.idle(pause)
                return pause

    def unlisted_cells(self) -> list[Cell]:
        ue = self.ue
        return [cell for cell in self.story.cells
                if cell.tai.plmn == ue.plmn and cell.tai not in ue.tai_list and not cell.csg and ue.suitable(cell)]

    def leave_tai_list(self) -> None:
        self.ue.move(self.story.pick(self.unlisted_cells()))

    def update(self) -> None:
        self.ue.update = Update.NORMAL
        self.play.register()

    def request_service(self) -> None:
        self.play.request_service(Access.DATA)

    def will_reject(self, *causes: int, plain: bool = False, t3346: int | None = None) -> None:
        self.mme.agenda.append(Decision(Verdict.REJECT, self.story.pick(causes), plain, t3346))

    def blame(self, kind: Kind, overdue: tuple[float, float] | None = None, **changes: Any) -> None:
        """Make the next message of this kind the offending one, with these changes."""
        def tamper(event: Event) -> None:
            if event.nas and event.nas.kind is kind and self.offence is None:
                for name, value in changes.items():
                    setattr(event.nas, name, value)
                self.story.remark(event.cell, "the fault:")
                self.offence = Offence(event, overdue)
        self.play.tamper = tamper


# The UE's faults

def _ignore_t3346(plot: Plot, request: Callable[[], None]) -> float:
    seconds = plot.story.pick((30, 2 * MINUTE, 5 * MINUTE, 14 * MINUTE, 20 * MINUTE, HOUR))
    plain = plot.story.chance(0.3)
    plot.will_reject(22, plain=plain, t3346=seconds)
    request()
    return plot.idle_less_than(min(seconds, PLAIN_T3346) if plain or plot.view is View.NAS_STRIPPED else seconds)


def t3346_tau(plot: Plot) -> None:
    # On S1AP nothing shows that a Service Reject arrived.
    by_service = plot.view is not View.S1AP and plot.story.chance(0.3)
    pause = _ignore_t3346(plot, plot.request_service if by_service else plot.update)
    if plot.story.chance(0.3) and pause > NB_S1.t3430 + 3 * T3411:  # Once T3430 is over, a new TA is no excuse.
        plot.leave_tai_list()
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


def t3346_attach(plot: Plot) -> None:
    plot.will_reject(9, 10)
    plot.update()
    _ignore_t3346(plot, plot.play.register)
    plot.blame(Kind.ATTACH_REQUEST)
    plot.play.register()


def t3346_service(plot: Plot) -> None:
    _ignore_t3346(plot, plot.request_service)
    plot.blame(Kind.SERVICE_REQUEST)
    plot.request_service()


def t3442_csfb(plot: Plot) -> None:
    plot.mme.agenda.append(Decision(Verdict.REJECT, 39, t3442=5 * MINUTE))
    plot.play.request_service(Access.CSFB)
    plot.idle_less_than(5 * MINUTE)
    plot.blame(Kind.EXTENDED_SERVICE_REQUEST)
    plot.play.request_service(Access.CSFB)


def _retry_early(plot: Plot, failures: int, wait: float) -> None:
    plot.leave_tai_list()  # That leaves the UE in ATTEMPTING-TO-UPDATE, where its own triggers must wait.
    for failure in range(failures):
        plot.idle(T3411 if failure else 0)
        plot.will_reject(17, plain=plot.story.chance(0.3))
        plot.update()
    plot.idle_less_than(wait)
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


def t3411_early(plot: Plot) -> None:
    _retry_early(plot, plot.story.dice.randrange(1, MAX_ATTEMPTS), T3411)


def t3402_early(plot: Plot) -> None:
    _retry_early(plot, MAX_ATTEMPTS, plot.mme.t3402 or DEFAULT_T3402)


def periodic_early(plot: Plot) -> None:
    plot.update()
    plot.idle_less_than(plot.mme.t3412)
    plot.ue.update = Update.PERIODIC
    plot.blame(Kind.TAU_REQUEST)
    plot.play.register()


def _come_back(plot: Plot, *causes: int) -> None:
    plot.will_reject(*causes)
    plot.story.pick((plot.update, plot.update, plot.request_service) if 14 not in causes else (plot.update,))()
    plot.idle_less_than(20 * MINUTE)
    plot.blame(Kind.TAU_REQUEST if plot.ue.registered else Kind.ATTACH_REQUEST)
    plot.play.register()


def usim_invalid(plot: Plot) -> None:
    _come_back(plot, 3, 6, 7, 8)


def forbidden_plmn(plot: Plot) -> None:
    _come_back(plot, plot.story.pick((11, 14, 35)))


def forbidden_ta(plot: Plot) -> None:
    _come_back(plot, 12, 13, 15)


def deleted_identity(plot: Plot) -> None:
    guti = plot.ue.guti
    plot.will_reject(9, plain=plot.story.chance(0.5))
    plot.story.pick((plot.update, plot.request_service))()
    plot.idle_less_than(MINUTE)
    plot.ue.guti = guti
    plot.blame(Kind.ATTACH_REQUEST)
    plot.play.register()


def not_registered(plot: Plot) -> None:
    ue, bearers = plot.ue, plot.ue.bearers
    plot.will_reject(10, 40)
    plot.update()
    plot.idle_less_than(MINUTE)
    ue.registered, ue.bearers, plot.mme.registered = True, bearers, False
    kind, request = plot.story.pick(((Kind.TAU_REQUEST, plot.update), (Kind.SERVICE_REQUEST, plot.request_service)))
    plot.blame(kind)
    request()
    plot.settle()


def update_type(plot: Plot) -> None:
    plot.will_reject(13, 15)
    plot.update()
    plot.idle_less_than(MINUTE)
    plot.leave_tai_list()
    plot.blame(Kind.TAU_REQUEST, type=Type.COMBINED)
    plot.update()


class _NeverCompletes(Procedures):
    def complete(self, accept: Nas, complete: Nas) -> None:
        """5.5.3.2.7 c."""
        for _ in range(T3450_SENDINGS - 1):
            self.story.now += NORMAL.t3450
            self.link.downlink(replace(accept))
        self.story.now += NORMAL.t3450


def complete_missing(plot: Plot) -> None:
    plot.play = _NeverCompletes(plot.ue, plot.mme)
    plot.play.lively = False
    plot.mme.guti_renewal = 1
    plot.blame(Kind.TAU_ACCEPT, overdue=(NORMAL.t3450, T3450_SENDINGS * NORMAL.t3450))
    plot.update()


def stale_guti(plot: Plot) -> None:
    old = plot.ue.guti
    plot.mme.guti_renewal = 1
    plot.update()
    plot.idle_less_than(10 * MINUTE)
    plot.ue.guti = old
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


def request_protection(plot: Plot) -> None:
    plot.mme.context = None  # The request fails its check, so the MME authenticates.
    changes: dict[str, Any] = plot.story.pick(({"header": Header.PLAIN}, {"header": Header.CIPHERED}, {"ksi": NO_KEY}))
    plot.blame(Kind.TAU_REQUEST, **changes)
    plot.update()


def request_ie(plot: Plot) -> None:
    plot.blame(Kind.TAU_REQUEST, capability=False)
    plot.update()


def tau_skipped(plot: Plot) -> None:
    cell = plot.story.pick(plot.unlisted_cells())
    plot.ue.tai_list += (cell.tai,)
    plot.ue.move(cell._replace(mme=plot.ue.cell.mme))  # The S-TMSI leads the eNodeB to the UE's own MME.
    plot.blame(Kind.SERVICE_REQUEST)
    plot.request_service()


# The network's faults

def _spoil_answer(plot: Plot, kind: Kind, **changes: Any) -> None:
    plot.blame(kind, **changes)
    plot.update()
    plot.wait(MINUTE)


def t3346_missing(plot: Plot) -> None:
    plot.will_reject(22, plain=plot.story.chance(0.3))
    _spoil_answer(plot, Kind.TAU_REJECT, t3346=plot.story.pick((None, 0, DEACTIVATED)))


def reject_discarded(plot: Plot) -> None:
    plot.will_reject(25, plain=True)
    _spoil_answer(plot, Kind.TAU_REJECT)


def congestion_priority(plot: Plot) -> None:
    plot.will_reject(22, t3346=MINUTE)
    plot.blame(Kind.TAU_REJECT)
    plot.play.register(Access.EMERGENCY)


def accept_unprotected(plot: Plot) -> None:
    _spoil_answer(plot, Kind.TAU_ACCEPT, header=Header.PLAIN, guti=None, tmsi=None)


def accept_ie(plot: Plot) -> None:
    eps_only_without_cause = {"type": Type.EPS, "lai": None, "tmsi": None}
    changes: dict[str, Any] = plot.story.pick(({"t3412": None}, {"t3324": MINUTE}, eps_only_without_cause))
    _spoil_answer(plot, Kind.TAU_ACCEPT, **changes)


def bearer_status(plot: Plot) -> None:
    plot.ue.bearer_dropped = True  # That puts the bearer status in the request.
    _spoil_answer(plot, Kind.TAU_ACCEPT, bearers=plot.story.pick((None, plot.ue.bearers | {9})))


def tai_not_listed(plot: Plot) -> None:
    _spoil_answer(plot, Kind.TAU_ACCEPT, tai_list=(plot.ue.cell.tai._replace(tac=99),))


def no_answer(plot: Plot) -> None:
    plot.mme.agenda.append(Decision(Verdict.SILENCE))
    plot.blame(Kind.TAU_REQUEST, overdue=(NORMAL.t3430, NORMAL.t3430 + margin(NORMAL.t3430)))
    plot.update()
    plot.wait(MINUTE)


class Fault(NamedTuple):
    """`grades` has a word for each view, in the order of View, with the levels that the finding may have there.

    V is violation, S suspect and N note. A dash is a view that cannot show the fault.
    """

    plant: Callable[[Plot], None]
    grades: str
    cs_ps: bool | None = None

    @property
    def rule(self) -> str:
        return self.plant.__name__

    def levels(self, view: View) -> list[str]:
        word = self.grades.split()[list(View).index(view)]
        return [level for level in ("violation", "suspect", "note") if level[0].upper() in word]


FAULTS = (
    Fault(t3346_tau, "V V S S"),
    Fault(t3346_attach, "S S S S"),
    Fault(t3346_service, "VS V S S"),
    Fault(t3442_csfb, "S S S S", cs_ps=True),
    Fault(t3411_early, "S S SN SN"),
    Fault(t3402_early, "SN S SN SN"),
    Fault(periodic_early, "VS VS S S"),
    Fault(usim_invalid, "S S S -"),
    Fault(forbidden_plmn, "S S - -"),
    Fault(forbidden_ta, "S S - -"),
    Fault(deleted_identity, "VS V VS VS"),
    Fault(not_registered, "VS V VS VS"),
    Fault(update_type, "S S S S", cs_ps=True),
    Fault(complete_missing, "S VS S S"),
    Fault(stale_guti, "SN S SN SN"),
    Fault(request_protection, "V V S -"),
    Fault(request_ie, "V V V V"),
    Fault(tau_skipped, "S S - -"),
    Fault(t3346_missing, "S S S S"),
    Fault(reject_discarded, "VS VS VS -"),
    Fault(congestion_priority, "N N - -"),
    Fault(accept_unprotected, "V VS VS -"),
    Fault(accept_ie, "VS VS VS VS", cs_ps=True),
    Fault(bearer_status, "V V S S"),
    Fault(tai_not_listed, "N N - -"),
    Fault(no_answer, "SN SN SN SN"),
)


def plant(seed: int, view: View) -> tuple[Plot, Fault]:
    """The seed picks the fault, among those that the view can show."""
    visible = [fault for fault in FAULTS if fault.levels(view)]
    fault = visible[seed % len(visible)]
    plot = Plot(seed, view, fault.cs_ps)
    fault.plant(plot)
    return plot, fault
