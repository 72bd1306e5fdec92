"""A quick slice of the property test through 5GS and EPS: `python3 -m simulator --system 5gs` in tools/ runs more."""

import pytest

from callflow import script
from callflow.capture import Capture
from callflow.play import play
from simulator import report, trial
from simulator.fivegs.case import Case5gs
from simulator.fivegs.faults import FAULTS
from simulator.trial import Mode, Plan


def run(product, mode, stories):
    plan = Plan(mode, system="5gs")
    figures = trial.run(product.read, product.folder, plan, range(stories), Case5gs)
    assert not figures.failures, "\n".join(report.summary(plan, figures))
    return figures


def test_a_conforming_ue_and_its_networks_are_never_accused(product):
    assert run(product, Mode.CONFORMING, 500).messages_read > 5000, "the plugin must have read the stories"


def test_every_planted_fault_is_found(product):
    assert set(run(product, Mode.FAULTS, 200).found) == {fault.name for fault in FAULTS}


@pytest.mark.parametrize("carrier", ["s1ap", "rrc"])
def test_a_story_plays_again_from_the_scenario_that_is_shown(carrier):
    case = Case5gs(Plan(Mode.FAULTS, carrier, fault="tau_during_t3346_of_5gs"), 1)
    [story] = script.parse("\n".join(case.scenario()))
    assert Capture(case.carrier, [play(story)]).packets == [frame.packet for frame in case.frames] != []


def test_stock_wireshark_decodes_the_stories(stock):
    cases = [case for case in next(trial.batches(Plan(Mode.CONFORMING, "s1ap"), range(100), Case5gs))
             if not case.damage.ciphered]
    trial.write_capture(capture := stock.folder / "simulated.pcap", cases)
    assert stock.read(capture, "-Y", "_ws.malformed || _ws.expert.severity >= warning || !(s1ap || ngap)") == ""
