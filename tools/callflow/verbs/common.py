"""The EMM common procedures (TS 24.301 5.4), and the messages that change nothing in the UE."""

from ..draft import Draft, simple
from ..options import code, octets
from ..step import Step, verb
from ..wire import nas, security
from ..world import derive

CLASSMARK_2 = bytes.fromhex("5758a6")
IDENTITY_TYPES = {"imsi": 1, "imei": 2, "imeisv": 3, "tmsi": 4}

_SMS_CP_ACK = bytes.fromhex("0904")

# Messages with nothing to work out, and the defaults of their mandatory IEs.
_FIXED: dict[str, dict[str, nas.Value]] = {
    "cs_service_notification": {"paging_identity": 1},
    "detach_accept": {},
    "downlink": {},
    "downlink_nas_transport": {"container": _SMS_CP_ACK},
    "emm_information": {"time_zone": 0},
    "emm_status": {"cause": 111},
    "guti_reallocation_complete": {},
    "tau_complete": {},
    "ue_emm_status": {"cause": 111},
    "uplink": {},
    "uplink_nas_transport": {"container": _SMS_CP_ACK},
}


def _imei(step: Step) -> str:
    return "0010" + step.ue.imsi[-10:]


def identity(step: Step, text: str) -> bytes:
    """An EPS mobile identity (9.9.3.12)."""
    if text == "imsi":
        return nas.digits_identity(step.ue.imsi)
    if text == "imei":
        return nas.digits_identity(_imei(step) + "0", 3)
    return octets(text) if text.startswith("0x") else nas.guti_identity(step.world.guti(step.ue, text))


@verb(*_FIXED)
def fixed(step: Step) -> None:
    simple(step, **_FIXED[step.name])


@verb("auth_request")
def auth_request(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    if not draft.again:
        ue.new_context = ue.authenticate(step.options.number("ksi", None))
        draft.set(ksi=ue.new_context.ksi, rand=ue.vectors[-1].rand, autn=ue.vectors[-1].autn)
    draft.send()


@verb("auth_response")
def auth_response(step: Step) -> None:
    simple(step, res=step.ue.vectors[-1].res if step.ue.vectors else bytes(8))


@verb("auth_failure")
def auth_failure(step: Step) -> None:
    """A synch failure comes with its AUTS (8.2.5.2)."""
    cause = step.options.number("cause", 20)
    step.ue.new_context = None
    simple(step, cause=cause, auts=derive(step.ue.imsi, step.time)[:14] if cause == 21 else None)


@verb("auth_reject")
def auth_reject(step: Step) -> None:
    if simple(step):
        step.ue.delete_identities()


@verb("security_mode_command")
def security_mode_command(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    context = ue.new_context or ue.context or ue.authenticate()
    ue.eea, ue.eia = step.options.number("eea", ue.eea), step.options.number("eia", ue.eia)
    context.select(ue.eea, ue.eia)
    ue.context, ue.new_context = context, None
    draft.header = security.NEW_CONTEXT
    ue.imeisv_requested = step.options.flag("imeisv_request")
    draft.set(algorithms=ue.eea << 4 | ue.eia, ksi=context.ksi, security_capability=ue.security_capability,
              imeisv_request=ue.imeisv_requested or None)
    draft.send()


@verb("security_mode_complete")
def security_mode_complete(step: Step) -> None:
    draft = Draft(step)
    draft.header = security.NEW_CONTEXT_CIPHERED
    if step.ue.imeisv_requested:
        draft.set(imeisv=nas.digits_identity(_imei(step) + "01", IDENTITY_TYPES["imeisv"]))
    draft.send()


@verb("security_mode_reject")
def security_mode_reject(step: Step) -> None:
    """The UE never took a new context into use. With `protected`, the command was for the one that it had (5.4.3.5)."""
    if "protected" not in step.options:
        step.ue.context = None
        step.ue.secure = False
    simple(step, cause=24)


@verb("identity_request")
def identity_request(step: Step) -> None:
    step.ue.asked_identity = code(step.options.take("type", "imsi"), IDENTITY_TYPES)
    simple(step, type=step.ue.asked_identity)


@verb("identity_response")
def identity_response(step: Step) -> None:
    """A mobile identity (9.9.2.3) of the type that was asked for."""
    draft, ue = Draft(step), step.ue
    kind = code(step.options.take("type", str(ue.asked_identity)), IDENTITY_TYPES)
    digits = {1: ue.imsi, 2: _imei(step) + "0", 3: _imei(step) + "01"}.get(kind)
    draft.set(id=nas.digits_identity(digits, kind) if digits
              else nas.tmsi_identity(step.world.guti(ue, "current").m_tmsi))
    draft.send()


@verb("guti_reallocation")
def guti_reallocation(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    guti = draft.guti("guti", "new")
    tais = draft.tais([])
    if draft.send():
        ue.assign(guti)
        ue.tais = tais or ue.tais
