"""Whole procedures in one line."""

from collections.abc import Mapping

from ..step import Step, verb

_REQUEST_OPTIONS = ("type", "active", "signalling_active", "access", "id", "idle", "connected", "from", "low_priority",
                    "pdn", "switch_off", "enb_id", "mme_id", "mme", "s_tmsi")


def _request(step: Step, name: str, more: Mapping[str, str] | None = None) -> dict[str, str]:
    """Send the request with its share of the options, and return the others."""
    options = step.options.take_all()
    own = [key for key in options if key in _REQUEST_OPTIONS or key.startswith("request.")]
    step.run(name, {key.removeprefix("request."): options.pop(key) for key in own} | dict(more or {}))
    return options


def _register(step: Step) -> None:
    """Request and Accept of an attach or a TAU, with authentication in between where it is needed or asked for."""
    algorithms = {key: step.options.take(key) for key in ("eea", "eia") if key in step.options}
    answer = _request(step, f"{step.name}_request")
    if algorithms or step.ue.context is None:
        step.run("secure", algorithms)
    step.run(f"{step.name}_accept", answer)


@verb("secure")
def secure(step: Step) -> None:
    step.run("auth_request")
    step.run("auth_response")
    step.run("security_mode_command", step.options.take_all())
    step.run("security_mode_complete")


@verb("attach", "tau")
def register(step: Step) -> None:
    stay = step.options.flag("stay")
    _register(step)
    if step.name == "attach" or step.ue.complete_due:
        step.run(f"{step.name}_complete")
    if not stay:
        step.run("release")


@verb("attach_rejected", "tau_rejected", "service_rejected")
def rejected(step: Step) -> None:
    stay = step.options.flag("stay")
    procedure = step.name.removesuffix("_rejected")
    step.run(f"{procedure}_reject", _request(step, f"{procedure}_request"))
    if not stay:
        step.run("release")


@verb("service")
def service(step: Step) -> None:
    stay = step.options.flag("stay")
    step.run("context_setup", _request(step, "service_request"))
    if not stay:
        step.run("release", {"cause": "inactivity"})


@verb("pdn")
def pdn(step: Step) -> None:
    own = {key: step.options.take(key) for key in ("apn", "pdn_type") if key in step.options}
    step.run("bearer_request", _request(step, "pdn_request", own))
    step.run("bearer_accept")


@verb("detach")
def detach(step: Step) -> None:
    stay, switch_off = step.options.flag("stay"), "switch_off" in step.options
    step.run("detach_request", step.options.take_all())
    if not switch_off:
        step.run("detach_accept")
    if not stay:
        step.run("release", {"cause": "detach"})
