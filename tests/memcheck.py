"""Reads every capture, whole, damaged and cut, in tshark under valgrind, and reports what is the plugin's fault."""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import corpus
import long_run
from harness import REPOSITORY, HarnessError, Product, build_folder

# Each allocation in a block of its own, which valgrind can guard.
_UNPOOLED = {"WIRESHARK_DEBUG_WMEM_OVERRIDE": "simple", "G_SLICE": "always-malloc"}
# Wireshark unloads the plugin before valgrind looks for leaks, so its symbols have to be kept.
_VALGRIND = ["valgrind", "--leak-check=full", "--show-leak-kinds=definite", "--keep-debuginfo=yes",
             "--num-callers=40", "--error-limit=no", "--xml=yes"]


def _errors(report: Path, plugin: Path) -> Iterator[str]:
    """Those with the plugin on a stack: where it happened, or where the block was allocated or freed."""
    for error in ElementTree.parse(report).iter("error"):
        if any(element.text == str(plugin) for element in error.iter("obj")):
            frames = [f"{frame.findtext('fn')} ({frame.findtext('file')}:{frame.findtext('line')})"
                      for frame in error.iter("frame")]
            yield "\n        ".join([error.findtext("what") or error.findtext("xwhat/text") or "", *frames[:12]])


def dissector_bugs(text: str) -> list[str]:
    """Damaged packets trip some of Wireshark's own dissectors too. Each report names its protocol."""
    return [line for line in text.splitlines()
            if "EMM TAU" in line and ("Dissector bug" in line or "Malformed Packet: EMM TAU" in line)]


def check(product: Product, capture: Path, options: Sequence[str]) -> list[str]:
    """Wireshark builds the whole tree, but prints only our part."""
    with tempfile.TemporaryDirectory(dir=product.folder) as name:
        folder = product.new_folder(name)
        report = folder / "report.xml"
        suppressions = product.stage(Path(shutil.copy(REPOSITORY / "tests" / "valgrind.supp", folder)))
        run = long_run.run(product, *_VALGRIND, f"--xml-file={report}", f"--suppressions={suppressions}",
                           "tshark", "-n", "-r", capture, "-V", "-O", "emm_tau", *options, environment=_UNPOOLED)
        problems = [*_errors(report, product.plugin), *dissector_bugs(run.errors + run.output)]
    if run.status:
        problems.append(f"tshark exited with {run.status}: {run.errors[-2000:]}")
    elif "EMM TAU: " not in run.output:
        problems.append("the plugin analysed nothing")
    return problems


def _check_all(product: Product, every: int, seed: int) -> bool:
    captures = corpus.generated(every)
    options = [*corpus.USER_DLTS, *corpus.key_options(captures)]
    whole = corpus.join(product, "whole", [*corpus.real(), *(corpus.write(product, each) for each in captures)])
    spoiled = corpus.join(product, "damaged-and-cut", [*corpus.damaged(product, whole, [0.002, 0.02], seed),
                                                       *corpus.cut(product, whole, [60, 100])])
    # -V makes the whole tree in the first pass. -2 makes only the wanted fields there, and draws in the second.
    jobs = [(path, mode) for path in (spoiled, whole) for mode in ("-V", "-2")]
    clean = True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        reports = pool.map(lambda job: check(product, job[0], [*options, job[1]]), jobs)
        for (path, mode), problems in zip(jobs, reports):
            print(f"{path.stem}, {mode}: {'FAILED' if problems else 'clean'}", *problems, sep="\n    ", flush=True)
            clean &= not problems
    return clean


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/memcheck", description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N")
    parser.add_argument("--seed", type=int, default=1, metavar="N")
    arguments = parser.parse_args()
    if arguments.every < 1:
        parser.error("--every must be at least 1")
    if not corpus.real():
        print("The real captures are absent, so only the generated ones are read.")
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as folder:
        try:
            return not _check_all(Product(Path(folder), build_folder()), arguments.every, arguments.seed)
        except HarnessError as error:
            parser.exit(2, f"memcheck: {error}\n")


if __name__ == "__main__":
    sys.exit(main())
