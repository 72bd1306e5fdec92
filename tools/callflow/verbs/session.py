"""The ESM messages that add and remove a PDN connection (TS 24.301 6.4, 6.5)."""

from itertools import count

from ..draft import Draft, simple
from ..options import code
from ..step import Step, verb
from ..wire import nas
from ..world import DEFAULT_BEARER, Ue

PDN_REQUEST_TYPES = {"initial": 1, "handover": 2, "rlos": 3, "emergency": 4, "handover_emergency": 6}
USER_DATA = b"reading=21"


def bearer_defaults(ue: Ue) -> dict[str, nas.Value]:
    """The IEs of an ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST: QCI 9 and an IPv4 address."""
    return {"ebi": ue.ebi, "pti": 1, "qos": 9, "apn": nas.apn("internet"),
            "address": bytes((1, 198, 51, 100, ue.number % 256))}


@verb("pdn_request")
def pdn_request(step: Step) -> None:
    simple(step, pti=1, type=code(step.options.take("type", "initial"), PDN_REQUEST_TYPES), pdn_type=1)


@verb("pdn_reject")
def pdn_reject(step: Step) -> None:
    simple(step, pti=1, cause=31)


@verb("bearer_request")
def bearer_request(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    ue.ebi = step.options.number("ebi", next(ebi for ebi in count(DEFAULT_BEARER) if ebi not in ue.bearers))
    draft.set(**bearer_defaults(ue))
    if draft.send():
        ue.bearers.add(ue.ebi)


@verb("deactivate_bearer")
def deactivate_bearer(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    ue.ebi = step.options.number("ebi", max(ue.bearers, default=DEFAULT_BEARER))
    draft.set(ebi=ue.ebi, cause=36)
    if draft.send():
        ue.bearers.discard(ue.ebi)


@verb("bearer_accept", "deactivate_bearer_accept")
def bearer_answer(step: Step) -> None:
    simple(step, ebi=step.options.number("ebi", step.ue.ebi))


@verb("esm_data")
def esm_data(step: Step) -> None:
    simple(step, ebi=step.options.number("ebi", step.ue.ebi), data=USER_DATA)
