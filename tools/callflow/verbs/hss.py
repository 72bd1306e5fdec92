"""Between the HSS and an MME or SGSN: S6a and S6d (TS 29.272 5.2). Verbs are the commands' abbreviations."""

from ..core import kind
from ..events import CoreMessage
from ..exchange import begin, core_verb, exchange, serving_node
from ..options import code
from ..step import Step
from ..wire import diameter
from ..wire.diameter import avp
from ..wire.identity import plmn_octets

_HSS = "hss1"
_CANCELLATION_TYPES = {"mme_update": 0, "sgsn_update": 1, "withdrawal": 2, "initial_attach": 4}
_S6A_INDICATOR, _INITIAL_ATTACH = 0x02, 0x20  # ULR-Flags (7.3.7)


def _host_name(step: Step, node: str) -> str:
    return f"{node}.site{step.world.slot}.{diameter.REALM}"


def _request(step: Step, source: str, destination: str, *avps: bytes) -> CoreMessage:
    command = step.name[:2]
    request = begin(step, command, source, destination)
    origin = _host_name(step, request.source)
    number = step.world.network.draw(request.source, "session")
    session = diameter.Session(diameter.COMMANDS[command], f"{origin};1;{number}", request.sequence,
                               step.world.slot << 16 | number)
    step.ue.core.requests[command] = request._replace(session=session)
    payload = diameter.request(session, origin, _host_name(step, request.destination), step.ue.imsi, *avps)
    return CoreMessage(request.source, request.destination, diameter.PORT, payload, diameter.PPID)


def _answer(step: Step, *avps: bytes) -> CoreMessage:
    """The AVPs are those of a success."""
    request, options = step.ue.core.request(step.name[:2]), step.options
    assert request.session
    origin = _host_name(step, request.destination)
    if "experimental" in options:
        diagnostic = [avp("Error-Diagnostic", int(each)) for each in options.items("diagnostic")]
        payload = diameter.experimental_answer(request.session, origin, options.number("experimental", 0), *diagnostic)
    else:
        result = options.number("result", diameter.SUCCESS)
        payload = diameter.answer(request.session, origin, result, *(avps if result == diameter.SUCCESS else ()))
    return CoreMessage(request.destination, request.source, diameter.PORT, payload, diameter.PPID)


def _visited_plmn(step: Step) -> bytes:
    return avp("Visited-PLMN-Id", plmn_octets(step.ue.cell.tai.plmn))


@core_verb("air")
def authentication_information_request(step: Step) -> CoreMessage:
    ue = step.ue
    ue.core.vectors_asked = step.options.number("vectors", 1)
    wanted = avp(f"Requested-{'EUTRAN' if ue.cell.rat == 'eutran' else 'UTRAN-GERAN'}-Authentication-Info",
                 avp("Number-Of-Requested-Vectors", ue.core.vectors_asked))
    return _request(step, serving_node(step), _HSS, wanted, _visited_plmn(step))


@core_verb("aia")
def authentication_information_answer(step: Step) -> CoreMessage:
    """It holds the vectors that the UE's next authentications will use."""
    ue = step.ue
    vectors = (diameter.vector(1 + index, ue.vector(len(ue.vectors) + index), ue.cell.rat == "eutran")
               for index in range(ue.core.vectors_asked))
    return _answer(step, avp("Authentication-Info", *vectors))


@core_verb("ulr")
def update_location_request(step: Step) -> CoreMessage:
    rat = step.ue.cell.rat
    flags = _S6A_INDICATOR * (rat == "eutran") | _INITIAL_ATTACH * step.options.flag("initial_attach")
    return _request(step, serving_node(step), _HSS, avp("RAT-Type", diameter.RAT_TYPES[rat]), avp("ULR-Flags", flags),
                    _visited_plmn(step))


@core_verb("ula")
def update_location_answer(step: Step) -> CoreMessage:
    return _answer(step, avp("ULA-Flags", 1), diameter.subscription_data())


@core_verb("clr")
def cancel_location_request(step: Step) -> CoreMessage:
    old = step.options.take("to", step.ue.core.old_node)
    reason = code(step.options.take("type", "sgsn_update" if kind(old) == "sgsn" else "mme_update"),
                  _CANCELLATION_TYPES)
    return _request(step, _HSS, old, avp("Cancellation-Type", reason))


@core_verb("idr")
def insert_subscriber_data_request(step: Step) -> CoreMessage:
    return _request(step, _HSS, serving_node(step), diameter.subscription_data())


@core_verb("cla", "ida")
def bare_answer(step: Step) -> CoreMessage:
    return _answer(step)


exchange("authentication_information", "air", "aia")
exchange("update_location", "ulr", "ula")
exchange("cancel_location", "clr", "cla")
exchange("insert_subscriber_data", "idr", "ida")
