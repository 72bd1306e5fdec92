"""MMEs that break a rule."""

from typing import Any

from ..deaf import margin
from ..events import DEACTIVATED, MINUTE, Header, Kind, Type
from ..mme import Decision, Verdict
from ..plot import Plot, fault
from ..ue import NORMAL, Access


def _spoil_answer(plot: Plot, kind: Kind, **changes: Any) -> None:
    plot.blame(kind, **changes)
    plot.update()
    plot.wait(MINUTE)


@fault("S S S S")
def t3346_missing(plot: Plot) -> None:
    plot.will_reject(22, plain=plot.story.chance(0.3))
    _spoil_answer(plot, Kind.TAU_REJECT, t3346=plot.story.pick((None, 0, DEACTIVATED)))


@fault("V VS - -")  # In NAS alone, it may be the answer on a new connection.
def reject_discarded(plot: Plot) -> None:
    plot.mme.context = None  # So a security mode command comes first.
    plot.will_reject(9, 15, 17)
    _spoil_answer(plot, Kind.TAU_REJECT, header=Header.PLAIN)


@fault("S S S -", "reject_discarded")  # An MME of an early release may not know that #25 needs protection.
def unprotected_csg_reject(plot: Plot) -> None:
    plot.will_reject(25, plain=True)
    _spoil_answer(plot, Kind.TAU_REJECT)


@fault("N N - -")
def congestion_priority(plot: Plot) -> None:
    plot.will_reject(22, t3346=MINUTE)
    plot.blame(Kind.TAU_REJECT)
    plot.play.register(Access.EMERGENCY)


@fault("V V S -")
def accept_unprotected(plot: Plot) -> None:
    _spoil_answer(plot, Kind.TAU_ACCEPT, header=Header.PLAIN, guti=None, tmsi=None)


@fault("S S S S", cs_ps=True)
def accept_ie(plot: Plot) -> None:
    eps_only_without_cause = {"type": Type.EPS, "lai": None, "tmsi": None}
    changes: dict[str, Any] = plot.story.pick(({"t3412": None}, {"t3324": MINUTE}, eps_only_without_cause))
    _spoil_answer(plot, Kind.TAU_ACCEPT, **changes)


@fault("V V S S")
def bearer_status(plot: Plot) -> None:
    plot.ue.bearer_dropped = True  # That puts the bearer status in the request.
    _spoil_answer(plot, Kind.TAU_ACCEPT, bearers=None)


@fault("VS VS S S", "bearer_status")  # No connection was lost, but an earlier one may hide an activation.
def bearer_that_the_ue_lacks(plot: Plot) -> None:
    plot.ue.bearer_dropped = True
    _spoil_answer(plot, Kind.TAU_ACCEPT, bearers=plot.ue.bearers | {9})


@fault("N N - -")
def tai_not_listed(plot: Plot) -> None:
    _spoil_answer(plot, Kind.TAU_ACCEPT, tai_list=(plot.ue.cell.tai._replace(tac=99),))


@fault("N N N N")
def no_answer(plot: Plot) -> None:
    plot.mme.agenda.append(Decision(Verdict.SILENCE))
    plot.blame(Kind.TAU_REQUEST, overdue=(NORMAL.t3430, NORMAL.t3430 + margin(NORMAL.t3430)))
    plot.update()
    plot.wait(MINUTE)
