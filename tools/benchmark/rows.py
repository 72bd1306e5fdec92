"""The measurements, each with its bar."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import mme_day, modem_log, traffic
from .meter import Contender, Contenders, Usage
from .traffic import Trace

_WALL_TIME_SCALE = 10  # runs on the clock take this much more traffic than counted ones
_GROWTH = 10  # between the two sizes of a row on scale
_ROUNDS = 5
_LOG_MEGABYTES = 20
_SCAT_SPEED = 2.4  # MB a CPU second, on a full log


class Row(NamedTuple):
    work: str
    bar: str
    result: str
    wall_time: str
    holds: bool


class Sizes(NamedTuple):
    ues: int  # where instructions are counted
    scale_ues: int
    loop: int
    timers: int


class _Comparison(NamedTuple):
    ratio: float
    counts: str
    wall_ratio: float
    times: str


class _Load(NamedTuple):
    """The plugin and stock tshark on one large capture."""

    trace: Trace
    plugin: Usage
    stock: Usage

    @property
    def ratio(self) -> float:
        return self.plugin.cpu_seconds / self.stock.cpu_seconds

    @property
    def microseconds(self) -> float:
        return self.plugin.cpu_seconds / self.trace.packets * 1e6

    @property
    def extra_bytes(self) -> int:
        return self.plugin.peak_bytes - self.stock.peak_bytes

    @property
    def found(self) -> set[int]:
        return {int(line.split()[0]) for line in self.plugin.output.splitlines()}


@dataclass
class Bench:
    contenders: Contenders
    sizes: Sizes
    folder: Path

    def _compare(self, ours: Contender, theirs: Contender, write: Callable[[Path, int], Trace]) -> _Comparison:
        trace = write(self.folder / "counted.pcap", self.sizes.ues)
        with ThreadPoolExecutor() as pool:
            counts = [count / trace.packets for count in pool.map(Contender.instructions, (ours, theirs), [trace] * 2)]
        longer = write(self.folder / "timed.pcap", self.sizes.ues * _WALL_TIME_SCALE)
        times = [each.usage(longer, repeats=3).wall_seconds for each in (ours, theirs)]
        return _Comparison(counts[0] / counts[1], f"{counts[0]:,.0f} against {counts[1]:,.0f} instructions a packet",
                           times[0] / times[1], f"{times[0]:.2f} s against {times[1]:.2f} s")

    def _cost(self, work: str, bar: float, comparison: _Comparison) -> Row:
        return Row(work, f"at most {bar:.2f}x", f"**{comparison.ratio:.2f}x**: {comparison.counts}",
                   f"{comparison.wall_ratio:.2f}x: {comparison.times}", round(comparison.ratio, 2) <= bar)

    def s1ap(self) -> Iterator[Row]:
        yield self._cost("All S1AP, with a display filter", 1.30,
                         self._compare(self.contenders.plugin, self.contenders.stock, _signalling))

    def ngap(self) -> Iterator[Row]:
        yield self._cost("All NGAP, with a display filter", 1.30,
                         self._compare(self.contenders.plugin, self.contenders.stock_ngap, _ngap_signalling))

    def mme(self) -> Iterator[Row]:
        yield self._cost("An MME's S1AP, S11 and S6a, with a display filter", 1.30,
                         self._compare(self.contenders.plugin, self.contenders.stock, mme_day.write))

    def user_plane(self) -> Iterator[Row]:
        yield self._cost("All GTP-U, with a display filter", 1.05,
                         self._compare(self.contenders.plugin, self.contenders.stock, _user_plane))

    def disabled(self) -> Iterator[Row]:
        yield self._cost("All S1AP, the protocol disabled, no filter", 1.00,
                         self._compare(self.contenders.disabled, self.contenders.stock_unfiltered, _signalling))

    def command(self) -> Iterator[Row]:
        each = self._compare(self.contenders.command, self.contenders.stock, _mostly_user_plane)
        yield Row("`emm-tau` on 99 % user plane", "at least 9x cheaper",
                  f"**{1 / each.ratio:.2f}x cheaper**: {each.counts}",
                  f"{1 / each.wall_ratio:.2f}x faster: {each.times}", 1 / each.ratio >= 9)

    def verdict(self) -> Iterator[Row]:
        """Start-up counts here, since the user waits for it."""
        ues = self.sizes.ues * _WALL_TIME_SCALE
        path = _signalling(self.folder / "timed.pcap", ues).path
        with ThreadPoolExecutor() as pool:
            ours, stock = pool.map(Contender.whole_run, (self.contenders.command, self.contenders.stock), [path] * 2)
        ratio = ours.cpu_seconds / stock.cpu_seconds
        yield Row(f"`emm-tau` on {ues:,} UEs of S1AP", "at most 1.5x the CPU time",
                  f"**{ratio:.2f}x**: {ours.cpu_seconds:.2f} s against {stock.cpu_seconds:.2f} s",
                  f"{ours.wall_seconds:.2f} s against {stock.wall_seconds:.2f} s", ratio <= 1.5)

    def _side_by_side(self, trace: Trace, theirs: Contender) -> _Load:
        """Both run at the same time, so that the machine's moods touch them alike."""
        with ThreadPoolExecutor() as pool:
            return _Load(trace, *pool.map(Contender.usage, (self.contenders.plugin, theirs), [trace] * 2))

    def _two_sizes(self, write: Callable[[Path, int], Trace], size: int, theirs: Contender,
                   rounds: int = _ROUNDS) -> tuple[_Load, _Load]:
        """The round with the median growth. The sizes take turns, since a mood can last for minutes."""
        small, large = write(self.folder / "small.pcap", size // _GROWTH), write(self.folder / "large.pcap", size)

        def one_round() -> tuple[_Load, _Load]:
            before, long, *after = (self._side_by_side(trace, theirs) for trace in (small, large, small, small))
            return sorted([before, *after], key=lambda load: load.ratio)[1], long

        return sorted((one_round() for _ in range(rounds)), key=lambda pair: pair[1].ratio / pair[0].ratio)[rounds // 2]

    def growth(self) -> Iterator[Row]:
        """The kinds of traffic that the rows on scale leave out."""
        each = self.contenders
        # An MME's UE has three times the messages.
        kinds = (("NGAP", _ngap_signalling, self.sizes.ues * 5, each.stock_ngap),
                 ("An MME's traffic", mme_day.write, self.sizes.ues * 2, each.stock))
        for work, write, ues, stock in kinds:
            yield _linear(f"{work}: {ues:,} UEs, then {ues * _GROWTH:,}", *self._two_sizes(write, ues * _GROWTH, stock))

    def scale(self) -> Iterator[Row]:
        ues = self.sizes.scale_ues
        small, large = self._two_sizes(_signalling, ues, self.contenders.stock, rounds=3)
        kilobytes = small.extra_bytes / (ues // _GROWTH) / 1000, large.extra_bytes / ues / 1000
        yield Row(f"Memory over stock, {traffic.MESSAGES_PER_UE} messages a UE", "at most 2 KB a UE",
                  f"**{kilobytes[0]:.2f} KB** at {ues // _GROWTH:,} UEs, **{kilobytes[1]:.2f} KB** at {ues:,}", "",
                  max(kilobytes) <= 2)
        yield _linear(f"{ues // _GROWTH:,} UEs, then {ues:,}", small, large)

    def loop(self) -> Iterator[Row]:
        messages = self.sizes.loop
        yield _linear(f"One UE in a loop of {messages // _GROWTH:,} messages, then {messages:,}",
                      *self._two_sizes(_loop, messages, self.contenders.stock))

    def timers(self) -> Iterator[Row]:
        timers = self.sizes.timers
        yield _linear(f"{timers // _GROWTH:,} timers running at once, then {timers:,}",
                      *self._two_sizes(_rush, timers, self.contenders.stock))

    def modem(self) -> Iterator[Row]:
        """Start-up counts here, as it does for SCAT, whose speed gives the bars."""
        modem_log.write(log := self.folder / "full.qmdl", _LOG_MEGABYTES)
        reader, verdict = self.contenders.reader.whole_run(log), self.contenders.command.whole_run(log)
        size = log.stat().st_size / 1e6
        found = verdict.output.startswith(f"{_LOG_MEGABYTES} violations")
        yield Row(f"`emm-tau` on a full modem log of {size:.0f} MB", f"at least {20 * _SCAT_SPEED:.0f} MB a CPU second",
                  f"**{size / verdict.cpu_seconds:.0f} MB/s**; {'all' if found else 'NOT all'} planted violations",
                  f"{verdict.wall_seconds:.2f} s", found and size / verdict.cpu_seconds >= 20 * _SCAT_SPEED)
        yield Row("The reader alone on it, in editcap", f"at least {100 * _SCAT_SPEED:.0f} MB a CPU second",
                  f"**{size / reader.cpu_seconds:.0f} MB/s**", f"{reader.wall_seconds:.2f} s",
                  size / reader.cpu_seconds >= 100 * _SCAT_SPEED)


TIMERS_MAX = 200_000  # with more, the first UE would be back before the last is backed off

PARTS = {"s1ap": Bench.s1ap, "ngap": Bench.ngap, "mme": Bench.mme, "user-plane": Bench.user_plane,
         "disabled": Bench.disabled, "verdict": Bench.verdict, "command": Bench.command, "scale": Bench.scale,
         "loop": Bench.loop, "timers": Bench.timers, "growth": Bench.growth, "modem": Bench.modem}


def _signalling(path: Path, ues: int) -> Trace:
    return traffic.write(path, traffic.crowd(ues))


def _ngap_signalling(path: Path, ues: int) -> Trace:
    return traffic.write(path, traffic.crowd(ues, kind=traffic.NgConnection), is_ngap=True)


def _loop(path: Path, messages: int) -> Trace:
    return traffic.write(path, traffic.loop(messages))


def _rush(path: Path, ues: int) -> Trace:
    """The last UE is backed off before the first returns."""
    return traffic.write(path, traffic.crowd(ues, milliseconds_apart=1))


def _user_plane(path: Path, ues: int) -> Trace:
    return traffic.write_user_plane(path, ues * traffic.MESSAGES_PER_UE)


def _mostly_user_plane(path: Path, ues: int) -> Trace:
    return traffic.write(path, traffic.crowd(ues // 50), user_plane_between=99)


def _linear(work: str, small: _Load, large: _Load) -> Row:
    growth = large.ratio / small.ratio - 1
    planted = sum(len(load.trace.violations) for load in (small, large))
    missed = sum(len(set(load.trace.violations) - load.found) for load in (small, large))
    others = sum(len(load.found - set(load.trace.violations)) for load in (small, large))
    return Row(work, "cost a message grows at most 10 %; all planted violations, no other",
               f"**{growth * 100:+.0f} %**: {small.ratio:.2f}x stock, then {large.ratio:.2f}x in CPU time "
               f"({small.microseconds:.0f}, then {large.microseconds:.0f} µs a message); "
               f"{planted - missed:,} of {planted:,} found, {others:,} others",
               f"{small.plugin.wall_seconds:.1f} s, then {large.plugin.wall_seconds:.1f} s",
               growth <= 0.10 and not missed and not others)
