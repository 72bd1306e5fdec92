"""Compare the plugin with stock tshark, and print a Markdown table."""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from harness import HarnessError, Product, Wireshark, build_folder

from .meter import Contenders, perf_counts
from .rows import PARTS, TIMERS_MAX, Bench, Sizes

_FULL = Sizes(ues=2_000, scale_ues=500_000, loop=1_000_000, timers=100_000)
_QUICK = Sizes(ues=500, scale_ues=20_000, loop=200_000, timers=20_000)
_SMALLEST = Sizes(ues=200, scale_ues=10_000, loop=100_000, timers=10_000)  # below, start-up drowns the rest


def _arguments() -> tuple[list[str], Sizes]:
    parser = argparse.ArgumentParser(prog="scripts/benchmark")
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--only", action="append", choices=PARTS)
    for name in Sizes._fields:
        parser.add_argument("--" + name.replace("_", "-"), type=int, metavar="N")
    arguments = parser.parse_args()
    given = {name: size for name in Sizes._fields if (size := getattr(arguments, name)) is not None}
    sizes = (_QUICK if arguments.quick else _FULL)._replace(**given)
    for name, size, smallest in zip(Sizes._fields, sizes, _SMALLEST):
        if size < smallest:
            parser.error(f"--{name.replace('_', '-')} must be at least {smallest}")
    if sizes.timers > TIMERS_MAX:
        parser.error(f"--timers must be at most {TIMERS_MAX}")
    return arguments.only or list(PARTS), sizes


def _print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def _measure(parts: list[str], sizes: Sizes, stock: Wireshark, product: Product) -> bool:
    bench = Bench(Contenders(stock, product), sizes, product.folder)
    print(f"{stock.tshark('--version').split(' (Git')[0].splitlines()[0]} on {os.cpu_count()} {platform.machine()} "
          f"cores; instructions counted by {'perf stat' if perf_counts() else 'cachegrind'}.\n")
    _print_row("Work", "Bar", "Result", "Wall time", "Holds")
    _print_row(*["---"] * 5)
    all_hold = True
    for part in parts:
        for row in PARTS[part](bench):
            _print_row(row.work, row.bar, row.result, row.wall_time, "yes" if row.holds else "**no**")
            all_hold &= row.holds
    return all_hold


def main() -> int:
    parts, sizes = _arguments()
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as one, tempfile.TemporaryDirectory(prefix="emm-tau-") as other:
        try:
            return not _measure(parts, sizes, Wireshark(Path(one)), Product(Path(other), build_folder()))
        except (HarnessError, OSError) as error:
            print(f"benchmark: {error}", file=sys.stderr)
            return 2


if __name__ == "__main__":
    sys.exit(main())
