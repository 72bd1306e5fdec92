"""Builds the fuzzers, records their seeds from the scenarios, and runs them side by side."""

import argparse
import base64
import hashlib
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import corpus
import modem_records
from callflow.capture import Capture
from harness import REPOSITORY, HarnessError, Product, build_folder

_RECORDED = ("nas", "engine")  # the reader of modem logs takes files, and no tapes
FUZZERS = (*_RECORDED, "modem")
_LONGEST_TAPE = {"nas": 1024, "engine": 8192, "modem": 4096}


def build(folder: Path) -> None:
    for command in (["cmake", "-S", str(REPOSITORY), "-B", str(folder), "-DEMM_TAU_FUZZ=ON", "-DCMAKE_C_COMPILER=clang",
                     "-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_C_FLAGS_DEBUG=-O1 -gline-tables-only"],
                    ["cmake", "--build", str(folder), "--target", "fuzzers", "--parallel", "2"]):
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode:
            raise HarnessError(f"could not build the fuzzers:\n{result.stdout}{result.stderr}")


def _tapes(recorder: Product, captures: list[Capture]) -> Iterator[tuple[str, bytes]]:
    """For each story on each carrier, a tape for each fuzzer: the story's keys, then the calls of its frames."""
    path = corpus.join(recorder, "seeds", [corpus.write(recorder, capture) for capture in captures])
    rows = list(dict.fromkeys(row for capture in captures for story in capture.frames for row in story.key_rows))
    calls: dict[tuple[str, int], list[bytes]] = defaultdict(list)
    options = [*corpus.USER_DLTS, *corpus.key_options(captures)]
    for line in recorder.read(path, "-Y", "!frame", *options).splitlines():  # dissects all, and prints no packet
        fuzzer, frame, tape = line.split()
        calls[fuzzer, int(frame)].append(base64.b64decode(tape))
    keys = dict(zip(rows, calls["key", 0], strict=True))
    before = 0
    for capture in captures:
        for story, lines in capture.frames.items():
            frames = sorted({before + number for line in lines for number in line})
            for fuzzer in _RECORDED:
                yield fuzzer, b"".join([*(keys[row] for row in story.key_rows),
                                        *(call for frame in frames for call in calls[fuzzer, frame])])
        before += len(capture.packets)


def write_seeds(folder: Path, every: int = 1) -> None:
    """Into a folder for each fuzzer. It takes the recorder from the ordinary build."""
    for fuzzer in FUZZERS:
        (folder / fuzzer).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(modem_records.fuzzing_seeds()):
        (folder / "modem" / f"seed-{number}").write_bytes(seed)
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as work:
        for fuzzer, tape in _tapes(Product(Path(work), build_folder() / "recorder"), corpus.generated(every)):
            (folder / fuzzer / hashlib.sha1(tape).hexdigest()).write_bytes(tape)


def run(programs: Path, seeds: Path, fuzzer: str, *options: str) -> subprocess.CompletedProcess[str]:
    """New tapes join the seeds, and one that fails is left beside their folder."""
    return subprocess.run(
        [programs / f"fuzz_{fuzzer}", seeds / fuzzer, f"-artifact_prefix={seeds}/{fuzzer}-", "-timeout=25",
         "-rss_limit_mb=0", "-malloc_limit_mb=256",  # the peak resident size is inherited, and so would count ours
         f"-max_len={_LONGEST_TAPE[fuzzer]}", *options], capture_output=True, text=True, errors="replace",
        env={**os.environ, "G_SLICE": "always-malloc", "UBSAN_OPTIONS": "print_stacktrace=1"})


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
    parser.add_argument("seconds", type=int, nargs="?", default=600, help="for each fuzzer (default: %(default)s)")
    seconds = parser.parse_args().seconds
    if seconds < 1:
        parser.error("it takes at least one second")
    folder = build_folder() / "fuzz"
    try:
        build(folder)
        write_seeds(folder / "tapes")
    except HarnessError as error:
        parser.exit(2, f"fuzz: {error}\n")
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda fuzzer: run(folder, folder / "tapes", fuzzer, f"-max_total_time={seconds}"),
                                FUZZERS))
    for fuzzer, result in zip(FUZZERS, results):
        lines = result.stderr.splitlines()
        progress = max((index for index, line in enumerate(lines) if " cov: " in line), default=0)
        if result.returncode:
            print(f"{fuzzer}: FAILED", *lines[progress:], sep="\n    ")
        else:
            print(f"{fuzzer}: no finding", lines[progress], lines[-1], sep="\n    ")
    return any(result.returncode for result in results)


if __name__ == "__main__":
    sys.exit(main())
