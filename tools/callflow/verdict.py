"""Compares what the plugin found with what a story expects."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .carriers.base import Carrier, View
from .expectation import Expectation, FieldTest, Finding, Level
from .options import choose
from .play import Performance
from .script import Line

Fields = Mapping[str, Sequence[str]]  # the values of each field in one frame

LEVEL_FIELDS = {level.name: level for level in (Level.note, Level.suspect, Level.violation)}
MALFORMED = "_ws.malformed"


@dataclass
class _Bounds:
    """The levels at which a rule may be found on a line."""

    lowest: Level = Level.no
    highest: Level = Level.note


@dataclass
class Verdict:
    """One story on one carrier, in one run of tshark."""

    performance: Performance
    frames: Sequence[Sequence[int]]  # of each line
    found: Mapping[int, Fields]  # by frame number
    carrier: Carrier
    reference: Carrier
    strict: bool = False
    _ue_numbers: dict[str, str] = field(default_factory=dict)

    def problems(self) -> list[str]:
        problems = []
        unwritten: dict[str, _Bounds] = {}
        for index, line in enumerate(self.performance.story.lines):
            bounds = self._bounds(line)
            # What is due on a line that writes nothing here may land on the next frame instead.
            moved, unwritten = unwritten, {} if self.frames[index] else unwritten | bounds
            for rule, earlier in moved.items():
                own = bounds.setdefault(rule, _Bounds())
                own.highest = max(own.highest, earlier.highest)
            with line.source.blamed():
                for text in (*self._findings(index, bounds), *self._fields(index), *self._malformed(index)):
                    problems.append(f"{line.source.path}:{line.source.number}: {line.source.text}\n    {text}")
        return problems

    def _in_force(self, line: Line) -> list[Expectation]:
        """In a strict run, an expectation marked strict replaces the others about the same rule or field."""
        replaced = {each.subject for each in line.expectations if each.strict and self.strict
                    and (not each.carriers or self._is_pinned(each))}
        if self.strict:  # it rules out excuses, so they are no longer listed
            replaced.add("unless")
        return [each for each in line.expectations if each.strict == (each.subject in replaced)]

    def _is_pinned(self, expectation: Expectation) -> bool:
        return bool(expectation.carriers & {"all", self.carrier.name, self.carrier.view.value})

    def _exact(self, line: Line) -> list[Expectation]:
        """The expectations that hold to the letter on this carrier. For each subject, the most specific."""
        def rank(each: Expectation) -> int:
            if each.carriers:
                return 3 if self.carrier.name in each.carriers else 2 * self._is_pinned(each)
            return self.carrier.view == self.reference.view

        expectations = self._in_force(line)
        return [each for each in expectations
                if 0 < rank(each) == max(rank(other) for other in expectations if other.subject == each.subject)]

    def _bounds(self, line: Line) -> dict[str, _Bounds]:
        shows_least = self.carrier.view in (View.NAS, View.NAS_STRIPPED)
        bounds: dict[str, _Bounds] = {}
        for each in self._in_force(line):
            if isinstance(each.test, Finding) and (not each.carriers or shows_least):
                highest = max(each.test.highest, self._tolerated(line)) if self._is_blind(line) else each.test.highest
                known = bounds.setdefault(each.test.rule, _Bounds(highest=highest))
                known.highest = max(known.highest, highest)
        for each in self._exact(line):
            if isinstance(each.test, Finding):
                lowest = each.test.level if each.test.required else Level.no
                bounds[each.test.rule] = _Bounds(lowest, each.test.highest)
        return bounds

    def _is_blind(self, line: Line) -> bool:
        """Whether this carrier may have missed an excuse that the reference carrier shows."""
        if self.carrier.view == self.reference.view:
            return False
        index = self.performance.story.lines.index(line)
        return self.carrier.view == View.NAS_STRIPPED or (
            self.carrier.view == View.NAS and index in self.performance.beyond_nas)

    def _tolerated(self, line: Line) -> Level:
        return Level.suspect if self._is_blind(line) else Level.note

    def _findings(self, index: int, bounds: Mapping[str, _Bounds]) -> Iterator[str]:
        frames = self.frames[index]
        levels = {rule: level for name, level in LEVEL_FIELDS.items() for frame in frames
                  for rule in self.found[frame].get(name, ())}
        unexpected = _Bounds(highest=self._tolerated(self.performance.story.lines[index]))
        for rule in sorted({*levels, *bounds}):
            level, allowed = levels.get(rule, Level.no), bounds.get(rule, unexpected)
            if level < allowed.lowest:
                yield f"expected {allowed.lowest.name} {rule}, found {level.name} {rule} in frames {list(frames)}"
            elif level > max(allowed.highest, self._allowed_in_bundle(index, rule)):
                yield f"unexpected {level.name} {rule} in frames {list(frames)}"
        yield from self._repeats(index, bounds)

    def _repeats(self, index: int, bounds: Mapping[str, _Bounds]) -> Iterator[str]:
        """A message that is logged several times is accused once."""
        if sum(moment.line == index for moment in self.performance.moments) != 1 or self._sharing_frames(index):
            return
        for rule in bounds:
            accused = [frame for frame in self.frames[index] for name in ("violation", "suspect")
                       if rule in self.found[frame].get(name, ())]
            if len(set(accused)) > 1:
                yield f"{rule} is reported more than once, in frames {accused}"

    def _sharing_frames(self, index: int) -> list[Line]:
        """The other lines that are bundled into this line's packet."""
        own = set(self.frames[index])
        return [line for other, line in enumerate(self.performance.story.lines)
                if other != index and own.intersection(self.frames[other])]

    def _allowed_in_bundle(self, index: int, rule: str) -> Level:
        shared = (self._bounds(line).get(rule) for line in self._sharing_frames(index))
        return max((bounds.highest for bounds in shared if bounds), default=Level.no)

    def _fields(self, index: int) -> Iterator[str]:
        for each in self._exact(self.performance.story.lines[index]):
            if not isinstance(test := each.test, FieldTest) or each.implied and not self.frames[index]:
                continue
            by_frame = [values for frame in self.frames[index] if (values := self.found[frame].get(test.field))]
            values = [value for values in (by_frame if test.negated else by_frame[-1:]) for value in values]
            if not self.frames[index]:
                yield f"expected {test}, but the line writes no frame on this carrier"
            elif any(self._matches(test, value) for value in values) == test.negated:
                yield f"expected {test}, found {values or 'no such field'} in frames {list(self.frames[index])}"

    def _matches(self, test: FieldTest, value: str) -> bool:
        if not test.operator:
            return True
        if test.value.startswith("@"):
            labels = {line.label: frames for line, frames in zip(self.performance.story.lines, self.frames)}
            return _number(value) in choose(test.value[1:], labels)
        if test.field == "ue" and test.value.startswith("$"):
            return self._is_number_of(test, value)
        wanted = self._identity(test.field, test.value[1:]) if test.value.startswith("$") else test.value
        return wanted in value if test.operator == "~" else _equal(wanted, value)

    def _is_number_of(self, test: FieldTest, number: str) -> bool:
        """A UE's name stands for the first number that it is expected to have, unless that is another's."""
        name = self.performance.world.ue(test.value[1:]).name
        if not test.negated and number not in self._ue_numbers.values():
            self._ue_numbers.setdefault(name, number)
        return self._ue_numbers.get(name) == number

    def _identity(self, field_name: str, name: str) -> str:
        world = self.performance.world
        known: dict[str, object] = {cell.name: cell.tai for cell in world.cells.values()}
        known.update(world.gutis)
        known.update((ue.name, (ue.n1.guti if ue.tin == "5g" else ue.guti) if "guti" in field_name else ue.imsi)
                     for ue in world.ues.values())
        return str(choose(name, known))

    def _malformed(self, index: int) -> Iterator[str]:
        if index not in self.performance.may_be_malformed:
            yield from (f"Wireshark calls frame {frame} malformed" for frame in self.frames[index]
                        if MALFORMED in self.found[frame])


def _number(text: str) -> float | None:
    try:
        return int(text, 16) if text.startswith("0x") else float(text)
    except ValueError:
        return None


def _equal(wanted: str, value: str) -> bool:
    """Texts are equal as they are, numbers in any notation, and a range equals what lies within it."""
    low, _, high = wanted.partition("..")
    lowest, highest, number = _number(low), _number(high or low), _number(value)
    if lowest is None or highest is None or number is None:
        return wanted == value
    return lowest <= number <= highest
