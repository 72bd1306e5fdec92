"""What the verbs of the core network share: who talks to whom, and sending a message again."""

from collections.abc import Callable
from functools import wraps

from .core import Transaction
from .events import CoreMessage
from .options import choose
from .step import Step, Verb, verb

Builder = Callable[[Step], CoreMessage]


def core_verb(*names: str) -> Callable[[Builder], Verb]:
    """Register a function that builds one message. With `again`, the last such message is repeated to the octet."""
    def register(build: Builder) -> Verb:
        @wraps(build)
        def send(step: Step) -> None:
            sent = step.ue.sent.setdefault("core", {})
            sent[step.name] = choose(step.name, sent) if step.options.flag("again") else build(step)
            step.emit(sent[step.name])
        return verb(*names)(send)
    return register


def exchange(name: str, request: str, answer: str) -> None:
    """Register a macro for a request and its answer. The answer gets the options that give a result."""
    @verb(name)
    def both(step: Step) -> None:
        options = step.options.take_all()
        results = {key: options.pop(key) for key in ("cause", "result", "experimental", "tmsi") if key in options}
        step.run(request, options)
        step.run(answer, results | {key: options[key] for key in options.keys() & {"s5"}})


def serving_node(step: Step) -> str:
    """The MME, SGSN or AMF that the UE is talking to."""
    ue = step.ue
    if ue.cell.rat == "nr":
        return f"amf{ue.cell.mme}"
    if ue.cell.rat != "eutran":
        return f"sgsn{ue.cell.mme}"
    return f"mme{ue.connection.mme if ue.connection and ue.connection.cell == ue.cell else ue.cell.mme}"


def begin(step: Step, key: str, source: str, destination: str) -> Transaction:
    """Start a transaction between these nodes, or those that the options `by` and `to` name."""
    source, destination = step.options.take("by", source), step.options.take("to", destination)
    sequence = step.options.number("sequence", step.world.network.draw(source, "sequence"))
    transaction = step.ue.core.requests[key] = Transaction(source, destination, sequence)
    return transaction
