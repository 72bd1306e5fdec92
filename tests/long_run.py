"""Runs a program the way the harness runs tshark, but with no time limit, and tells what it used."""

import os
import subprocess
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from harness import AS_PLAIN_USER, Wireshark


class Run(NamedTuple):
    status: int
    output: str
    errors: str
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int


def run(wireshark: Wireshark, *command: str | Path, environment: Mapping[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+", errors="replace") as out, tempfile.TemporaryFile("w+", errors="replace") as err:
        start = time.monotonic()
        process = subprocess.Popen([*AS_PLAIN_USER, *command], stdin=subprocess.DEVNULL, stdout=out, stderr=err,
                                   cwd=wireshark.folder, env={**wireshark.environment, **(environment or {})})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        return Run(process.returncode, out.read(), err.read(), seconds, usage.ru_utime + usage.ru_stime,
                   usage.ru_maxrss * 1024)
