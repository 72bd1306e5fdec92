"""A quick slice of the property test. `python3 -m simulator` in tools/ runs as many stories as you like."""

import pytest

from simulator import faults, report, trial
from simulator.events import Kind
from simulator.trial import Case, Finding, Mode, Plan


def run(product, mode, stories):
    plan = Plan(mode)
    figures = trial.run(product.read, product.folder, plan, range(stories))
    assert not figures.failures, "\n".join(report.summary(plan, figures))
    return figures


@pytest.mark.parametrize("mode, stories", [(Mode.CONFORMING, 1500), (Mode.STRICT, 500)])
def test_a_conforming_ue_and_mme_are_never_accused(product, mode, stories):
    figures = run(product, mode, stories)
    assert figures.messages_read > 5 * stories, "the plugin must have read the stories to clear them"


def test_every_planted_fault_is_found(product):
    figures = run(product, Mode.FAULTS, 500)
    assert set(figures.found) == {fault.rule for fault in faults.FAULTS}


@pytest.mark.parametrize("carrier", ["s1ap", "rrc"])
def test_stock_wireshark_decodes_every_kind_of_message(stock, carrier):
    cases = [case for case in next(trial.batches(Plan(Mode.CONFORMING, carrier), range(400)))
             if not case.damage.ciphered]
    assert {frame.event.nas.kind for case in cases for frame in case.frames if frame.event.nas} >= set(Kind)
    capture = stock.folder / "simulated.pcap"
    trial.write_capture(capture, cases)
    assert stock.read(capture, "-Y", "_ws.malformed || _ws.expert.severity >= warning || !(s1ap || gsmtap)") == ""


def test_a_seed_always_tells_the_same_story():
    first, second = ([frame.packet for frame in Case(Plan(Mode.CONFORMING), 7).frames] for _ in range(2))
    assert first and first == second


def test_a_missed_misplaced_or_misgraded_finding_fails():
    case = Case(Plan(Mode.FAULTS, "s1ap"), 0)
    assert case.fault.rule == "t3346_tau"
    [frame] = case.offending_frames()
    right = Finding(frame, "violation", "t3346_tau")

    def failures(*findings):
        case.findings = list(findings)
        return len(list(case.failures()))

    assert failures(right) == 0
    assert failures() == 1
    assert failures(right._replace(level="suspect")) == 1
    assert failures(right._replace(frame=frame + 1)) == 2
    assert failures(right, right._replace(rule="stale_guti")) == 1
