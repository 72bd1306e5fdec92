"""Runs stock tshark, the plugin and the command on a capture, and tells what each spent beyond its start-up."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import long_run
from harness import HarnessError, Product, Wireshark

from . import traffic
from .traffic import Trace

# It matches nothing, and so prints nothing, but needs a tree like any other filter.
STOCK_FILTER = "s1ap.procedureCode == 14"
STOCK_NGAP_FILTER = "ngap.procedureCode == 20"


@cache
def perf_counts() -> bool:
    """Virtual machines often have no instruction counter."""
    if not shutil.which("perf"):
        return False
    result = subprocess.run(["perf", "stat", "-x,", "-e", "instructions:u", "true"], capture_output=True, text=True)
    return result.stderr[:1].isdigit()


class Usage(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    output: str


@dataclass
class Contender:
    wireshark: Wireshark
    command: Callable[[Path], Sequence[str | Path]]
    highest_status: int = 0

    def _run(self, trace: Trace, *wrapper: str | Path) -> long_run.Run:
        trace.path.chmod(0o644)
        result = long_run.run(self.wireshark, *wrapper, *self.command(trace.path))
        if not 0 <= result.status <= self.highest_status:
            raise HarnessError(f"{self.command(trace.path)[0]} exited with {result.status}: {result.errors}")
        return result

    def _count(self, trace: Trace) -> int:
        """The instructions of the program and all that it starts."""
        with tempfile.TemporaryDirectory(dir=self.wireshark.folder) as name:
            folder = Path(name)
            folder.chmod(0o777)
            if perf_counts():
                self._run(trace, "perf", "stat", "-x,", "-e", "instructions:u", "-o", folder / "count", "--")
            else:
                self._run(trace, "valgrind", "--quiet", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes",
                          f"--cachegrind-out-file={folder}/%p")
            return sum(int(total or counted) for path in folder.iterdir() for total, counted
                       in re.findall(r"^summary: (\d+)|^(\d+),,instructions", path.read_text(), re.MULTILINE))

    @cached_property
    def _smallest(self) -> Trace:
        with tempfile.NamedTemporaryFile(dir=self.wireshark.folder, suffix=".pcap", delete=False) as file:
            return traffic.write(Path(file.name), traffic.loop(traffic.MESSAGES_PER_LAP))

    @cached_property
    def _start_up_instructions(self) -> int:
        return self._count(self._smallest)

    def instructions(self, trace: Trace) -> int:
        return self._count(trace) - self._start_up_instructions

    def whole_run(self, path: Path) -> long_run.Run:
        """The cheapest of five, with its start-up."""
        return min((self._run(Trace(path, 0, [])) for _ in range(5)), key=lambda run: run.cpu_seconds)

    def usage(self, trace: Trace, repeats: int = 1) -> Usage:
        """That of the fastest run, since noise only adds. Start-up is measured anew, as it varies with the rest."""
        start, run = (min((self._run(each) for _ in range(repeats)), key=lambda run: run.wall_seconds)
                      for each in (self._smallest, trace))
        return Usage(run.wall_seconds - start.wall_seconds, run.cpu_seconds - start.cpu_seconds,
                     run.peak_bytes - start.peak_bytes, run.output)


class Contenders:
    def __init__(self, stock: Wireshark, product: Product) -> None:
        def tshark(wireshark: Wireshark, *options: str) -> Contender:
            return Contender(wireshark, lambda path: ["tshark", "-n", "-r", path, *options])

        self.stock = tshark(stock, "-Y", STOCK_FILTER)
        self.stock_ngap = tshark(stock, "-Y", STOCK_NGAP_FILTER)
        self.plugin = tshark(product, "-Y", "emm_tau.violation")
        # Without a filter nothing else needs a tree, so one built on our account would show.
        self.stock_unfiltered = tshark(stock)
        self.disabled = tshark(product, "--disable-protocol", "emm_tau")
        self.command = Contender(product, lambda path: [product.command, path], highest_status=1)
        self.reader = Contender(product, lambda path: ["editcap", path, product.folder / "converted.pcapng"])
