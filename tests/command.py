"""Runs the emm-tau command, and writes captures for it."""

import json
import os
import re
import select
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

import harness
from callflow import script
from callflow.capture import Capture
from callflow.carriers import select as select_carriers
from callflow.play import play
from callflow.wire import net, pcap

BUNDLED = harness.REPOSITORY / "captures"
EARLY_TAU = BUNDLED / "t3346-early-tau.pcap"
PATIENCE = 60  # seconds after which a wait counts as a hang

SHARED_FILES = harness.REAL_CAPTURES.parent / "cases" / "files"
needs_shared = pytest.mark.skipif(not SHARED_FILES.is_dir(), reason=f"{SHARED_FILES} is absent")

# Short, and with the one violation that the tests look for.
BACKOFF = """
        attach
+1m     @B tau_request
        tau_reject cause=22 t3346=5m
        release
+60s    tau_request
        tau_accept
        release
"""


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def verdict(self) -> str:
        return self.out.splitlines()[0]

    @property
    def ruling(self) -> str:
        return ruling_in(self.verdict)


def ruling_in(verdict: str) -> str:
    """The first line without what it says of failures, which has tests of its own."""
    failures = r"(?:, but|\.) (?:UE \d+ |(?:\d+ of )?\d+ UEs? |Nothing failed|No failure seen).*?\.(?!\d)"
    return re.sub(failures, ".", verdict)


def emm_tau(product: harness.Product, *arguments: str | Path, stdin: bytes = b"") -> Run:
    result = product.run(product.command, *arguments, stdin=stdin)
    return Run(result.returncode, result.stdout.decode(), result.stderr.decode())


def report_of(product: harness.Product, *arguments: str | Path, stdin: bytes = b"") -> Any:
    """The JSON report, whose exit status must be the command's."""
    run = emm_tau(product, "--json", "-", *arguments, stdin=stdin)
    assert run.out, run.err
    report = json.loads(run.out)
    assert report["exit_status"] == run.status
    return report


def violations(report: Any) -> list[str]:
    return [finding["rule"] for finding in report["findings"] if finding["level"] == "violation"]


def write(path: Path, data: bytes) -> Path:
    path.write_bytes(data)
    path.chmod(0o666)
    return path


def write_story(path: Path, flow: str, carrier: str = "s1ap") -> Capture:
    stories = script.load(write(path.with_suffix(".flow"), flow.encode()))
    path.with_suffix(".flow").unlink()
    capture = Capture(select_carriers([carrier])[0], [play(story, slot) for slot, story in enumerate(stories)])
    capture.write(path)
    path.chmod(0o666)
    return capture


def write_packets(path: Path, packets: Iterable[pcap.Packet], link_type: int = pcap.ETHERNET) -> Path:
    with write(path, b"").open("wb") as out:
        pcap.write(out, link_type, packets)
    return path


def udp_frame(port: int, payload: bytes) -> bytes:
    return net.ethernet(bytes([10, 9, 0, 1]), bytes([10, 9, 0, 2]), 17, net.udp(port, port, payload))


def install_profile(product: harness.Product) -> None:
    """As tshark's user, who then owns the folders."""
    folder = product.home / ".config/wireshark/profiles/EMM TAU"
    product.run("mkdir", "-p", folder)
    product.run("cp", *map(product.stage, (harness.REPOSITORY / "profile").iterdir()), folder)


@contextmanager
def running(wireshark: harness.Wireshark, *command: str | Path, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """A program that runs beside the test, as the user that `wireshark` runs as."""
    user = 65534 if os.geteuid() == 0 else None
    options = {"env": wireshark.environment, "cwd": wireshark.folder, "user": user, "group": user, "bufsize": 0,
               **options}
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def read_until(descriptor: int, text: bytes, timeout: float = PATIENCE) -> bytes:
    """What comes until it holds the text, or the stream ends or falls silent."""
    seen = b""
    while text not in seen and select.select([descriptor], [], [], timeout)[0]:
        try:
            more = os.read(descriptor, 65536)
        except OSError:  # how a terminal ends
            break
        if not more:
            break
        seen += more
    return seen


def read_tree(text: str) -> dict[tuple[str, ...], int]:
    """The counts in the output of -z emm_tau,tree, by their paths."""
    lines = text[text.index("Topic / Item"):].splitlines()
    column = lines[0].index("Count")
    counts, path = {}, []
    for line in lines[2:]:
        if not line or line.startswith("-"):
            break
        name = line[:column].rstrip()
        path[len(name) - len(name.lstrip()):] = [name.lstrip()]
        counts[tuple(path)] = int(line[column:].split()[0])
    return counts
