"""What a line says must and must not be found: the part after `=>`."""

import re
import shlex
from dataclasses import dataclass, replace
from enum import IntEnum


class Level(IntEnum):
    no = 0
    note = 1
    suspect = 2
    violation = 3


@dataclass(frozen=True)
class Finding:
    rule: str
    level: Level
    required: bool = True
    or_more: bool = False

    @property
    def highest(self) -> Level:
        return Level.violation if self.or_more else self.level


@dataclass(frozen=True)
class FieldTest:
    field: str
    operator: str  # "=", "~", or "" to ask whether the field is there
    value: str
    negated: bool

    def __str__(self) -> str:
        sign = "!" * self.negated
        return f"{self.field}{sign}{self.operator}{self.value}" if self.operator else sign + self.field


@dataclass(frozen=True)
class Expectation:
    test: Finding | FieldTest
    carriers: frozenset[str]  # where it is exact, if that is not the reference carrier
    strict: bool
    implied: bool = False  # by `everywhere`, so it may fall on a line that writes no frame

    @property
    def subject(self) -> str:
        return self.test.rule if isinstance(self.test, Finding) else self.test.field

    def for_ue(self, ue: str) -> "Expectation":
        """The same for one UE of an interleaved story, where each has labels of its own."""
        if isinstance(self.test, Finding):
            return self
        value = self.test.value
        value = f"{value}_{ue}" if value.startswith("@") else value.replace("$ue1", f"${ue}")
        return replace(self, test=replace(self.test, value=value))


_QUALIFIER = re.compile(r"\s*([\w -]+):\s")
_FINDING = re.compile(r"(maybe |at least )?(no|note|suspect|violation) (\w+)")
_FIELD_TEST = re.compile(r"(!?)([\w.-]+)(?:(!?)([=~])(.+))?")


def _split(text: str, separator: str) -> list[str]:
    """Split where the separator is not within quotes."""
    return [part for part in re.findall(rf'(?:"[^"]*"|[^{separator}])+', text) if part.strip()]


def _test(text: str) -> Finding | FieldTest:
    words = shlex.split(text)
    if match := _FINDING.fullmatch(" ".join(words)):
        return Finding(match[3], Level[match[2]], required=match[1] != "maybe ", or_more=match[1] == "at least ")
    if len(words) == 1 and (match := _FIELD_TEST.fullmatch(words[0])):
        return FieldTest(match[2], match[4] or "", match[5] or "", negated=bool(match[1] or match[3]))
    raise ValueError(f"'{text.strip()}' is not an expectation such as 'violation RULE' or 'field=value'")


def parse(text: str) -> list[Expectation]:
    expectations = []
    for group in _split(text, ";"):
        match = _QUALIFIER.match(group)
        qualifiers = frozenset(match[1].split() if match else ())
        for item in _split(group[match.end() if match else 0:], ","):
            expectations.append(Expectation(_test(item), qualifiers - {"strict"}, "strict" in qualifiers))
    return expectations
