"""Plays a story's lines, which gives its events."""

import re
from dataclasses import dataclass, field

from . import verbs
from .events import Capturing, Moment
from .options import Options, choose, duration
from .script import Line, Story
from .step import DEFAULT_GAP, Step
from .world import World

verbs.load()

_NUMBERED_UE = re.compile(r"ue\d+")


@dataclass(eq=False)
class Performance:
    """A story as it went in one slot. Lines are known by their index."""

    story: Story
    world: World
    moments: list[Moment] = field(default_factory=list)
    may_be_malformed: set[int] = field(default_factory=set)
    beyond_nas: set[int] = field(default_factory=set)  # lines after something that NAS alone does not show

    @property
    def alone(self) -> bool:
        return self.story.alone or self.world.alone

    @property
    def key_rows(self) -> list[tuple[str, str, str, str]]:
        return [row for ue in self.world.ues.values() for row in ue.key_rows()]


def play(story: Story, slot: int = 0) -> Performance:
    performance = Performance(story, _declare(story, slot))
    times: dict[str, int] = {}
    now = 0
    for index, line in enumerate(story.lines):
        with line.source.blamed():
            start = _start_time(line, now, times) if line.time else now + DEFAULT_GAP * bool(index)
            performance.world.alone |= start < now
            now = times[line.label] = _play_line(performance, index, start)
    return performance


def _declare(story: Story, slot: int) -> World:
    declared: dict[tuple[str, str], list[str]] = {("cell", name): [] for name in "ABC"}
    declared["ue", "ue1"] = []
    for line in story.lines:
        if line.words and _NUMBERED_UE.fullmatch(line.words[0]):
            declared["ue", line.words[0]] = []
    blame = dict.fromkeys(declared, story.lines[0].source)
    for source in story.declarations:
        with source.blamed():
            name, *words = source.arguments
            declared.setdefault((source.keyword, name), []).extend(words)
            blame[source.keyword, name] = source
    world = World(slot)
    for (kind, name), words in declared.items():
        with blame[kind, name].blamed():
            options = Options.parse(words)
            (world.add_cell if kind == "cell" else world.add_ue)(name, options)
            options.finish()
    return world


def _start_time(line: Line, now: int, times: dict[str, int]) -> int:
    if line.time[0] in "+-":
        return now + duration(line.time)
    if match := re.fullmatch(r"(\w+)([+-].*)", line.time):
        return choose(match[1], times) + duration(match[2])
    return duration(line.time)


def _play_line(performance: Performance, index: int, start: int) -> int:
    """Play one line and return the time of its last event."""
    world = performance.world
    words = list(performance.story.lines[index].words)
    ue = world.ue(words.pop(0) if words and words[0] in world.ues else "ue1")
    camped = ue.cell
    if words and words[0].startswith("@"):
        ue.cell = world.cell(words.pop(0)[1:])
        world.beyond_nas |= ue.cell != camped and not ue.is_new
    if not words:
        raise ValueError("the line has no verb")
    name, options = words[0], Options.parse(words[1:])
    capturing = Capturing(options.flag("lost"), options.flag("twice"), options.flag("retransmitted"),
                          options.flag("bundled"), options.number("snap", None))
    step = Step(world, performance.moments, index, start, ue, capturing, options.flag("malformed"))
    stays_put = options.flag("neighbour")
    step.run(name, options.take_all())
    if stays_put:
        ue.cell = camped
    if step.may_be_malformed or capturing.snap is not None:
        performance.may_be_malformed.add(index)
    if world.beyond_nas:
        performance.beyond_nas.add(index)
    return step.time
