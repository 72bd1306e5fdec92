"""UEs that ask for service or for a PDN connection while T3325 or T3396 runs, once or again and again."""

from .. import sessions
from ..connection import Connection
from ..events import HOUR, INSUFFICIENT_RESOURCES, MINUTE, Kind
from ..mme import Decision, Verdict
from ..plot import Plot, fault
from ..ue import MAX_ATTEMPTS, T3325, Timer


def _request_in_vain(plot: Plot) -> None:
    plot.mme.agenda.append(Decision(Verdict.SILENCE))
    plot.request_service()


def _start_t3325(plot: Plot) -> None:
    for _ in range(MAX_ATTEMPTS):
        plot.idle(plot.story.some_time(0.1, 10))
        _request_in_vain(plot)


def _t3325_left(plot: Plot) -> float:
    return plot.ue.timers[Timer.T3325] - plot.story.now


# A request that ends in a radio failure does not count (5.6.1.6 b), and no capture need show one. NAS alone does not
# show whether a request succeeded.
@fault("S S - -")
def t3325_service(plot: Plot) -> None:
    _start_t3325(plot)
    plot.idle_less_than(_t3325_left(plot))
    plot.blame(Kind.SERVICE_REQUEST)
    plot.request_service()


@fault("S S - -", "t3325_service")
def storm_during_t3325(plot: Plot) -> None:
    _start_t3325(plot)
    for _ in plot.persist(plot.story.some_time(0.1, T3325 / 2)):
        plot.blame(Kind.SERVICE_REQUEST)
        _request_in_vain(plot)


def _refuse_pdn(link: Connection, seconds: int) -> None:
    request = sessions.pdn_request(link.ue, sessions.APNS[0])
    link.uplink(request)
    link.downlink(sessions.pdn_reject(request, INSUFFICIENT_RESOURCES, seconds))


# A UE that missed the reject would repeat its request with the same PTI (6.5.1.5 a), and these have a new one.
# NAS alone does not show access class 11 to 15, and a UE that has sent no element of Release 10 may have no T3396.
@fault("VS VS S S")
def t3396_request(plot: Plot) -> None:
    def errand(link: Connection) -> None:
        seconds = plot.story.pick((30, 2 * MINUTE, 10 * MINUTE))
        _refuse_pdn(link, seconds)
        plot.idle_less_than(seconds)
        plot.blame(Kind.PDN_CONNECTIVITY_REQUEST)
        _refuse_pdn(link, seconds)

    plot.connect_for(errand)


@fault("VS VS S S", "t3396_request")
def storm_during_t3396(plot: Plot) -> None:
    def errand(link: Connection) -> None:
        _refuse_pdn(link, HOUR)
        for _ in plot.persist(plot.story.some_time(1, 2 * MINUTE)):
            plot.blame(Kind.PDN_CONNECTIVITY_REQUEST)
            _refuse_pdn(link, HOUR)

    plot.connect_for(errand)
