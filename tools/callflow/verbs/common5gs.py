"""The 5GMM common procedures (TS 24.501 5.4), PDU sessions (6.4), and the messages that change nothing in the UE."""

from ..draft5gs import Draft5gs, with_options
from ..options import code
from ..step import Step, verb_5gs
from ..wire import nas, nas5gs, security, security5gs
from .registration import SECURITY_CAPABILITY, identity

REQUEST_TYPES = {"initial": 1, "existing": 2, "emergency": 3, "existing_emergency": 4}

_SMS: dict[str, nas.Value] = {"payload_type": 2, "payload": bytes.fromhex("0904")}

# Messages with nothing to work out, and the defaults of their mandatory IEs.
_FIXED: dict[str, dict[str, nas.Value]] = {
    "auth_failure": {"cause": 20},
    "auth_result": {"eap": bytes.fromhex("03010004")},
    "configuration_update_complete": {},
    "deregistration_accept": {},
    "downlink": {},
    "downlink_nas_transport": _SMS,
    "mm_status": {"cause": 111},
    "notification": {"type": 2},
    "notification_response": {},
    "registration_complete": {},
    "ue_mm_status": {"cause": 111},
    "uplink": {},
    "uplink_nas_transport": _SMS,
}

# The defaults of each 5GSM message. The Accept has one QoS rule, which matches everything, and an IPv4 address.
_SESSION_MESSAGES: dict[str, dict[str, nas.Value]] = {
    "pdu_session_request": {"integrity_rate": b"\xff\xff", "session_type": 1},
    "pdu_session_accept": {"session_type": 1, "ssc": 1, "qos_rules": bytes.fromhex("010006313101 01ff01"),
                           "ambr": bytes.fromhex("060064060032"), "address": bytes((1, 198, 51, 100, 1)),
                           "slice": b"\x01", "dnn": nas.apn("internet")},
    "pdu_session_reject": {"cause": 31},
    "pdu_session_release_request": {},
    "pdu_session_release_command": {"cause": 36},
    "pdu_session_release_complete": {},
}


@verb_5gs(*_FIXED)
def fixed(step: Step) -> None:
    Draft5gs(step, step.name, **_FIXED[step.name]).send()


@verb_5gs("auth_request")
def auth_request(step: Step) -> None:
    draft, ue = Draft5gs(step), step.ue
    if not draft.again:
        ue.n1.new_context = context = ue.authenticate_5gs(step.options.number("ksi", None))
        draft.values.update(ksi=context.ksi, abba=security5gs.ABBA, rand=ue.vectors[-1].rand, autn=ue.vectors[-1].autn)
    draft.send()


@verb_5gs("auth_response")
def auth_response(step: Step) -> None:
    Draft5gs(step, res=step.ue.vectors[-1].res if step.ue.vectors else bytes(16)).send()


@verb_5gs("auth_reject")
def auth_reject(step: Step) -> None:
    if Draft5gs(step).send():
        step.ue.delete_identities()


@verb_5gs("security_mode_command")
def security_mode_command(step: Step) -> None:
    draft, ue, n1 = Draft5gs(step), step.ue, step.ue.n1
    context = n1.new_context or n1.context or ue.authenticate_5gs()
    ue.eea, ue.eia = step.options.number("eea", ue.eea), step.options.number("eia", ue.eia)
    context.select(ue.eea, ue.eia)
    n1.owes_initial_message = step.options.flag("resend") or n1.context is None  # 4.4.6, 5.4.2.3
    n1.context, n1.new_context = context, None
    draft.header = security.NEW_CONTEXT
    draft.values.update(algorithms=ue.eea << 4 | ue.eia, ksi=context.mapped << 3 | context.ksi,
                        security_capability=SECURITY_CAPABILITY, eps_algorithms=ue.eea << 4 | ue.eia,
                        additional_security=2 if n1.owes_initial_message else None)
    draft.send()


@verb_5gs("security_mode_complete")
def security_mode_complete(step: Step) -> None:
    n1 = step.ue.n1
    draft = Draft5gs(step, container=n1.initial_message if n1.owes_initial_message else None)
    draft.header = security.NEW_CONTEXT_CIPHERED
    draft.send()


@verb_5gs("security_mode_reject")
def security_mode_reject(step: Step) -> None:
    """The UE never took the new context into use."""
    step.ue.n1.context = None
    step.ue.secure = False
    Draft5gs(step, cause=24).send()


@verb_5gs("identity_request")
def identity_request(step: Step) -> None:
    step.ue.asked_identity = code(step.options.take("type", "suci"), nas5gs.IDENTITY_TYPES)
    Draft5gs(step, type=step.ue.asked_identity).send()


@verb_5gs("identity_response")
def identity_response(step: Step) -> None:
    draft = Draft5gs(step)
    asked = next((name for name, kind in nas5gs.IDENTITY_TYPES.items() if kind == step.ue.asked_identity), "suci")
    kind = step.options.take("type", asked)
    draft.values["id"] = identity(step, "current" if kind == "guti" else kind)
    draft.send()


@verb_5gs(*_SESSION_MESSAGES)
def session_message(step: Step) -> None:
    """A 5GSM message travels in a NAS TRANSPORT message (5.4.5)."""
    n1, options = step.ue.n1, step.options
    n1.session = options.number("session", n1.session)
    payload = nas5gs.encode_5gsm(step.name, n1.session, options.number("pti", 1),
                                 **with_options(step, step.name, _SESSION_MESSAGES[step.name]))
    uplink = nas5gs.MESSAGES[step.name].uplink
    draft = Draft5gs(step, "uplink_nas_transport" if uplink else "downlink_nas_transport", payload_type=1,
                     payload=payload, session=n1.session)
    if step.name == "pdu_session_request":
        n1.session_request = payload
        draft.values.update(request_type=code(options.take("type", "initial"), REQUEST_TYPES), slice=b"\x01",
                            dnn=nas.apn("internet"))
    draft.via = "session" if step.name == "pdu_session_accept" else "transport"
    draft.send()


@verb_5gs("pdu_session_returned")
def pdu_session_returned(step: Step) -> None:
    """The AMF sends the request back with a 5GMM cause (5.4.5.3.2)."""
    n1 = step.ue.n1
    Draft5gs(step, "downlink_nas_transport", payload_type=1, payload=n1.session_request, session=n1.session,
             cause=90).send()
