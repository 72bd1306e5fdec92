"""UEs that break one rule again and again, at any pace, as real ones do. Each message must get its finding."""

from collections.abc import Callable

from ..events import HOUR, MINUTE, Kind
from ..plot import Plot, fault
from ..ue import DEFAULT_T3402, MAX_ATTEMPTS, NORMAL, T3411, Update
from .ue import act_as_if_registered, detach, fail_repeatedly

RETURNS_BY_HAND = 2  # A person may explain this many returns within seconds, and no more.


def _pace(plot: Plot) -> float:
    """From 1 to 120 s, and often the pace of a UE that hears nothing."""
    story = plot.story
    return story.pick((T3411, NORMAL.t3430 + T3411)) if story.chance(0.3) else story.some_time(1, 2 * MINUTE)


def _storm(plot: Plot, kind: Kind, request: Callable[[], None]) -> None:
    plot.will_reject(22, t3346=HOUR)
    request()
    for _ in plot.persist(_pace(plot)):
        plot.will_reject(22, t3346=HOUR)
        plot.blame(kind)
        request()


@fault("VS VS S S", "t3346_tau")
def storm_of_updates(plot: Plot) -> None:
    if plot.story.chance(0.5):
        plot.leave_tai_list()
    _storm(plot, Kind.TAU_REQUEST, plot.update)


@fault("VS VS S S", "t3346_attach")
def storm_of_attaches(plot: Plot) -> None:
    plot.will_reject(10)
    plot.update()
    _storm(plot, Kind.ATTACH_REQUEST, plot.play.register)


@fault("D D S S", "t3346_service")
def storm_of_service_requests(plot: Plot) -> None:
    _storm(plot, Kind.SERVICE_REQUEST, plot.request_service)


@fault("S S - -", "t3402_early")
def storm_during_t3402(plot: Plot) -> None:
    fail_repeatedly(plot, MAX_ATTEMPTS)
    for _ in plot.persist(min(_pace(plot), (plot.mme.t3402 or DEFAULT_T3402) / 2)):
        plot.will_reject(17)
        plot.blame(Kind.TAU_REQUEST)
        plot.update()


def _keep_coming_back(plot: Plot, proof: str, *causes: int) -> None:
    """Within seconds, the third return has the grades of `proof`. Minutes apart, a person may be behind each."""
    cause, hasty = plot.story.pick(causes), plot.story.chance(0.7)
    plot.will_reject(cause)
    plot.update()
    for number in plot.persist(plot.story.some_time(0.5, 3) if hasty else plot.story.some_time(2 * MINUTE, 4 * MINUTE)):
        plot.will_reject(cause)
        plot.blame(Kind.TAU_REQUEST if plot.ue.registered else Kind.ATTACH_REQUEST,
                   proof if hasty and number > RETURNS_BY_HAND else None)
        plot.play.register()


@fault("S S - -", "forbidden_ta")
def storm_in_forbidden_ta(plot: Plot) -> None:
    _keep_coming_back(plot, "V V - -", 12, 13, 15)


@fault("S S - -", "forbidden_plmn")
def storm_in_forbidden_plmn(plot: Plot) -> None:
    _keep_coming_back(plot, "V V - -", 11, 14)


@fault("S S S -", "usim_invalid")
def storm_with_invalid_usim(plot: Plot) -> None:
    _keep_coming_back(plot, "V V V -", 3, 6, 7, 8)


@fault("V V - -", "periodic_early")
def storm_of_periodic_updates(plot: Plot) -> None:
    plot.mme.guti_renewal = 1  # Each Complete proves that its Accept arrived.
    plot.update()
    for _ in plot.persist(_pace(plot)):
        plot.ue.update = Update.PERIODIC
        plot.blame(Kind.TAU_REQUEST)
        plot.play.register()


@fault("VS VS - -", "not_registered")
def storm_after_detach(plot: Plot) -> None:
    detach(plot)
    for _ in plot.persist(_pace(plot)):
        act_as_if_registered(plot)
