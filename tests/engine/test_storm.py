"""A UE that retries twelve times during T3346 is a violation at every pace, however much of it the capture shows."""

import itertools

import pytest

from callflow.capture import Capture
from callflow.suite import Suite

GAPS = range(1, 121)
REQUESTS = 12


def story(gap, attaches, releases):
    attempt = [f"+{gap}s @B tau_request idle", "tau_reject cause=22 t3346=600s", *["release"] * releases]
    return [f"story Every {gap} s, {'with' if attaches else 'no'} attach, {'with' if releases else 'no'} release",
            *["attach"] * attaches, f"repeat {REQUESTS}", *attempt, "end"]


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    path = tmp_path_factory.mktemp("storm") / "storm.flow"
    stories = itertools.starmap(story, itertools.product(GAPS, (True, False), (True, False)))
    path.write_text("\n".join(["carriers s1ap rrc", *itertools.chain(*stories), ""]))
    return Suite([path])


@pytest.mark.parametrize("carrier", ["s1ap", "rrc"])
def test_the_storm_is_a_violation_at_every_pace(product, suite, carrier):
    cases = [case for case in suite.cases if case.carrier.name == carrier]
    assert len(cases) == 4 * len(GAPS)
    capture = Capture(cases[0].carrier, [case.performance for case in cases])
    capture.write(path := product.folder / "storm.pcap")
    accused = set(map(int, product.read(path, *capture.tshark_options, "-Y", 'emm_tau.violation == "t3346_tau"',
                                        "-T", "fields", "-e", "frame.number").split()))
    assert [performance.story.title for performance, lines in capture.frames.items()
            if accused.isdisjoint(itertools.chain(*lines))] == []
