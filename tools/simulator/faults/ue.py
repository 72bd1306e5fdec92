"""UEs that break a rule once."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from callflow.carriers.base import View

from ..events import HOUR, MINUTE, NO_KEY, Header, Kind, Nas, Type
from ..mme import Decision, Verdict
from ..plot import Plot, fault
from ..procedures import Procedures
from ..ue import DEFAULT_T3402, MAX_ATTEMPTS, NORMAL, T3411, Access, Update

PLAIN_T3346 = 15 * MINUTE  # The least that a UE draws after a plain #22.
T3450_SENDINGS = 5


# Back-off and retries

def _ignore_t3346(plot: Plot, request: Callable[[], None]) -> None:
    seconds = plot.story.pick((30, 2 * MINUTE, 5 * MINUTE, 14 * MINUTE, 20 * MINUTE, HOUR))
    plain = plot.story.chance(0.3)
    plot.will_reject(22, plain=plain, t3346=seconds)
    request()
    plot.idle_less_than(min(seconds, PLAIN_T3346) if plain or plot.view is View.NAS_STRIPPED else seconds)


@fault("D D S S")
def t3346_tau(plot: Plot) -> None:
    if plot.story.chance(0.4):
        plot.leave_tai_list()
    _ignore_t3346(plot, plot.request_service if plot.was_updated and plot.story.chance(0.3) else plot.update)
    if plot.story.chance(0.3) and plot.was_updated:
        plot.leave_tai_list()
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


@fault("S S S S")  # A UE that missed the reject may have been switched off and on.
def t3346_attach(plot: Plot) -> None:
    plot.will_reject(10)
    plot.update()
    _ignore_t3346(plot, plot.play.register)
    plot.blame(Kind.ATTACH_REQUEST)
    plot.play.register()


@fault("VS D S S")
def t3346_service(plot: Plot) -> None:
    _ignore_t3346(plot, plot.story.pick((plot.request_service, plot.update)))
    plot.blame(Kind.SERVICE_REQUEST)
    plot.request_service()


@fault("S S S S", cs_ps=True)
def t3442_csfb(plot: Plot) -> None:
    plot.mme.agenda.append(Decision(Verdict.REJECT, 39, t3442=5 * MINUTE))
    plot.play.request_service(Access.CSFB)
    plot.idle_less_than(5 * MINUTE)
    plot.blame(Kind.EXTENDED_SERVICE_REQUEST)
    plot.play.request_service(Access.CSFB)


def fail_repeatedly(plot: Plot, failures: int) -> None:
    plot.leave_tai_list()  # That leaves the UE in ATTEMPTING-TO-UPDATE, where its own triggers must wait.
    for failure in range(failures):
        plot.idle(T3411 if failure else 0)
        plot.will_reject(17, plain=plot.story.chance(0.3))
        plot.update()


@fault("S S S S")  # A moment in another TA, which no capture need show, ends T3411 and T3402.
def t3411_early(plot: Plot) -> None:
    fail_repeatedly(plot, plot.story.dice.randrange(1, MAX_ATTEMPTS))
    plot.idle_less_than(T3411)
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


@fault("S S SN SN")
def t3402_early(plot: Plot) -> None:
    fail_repeatedly(plot, MAX_ATTEMPTS)
    plot.idle_less_than(plot.mme.t3402 or DEFAULT_T3402)
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


@fault("V V VS S")  # The next NAS COUNT leaves no room for an Accept with another T3412.
def periodic_early(plot: Plot) -> None:
    plot.mme.guti_renewal = 1  # The Complete proves that the Accept arrived.
    plot.update()
    plot.idle_less_than(plot.mme.t3412)
    plot.ue.update = Update.PERIODIC
    plot.blame(Kind.TAU_REQUEST)
    plot.play.register()


# After a reject or a detach

def _come_back(plot: Plot, *causes: int) -> None:
    """Once, a person can explain it: a power cycle or a manual selection."""
    plot.will_reject(*causes)
    plot.story.pick((plot.update, plot.update, plot.request_service) if 14 not in causes else (plot.update,))()
    plot.idle_less_than(20 * MINUTE)
    plot.blame(Kind.TAU_REQUEST if plot.ue.registered else Kind.ATTACH_REQUEST)
    plot.play.register()


@fault("S S S -")
def usim_invalid(plot: Plot) -> None:
    _come_back(plot, 3, 6, 7, 8)


@fault("S S - -")
def forbidden_plmn(plot: Plot) -> None:
    _come_back(plot, plot.story.pick((11, 14, 35)))


@fault("S S - -")
def forbidden_ta(plot: Plot) -> None:
    _come_back(plot, 12, 13, 15)


@fault("VS V VS VS")  # A UE that missed the reject may have lost power, and its keys with it.
def deleted_identity(plot: Plot) -> None:
    guti = plot.ue.guti
    plot.will_reject(9, plain=plot.story.chance(0.5))
    plot.story.pick((plot.update, plot.request_service))()
    plot.idle_less_than(MINUTE)
    plot.ue.guti = guti
    plot.blame(Kind.ATTACH_REQUEST)
    plot.play.register()


def act_as_if_registered(plot: Plot) -> None:
    plot.ue.registered, plot.ue.bearers, plot.mme.registered = True, plot.mme.bearers, False
    kind, request = plot.story.pick(((Kind.TAU_REQUEST, plot.update), (Kind.SERVICE_REQUEST, plot.request_service)))
    plot.blame(kind)
    request()


@fault("VS VS VS S")
def not_registered(plot: Plot) -> None:
    plot.will_reject(10, 40)
    plot.update()
    plot.idle_less_than(10 * MINUTE)
    act_as_if_registered(plot)
    plot.settle()


def detach(plot: Plot) -> None:
    """By either side, with a Detach Accept. The UE keeps its GUTI and its keys."""
    if plot.story.chance(0.5):
        plot.play.detach(Type.EPS)
    else:
        plot.mme.agenda.append(Decision(Verdict.DETACH))
        plot.mme.wants_reattach = True
        plot.update()


@fault("V V - -", "not_registered")
def request_after_detach(plot: Plot) -> None:
    detach(plot)
    plot.idle_less_than(10 * MINUTE)
    act_as_if_registered(plot)
    plot.settle()


@fault("S S S S", cs_ps=True)
def update_type(plot: Plot) -> None:
    plot.will_reject(13, 15)
    plot.update()
    plot.idle_less_than(MINUTE)
    plot.leave_tai_list()
    plot.blame(Kind.TAU_REQUEST, type=Type.COMBINED)
    plot.update()


# The UE's messages

class _NeverCompletes(Procedures):
    def complete(self, accept: Nas, complete: Nas) -> None:
        """5.5.3.2.7 c."""
        for _ in range(T3450_SENDINGS - 1):
            self.story.now += NORMAL.t3450
            self.link.downlink(replace(accept))
        self.story.now += NORMAL.t3450


@fault("S S S S")  # Each Accept may have failed its integrity check.
def complete_missing(plot: Plot) -> None:
    plot.play = _NeverCompletes(plot.ue, plot.mme)
    plot.play.lively, plot.play.tamper = False, plot.tamper
    plot.mme.guti_renewal = 1
    plot.blame(Kind.TAU_ACCEPT, overdue=(NORMAL.t3450, T3450_SENDINGS * NORMAL.t3450))
    plot.update()


@fault("SN S SN SN")
def stale_guti(plot: Plot) -> None:
    old = plot.ue.guti
    plot.mme.guti_renewal = 1
    plot.update()
    plot.idle_less_than(10 * MINUTE)
    plot.ue.guti = old
    plot.blame(Kind.TAU_REQUEST)
    plot.update()


@fault("V V S -")
def request_protection(plot: Plot) -> None:
    plot.mme.context = None  # The request fails its check, so the MME authenticates.
    changes: dict[str, Any] = plot.story.pick(({"header": Header.PLAIN}, {"header": Header.CIPHERED}, {"ksi": NO_KEY}))
    plot.blame(Kind.TAU_REQUEST, **changes)
    plot.update()


@fault("V V V V")
def request_ie(plot: Plot) -> None:
    plot.blame(Kind.TAU_REQUEST, capability=False)
    plot.update()


@fault("S S - -")  # The short sequence number of a Service Request can hide 32 messages.
def tau_skipped(plot: Plot) -> None:
    cell = plot.story.pick(plot.unlisted_cells())
    plot.ue.tai_list += (cell.tai,)
    plot.ue.move(cell._replace(mme=plot.ue.cell.mme))  # The S-TMSI leads the eNodeB to the UE's own MME.
    plot.blame(Kind.SERVICE_REQUEST)
    plot.request_service()
