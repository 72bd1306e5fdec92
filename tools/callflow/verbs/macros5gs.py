"""Whole 5GS procedures in one line, RRC_INACTIVE, and the ways from 5GS to EPS."""

from .. import events
from ..step import Step, verb, verb_5gs
from ..wire.security5gs import MappedEpsContext
from ..world import DEFAULT_BEARER, Connection

_REQUEST_OPTIONS = ("type", "follow_on", "access", "id", "idle", "connected", "from", "ran_id", "amf_id", "amf",
                    "s_tmsi", "nssai", "dnn", "slice")


def _request(step: Step, name: str) -> dict[str, str]:
    """Send the request with its share of the options, and return the others."""
    options = step.options.take_all()
    own = [key for key in options if key in _REQUEST_OPTIONS or key.startswith("request.")]
    step.run(name, {key.removeprefix("request."): options.pop(key) for key in own})
    return options


@verb_5gs("register")
def register(step: Step) -> None:
    n1, stay = step.ue.n1, step.options.flag("stay")
    algorithms = {key: step.options.take(key) for key in ("eea", "eia") if key in step.options}
    answer = _request(step, "registration_request")
    if n1.new_context and n1.new_context.mapped and not algorithms:
        step.run("security_mode_command")
        step.run("security_mode_complete")
    elif algorithms or n1.context is None:
        step.run("secure", algorithms)
    step.run("registration_accept", answer)
    if step.ue.complete_due:
        step.run("registration_complete")
    if not stay:
        step.run("release")


@verb_5gs("registration_rejected", "service_rejected")
def rejected(step: Step) -> None:
    stay, procedure = step.options.flag("stay"), step.name.removesuffix("_rejected")
    step.run(f"{procedure}_reject", _request(step, f"{procedure}_request"))
    if not stay:
        step.run("release")


@verb_5gs("service")
def service(step: Step) -> None:
    stay = step.options.flag("stay")
    step.run("service_accept", _request(step, "service_request"))
    if not stay:
        step.run("release", {"cause": "inactivity"})


@verb_5gs("deregister")
def deregister(step: Step) -> None:
    stay, switch_off = step.options.flag("stay"), "switch_off" in step.options
    step.run("deregistration_request", step.options.take_all())
    if not switch_off:
        step.run("deregistration_accept")
    if not stay:
        step.run("release", {"cause": "detach"})


@verb_5gs("pdu_session", "pdu_session_rejected")
def pdu_session(step: Step) -> None:
    step.run("pdu_session_accept" if step.name == "pdu_session" else "pdu_session_reject",
             _request(step, "pdu_session_request"))


@verb_5gs("rrc_inactive", "rrc_resume")
def inactivity(step: Step) -> None:
    step.emit(events.Inactivity(step.connection(), step.name == "rrc_inactive"))
    step.world.beyond_nas = True


@verb_5gs("xn_handover", "n2_handover", "ng_setup")
def as_in_lte(step: Step) -> None:
    step.run({"xn_handover": "x2_handover", "n2_handover": "s1_handover", "ng_setup": "s1_setup"}[step.name],
             step.options.take_all())


@verb("eps_fallback")
def eps_fallback(step: Step) -> None:
    """TS 23.502 4.13.6.1: the gNB refuses the voice flow, and then redirects the UE or hands it over."""
    ue, source = step.ue, step.connection()
    step.emit(events.VoiceRefused(source))
    step.world.beyond_nas = True
    if step.options.flag("handover"):
        step.run("handover_to_eps")
        return
    step.emit(events.ReleaseRequest(source, "eps_fallback"))
    step.emit(events.ReleaseCommand(source, "eps_fallback"))
    step.emit(events.ReleaseComplete(source))
    ue.disconnect()


@verb("handover_to_eps")
def handover_to_eps(step: Step) -> None:
    ue, source = step.ue, step.connection()
    if source.cell.rat != "nr" or ue.cell.rat != "eutran" or ue.n1.context is None:
        raise ValueError("this needs a secured connection in an NR cell, and an LTE cell to go to")
    target = Connection(ue.cell, ue.cell.mme, step.world.new_ids())
    step.emit(events.Handover(source, target, (DEFAULT_BEARER,), over_x2=False))
    step.world.beyond_nas = True
    ue.connect(target)
    ue.context = MappedEpsContext(ue.n1.context, handover=True)
