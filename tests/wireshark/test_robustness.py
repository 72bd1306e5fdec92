"""The plugin does no harm: not on damaged input, not to what Wireshark shows, not from one file to the next."""

import json
import math
import re
from itertools import zip_longest

import pytest

import corpus
import memcheck
from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from command import BACKOFF, write_story
from harness import REPOSITORY

FINDING_IN_INFO = re.compile(r" \[(violation|suspect|note): (\w+)\]")
T3346 = REPOSITORY / "captures" / "t3346-early-tau.pcap"
FORBIDDEN_TA = REPOSITORY / "captures" / "forbidden-ta.pcap"
ONE_STORY_IN = 40  # for the slowest checks

pytestmark = pytest.mark.xdist_group("robustness")  # so that only one process makes the captures


def joined(product, name, every, real, with_modem_logs=True):
    captures = [each for each in corpus.generated(every) if with_modem_logs or not each.carrier.name.startswith("qmdl")]
    return corpus.join(product, name, [*real, *(corpus.write(product, capture) for capture in captures)])


@pytest.fixture(scope="module", params=[(ONE_STORY_IN, 130_000), pytest.param((6, math.inf), marks=pytest.mark.long)],
                ids=["some", "many"])
def share(request):
    """Every nth story, and the real captures below some size, where they are at hand."""
    every, largest = request.param
    return every, [path for path in corpus.real() if path.stat().st_size < largest]


@pytest.fixture(scope="module")
def mixed(product, share):
    return joined(product, "mixed", *share)


@pytest.fixture(scope="module")
def known(product, stock, share):
    """What stock Wireshark decodes too: no modem log, and no GSMTAP of version 3."""
    capture = joined(product, "without-logs", *share, with_modem_logs=False)
    rest = stock.folder / "known.pcapng"
    stock.read(capture, *corpus.USER_DLTS, "-Y", "!(gsmtap.version == 3)", "-w", str(rest))
    return rest


def findings(product, capture, *options):
    """Those of the Info column, which every way of running tshark can show."""
    lines = product.read(capture, *corpus.USER_DLTS, "-P", *options).splitlines()
    return {(int(line.split()[0]), *finding) for line in lines for finding in FINDING_IN_INFO.findall(line)}


def violations(found):
    return {(frame, rule) for frame, level, rule in found if level == "violation"}


@pytest.fixture(scope="module")
def whole(product, mixed):
    found = findings(product, mixed)
    assert violations(found)
    return found


@pytest.mark.parametrize("mode", [["-O", "emm_tau"], ["-2", "-O", "emm_tau"]], ids=["one pass", "two passes"])
def test_damaged_and_cut_copies_do_no_harm(product, mixed, mode):
    copies = [*corpus.damaged(product, mixed, [0.002, 0.02]), *corpus.cut(product, mixed, [80])]
    result = product.run("tshark", "-n", "-r", corpus.join(product, "spoiled", copies), *corpus.USER_DLTS, *mode)
    text = (result.stdout + result.stderr).decode(errors="replace")
    assert result.returncode == 0, result.stderr
    assert text.count("Not checked") > 100
    assert memcheck.dissector_bugs(text)[:5] == []


@pytest.mark.parametrize("length", [50, 70, 90, 110, 140])
def test_a_short_snap_length_raises_no_violation(product, mixed, whole, length):
    """A true one may move to a log's other copy, and an unprotected reply is at fault without its cut request too."""
    copy, = corpus.cut(product, mixed, [length])
    replies = {(frame, "message_unprotected") for frame, _, rule in whole if rule == "unprotected_obeyed"}
    true = {(frame + step, rule) for frame, rule in violations(whole) | replies for step in (-1, 0, 1)}
    assert violations(findings(product, copy)) - true == set()


@pytest.mark.long
def test_valgrind_finds_nothing(product):
    small = joined(product, "small", ONE_STORY_IN, [path for path in corpus.real() if path.stat().st_size < 20_000])
    capture = corpus.join(product, "checked", [small, *corpus.damaged(product, small, [0.01])])
    keys = corpus.key_options(corpus.generated(ONE_STORY_IN))
    assert memcheck.check(product, capture, [*corpus.USER_DLTS, *keys, "-2"]) == []


@pytest.mark.parametrize("options", [["-2"], ["-V"], ["-Y", "emm_tau.finding"], ["-2", "-R", "frame", "-Y", "emm_tau"]],
                         ids=" ".join)
def test_findings_are_the_same_however_tshark_runs(product, mixed, whole, options):
    assert findings(product, mixed, *options) == whole


@pytest.mark.parametrize("kept", ["nas-eps", "emm_tau.finding", "frame.len & 4 || emm_tau.finding"])
def test_a_read_filter_changes_no_finding(product, mixed, kept):
    """It renumbers the frames, so they are compared by their time stamps."""
    fields = ["frame.time_epoch", "emm_tau.violation", "emm_tau.suspect", "emm_tau.note",
              "emm_tau.finding.unless", "emm_tau.finding"]
    options = [*corpus.USER_DLTS, "-T", "fields", *(word for field in fields for word in ("-e", field))]
    displayed = product.read(mixed, *options, "-Y", kept)
    assert "t3346_tau" in displayed
    assert differences(product.read(mixed, *options, "-2", "-R", kept), displayed) == []


@pytest.mark.parametrize("kept, evidence", [("emm_tau.cause == 22 || emm_tau.violation", "1"),
                                            ("emm_tau.violation", "0")], ids=["kept", "dropped"])
def test_under_a_read_filter_the_evidence_links_to_the_renumbered_frame(product, kept, evidence):
    write_story(path := product.folder / "backoff.pcap", BACKOFF)
    *_, violation = product.fields(path, ["evidence"], ["-2", "-R", kept]).values()
    assert violation["evidence"] == [evidence]


def without_ours(text):
    """Drops our subtrees, and our part of each frame's list of protocols."""
    return re.sub(r"^\[?EMM TAU.*\n( .*\n)*|:emm_tau[-:\w]*(?=]$)", "", text, flags=re.MULTILINE)


def differences(ours, theirs, agree=str.__eq__):
    pairs = zip_longest(ours.splitlines(), theirs.splitlines(), fillvalue="(no more lines)")
    return [pair for pair in pairs if not agree(*pair)][:5]


@pytest.mark.parametrize("mode", [[], pytest.param(["-2"], marks=pytest.mark.long)], ids=["one pass", "two passes"])
def test_wiresharks_own_tree_is_unchanged(product, stock, known, mode):
    ours, theirs = (each.read(known, *corpus.USER_DLTS, "-V", *mode) for each in (product, stock))
    assert ours.count("EMM TAU: UE") > 100
    assert differences(without_ours(ours), theirs) == []


def test_columns_only_gain_a_suffix_to_info(product, stock, known):
    ours, theirs = (each.read(known, *corpus.USER_DLTS) for each in (product, stock))
    assert differences(ours, theirs) and differences(ours, theirs, str.startswith) == []


def test_wiresharks_own_expert_verdicts_are_unchanged(product, stock, known):
    def verdicts(wireshark):
        # The filter makes stock tshark build a tree too. Without one, 4.4 overlooks some truncated messages.
        lines = wireshark.read(known, *corpus.USER_DLTS, "-Y", "frame", "-q", "-z", "expert").splitlines()
        return [line for line in lines if re.match(r" +\d+ ", line) and " EMM TAU " not in line]

    assert verdicts(product) == verdicts(stock) != []


def test_disabled_it_adds_nothing(product, stock, known):
    options = [*corpus.USER_DLTS, "-P", "-V", "-z", "expert"]
    ours, theirs = product.read(known, *options, "--disable-protocol", "emm_tau"), stock.read(known, *options)
    assert differences(ours, theirs) == []


def session(product, *steps):
    """One sharkd process opens each path and sets each preference. Returns what it shows after each path."""
    listing = {"column0": "frame.number:0", "column1": "emm_tau.ue:0", "column2": "emm_tau.state:0",
               "column3": "emm_tau.finding:0", "column4": "emm_tau.violation:0", "column5": "emm_tau.caveat:0"}
    calls = []
    for step in steps:
        if isinstance(step, tuple):
            calls.append(("setconf", {"name": step[0], "value": step[1]}))
        else:
            calls += [("load", {"file": str(product.stage(step))}), ("frames", listing)]
    requests = "".join(json.dumps({"jsonrpc": "2.0", "id": number, "method": method, "params": params}) + "\n"
                       for number, (method, params) in enumerate(calls, 1))
    result = product.run("sharkd", "-", stdin=requests.encode())
    answers = [json.loads(line) for line in result.stdout.splitlines() if line.strip()]
    assert result.returncode == 0 and len(answers) == len(calls), result.stderr
    assert [answer for answer in answers if "error" in answer] == []
    return [[frame["c"] for frame in answer["result"]] for answer, (method, _) in zip(answers, calls)
            if method == "frames"]


def test_another_file_or_a_reload_starts_afresh(product):
    (alone,), (first, other, again, reloaded) = session(product, FORBIDDEN_TA), session(
        product, T3346, FORBIDDEN_TA, T3346, T3346)
    assert any("t3346_tau" in row for row in first)
    assert other == alone != first
    assert again == reloaded == first


def test_a_changed_preference_leaves_nothing_behind(product):
    before, muted, after = session(product, T3346, ("emm_tau.mute", "t3346_tau"), T3346, ("emm_tau.mute", "loop"),
                                   T3346)
    assert any("t3346_tau" in row for row in before) and not any("t3346_tau" in row for row in muted)
    assert after == before


def test_past_40_forbidden_areas_a_caveat_says_so(product):
    """TS 24.301 5.3.2 lets a UE forget the oldest, so its return there is no fault."""
    cells = "".join(f"cell T{tac} tac={tac}\n" for tac in range(101, 142))
    rejects = "".join(f"+1m @T{tac} tau_request\ntau_reject cause=15\nrelease\n" for tac in range(101, 142))
    returns = "+1m @T101 tau_request\ntau_reject cause=17\nrelease\n+1m @T141 tau_request"
    capture = Capture(CARRIERS["s1ap"], [play(script.parse(f"{cells}attach\n{rejects}{returns}")[0])])
    frames = product.fields(corpus.write(product, capture), ["message", "cause", "caveat", "finding"])
    bans = [number for number, frame in frames.items() if frame.get("cause") == ["15"]]
    *_, oldest, newest = (frame for frame in frames.values() if frame.get("message") == [str(0x48)])
    assert [number for number, frame in frames.items() if "caveat" in frame] == [bans[40]]
    assert "forbidden_ta" not in oldest.get("finding", ()) and "forbidden_ta" in newest["finding"]
