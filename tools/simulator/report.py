"""The figures of a run, and one story as a call flow, for people to read."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from enum import Enum

from .events import Event, Guti, Nas, Step, Tai
from .trial import Case, Failure, Figures, Mode, Plan

FAILURES_SHOWN = 5  # For each rule and carrier.
_ARROWS = {Step.INITIAL: "UE => MME", Step.UPLINK: "UE -> MME", Step.DOWNLINK: "UE <- MME"}


def _text(value: object) -> str:
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, (tuple, frozenset)) and not isinstance(value, (Guti, Tai)):
        return ",".join(sorted(map(str, value)))
    return str(value)


def _details(item: object, *names: str) -> Iterator[str]:
    for name in names:
        value = getattr(item, name)
        if value is not None and value is not False:
            yield name if value is True else f"{name}={_text(value)}"


def _message(message: Nas) -> str:
    ies = [ie.name for ie in fields(Nas) if ie.name not in ("kind", "header", "context", "count", "rand")]
    protection = "plain" if message.plain else f"{_text(message.header)} #{message.count}"
    return " ".join((message.kind.name.replace("_", " "), f"({protection})", *_details(message, *ies)))


def _event(event: Event) -> str:
    if event.remark:
        return f"[{event.remark}]"
    words = [_ARROWS.get(event.step, _text(event.step).replace("_", " "))]
    if event.nas:
        words.append(_message(event.nas))
    details = _details(event, "establishment", "release", "identity", "cs_paging", "extended_wait", "lost", "improper")
    return " ".join((*words, *details))


def call_flow(case: Case) -> Iterator[str]:
    """Each event with its frames, time and cell, and under it what the plugin found there."""
    numbers: dict[int, list[int]] = defaultdict(list)
    for number, frame in enumerate(case.frames, 1):
        numbers[id(frame.event)].append(number)
    yield f"Seed {case.seed} on {case.carrier.name}, {case.damage}"
    yield str(case.walks[0].ue.profile)
    yield f"{'Frames':>8} {'Time':>10}  Cell and TAI (* is outside an S1 capture)"
    events = [(event, sim) for sim, walk in enumerate(case.walks, 1) for event in walk.story.events]
    for event, sim in sorted(events, key=lambda entry: entry[0].time):
        own, cell = numbers[id(event)], event.cell
        span = "-".join(map(str, sorted({*own[:1], *own[-1:]})))
        text = f"SIM {sim}: {_event(event)}" if len(case.walks) > 1 else _event(event)
        yield f"{span:>8} {event.time:10.2f}  {cell.number:2}{' ' if cell.tapped else '*'} {cell.tai}  {text}"
        for finding in case.findings:
            if finding.frame in own:
                yield f"{'':21}^^^ {finding.level}: {finding.rule} in frame {finding.frame}"
                if finding.level == "suspect":
                    yield f"{'':25}unless {finding.unless}"


def _failures(plan: Plan, failures: list[Failure]) -> Iterator[str]:
    groups: dict[tuple[str, str], list[Failure]] = defaultdict(list)
    for failure in failures:
        groups[failure.rule, failure.carrier].append(failure)
    for (rule, carrier), group in sorted(groups.items()):
        yield f"{rule} on {carrier}: {len(group)}"
        yield from (f"    seed {failure.seed}: {failure.problem}" for failure in group[:FAILURES_SHOWN])
    options = [f"--mode {plan.mode.value}", *(f"--without {liberty.value}" for liberty in plan.without)]
    if plan.system != "eps":
        options.append(f"--system {plan.system}")
    if plan.carrier:
        options.append(f"--carrier {plan.carrier}")
    if plan.fault:
        options.append(f"--fault {plan.fault}")
    yield f"To read one: python3 -m simulator {' '.join(options)} --show {failures[0].seed} --write story.pcap"


def summary(plan: Plan, figures: Figures) -> Iterator[str]:
    stories = figures.stories.total()
    carriers = ", ".join(f"{count} {name}" for name, count in figures.stories.most_common())
    yield f"{stories} stories ({carriers})"
    yield f"{figures.packets} packets, in which the plugin read {figures.messages_read} NAS messages"
    if plan.mode is Mode.FAULTS:
        yield f"Faults found as expected: {figures.found.total()} of {figures.planted.total()}"
        for rule, count in sorted(figures.planted.items()):
            yield f"    {rule:44} {figures.found[rule]} of {count}"
    else:
        yield f"Stories with a violation: {len({failure.seed for failure in figures.failures})}"
        yield "Stories with a suspect, by rule:"
        yield from (f"    {rule:22} {count:6} {count / stories:7.2%}" for rule, count in figures.suspects.most_common())
    if figures.failures:
        yield "Failures:"
        yield from _failures(plan, figures.failures)
