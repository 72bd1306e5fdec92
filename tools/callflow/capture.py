"""Puts stories one after another into a capture, and remembers which frames each line wrote."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from .carriers.base import Carrier
from .events import Moment
from .play import Performance
from .wire import pcap

START = 1_767_225_600 * pcap.SECOND  # 2026-01-01 00:00:00 UTC
_BETWEEN_FRAMES = pcap.SECOND // 1000


class Capture:
    def __init__(self, carrier: Carrier, performances: Sequence[Performance]) -> None:
        self.carrier = carrier
        self.packets: list[pcap.Packet] = []
        self.frames: dict[Performance, list[list[int]]] = {}  # the frame numbers of each line
        self._performances = performances
        for performance in performances:
            self._record(performance)

    def _record(self, performance: Performance) -> None:
        start = self.packets[-1].time + pcap.SECOND if self.packets else START
        recorder = self.carrier.recorder(performance.world.slot)
        frames = self.frames[performance] = [[] for _ in performance.story.lines]
        previous = time = 0
        for bundle in _bundles(performance.moments):
            last = bundle[-1]
            with performance.story.lines[last.line].source.blamed():
                recorded = list(recorder.frames(bundle))
            if last.time < previous:
                time = 0  # the clock stepped back
            previous = last.time
            for data in [] if last.capturing.lost else recorded:
                time = max(start + last.time, time + _BETWEEN_FRAMES)
                self.packets.append(pcap.Packet(time, data, last.capturing.snap))
                for line in {moment.line for moment in bundle}:
                    frames[line].append(len(self.packets))

    def write(self, path: Path) -> None:
        with path.open("wb") as out:
            self.carrier.write(out, self.carrier.link_type, self.packets)

    @property
    def tshark_options(self) -> list[str]:
        """The preferences that the carrier and the stories ask for, and the stories' keys."""
        preferences = dict(self.carrier.preferences)
        for performance in self._performances:
            preferences |= performance.story.preferences
        settings = [f"{name}:{value}" for name, value in preferences.items()]
        settings += ["uat:emm_tau_keys:" + ",".join(f'"{column}"' for column in row)
                     for performance in self._performances for row in performance.key_rows]
        return [argument for setting in settings for argument in ("-o", setting)]


def _bundles(moments: Sequence[Moment]) -> Iterator[list[Moment]]:
    bundle: list[Moment] = []
    for moment in moments:
        if bundle and not moment.capturing.bundled:
            yield bundle
            bundle = []
        bundle.append(moment)
    if bundle:
        yield bundle
