"""The transfer of a UE's context (S10, S3, N26 and Gn) and its sessions at the gateways (S11, S4 and S5)."""

from ..core import APN, Transaction, kind
from ..events import CoreMessage, Nas
from ..exchange import begin, core_verb, exchange, serving_node
from ..options import code
from ..step import Step
from ..wire import gtpv1, gtpv2, s1ap
from ..wire.gtpv2 import Flag, Interface
from ..wire.identity import Guti, Ptmsi
from ..world import DEFAULT_BEARER, derive

_PGW = "pgw1"

# The interface type of a node's F-TEID, by the kinds of that node and of its peer.
_INTERFACES = {
    ("mme", "mme"): Interface.S10_N26_MME, ("mme", "amf"): Interface.S10_N26_MME, ("amf", "mme"): Interface.N26_AMF,
    ("mme", "sgsn"): Interface.S3_MME, ("sgsn", "mme"): Interface.S3_SGSN, ("sgsn", "sgsn"): Interface.S16_SGSN,
    ("mme", "sgw"): Interface.S11_MME, ("sgsn", "sgw"): Interface.S4_SGSN, ("sgw", "mme"): Interface.S11_S4_SGW,
    ("sgw", "sgsn"): Interface.S11_S4_SGW, ("sgw", "pgw"): Interface.S5_SGW, ("pgw", "sgw"): Interface.S5_PGW,
}
_SESSION_PROCEDURES = ("create_session", "modify_bearer", "modify_access_bearers", "release_access_bearers",
                       "delete_session")


def _interface(node: str, peer: str) -> Interface:
    if (kind(node), kind(peer)) not in _INTERFACES:
        raise ValueError(f"there is no GTP-C between {node} and {peer}")
    return _INTERFACES[kind(node), kind(peer)]


def _teid(step: Step, node: str, interface: Interface, new: bool = False) -> int:
    teids = step.ue.core.teids
    if new or (node, interface.name) not in teids:
        teids[node, interface.name] = step.options.number("teid", step.world.network.draw(node, "TEID"))
    return teids[node, interface.name]


def _control_teid(step: Step, node: str, peer: str, new: bool = False) -> int:
    return _teid(step, node, _interface(node, peer), new)


def _f_teid(step: Step, node: str, interface: Interface, instance: int = 0, new: bool = False) -> bytes:
    return gtpv2.f_teid(interface, _teid(step, node, interface, new), step.world.network.address(node), instance)


def _sender(step: Step, node: str, peer: str, new: bool = False) -> bytes:
    return _f_teid(step, node, _interface(node, peer), new=new)


def _forth(request: Transaction, payload: bytes) -> CoreMessage:
    return CoreMessage(request.source, request.destination, gtpv2.PORT, payload)


def _back(request: Transaction, payload: bytes) -> CoreMessage:
    return CoreMessage(request.destination, request.source, gtpv2.PORT, payload)


def _procedure(step: Step) -> str:
    return step.name.rpartition("_")[0]


def _request(step: Step, request: Transaction, *ies: bytes, first: bool = False) -> CoreMessage:
    """The first request to a node cannot know that node's TEID."""
    teid = 0 if first else _control_teid(step, request.destination, request.source)
    return _forth(request, gtpv2.message(gtpv2.REQUESTS[_procedure(step)], teid, request.sequence, *ies))


def _response(step: Step, request: Transaction, cause: int, *ies: bytes) -> CoreMessage:
    """A refusal holds only its cause. A node that has no context has no TEID to send it to (TS 29.274 5.5.2)."""
    lost = cause == gtpv2.CAUSES["context_not_found"] and _procedure(step) != "context"
    teid = 0 if lost else _control_teid(step, request.source, request.destination)
    return _back(request, gtpv2.message(gtpv2.REQUESTS[_procedure(step)] + 1, teid, request.sequence,
                                        gtpv2.cause(cause), *(ies if cause < gtpv2.FIRST_REFUSAL else ())))


def _cause(step: Step, causes: dict[str, int] = gtpv2.CAUSES) -> int:
    return code(step.options.take("cause", "accepted"), causes)


def _indication(step: Step, **defaults: bool) -> bytes:
    return gtpv2.indication(sum(Flag[name.upper()] for name, default in defaults.items()
                                if step.options.flag(name, default)))


def _ue_address(step: Step) -> bytes:
    return bytes((100, 64, 0, step.ue.number))


def _umts_keys(step: Step) -> tuple[bytes, bytes]:
    return derive(step.ue.imsi, "CK"), derive(step.ue.imsi, "IK")


def _begin_transfer(step: Step) -> tuple[Transaction, Guti | Ptmsi]:
    """The old node, and the identity that it gave the UE, follow from the UE's last request."""
    origin = step.ue.request.origin
    if origin is None:
        raise ValueError(f"{step.name} needs a TAU or RAU request before it, which may be 'lost'")
    request = begin(step, "context", serving_node(step), origin.node)
    step.ue.core.old_node = step.ue.core.session_owner = request.destination
    return request, origin.identity


def _as_ptmsi(identity: Guti | Ptmsi) -> Ptmsi:
    return identity if isinstance(identity, Ptmsi) else Ptmsi.mapped_from(identity)


def _last_tau_request(step: Step) -> bytes:
    if step.ue.cell.rat == "nr":
        return step.ue.n1.eps_container
    return next(moment.event.pdu for moment in reversed(step.moments)
                if moment.ue is step.ue and isinstance(moment.event, Nas) and moment.event.plain[:2] == b"\x07\x48")


@core_verb("context_request")
def context_request(step: Step) -> CoreMessage:
    """TS 29.274 7.3.5. After `validated`, the new node has authenticated the UE and names it by IMSI."""
    request, identity = _begin_transfer(step)
    if step.options.flag("validated"):
        names = [gtpv2.imsi(step.ue.imsi)]
    elif isinstance(identity, Guti) and kind(request.source) != "sgsn":
        names = [gtpv2.guti(identity), gtpv2.complete_tau_request(_last_tau_request(step))]
    else:
        old = _as_ptmsi(identity)
        names = [gtpv2.location(old.rai), gtpv2.p_tmsi(old.value), gtpv2.p_tmsi_signature(old.signature)]
    return _request(step, request, *names, _sender(step, request.source, request.destination, new=True),
                    gtpv2.rat_type(step.ue.cell.rat), first=True)


def _mm_context(step: Step, request: Transaction) -> bytes:
    if "sgsn" in (kind(request.source), kind(request.destination)):
        return gtpv2.umts_mm_context(*_umts_keys(step), from_mme=kind(request.destination) == "mme")
    return gtpv2.eps_mm_context(step.ue.context or step.ue.authenticate())


def _pdn_connection(step: Step) -> bytes:
    bearer = gtpv2.bearer_context(DEFAULT_BEARER, _f_teid(step, step.ue.core.sgw, Interface.S1_SGW),
                                  _f_teid(step, _PGW, Interface.S5_PGW_USER, 1), gtpv2.bearer_qos())
    return gtpv2.pdn_connection(gtpv2.apn(APN), gtpv2.ip_address(_ue_address(step)), gtpv2.ebi(DEFAULT_BEARER),
                                _f_teid(step, _PGW, Interface.S5_PGW), bearer, gtpv2.ambr())


@core_verb("context_response")
def context_response(step: Step) -> CoreMessage:
    """TS 29.274 7.3.6. An AMF has no Serving GW to name."""
    request = step.ue.core.request("context")
    sgw = b"" if kind(request.destination) == "amf" else _f_teid(step, step.ue.core.sgw, Interface.S11_S4_SGW, 1)
    return _response(step, request, _cause(step), gtpv2.imsi(step.ue.imsi), _mm_context(step, request),
                     _pdn_connection(step), _sender(step, request.destination, request.source, new=True), sgw,
                     _indication(step, isrsi=False))


@core_verb("context_ack")
def context_ack(step: Step) -> CoreMessage:
    request = step.ue.core.request("context")
    return _forth(request, gtpv2.message(
        gtpv2.CONTEXT_ACKNOWLEDGE, _control_teid(step, request.destination, request.source), request.sequence,
        gtpv2.cause(_cause(step)), _indication(step, sgwci=False, israi=False)))


@core_verb("sgsn_context_request")
def sgsn_context_request(step: Step) -> CoreMessage:
    request, identity = _begin_transfer(step)
    teid = _control_teid(step, request.source, request.destination, new=True)
    return _forth(request, gtpv1.sgsn_context_request(request.sequence, _as_ptmsi(identity),
                                                      step.ue.cell.rat == "geran", teid,
                                                      step.world.network.address(request.source)))


@core_verb("sgsn_context_response")
def sgsn_context_response(step: Step) -> CoreMessage:
    request, address = step.ue.core.request("context"), step.world.network.address
    peer_teid = _control_teid(step, request.source, request.destination)
    if (cause := _cause(step, gtpv1.CAUSES)) != gtpv1.CAUSES["accepted"]:
        return _back(request, gtpv1.sgsn_context_refusal(peer_teid, request.sequence, cause))
    pdp = gtpv1.pdp_context(DEFAULT_BEARER, _ue_address(step), APN, address(_PGW), _teid(step, _PGW, Interface.S5_PGW))
    return _back(request, gtpv1.sgsn_context_response(
        peer_teid, request.sequence, step.ue.imsi, _control_teid(step, request.destination, request.source, new=True),
        address(request.destination), gtpv1.mm_context(*_umts_keys(step)), pdp))


@core_verb("sgsn_context_ack")
def sgsn_context_ack(step: Step) -> CoreMessage:
    request = step.ue.core.request("context")
    return _forth(request, gtpv1.sgsn_context_acknowledge(_control_teid(step, request.destination, request.source),
                                                          request.sequence, _cause(step, gtpv1.CAUSES)))


def _begin_session(step: Step, node: str, sgw: str) -> Transaction:
    """A request to the Serving GW or, with `s5`, from it to the PDN GW."""
    if step.options.flag("s5"):
        return begin(step, f"{_procedure(step)} on S5", sgw, _PGW)
    return begin(step, _procedure(step), node, sgw)


def _session_request(step: Step) -> Transaction:
    return step.ue.core.request(_procedure(step) + " on S5" * step.options.flag("s5"))


def _whereabouts(step: Step) -> bytes:
    cell = step.ue.cell
    return (gtpv2.location(cell.tai if cell.rat == "eutran" else cell.rai) + gtpv2.serving_network(cell.tai.plmn)
            + gtpv2.rat_type(cell.rat))


@core_verb("create_session_request")
def create_session_request(step: Step) -> CoreMessage:
    """TS 29.274 7.2.1. It moves the session to Serving GW 2, unless `new_pdn` asks for a new PDN connection."""
    core, new_pdn = step.ue.core, step.options.flag("new_pdn")
    request = _begin_session(step, serving_node(step), core.sgw if new_pdn else "sgw2")
    first = not new_pdn or (request.destination, _interface(request.destination, request.source).name) not in core.teids
    if kind(request.destination) == "sgw":
        core.old_sgw, core.sgw = core.old_sgw if new_pdn else core.sgw, request.destination
        core.session_owner = request.source
    pgw_teid = 0 if new_pdn else _teid(step, _PGW, Interface.S5_PGW)
    pgw = gtpv2.f_teid(Interface.S5_PGW, pgw_teid, step.world.network.address(_PGW), 1)
    return _request(step, request, gtpv2.imsi(step.ue.imsi), _whereabouts(step), _indication(step, oi=not new_pdn),
                    _sender(step, request.source, request.destination), pgw * (kind(request.destination) == "sgw"),
                    gtpv2.apn(APN), gtpv2.pdn_address(bytes(4) if new_pdn else _ue_address(step)),
                    gtpv2.bearer_context(step.options.number("ebi", DEFAULT_BEARER), gtpv2.bearer_qos()), first=first)


def _accepted_bearer(step: Step, gateway: str) -> bytes:
    user_plane = Interface.S5_PGW_USER if gateway == _PGW else Interface.S1_SGW
    return gtpv2.bearer_context(DEFAULT_BEARER, gtpv2.cause(gtpv2.CAUSES["accepted"]),
                                _f_teid(step, gateway, user_plane, 2 * (gateway == _PGW)))


@core_verb("create_session_response")
def create_session_response(step: Step) -> CoreMessage:
    request = _session_request(step)
    return _response(step, request, _cause(step), _sender(step, request.destination, request.source),
                     _accepted_bearer(step, request.destination))


@core_verb("modify_bearer_request", "modify_access_bearers_request")
def modify_request(step: Step) -> CoreMessage:
    """TS 29.274 7.2.7 and 7.2.24. Only a node that is new to the gateway sends its F-TEID."""
    core = step.ue.core
    request = _begin_session(step, serving_node(step), core.sgw)
    if request.destination == _PGW:
        is_new = core.sgw != core.old_sgw
    else:
        is_new, core.session_owner = request.source != core.session_owner, request.source
    teid = step.options.number("enb_teid", 0)
    enodeb = gtpv2.f_teid(Interface.S1_ENODEB, teid, s1ap.BEARER_ADDRESS) if teid else b""
    return _request(step, request, _whereabouts(step) if step.name == "modify_bearer_request" else b"",
                    _indication(step, israi=False),
                    _sender(step, request.source, request.destination) if is_new else b"",
                    gtpv2.bearer_context(DEFAULT_BEARER, enodeb))


@core_verb("modify_bearer_response", "modify_access_bearers_response")
def modify_response(step: Step) -> CoreMessage:
    accepted = gtpv2.bearer_context(DEFAULT_BEARER, gtpv2.cause(gtpv2.CAUSES["accepted"]))
    return _response(step, _session_request(step), _cause(step), accepted)


@core_verb("release_access_bearers_request")
def release_access_bearers_request(step: Step) -> CoreMessage:
    return _request(step, _begin_session(step, serving_node(step), step.ue.core.sgw))


@core_verb("delete_session_request")
def delete_session_request(step: Step) -> CoreMessage:
    """TS 29.274 7.2.9.1. With `old`, the old node clears up at the old Serving GW and leaves the PDN GW alone."""
    core, old = step.ue.core, step.options.flag("old")
    request = _begin_session(step, *((core.old_node, core.old_sgw) if old else (serving_node(step), core.sgw)))
    return _request(step, request, gtpv2.ebi(step.options.number("ebi", DEFAULT_BEARER)),
                    _indication(step, oi=not old and request.destination != _PGW))


@core_verb("release_access_bearers_response", "delete_session_response")
def bare_response(step: Step) -> CoreMessage:
    return _response(step, _session_request(step), _cause(step))


@core_verb("echo_request")
def echo_request(step: Step) -> CoreMessage:
    request = begin(step, "echo", serving_node(step), step.ue.core.sgw)
    return _forth(request, gtpv2.message(gtpv2.REQUESTS["echo"], None, request.sequence, gtpv2.recovery()))


@core_verb("echo_response")
def echo_response(step: Step) -> CoreMessage:
    request = step.ue.core.request("echo")
    return _back(request, gtpv2.message(gtpv2.REQUESTS["echo"] + 1, None, request.sequence, gtpv2.recovery()))


for _name in (*_SESSION_PROCEDURES, "echo"):
    exchange(_name, f"{_name}_request", f"{_name}_response")
