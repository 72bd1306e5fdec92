"""emm-tau on a crowd: long lists go through temporary files, which changes no result and leaves nothing behind."""

import json
import re
from pathlib import Path
from subprocess import DEVNULL, PIPE

import pytest

from benchmark import traffic
from command import running, write

UES = 2000


@pytest.fixture(scope="module")
def crowd(product):
    """The trace, and the arguments that check it. A stand-in replays tshark's output, so that tshark runs once."""
    folder = product.new_folder("crowd")
    trace = traffic.write(write(folder / "crowd.pcap", b""), traffic.crowd(UES))
    script = f'#!/bin/sh\n[ -f {folder}/records ] || tshark "$@" >{folder}/records\ncat {folder}/records\n'
    write(folder / "tshark", script.encode()).chmod(0o755)
    product.run(product.command, "--tshark", folder / "tshark", trace.path)
    return trace, ["--tshark", folder / "tshark", trace.path]


def json_and_peak(product, *arguments):
    """The peak of memory, without the libraries, is read while the command waits to write the end of its report."""
    with running(product, product.command, "--json", "-", *arguments, stdout=PIPE, stderr=DEVNULL, bufsize=-1) as run:
        text = run.stdout.read(UES * 8000)
        kilobytes = dict(re.findall(r"(\w+):\s*(\d+) kB", Path(f"/proc/{run.pid}/status").read_text()))
        return text + run.stdout.read(), 1024 * (int(kilobytes["VmHWM"]) - int(kilobytes["RssFile"]))


def test_a_report_is_larger_than_the_memory_that_writes_or_reads_it(product, crowd):
    trace, arguments = crowd
    text, peak = json_and_peak(product, *arguments)
    report = json.loads(text)
    assert peak < len(text)
    assert [finding["frame"] for finding in report["findings"]] == trace.violations
    assert [row["number"] for row in report["procedures"]] == [*range(1, 2 * UES + 1)]
    assert [row["outcome"] for row in report["procedures"]] == ["rejected"] * UES + ["accepted"] * UES
    assert (len(report["ues"]), len(report["events"])) == (UES, trace.packets)

    again, peak = json_and_peak(product, "--sum", write(trace.path.with_suffix(".json"), text))
    assert again == text and peak < len(text)


def test_the_verdict_alone_has_the_same_counts(product, crowd):
    out = product.run(product.command, *crowd[1]).stdout.decode()
    assert f"{UES} UEs" in out and f"{2 * UES} TAU attempts: {UES} accepted, {UES} rejected, 0 unanswered" in out


def test_temporary_files_are_removed_and_not_needed(product, crowd):
    temporary = product.new_folder("temporary")
    with_room, without = (product.run("env", f"TMPDIR={folder}", product.command, "--redact", "--csv", "-", *crowd[1])
                          for folder in (temporary, temporary / "absent"))
    assert with_room.stdout.count(b"\r\n") == 1 + 2 * UES
    assert (without.returncode, without.stdout, without.stderr) == (1, with_room.stdout, with_room.stderr)
    assert list(temporary.iterdir()) == []


def test_a_lost_temporary_file_gives_no_verdict(product, crowd):
    trace, _ = crowd
    folder = product.new_folder("swept")
    write(folder / "tshark", f"#!/bin/sh\ncat {trace.path.parent}/records\nrm -r {folder}/emm-tau-*\n".encode())
    (folder / "tshark").chmod(0o755)
    run = product.run("env", f"TMPDIR={folder}", product.command, "--tshark", folder / "tshark",
                      "--csv", folder / "report.csv", trace.path)
    assert (run.returncode, run.stdout) == (2, b"")
    assert b"could not be read back" in run.stderr and list(folder.iterdir()) == [folder / "tshark"]
