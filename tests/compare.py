"""Shows where two builds differ, in the plugin's tree or in the JSON report, on every capture that we have."""

import argparse
import difflib
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import corpus
from harness import REAL_CAPTURES, Product
from simulator.trial import Mode, Plan, batches, write_capture

SHOWN_LINES = 40


def write_inputs(folder: Path, stories: int) -> None:
    """Each capture has a file beside it with its options for tshark, one on each line."""
    for capture in corpus.generated():
        capture.write(path := folder / f"scenarios-{capture.carrier.name}.pcap")
        path.with_suffix(".options").write_text("\n".join(corpus.key_options([capture])))
    for mode in (Mode.CONFORMING, Mode.FAULTS):
        for number, cases in enumerate(batches(Plan(mode), range(stories // 2))):
            write_capture(folder / f"simulated-{mode.value}-{number}.pcap", cases)
    for path in [*corpus.real(), *REAL_CAPTURES.parent.glob("cases/**/*.pcap*")]:
        (folder / f"{path.parent.name}-{path.name}").write_bytes(path.read_bytes())


def outputs(product: Product, capture: Path) -> Iterator[tuple[str, str]]:
    extra = capture.with_suffix(".options")
    options = [*corpus.USER_DLTS, *(extra.read_text().splitlines() if extra.exists() else [])]
    for name, passes in (("one pass", []), ("two passes", ["-2"])):
        yield name, product.tshark("-n", "-r", capture, "-O", "emm_tau", "-Y", "emm_tau", *passes, *options)
    yield "JSON", product.run(product.command, "--json", "-", *options, capture).stdout.decode()


def differences(old: Product, new: Product, capture: Path) -> list[str]:
    for (name, before), (_, after) in zip(outputs(old, capture), outputs(new, capture)):
        if before != after:
            ours, theirs = before.splitlines(), after.splitlines()
            first = next((index for index, (a, b) in enumerate(zip(ours, theirs)) if a != b), 0)
            frame = next((line for line in reversed(ours[:first]) if line.startswith("Frame ")), "")
            lines = difflib.unified_diff(ours[max(first - 8, 0):first + 12], theirs[max(first - 8, 0):first + 12], n=8)
            return [f"{capture.name}, {name}: {frame.partition(':')[0]}", *list(lines)[3:SHOWN_LINES]]
    return []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="a build folder")
    parser.add_argument("new", type=Path, help="another")
    parser.add_argument("--stories", type=int, default=10_000, help="how many to simulate")
    parser.add_argument("--inputs", type=Path, help="a folder that keeps the captures for the next run")
    parser.add_argument("--only", default="*", help="a pattern for the captures' names")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        old, new = Product(Path(first), arguments.old), Product(Path(second), arguments.new)
        inputs = arguments.inputs or old.new_folder("inputs")
        inputs.mkdir(exist_ok=True)
        if not any(inputs.iterdir()):
            write_inputs(inputs, arguments.stories)
        captures = sorted(inputs.glob(f"{arguments.only}.pcap*"))
        _ = old.command, new.command  # staged before the threads start
        with ThreadPoolExecutor(2) as pool:
            different = [lines for lines in pool.map(lambda each: differences(old, new, each), captures) if lines]
    for lines in different:
        print(*lines, sep="\n")
    print(f"{len(captures) - len(different)} captures are the same, {len(different)} differ")
    return bool(different) or not captures


if __name__ == "__main__":
    sys.exit(main())
