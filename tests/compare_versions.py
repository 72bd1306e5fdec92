"""Checks that several releases of Wireshark give the same JSON reports on our captures. See scripts/test-versions."""

import argparse
import difflib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from unittest import mock

import corpus
from harness import REPOSITORY, HarnessError, Product

SHOWN_LINES = 40


def write_inputs(folder: Path) -> Iterator[tuple[str, list[str | Path]]]:
    """The name and the command's arguments of each run."""
    for name, paths in (("bundled", sorted(REPOSITORY.glob("captures/*.pcap"))), ("real", corpus.real())):
        if paths:
            (folder / name).mkdir()
            yield f"the {name} captures", [shutil.copyfile(path, folder / name / path.name) for path in paths]
    for capture in corpus.generated():
        capture.write(path := folder / f"{capture.carrier.name}.pcap")
        yield f"the scenarios as {capture.carrier.name}", [*corpus.USER_DLTS, *corpus.key_options([capture]), path]


def product_in(release: Path, folder: Path) -> Product:
    folder.mkdir()
    with mock.patch.dict(os.environ, PATH=f"{release / 'bin'}{os.pathsep}{os.environ['PATH']}"):
        product = Product(folder, release / "build")
    if product.version != release.name:
        raise HarnessError(f"{release} runs Wireshark {product.version}")
    return product


def report(product: Product, arguments: list[str | Path]) -> list[str]:
    result = product.run(product.command, "--json", "-", *arguments)
    if b'"status": "checked"' not in result.stdout:
        raise HarnessError(f"Wireshark {product.version} checked nothing: {result.stderr.decode(errors='replace')}")
    return result.stdout.decode().splitlines()


def first_difference(old: list[str], new: list[str]) -> Iterator[str]:
    first = next((index for index, (a, b) in enumerate(zip(old, new)) if a != b), min(len(old), len(new)))
    near = slice(max(first - 8, 0), first + SHOWN_LINES)
    return islice(difflib.unified_diff(old[near], new[near], n=8), 3, SHOWN_LINES)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("releases", type=Path, nargs="+", help="folders such as 4.4, each with build/ and perhaps bin/")
    releases = parser.parse_args().releases
    differences = 0
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as name:
        (work := Path(name)).chmod(0o755)
        reference, *others = (product_in(release, work / release.name) for release in releases)
        for title, arguments in write_inputs(work):
            expected = report(reference, arguments)
            for other in others:
                if (found := report(other, arguments)) != expected:
                    differences += 1
                    print(f"{title}: {other.version} DIFFERS from {reference.version}",
                          *first_difference(expected, found), sep="\n", flush=True)
                else:
                    print(f"{title}: {other.version} agrees with {reference.version}", flush=True)
    return bool(differences)


if __name__ == "__main__":
    sys.exit(main())
