"""The scenario language itself: it must refuse mistakes, and its verdict must fail a plugin that is wrong."""

import pytest

from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.verdict import Verdict


def problems(text, last_frame, carrier="s1ap", strict=False):
    """The verdict on a story when the plugin shows these fields on the last frame and nothing elsewhere."""
    performance = play(script.parse(text)[0])
    capture = Capture(CARRIERS[carrier], [performance])
    found = {number: {} for number in range(1, len(capture.packets))} | {len(capture.packets): last_frame}
    return Verdict(performance, capture.frames[performance], found, CARRIERS[carrier], CARRIERS["s1ap"],
                   strict).problems()


@pytest.mark.parametrize("expected, level, carrier, strict, passes", [
    ("violation r", "violation", "s1ap", False, True),
    ("violation r", "suspect", "s1ap", False, False),
    ("violation r", None, "s1ap-ipv6", False, False),
    ("violation r", "suspect", "rrc", False, True),
    ("violation r", None, "nas", False, True),
    ("suspect r", "violation", "rrc", False, False),
    ("suspect r; rrc: violation r", "violation", "rrc", False, True),
    ("suspect r; rrc: violation r", "suspect", "rrc", False, False),
    ("suspect r; rrc: violation r", "violation", "s1ap", False, False),
    ("all: suspect r", None, "nas", False, False),
    ("note r", "suspect", "nas", False, False),
    ("no r", "note", "s1ap", False, False),
    ("no r", "note", "rrc", False, False),
    ("", "note", "s1ap", False, True),
    ("", "suspect", "s1ap", False, False),
    ("", "suspect", "nas", False, False),
    ("", "violation", "nas-stripped", False, False),
    ("at least suspect r", "violation", "s1ap", False, True),
    ("at least suspect r", "suspect", "s1ap", False, True),
    ("at least suspect r", "note", "s1ap", False, False),
    ("maybe suspect r", None, "s1ap", False, True),
    ("maybe suspect r", "violation", "s1ap", False, False),
    ("suspect r; strict: violation r", "violation", "s1ap", True, True),
    ("suspect r; strict: violation r", "suspect", "s1ap", True, False),
    ("suspect r; strict: violation r", "violation", "s1ap", False, False),
    ("suspect r; strict: violation r", "suspect", "rrc", True, True),
    ("suspect r; rrc strict: violation r", "suspect", "s1ap", True, True),
])
def test_levels(expected, level, carrier, strict, passes):
    assert (problems(f"tau_request => {expected}", {level: ["r"]}, carrier, strict) == []) == passes


@pytest.mark.parametrize("level, passes", [("suspect", True), ("violation", False)])
def test_nas_alone_may_suspect_where_it_cannot_see_the_excuse(level, passes):
    assert (problems("paging\ntau_request => note r", {level: ["r"]}, "nas") == []) == passes


@pytest.mark.parametrize("expected, passes", [
    ("message=72", True), ("message=0x49", False), ("action=attach", True), ("action!=attach", False),
    ('unless~"by hand"', True), ("unless!~hand", False), ("action", True), ("!action", False), ("cause", False),
    ("t3346.remaining=239..241", True), ("t3346.remaining=241", False), ("request_in=@first", True),
    ("request_in=@second", False), ("imsi=$ue1", True), ("tai=$B", False), ("ue=$ue1, ue=$ue2", False),
])
def test_fields(expected, passes):
    shown = {"message": ["0x48"], "action": ["retry", "attach"], "unless": ["chosen by hand"], "request_in": ["1"],
             "t3346.remaining": ["240.000000000"], "imsi": ["001010000000001"], "tai": ["001-01-1"], "ue": ["0"]}
    assert (problems(f"first: ue2 tau_request\nsecond: tau_request => {expected}", shown) == []) == passes


@pytest.mark.parametrize("last_line, passes", [("tau_request", False), ("tau_request => cause=9", True)])
def test_everywhere_holds_on_each_line_that_says_nothing_else(last_line, passes):
    assert (problems(f"everywhere !cause\npower_cycle\n{last_line}", {"cause": ["9"]}) == []) == passes


def test_a_malformed_frame_fails_unless_asked_for():
    assert problems("tau_request", {"_ws.malformed": ["x"]})
    assert not problems("tau_request cut=5", {"_ws.malformed": ["x"]})


def test_each_repeat_and_define_unroll():
    stories = script.parse("define fail\ntau_rejected cause={c}\nend\n"
                           "story Reject #{n}\neach n=17,111\nrepeat 2\ndo fail c={n}  # twice\nend")
    assert [(story.title, [line.words for line in story.lines]) for story in stories] == [
        ("Reject #17", [["tau_rejected", "cause=17"]] * 2), ("Reject #111", [["tau_rejected", "cause=111"]] * 2)]


@pytest.mark.parametrize("line, message", [
    ("tau_reqest", "did you mean 'tau_request'"),
    ("tau_request colour=red", "unknown option 'colour'"),
    ("tau_accept", "no connection"),
    ("tau_rejected cause=22 t3346=61s", "cannot hold exactly 61 s"),
    ("tau_request => violated r", "not an expectation"),
    ("+5x tau_request", "not a duration"),
    ("@Z tau_request", "'Z' is not one of A, B, C"),
    ("repeat 2", "no 'end'"),
])
def test_a_mistake_is_reported_with_its_line(line, message):
    with pytest.raises(script.ScenarioError, match=f"scenario.flow:2: .*{message}"):
        play(script.parse(f"attach\n{line}")[0])
