"""UEs that break a rule in 5GS or between the systems: once, or again and again."""

from collections.abc import Callable

from callflow.carriers.base import View

from ..events import HOUR, MINUTE
from ..plot import Fault, fault
from ..ue import MAX_ATTEMPTS, Update
from .plot import Plot
from .procedures import T3550
from .reactions import PLMN_CAUSES, TA_CAUSES, USIM_CAUSES, Refusal
from .script import System
from .ue import DEFAULT_T3502, T3510, T3511

PLAIN_T3346 = 15 * MINUTE  # The least that a UE draws after a plain #22.
RETURNS_BY_HAND = 2  # A person may explain this many returns within seconds, and no more.


# T3346

def _back_off(plot: Plot, request: Callable[[], None]) -> None:
    seconds = plot.story.pick((30, 2 * MINUTE, 5 * MINUTE, 14 * MINUTE, 20 * MINUTE, HOUR))
    plain = plot.story.chance(0.3)
    plot.will_reject(22, plain=plain, t3346=seconds)
    request()
    plot.idle_less_than(min(seconds, PLAIN_T3346) if plain or plot.view is View.NAS_STRIPPED else seconds)


def _storm(plot: Plot, request: Callable[[], None]) -> None:
    """At a pace of 1 to 120 s, and often at that of a UE that hears nothing."""
    story = plot.story
    plot.will_reject(22, t3346=HOUR)
    request()
    pace = story.pick((T3511, T3510 + T3511)) if story.chance(0.3) else story.some_time(1, 2 * MINUTE)
    for number in plot.persist(pace):
        plot.will_reject(22, t3346=HOUR)
        request()
        plot.blame(may_doubt=number < MAX_ATTEMPTS)  # The plugin counts only the failures that it sees.


def _lose_registration(plot: Plot) -> None:
    plot.will_reject(10)
    plot.update()


@fault("D D S S")
def t3346_registration(plot: Plot) -> None:
    if plot.story.chance(0.4):
        plot.leave_tai_list()
    _back_off(plot, plot.use_service if plot.was_updated and plot.story.chance(0.3) else plot.update)
    plot.update()
    plot.blame()


@fault("D D S S", "t3346_registration")
def initial_registration_during_t3346(plot: Plot) -> None:
    _lose_registration(plot)
    _back_off(plot, plot.update)
    plot.update()
    plot.blame()


@fault("V V S S", "t3346_registration")  # The Deregistration Accept shows that the UE heard.
def registration_after_congested_deregistration(plot: Plot) -> None:
    plot.play.request_service()
    plot.connected.order_deregistration(Refusal(22, t3346=5 * MINUTE), again=False)
    plot.idle_less_than(5 * MINUTE)
    plot.update()
    plot.blame()


@fault("D D S S", "t3346_registration")
def storm_of_registrations(plot: Plot) -> None:
    if plot.story.chance(0.3):
        _lose_registration(plot)
    elif plot.story.chance(0.5):
        plot.leave_tai_list()
    _storm(plot, plot.update)


@fault("VS D S S")
def t3346_service(plot: Plot) -> None:
    _back_off(plot, plot.story.pick((plot.use_service, plot.update)))
    plot.use_service()
    plot.blame()


@fault("D D S S", "t3346_service")
def storm_of_service_requests(plot: Plot) -> None:
    _storm(plot, plot.use_service)


def _flee_to(plot: Plot, system: System) -> None:
    _back_off(plot, plot.story.pick((plot.update, plot.update, plot.use_service)))
    plot.leave_tai_list(system)
    plot.update()
    plot.blame()


@fault("D VS S S", "t3346_tau")
def tau_during_t3346_of_5gs(plot: Plot) -> None:
    _flee_to(plot, System.EPS)


@fault("D VS S S", "t3346_registration")
def registration_during_t3346_of_eps(plot: Plot) -> None:
    plot.settle_in(System.EPS)
    _flee_to(plot, System.FIVE_G)


# Retries and the periodic timer

def _fail_repeatedly(plot: Plot, failures: int) -> None:
    plot.leave_tai_list()  # That leaves the UE in ATTEMPTING-REGISTRATION-UPDATE, where its own triggers must wait.
    for failure in range(failures):
        plot.idle(T3511 if failure else 0)
        plot.will_reject(65, plain=plot.story.chance(0.3))
        plot.update()


@fault("S S S S")  # A moment in another TA, which no capture need show, ends T3511 and T3502.
def t3411_early(plot: Plot) -> None:
    _fail_repeatedly(plot, plot.story.dice.randrange(1, MAX_ATTEMPTS))
    plot.idle_less_than(T3511)
    plot.update()
    plot.blame()


@fault("S S SN SN")
def t3402_early(plot: Plot) -> None:
    _fail_repeatedly(plot, MAX_ATTEMPTS)
    plot.idle_less_than(min(plot.t3502, DEFAULT_T3502))  # 5.3.8 grants the value for the registration area.
    plot.update()
    plot.blame()


@fault("V V VS S")  # The Complete shows that the Accept arrived, and the next NAS COUNT leaves no room for another.
def periodic_early(plot: Plot) -> None:
    plot.update()
    plot.idle_less_than(plot.network.t3512)
    plot.ue.registration.update = Update.PERIODIC
    plot.update()
    plot.blame()


# After a reject or a deregistration

def _come_back(plot: Plot, *causes: int) -> None:
    """Once, a person can explain it: a power cycle or a manual selection."""
    plot.will_reject(*causes)
    plot.story.pick((plot.update, plot.update, plot.use_service))()
    plot.idle_less_than(20 * MINUTE)
    plot.update()
    plot.blame()


def _keep_coming_back(plot: Plot, proof: str, *causes: int) -> None:
    """Within seconds, the third return has the grades of `proof`."""
    cause = plot.story.pick(causes)
    plot.will_reject(cause)
    plot.update()
    for number in plot.persist(plot.story.some_time(0.5, 3)):
        plot.will_reject(cause)
        plot.update()
        plot.blame(proof if number > RETURNS_BY_HAND else None)


@fault("S S S -")
def usim_invalid(plot: Plot) -> None:
    _come_back(plot, *USIM_CAUSES)


@fault("S S - -")
def forbidden_plmn(plot: Plot) -> None:
    _come_back(plot, *PLMN_CAUSES)


@fault("S S - -")
def forbidden_ta(plot: Plot) -> None:
    _come_back(plot, *TA_CAUSES)


@fault("S S - -", "forbidden_ta")
def storm_in_forbidden_ta(plot: Plot) -> None:
    _keep_coming_back(plot, "V V - -", *TA_CAUSES)


@fault("S S - -", "forbidden_plmn")
def storm_in_forbidden_plmn(plot: Plot) -> None:
    _keep_coming_back(plot, "V V - -", *PLMN_CAUSES)


@fault("VS V VS VS")  # A UE that missed the reject may have lost power, and its keys with it.
def deleted_identity(plot: Plot) -> None:
    guti = plot.ue.side.guti
    plot.will_reject(9, plain=plot.story.chance(0.5))
    plot.story.pick((plot.update, plot.use_service))()
    plot.idle_less_than(MINUTE)
    plot.ue.side.guti = guti
    plot.update()
    plot.blame()


def _act_as_if_registered(plot: Plot) -> None:
    plot.idle_less_than(10 * MINUTE)
    plot.ue.registration.registered = True
    plot.will_reject(10)
    plot.story.pick((plot.update, plot.use_service))()
    plot.blame()


@fault("VS VS VS S")
def not_registered(plot: Plot) -> None:
    _lose_registration(plot)
    _act_as_if_registered(plot)


@fault("V V - -", "not_registered")
def request_after_deregistration(plot: Plot) -> None:
    if plot.story.chance(0.5):
        plot.play.deregister(switch_off=False)
    else:
        plot.play.request_service()
        plot.connected.order_deregistration(Refusal(None), again=True)
    _act_as_if_registered(plot)


@fault("S S S S")  # Each Accept may have failed its integrity check.
def complete_missing(plot: Plot) -> None:
    plot.play.completes = False
    plot.update()
    accept = next(event for event in plot.story.events
                  if event.time > plot.play.attempts[-1].event.time and "registration_accept" in (event.remark or ""))
    plot.expect_missing(accept, overdue=(T3550, 5 * T3550 + 1))


FAULTS = tuple(value for value in list(globals().values()) if isinstance(value, Fault))


def plant(seed: int, view: View, name: str | None = None) -> tuple[Plot, Fault]:
    """The fault of that name or else the one that the seed picks, among those that the view can show."""
    visible = [each for each in FAULTS if each.shows_in(view)]
    chosen = next((each for each in visible if each.name == name), visible[seed % len(visible)])
    plot = Plot(seed, view, chosen)
    chosen.plant(plot)
    return plot, chosen
