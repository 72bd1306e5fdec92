"""Runs stories through tshark, many in one capture."""

import os
import shlex
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from callflow.capture import Capture
from callflow.expectation import FieldTest
from callflow.suite import Case
from callflow.verdict import LEVEL_FIELDS, MALFORMED, Verdict
from harness import Frames, HarnessError, Wireshark

_NEVER_LOOK_AHEAD = {"ue", "imsi", "guti", "tai", "message", "copy_of", "unreadable", "state", "update_status", "cause",
                     "action", "request_in", "t3346.remaining", "evidence", "unless", "mac"}
_TOLD_LATER = {"imsi", "guti", "tai", "state", "update_status", "request_in", "t3346.remaining", "mac"}
_GUESSED = {"ue", "request_in"}


@dataclass
class _Run:
    capture: Capture
    one_pass: Frames
    two_passes: Frames


def _agrees(name: str, one_pass: dict[str, list[str]], two_passes: dict[str, list[str]]) -> bool:
    """One pass may lack what later frames tell about a message, but it shows no other value."""
    early, final = one_pass.get(name), two_passes.get(name)
    if name in _GUESSED and one_pass.get("state") == ["unknown"] != two_passes.get("state"):
        return True  # which of two SIMs it belongs to was a guess
    return early == final or (name in _TOLD_LATER and early in (None, ["unknown"]))


def _field_names(case: Case) -> set[str]:
    return {each.test.field for each in case.performance.story.expectations if isinstance(each.test, FieldTest)}


class Runner:
    """A batch is run when the first of its cases is asked for."""

    def __init__(self, wireshark: Wireshark, cases: Iterable[Case]) -> None:
        self._wireshark = wireshark
        self._batches: dict[Hashable, list[Case]] = defaultdict(list)
        self._runs: dict[Hashable, _Run] = {}
        for case in cases:
            self._batches[case.batch].append(case)

    def problems(self, case: Case) -> list[str]:
        for name in _field_names(case):
            self._wireshark.field_name(name)
        if case.batch not in self._runs:
            self._runs[case.batch] = self._run(self._batches[case.batch])
        run = self._runs[case.batch]
        frames = run.capture.frames[case.performance]
        numbers = sorted({number for line in frames for number in line})
        # Links to later frames are only there on the second pass.
        found = run.two_passes
        problems = Verdict(case.performance, frames, found, case.carrier, case.reference, case.strict).problems()
        problems += [f"frame {number}: {name} is {run.one_pass[number].get(name)} in one pass, "
                     f"{found[number].get(name)} in two" for number in numbers for name in self._same_in_both(case)
                     if not _agrees(name, run.one_pass[number], found[number])]
        if problems and numbers:
            problems.append(f"The story starts at frame {numbers[0]} of its batch. Alone:\n    {_recipe(case)}")
        return problems

    @staticmethod
    def _same_in_both(case: Case) -> list[str]:
        return [*LEVEL_FIELDS, *sorted(_field_names(case) & _NEVER_LOOK_AHEAD)]

    def _exists(self, name: str) -> bool:
        try:
            self._wireshark.field_name(name)
        except HarnessError:
            return False
        return True

    def _run(self, cases: list[Case]) -> _Run:
        first = cases[0]
        capture = Capture(first.carrier, [case.performance for case in cases])
        path = self._wireshark.folder / "batch.pcap"
        capture.write(path)
        names = [MALFORMED, *LEVEL_FIELDS, *filter(self._exists, set().union(*map(_field_names, cases)))]
        options = capture.tshark_options + ["-o", "emm_tau.strict:TRUE"] * first.strict
        return _Run(capture, self._wireshark.fields(path, names, options),
                    self._wireshark.fields(path, names, [*options, "-2"]))


def _recipe(case: Case) -> str:
    story = case.performance.story
    return "PYTHONPATH=tools " + shlex.join(["python3", "-m", "callflow", os.path.relpath(story.path), "-s",
                                             story.title, "-c", case.carrier.name, "-o", "story.pcap"])
