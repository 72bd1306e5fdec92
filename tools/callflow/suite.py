"""Plans the runs of tshark for a folder of scenarios: as few as leave every story's verdict as it would be alone."""

import zlib
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import carriers, script
from .capture import Capture
from .carriers.base import Carrier
from .events import LogRecord
from .play import Performance, play
from .world import SLOTS


@dataclass(frozen=True, eq=False)
class Case:
    """One story on one carrier."""

    performance: Performance
    carrier: Carrier
    reference: Carrier
    strict: bool

    @property
    def name(self) -> str:
        return f"{self.performance.story.name} - {self.carrier.name}" + " strict" * self.strict

    @property
    def batch(self) -> Hashable:
        """Cases for which this is equal can share a capture."""
        performance = self.performance
        if performance.alone or not self.carrier.has_addresses:
            return self
        nb_iot_areas = frozenset(cell.tai for cell in performance.world.cells.values() if cell.nb_iot)
        return self.carrier, self.strict, frozenset(performance.story.preferences.items()), nb_iot_areas


def _runs_as_qmdl(story: script.Story, performance: Performance) -> bool:
    """What holds in a log with RRC holds in a modem's own, which has no snap length and no other GSMTAP records."""
    return "rrc" in story.carriers and not any(
        moment.capturing.snap is not None or isinstance(moment.event, LogRecord) for moment in performance.moments)


class Suite:
    """A file or story with a mistake in it goes into `errors` and does not keep the others from running."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self.cases: list[Case] = []
        self.errors: dict[Path, list[str]] = {path: [] for path in paths}
        self._slots = {0}
        for path, errors in self.errors.items():
            try:
                stories = script.load(path)
            except script.ScenarioError as error:
                errors.append(str(error))
                continue
            for story in stories:
                try:
                    self.cases += list(self._cases(story))
                except script.ScenarioError as error:
                    errors.append(str(error))

    def _slot(self, story: script.Story) -> int:
        """It comes from the name, so that a story keeps its identities and keys when others are added."""
        slot = zlib.crc32(story.name.encode()) % SLOTS
        while slot in self._slots:
            slot = (slot + 1) % SLOTS
        self._slots.add(slot)
        return slot

    def _cases(self, story: script.Story) -> Iterator[Case]:
        performance = play(story, self._slot(story))
        for line in story.lines:
            with line.source.blamed():
                carriers.select(name for each in line.expectations for name in each.carriers - {"all"})
        with story.lines[0].source.blamed():
            selected = carriers.select([*story.carriers, *["qmdl"] * _runs_as_qmdl(story, performance)])
        for carrier in selected:
            Capture(carrier, [performance])  # it may ask for something that this carrier cannot encode
            for strict in sorted({False, *(each.strict for each in story.expectations)}):
                yield Case(performance, carrier, selected[0], strict)
