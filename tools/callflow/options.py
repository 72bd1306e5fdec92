"""The key=value options of a line, and the plain values that they hold."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from .wire.pcap import SECOND

T = TypeVar("T")

_UNITS = {"ms": SECOND // 1000, "s": SECOND, "m": 60 * SECOND, "h": 3600 * SECOND, "d": 86400 * SECOND}
_DURATION_PART = re.compile(r"(\d+(?:\.\d+)?)(ms|[smhd]|$)")


def duration(text: str) -> int:
    """Microseconds from a text such as 4m58s or -0.5. A bare number is seconds."""
    unsigned = text.lstrip("+-")
    if not unsigned or _DURATION_PART.sub("", unsigned):
        raise ValueError(f"'{text}' is not a duration such as 90s or 4m58s")
    total = sum(round(float(number) * _UNITS[unit or "s"]) for number, unit in _DURATION_PART.findall(unsigned))
    return -total if text.startswith("-") else total


def seconds(text: str) -> int:
    return duration(text) // SECOND


def octets(text: str) -> bytes:
    return bytes.fromhex(text.removeprefix("0x"))


def choose(text: str, choices: Mapping[str, T]) -> T:
    if text not in choices:
        raise ValueError(f"'{text}' is not one of {', '.join(choices)}")
    return choices[text]


def code(text: str, names: Mapping[str, int]) -> int:
    """A value given by its name or its number."""
    return int(text, 0) if text[:1].isdigit() else choose(text, names)


class Options:
    """Options that are taken one by one, so that a misspelt one is left over and reported."""

    def __init__(self, values: Mapping[str, str] | None = None) -> None:
        self._values = dict(values or {})

    @classmethod
    def parse(cls, words: Iterable[str]) -> "Options":
        return cls({key: value if equals else "1" for key, equals, value in (word.partition("=") for word in words)})

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def take(self, key: str, default: str = "") -> str:
        return self._values.pop(key, default)

    def flag(self, key: str, default: bool = False) -> bool:
        return self.take(key) not in ("0", "none", "false") if key in self else default

    def number(self, key: str, default: T) -> int | T:
        return int(self.take(key), 0) if key in self else default

    def seconds(self, key: str) -> int | None:
        return seconds(self.take(key)) if key in self else None

    def items(self, key: str) -> list[str]:
        return [item for item in self.take(key).split(",") if item]

    def take_all(self) -> dict[str, str]:
        values, self._values = self._values, {}
        return values

    def finish(self) -> None:
        if self._values:
            raise ValueError(f"unknown option '{next(iter(self._values))}'")
