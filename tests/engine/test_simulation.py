"""A quick slice of the property test. `python3 -m simulator` in tools/ runs as many stories as you like."""

from itertools import count

import pytest

from simulator import faults, report, trial
from simulator.deaf import DeafUe, Fit
from simulator.events import Kind
from simulator.trial import Case, Finding, Mode, Plan


def run(product, mode, stories):
    plan = Plan(mode)
    figures = trial.run(product.read, product.folder, plan, range(stories))
    assert not figures.failures, "\n".join(report.summary(plan, figures))
    return figures


@pytest.mark.parametrize("mode, stories", [(Mode.CONFORMING, 1000), (Mode.STRICT, 300)])
def test_a_conforming_ue_and_mme_are_never_accused(product, mode, stories):
    figures = run(product, mode, stories)
    assert figures.messages_read > 5 * stories, "the plugin must have read the stories to clear them"


def test_every_planted_fault_is_found(product):
    figures = run(product, Mode.FAULTS, 500)
    assert set(figures.found) == {fault.name for fault in faults.FAULTS}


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
    [offence] = case.offences
    [frame], level = case.frames_of(offence), offence.levels[0]
    right = Finding(frame, level, "t3346_tau")

    def failures(*findings):
        case.findings = list(findings)
        return len(list(case.failures()))

    assert failures(right) == 0
    assert failures() == 1
    assert failures(right._replace(level="note")) == 1
    assert failures(Finding(frame + 1, "violation", "t3346_tau")) == 2
    assert failures(right, Finding(frame, "violation", "stale_guti")) == 1


def test_only_the_network_may_be_blamed_for_its_improper_message():
    case, frame = next((case, number) for seed in count() for case in [Case(Plan(Mode.CONFORMING, "s1ap"), seed)]
                       for number, frame in enumerate(case.frames, 1) if frame.event.improper)
    case.findings = [Finding(frame, "violation", "reject_discarded")]
    assert not list(case.failures())
    case.findings = [Finding(frame, "violation", "t3346_tau"), Finding(frame - 1, "violation", "reject_discarded")]
    assert len(list(case.failures())) == 2


@pytest.mark.parametrize("sees_radio, gaps, last_fits", [
    (False, [5], Fit.NO),  # T3411 is 10 s,
    (False, [25], Fit.YES),  # and may start as late as the expiry of T3430, which is 15 s.
    (False, [55], Fit.BORDERLINE),  # Three more attempts failed on the radio.
    (False, [60], Fit.NO),
    (False, [10] * 4, Fit.YES),
    (False, [10] * 5, Fit.NO),  # The fifth failure starts T3402,
    (False, [10] * 4 + [720], Fit.YES),
    (False, [10] * 4 + [720, 10], Fit.YES),  # whose expiry resets the counter.
    (False, [5, 10], Fit.NO),
    (True, [10], Fit.YES),
    (True, [18], Fit.NO),  # The log shows the release that started T3411,
    (True, [25], Fit.BORDERLINE),  # though the UE may have waited for T3430 all the same.
])
def test_the_pace_of_a_deaf_ue_is_that_of_5_5_3_2_6(sees_radio, gaps, last_fits):
    deaf = DeafUe(720, sees_radio)
    assert [deaf.retry(gap, gap) for gap in gaps][-1] is last_fits
