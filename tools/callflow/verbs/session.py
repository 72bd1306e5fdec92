"""The ESM procedures (TS 24.301 6.4 to 6.6), alone and inside the messages of an attach."""

from itertools import count

from ..draft import Draft, simple
from ..options import code
from ..step import Step, verb
from ..wire import nas
from ..world import DEFAULT_BEARER, Transaction, Ue

PDN_REQUEST_TYPES = {"initial": 1, "handover": 2, "rlos": 3, "emergency": 4, "handover_emergency": 6}
USER_DATA = b"reading=21"

_PDN_TYPES = nas.NAMED_VALUES["pdn_type"]
_VOICE_QOS = bytes((1, 0x40, 0x40, 0x40, 0x40))  # QCI 1, with 64 kbit/s each way
_TFT = bytes((0x21, 0x31, 0x10, 2, 0x30, 17))  # one new packet filter, for UDP in both directions


def _begin(draft: Draft, pti: int | None = None) -> Transaction:
    """Start a procedure of the UE's, under the next procedure transaction identity."""
    ue = draft.ue
    pti = draft.step.options.number("pti", pti or ue.last_pti % 254 + 1)
    ue.transaction = draft.settle("transaction", Transaction(pti))
    ue.last_pti = ue.transaction.pti
    return ue.transaction


def _end(draft: Draft) -> Transaction:
    """The UE's procedure that the network answers. Its PTI is 0 if the network acts of its own accord."""
    transaction = draft.settle("transaction", draft.ue.transaction or Transaction(0))
    draft.ue.transaction = None
    return Transaction(draft.step.options.number("pti", transaction.pti), transaction.apn, transaction.pdn_type)


def _pdn_request(draft: Draft, kind: str, pti: int | None = None) -> dict[str, nas.Value]:
    options, transaction = draft.step.options, _begin(draft, pti)
    transaction.apn = options.take("apn", transaction.apn)
    transaction.pdn_type = code(options.take("pdn_type", str(transaction.pdn_type)), _PDN_TYPES)
    deferred = options.flag("esm_information")
    return {"pti": transaction.pti, "type": code(kind, PDN_REQUEST_TYPES), "pdn_type": transaction.pdn_type,
            "apn": None if deferred or not transaction.apn else nas.apn(transaction.apn),
            "esm_information": deferred or None}


def _default_bearer(draft: Draft, cause: nas.Value) -> dict[str, nas.Value]:
    """The IEs of an ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST: QCI 9, and what the UE asked for."""
    options, ue, asked = draft.step.options, draft.ue, _end(draft)
    pdn_type = code(options.take("pdn_type", str(asked.pdn_type)), _PDN_TYPES)
    return {"ebi": ue.ebi, "pti": asked.pti, "qos": 9, "apn": nas.apn(options.take("apn", asked.apn or "internet")),
            "address": nas.pdn_address(pdn_type, ue.number), "cause": cause}


def in_attach_request(draft: Draft, emergency: bool) -> bytes:
    kind = draft.step.options.take("pdn", "emergency" if emergency else "initial")
    draft.ue.wants_pdn = kind != "none"
    return nas.encode("pdn_request", **_pdn_request(draft, kind, 1)) if kind != "none" else nas.encode("esm_dummy")


def in_attach_accept(draft: Draft) -> bytes:
    draft.ue.ebi = DEFAULT_BEARER
    if not draft.ue.wants_pdn:
        return nas.encode("esm_dummy")
    return nas.encode("bearer_request", **_default_bearer(draft, draft.option("esm_cause")))


def in_attach_reject(draft: Draft) -> bytes | None:
    pti, cause = _end(draft).pti, draft.option("esm_cause")
    return None if cause is None else nas.encode("pdn_reject", pti=pti, cause=cause, t3396=draft.option("t3396"))


def in_attach_complete(draft: Draft) -> bytes:
    if (cause := draft.option("esm_cause")) is not None:
        draft.ue.bearers = set()
        return nas.encode("bearer_reject", ebi=DEFAULT_BEARER, cause=cause)
    return nas.encode("bearer_accept", ebi=DEFAULT_BEARER) if draft.ue.wants_pdn else nas.encode("esm_dummy")


def _last_bearer(ue: Ue) -> int:
    return max(ue.bearers, default=DEFAULT_BEARER)


@verb("pdn_request")
def pdn_request(step: Step) -> None:
    draft = Draft(step)
    draft.set(**_pdn_request(draft, step.options.take("type", "initial")))
    draft.send()


@verb("pdn_disconnect")
def pdn_disconnect(step: Step) -> None:
    draft = Draft(step)
    draft.set(pti=_begin(draft).pti, linked_ebi=_last_bearer(step.ue))
    draft.send()


@verb("resource_allocation", "resource_modification")
def resource_request(step: Step) -> None:
    draft = Draft(step)
    draft.set(pti=_begin(draft).pti, linked_ebi=_last_bearer(step.ue), tft=_TFT, qos=_VOICE_QOS)
    draft.send()


@verb("pdn_reject", "pdn_disconnect_reject", "resource_allocation_reject", "resource_modification_reject")
def network_refusal(step: Step) -> None:
    draft = Draft(step)
    draft.set(pti=_end(draft).pti, cause=31)
    draft.send()


@verb("bearer_request", "dedicated_bearer_request")
def bearer_request(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    unused = next(ebi for ebi in count(DEFAULT_BEARER) if ebi not in ue.bearers)
    ue.ebi = draft.settle("ebi", step.options.number("ebi", unused))
    if step.name == "bearer_request":
        draft.set(**_default_bearer(draft, None))
    else:
        draft.set(ebi=ue.ebi, pti=_end(draft).pti, linked_ebi=DEFAULT_BEARER, qos=_VOICE_QOS, tft=_TFT)
    if draft.send():
        ue.bearers.add(ue.ebi)


@verb("bearer_modification", "deactivate_bearer")
def change_bearer(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    deactivating = step.name == "deactivate_bearer"
    ue.ebi = draft.settle("ebi", step.options.number("ebi", _last_bearer(ue)))
    draft.set(ebi=ue.ebi, pti=_end(draft).pti, **{"cause": 36} if deactivating else {"qos": 8})
    if draft.send() and deactivating:
        ue.bearers.discard(ue.ebi)


@verb("bearer_accept", "dedicated_bearer_accept", "bearer_modification_accept", "deactivate_bearer_accept")
def bearer_answer(step: Step) -> None:
    simple(step, ebi=step.options.number("ebi", step.ue.ebi))


@verb("bearer_reject", "dedicated_bearer_reject", "bearer_modification_reject")
def ue_refusal(step: Step) -> None:
    ebi = step.options.number("ebi", step.ue.ebi)
    simple(step, ebi=ebi, cause=31)
    if step.name != "bearer_modification_reject":
        step.ue.bearers.discard(ebi)


@verb("esm_information_request", "esm_information_response")
def esm_information(step: Step) -> None:
    """The APN that a PDN request with the flag `esm_information` held back (6.6.1.2)."""
    draft = Draft(step)
    transaction = step.ue.transaction or Transaction(0)
    draft.set(pti=step.options.number("pti", transaction.pti))
    if draft.uplink:
        transaction.apn = step.options.take("apn", transaction.apn)
        draft.set(apn=nas.apn(transaction.apn) if transaction.apn else None)
    draft.send()


@verb("esm_status", "ue_esm_status")
def esm_status(step: Step) -> None:
    simple(step, ebi=step.options.number("ebi", 0), pti=step.options.number("pti", 0), cause=111)


@verb("esm_data")
def esm_data(step: Step) -> None:
    simple(step, ebi=step.options.number("ebi", step.ue.ebi), data=USER_DATA)
