"""Reads a .flow file into stories."""

import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

from . import expectation
from .options import Options


class ScenarioError(Exception):
    """A mistake in a scenario, with its file and line."""


class Source(NamedTuple):
    """One line of text, without its comment."""

    path: Path
    number: int
    text: str

    @property
    def keyword(self) -> str:
        return self.text.split()[0]

    @property
    def rest(self) -> str:
        return self.text.removeprefix(self.keyword).strip()

    @property
    def arguments(self) -> list[str]:
        return _words(self.rest)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report a bad value as a mistake in this line."""
        try:
            yield
        except (ValueError, OverflowError) as error:
            raise ScenarioError(f"{self.path}:{self.number}: {error}\n    {self.text}") from error


@dataclass(eq=False)
class Line:
    source: Source
    label: str = ""
    time: str = ""
    words: list[str] = field(default_factory=list)  # UE, cell, verb and options
    expectations: list[expectation.Expectation] = field(default_factory=list)


@dataclass(eq=False)
class Story:
    path: Path
    title: str
    declarations: list[Source] = field(default_factory=list)  # of cells and UEs
    lines: list[Line] = field(default_factory=list)
    preferences: dict[str, str] = field(default_factory=dict)
    carriers: Sequence[str] = ("s1ap", "rrc", "nas")
    everywhere: list[expectation.Expectation] = field(default_factory=list)
    alone: bool = False
    interleaved: int = 0  # the number of UEs that play each line

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.path.stem}" + (f": {self.title}" if self.title else "")

    @property
    def expectations(self) -> list[expectation.Expectation]:
        return [each for line in self.lines for each in line.expectations]


_COMMENT = re.compile(r"^\s*#.*|\s#(\s.*)?$")
_TIME = re.compile(r"[+-]?\d.*|\w+[+-]\d.*")
_QUOTING = re.compile(r"""["'\\]""")
_MAX_NESTING = 20


def _words(text: str) -> list[str]:
    """As a shell splits them. Most lines have no quoting, and shlex is slow."""
    return shlex.split(text) if _QUOTING.search(text) else text.split()


def load(path: Path) -> list[Story]:
    return parse(path.read_text(encoding="utf-8"), path)


def parse(text: str, path: Path = Path("scenario.flow")) -> list[Story]:
    sections: list[list[Source]] = [[]]
    for number, line in enumerate(text.splitlines(), 1):
        source = Source(path, number, _COMMENT.sub("", line).strip())
        if source.text and source.keyword == "story":
            sections.append([source])
        elif source.text:
            sections[-1].append(source)
    preamble, *bodies = sections
    stories: dict[str, Story] = {}
    for body in bodies or [[]]:
        for variables, sources in _variants(preamble + body):
            story = _story(path, _unroll(iter(sources), {}))
            if not (body and "{" in body[0].text):
                story.title = " ".join([story.title, *(f"{key}={value}" for key, value in variables.items())]).strip()
            if stories.setdefault(story.title, story) is not story:
                raise ScenarioError(f"{path}: two stories are called '{story.title}'")
    return list(stories.values())


def _substitute(sources: Sequence[Source], variables: Mapping[str, str]) -> list[Source]:
    def value(match: re.Match[str]) -> str:
        return variables.get(match[1], match[0])

    filled = (source._replace(text=re.sub(r"\{(\w+)}", value, source.text).strip()) for source in sources)
    return [source for source in filled if source.text]


def _variants(sources: Sequence[Source]) -> Iterator[tuple[dict[str, str], list[Source]]]:
    """One copy of a story for each combination of the columns of its `each` lines."""
    tables = []
    for source in sources:
        if source.keyword == "each":
            with source.blamed():
                rows = {key: values.split(",") for key, values in Options.parse(source.arguments).take_all().items()}
                if len({len(row) for row in rows.values()}) != 1:
                    raise ValueError("the lists of one 'each' must be equally long")
                tables.append([dict(zip(rows, column)) for column in zip(*rows.values())])
    others = [source for source in sources if source.keyword != "each"]
    for columns in product(*tables):
        variables = {key: value for column in columns for key, value in column.items()}
        yield variables, _substitute(others, variables)


def _block(sources: Iterator[Source]) -> list[Source]:
    """The lines up to the `end` that closes the block just opened."""
    body: list[Source] = []
    depth = 1
    for source in sources:
        depth += (source.keyword in ("repeat", "define")) - (source.keyword == "end")
        if not depth:
            return body
        body.append(source)
    raise ValueError("this block has no 'end'")


def _unroll(sources: Iterator[Source], defined: dict[str, list[Source]], depth: int = 0) -> Iterator[Source]:
    for source in sources:
        with source.blamed():
            if depth > _MAX_NESTING:
                raise ValueError("a definition uses itself")
            if source.keyword == "define":
                defined[source.rest] = _block(sources)
            elif source.keyword == "repeat":
                yield from _unroll(iter(_block(sources) * int(source.rest)), defined, depth + 1)
            elif source.keyword == "do":
                name, *words = source.arguments
                if name not in defined:
                    raise ValueError(f"'{name}' is not defined")
                body = _substitute(defined[name], Options.parse(words).take_all())
                yield from _unroll(iter(body), defined, depth + 1)
            else:
                yield source


def _story(path: Path, sources: Iterator[Source]) -> Story:
    story = Story(path, "")
    for source in sources:
        with source.blamed():
            _add(story, source)
    if not story.lines:
        raise ScenarioError(f"{path}: the story '{story.title}' has no lines")
    for line in story.lines:
        own = {each.subject for each in line.expectations}
        line.expectations += [each for each in story.everywhere if each.subject not in own]
    if story.interleaved:
        story.lines = list(_interleaved(story.lines, story.interleaved))
    return story


def _interleaved(lines: Sequence[Line], count: int) -> Iterator[Line]:
    """Each line once for each UE. Their order turns round from line to line, so that order tells nothing."""
    for index, line in enumerate(lines):
        for turn, number in enumerate(range(1, count + 1)[::-1 if index % 2 else 1]):
            ue = f"ue{number}"
            own_number = [] if "lost" in line.words else expectation.parse(f"ue=${ue}")
            time = "+0s" if turn else re.sub(r"^[^\W\d]\w*", rf"\g<0>_{ue}", line.time)
            yield Line(line.source, line.label and f"{line.label}_{ue}", time, [ue, *line.words],
                       [each.for_ue(ue) for each in line.expectations] + own_number)


def _add(story: Story, source: Source) -> None:
    match source.keyword:
        case "story":
            story.title = source.rest
        case "cell" | "ue":
            story.declarations.append(source)
        case "pref":
            for key, value in Options.parse(source.arguments).take_all().items():
                story.preferences[key if "." in key else f"emm_tau.{key}"] = value
        case "carriers":
            story.carriers = source.arguments
        case "everywhere":
            story.everywhere += [replace(each, implied=True) for each in expectation.parse(source.rest)]
        case "alone":
            story.alone = True
        case "interleave":
            story.interleaved = int(source.rest)
        case "=>" if story.lines:
            story.lines[-1].expectations += expectation.parse(source.rest)
        case _:
            story.lines.append(_line(source))


def _line(source: Source) -> Line:
    action, _, expected = source.text.partition("=>")
    line = Line(source, words=_words(action), expectations=expectation.parse(expected))
    if line.words and line.words[0].endswith(":"):
        line.label = line.words.pop(0)[:-1]
    if line.words and _TIME.fullmatch(line.words[0]):
        line.time = line.words.pop(0)
    return line
