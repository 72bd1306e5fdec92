"""The network's accepts, rejects and detaches, and what a conforming UE keeps after each."""

from ..draft import Draft, simple
from ..options import code, octets
from ..step import Step, verb
from ..wire import nas, security
from ..wire.identity import Tai
from ..world import DEFAULT_BEARER, Ue
from .session import in_attach_accept, in_attach_complete, in_attach_reject

ATTACH_RESULTS = {"eps": 1, "combined": 2}
UPDATE_RESULTS = {"ta": 0, "combined": 1, "ta_isr": 4, "combined_isr": 5}
DETACH_TYPES = {"reattach": 1, "no_reattach": 2, "imsi": 3}

_DEFAULT_T3412 = 54 * 60

# The causes after which the UE deletes its GUTI, last visited TAI, TAI list and eKSI.
_DELETING = {
    "attach_reject": {3, 6, 7, 8, 11, 12, 13, 14, 15, 31, 35, 36, 42, 78, 80},  # 5.5.1.2.5
    "tau_reject": {3, 6, 7, 8, 9, 11, 12, 14, 35, 36, 42, 78, 80},  # 5.5.3.2.5
    "service_reject": {3, 6, 7, 8, 9, 11, 12, 35, 36, 42, 78},  # 5.6.1.5
}
_DETACH_KEEPS_IDENTITIES = {2, 25}  # 5.5.2.3.2; a cause that it does not list deletes them (5.5.2.3.4)
_DELETING_CS = {2, 3, 6, 8, 11, 35}
_DISCARDED_IF_PLAIN = {25, 78}  # 4.4.4.2


def _cs_side(draft: Draft, combined: bool) -> int | None:
    """Set the LAI and MS identity of an Accept, and return the new TMSI if there is one."""
    text = draft.step.options.take("tmsi", "none")
    from_vlr, draft.ue.core.vlr_tmsi = draft.ue.core.vlr_tmsi, None
    tmsi = draft.settle("tmsi", from_vlr or (draft.step.world.new_tmsi() if text == "new" else None))
    if tmsi is not None:
        draft.set(tmsi=nas.tmsi_identity(tmsi))
    elif text != "none":
        draft.set(tmsi=nas.digits_identity(draft.ue.imsi) if text == "imsi" else octets(text))
    if combined:
        draft.set(lai=Tai(draft.ue.cell.tai.plmn, 1).octets())
    return tmsi


def _accept(draft: Draft, results: dict[str, int], default_guti: str) -> bool:
    ue, options = draft.ue, draft.step.options
    cause = draft.settle("cause", options.number("cause", None))
    usual = "combined" if ue.request.combined and cause is None else next(iter(results))
    result = draft.settle("result", code(options.take("result", usual), results))
    combined = result & 3 == results["combined"]
    draft.set(result=result, cause=cause, t3412=nas.gprs_timer(_DEFAULT_T3412))
    guti = draft.guti("guti", default_guti)
    tais = draft.tais([ue.cell.tai])
    tmsi = _cs_side(draft, combined)
    if not draft.send():
        return False
    ue.complete_due = bool(guti or tmsi)
    ue.assign(guti or ue.guti)
    ue.tais = tais or ue.tais
    ue.last_tai = ue.cell.tai
    ue.needs_imsi_attach = not combined
    ue.tin = "rat" if result & 4 else "guti"
    if combined:
        ue.lai = Tai(ue.cell.tai.plmn, 1)
        ue.tmsi = tmsi or (None if draft.values.get("tmsi") else ue.tmsi)
    if cause in (2, 18):  # 5.5.3.3.4.3
        ue.combined = False
    return True


@verb("attach_accept")
def attach_accept(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    draft.set(esm=in_attach_accept(draft))
    draft.via_context = ue.wants_pdn and "cp_ciot" not in ue.features and not draft.again
    if _accept(draft, ATTACH_RESULTS, "new") and ue.wants_pdn:
        ue.bearers = {DEFAULT_BEARER}


@verb("tau_accept")
def tau_accept(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    bearers = draft.bearers(frozenset(ue.bearers) if ue.request.bearer_status else None)
    draft.via_context = ue.request.active and ue.request.from_idle and bool(ue.bearers) and not draft.again
    if _accept(draft, UPDATE_RESULTS, "new" if ue.tin == "5g" else "none") and bearers is not None:
        ue.bearers &= bearers


@verb("service_accept")
def service_accept(step: Step) -> None:
    draft = Draft(step)
    draft.bearers(frozenset(step.ue.bearers) if step.ue.request.bearer_status else None)
    draft.send()


@verb("attach_complete")
def attach_complete(step: Step) -> None:
    draft = Draft(step)
    draft.set(esm=in_attach_complete(draft))
    draft.send()


def _deregister(ue: Ue, cause: int | None, delete: bool) -> None:
    ue.bearers = set()
    if delete:
        ue.delete_identities()
    if cause in _DELETING_CS:
        ue.tmsi = ue.lai = None


@verb("attach_reject", "tau_reject", "service_reject")
def reject(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    cause = draft.settle("cause", step.options.number("cause", None))
    if cause is None and "body" not in step.options and "pdu" not in step.options:
        raise ValueError("a reject needs a cause")
    draft.set(cause=cause)
    if step.name == "attach_reject":
        draft.set(esm=in_attach_reject(draft))
    if not draft.send() or draft.header == security.PLAIN and cause in _DISCARDED_IF_PLAIN:
        return
    deleting = cause in _DELETING[step.name]
    if deleting or cause in (10, 40):
        _deregister(ue, cause, deleting)
    if cause in (13, 15):
        ue.tais = [tai for tai in ue.tais if tai != ue.cell.tai]
    if cause in (13, 15, 25) and ue.request.combined:  # 5.5.3.3.5
        ue.needs_imsi_attach = True


@verb("network_detach")
def network_detach(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    cause = draft.settle("cause", step.options.number("cause", None))
    usual = "reattach" if cause is None else "no_reattach"
    kind = draft.settle("type", code(step.options.take("type", usual), DETACH_TYPES))
    draft.set(type=kind, cause=cause)
    if not draft.send():
        return
    if kind == DETACH_TYPES["imsi"]:
        ue.needs_imsi_attach = True
    elif kind == DETACH_TYPES["reattach"]:
        _deregister(ue, None, delete=False)
    elif cause == 2:
        ue.combined = False
    else:
        _deregister(ue, cause, delete=cause not in _DETACH_KEEPS_IDENTITIES)


@verb("network_detach_accept")
def network_detach_accept(step: Step) -> None:
    """The UE answers under the context that the detach makes it delete."""
    ue = step.ue
    current = ue.context
    ue.context = current or (ue.deleted_context if ue.secure else None)
    simple(step)
    ue.context = current
