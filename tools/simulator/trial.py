"""Tells stories, has tshark read them a captureful at a time, and judges what the plugin found."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from random import Random
from typing import NamedTuple

from callflow.capture import START
from callflow.carriers import CARRIERS
from callflow.carriers.base import Carrier, View
from callflow.wire import pcap

from . import faults
from .plot import LEVELS, Fault, Offence
from .record import Damage, Frame, capture, random_damage
from .story import RULED_OUT_BY_STRICT, Liberty, Story
from .walk import Walk, conforming_walk, second_sim

STORIES_IN_A_CAPTURE = 2000
CARRIER_MIX = ("s1ap",) * 14 + ("rrc", "rrc", "rrc-scat", "rrc-qcsuper", "nas", "nas-stripped")

# What the network may be accused of when it sends an improper message to a conforming UE.
IMPROPER_MESSAGE_RULES = frozenset({
    "reject_discarded", "accept_unprotected", "bearer_status", "message_unprotected", "null_integrity",
    "replayed_capabilities", "mandatory_element"})

# What else a tester rules out with emm_tau.strict, because this view cannot show it: a log lacks what the radio lost,
# and NAS alone also the bearer set-up that ended a service request before a stray reject came. With no
# header, a message that had to be discarded looks like any other.
_HIDDEN_IN: dict[View, set[Liberty]] = {
    View.S1AP: set(), View.RRC: {Liberty.RADIO_LOSS},
    View.NAS: {Liberty.RADIO_LOSS, Liberty.STRAY_MESSAGE},
    View.NAS_STRIPPED: {Liberty.RADIO_LOSS, Liberty.STRAY_MESSAGE, Liberty.DISCARDED_ANSWER}}

# Runs tshark on a capture with these further arguments, and returns what it printed.
Reader = Callable[..., str]


class Mode(Enum):
    CONFORMING = "conforming"  # Damaged at random. No violation may be found.
    STRICT = "strict"  # Undamaged, and read with emm_tau.strict. Likewise.
    FAULTS = "faults"  # Undamaged, with one fault. That must be found, and no other violation.


class Plan(NamedTuple):
    mode: Mode
    carrier: str | None = None  # Instead of the one that the seed picks.
    without: frozenset[Liberty] = frozenset()
    fault: str | None = None  # Instead of the one that the seed picks, in each view that can show it.
    system: str = "eps"

    def carrier_for(self, seed: int) -> Carrier:
        return CARRIERS[self.carrier or Random(f"carrier {seed}").choice(CARRIER_MIX)]


class Finding(NamedTuple):
    frame: int  # Counted from 1 within its story, as in a capture of that story alone.
    level: str
    rule: str
    unless: str = ""  # The doubts of the suspects in that frame.


class Failure(NamedTuple):
    seed: int
    carrier: str
    rule: str
    problem: str


class Case:
    """One story, as captured."""

    READ = "emm_tau.message"  # A field on each message that the plugin has read.

    def __init__(self, plan: Plan, seed: int, slot: int = 0) -> None:
        self.seed = seed
        self.carrier = plan.carrier_for(seed)
        self.fault: Fault | None = None
        self.offences: list[Offence] = []
        self.walks = self._tell(plan)  # One for each SIM.
        dice = Random(f"capture {seed}")
        self.damage = random_damage(dice) if plan.mode is Mode.CONFORMING else Damage()
        self.frames = capture(self.walks, self.carrier, self.damage, dice, slot)
        self.findings: list[Finding] = []
        self.messages_read = 0

    def _tell(self, plan: Plan) -> list[Walk]:
        if plan.mode is Mode.FAULTS:
            plot, self.fault = faults.plant(self.seed, self.carrier.view, plan.fault)
            self.offences = plot.offences
            return [plot]
        ruled_out = RULED_OUT_BY_STRICT | _HIDDEN_IN[self.carrier.view] if plan.mode is Mode.STRICT else frozenset()
        walk = conforming_walk(Story(self.seed, plan.without | ruled_out))
        if self.carrier.view is not View.S1AP and walk.story.may(Liberty.SECOND_SIM, 0.12):
            return [walk, second_sim(walk)]
        return [walk]

    def frames_of(self, offence: Offence) -> list[int]:
        """Those of the offending message or, for something missing, those that may be the first past its deadline."""
        if offence.overdue is None:
            return [number for number, frame in enumerate(self.frames, 1) if frame.event is offence.event]
        earliest, latest = (START + (offence.event.time + seconds) * pcap.SECOND for seconds in offence.overdue)
        numbers = []
        for number, frame in enumerate(self.frames, 1):
            if frame.packet.time >= earliest:
                numbers.append(number)
            if frame.packet.time >= latest:
                break
        return numbers

    def failures(self) -> Iterator[Failure]:
        expected: list[Finding] = []
        for offence in self.offences:
            rule, frames = offence.rule, self.frames_of(offence)
            found = [finding for finding in self.findings if finding.rule == rule and finding.frame in frames]
            expected += found
            if not found:
                yield self._failure(rule, f"not found in frame {' or '.join(map(str, frames))}")
            elif wrong := [finding for finding in found if finding.level not in offence.levels]:
                yield self._failure(
                    rule, f"a {wrong[0].level}, not a {' or '.join(offence.levels)}, in frame {wrong[0].frame}")
        for finding in self.findings:
            deserved = finding.rule in IMPROPER_MESSAGE_RULES and self.frames[finding.frame - 1].event.improper
            if finding.level == "violation" and finding not in expected and not deserved:
                yield self._failure(finding.rule, f"false violation in frame {finding.frame}")

    def _failure(self, rule: str, problem: str) -> Failure:
        return Failure(self.seed, self.carrier.name, rule, problem)


def write_capture(path: Path, cases: Sequence[Case]) -> list[tuple[Case, int]]:
    """Write stories of one carrier side by side in time. Returns each frame's story, and its number in there."""
    frames: list[tuple[Frame, Case, int]] = [
        (frame, case, number) for case in cases for number, frame in enumerate(case.frames, 1)]
    frames.sort(key=lambda entry: entry[0].packet.time)
    with path.open("wb") as out:
        pcap.write(out, cases[0].carrier.link_type, (frame.packet for frame, _, _ in frames))
    return [(case, number) for _, case, number in frames]


def examine(read: Reader, path: Path, mode: Mode, cases: Sequence[Case]) -> None:
    """Give each case what the plugin finds in it."""
    owners = write_capture(path, cases)
    fields = ("frame.number", cases[0].READ, "emm_tau.finding.unless", *(f"emm_tau.{level}" for level in LEVELS))
    output = read(path, "-o", f"emm_tau.strict:{str(mode is Mode.STRICT).upper()}", "-T", "fields",
                  "-Y", f"{cases[0].READ} || emm_tau.finding", *(word for name in fields for word in ("-e", name)))
    for line in output.splitlines():
        frame, message, unless, *rules_by_level = line.split("\t")
        case, number = owners[int(frame) - 1]
        case.messages_read += bool(message)
        for level, rules in zip(LEVELS, rules_by_level):
            case.findings += [Finding(number, level, rule, unless) for rule in rules.split(",") if rule]


@dataclass
class Figures:
    stories: Counter[str] = field(default_factory=Counter)  # By carrier.
    packets: int = 0
    messages_read: int = 0
    suspects: Counter[str] = field(default_factory=Counter)  # The stories that have one, by rule.
    planted: Counter[str] = field(default_factory=Counter)
    found: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)

    def add(self, case: Case) -> None:
        failures = list(case.failures())
        self.stories[case.carrier.name] += 1
        self.packets += len(case.frames)
        self.messages_read += case.messages_read
        self.failures += failures
        if case.fault:
            self.planted[case.fault.name] += 1
            self.found[case.fault.name] += not failures
        else:
            self.suspects.update({finding.rule for finding in case.findings if finding.level == "suspect"})


def batches(plan: Plan, seeds: Iterable[int], tell: type[Case] = Case) -> Iterator[list[Case]]:
    """The stories, a captureful at a time."""
    by_carrier: dict[str, list[int]] = defaultdict(list)
    for seed in seeds:
        by_carrier[plan.carrier_for(seed).name].append(seed)
    for group in by_carrier.values():
        for first in range(0, len(group), STORIES_IN_A_CAPTURE):
            yield [tell(plan, seed, slot) for slot, seed in enumerate(group[first:first + STORIES_IN_A_CAPTURE])]


def run(read: Reader, folder: Path, plan: Plan, seeds: Iterable[int], tell: type[Case] = Case) -> Figures:
    figures = Figures()
    for cases in batches(plan, seeds, tell):
        examine(read, folder / "stories.pcap", plan.mode, cases)
        for case in cases:
            figures.add(case)
    return figures
