"""-z emm_tau,tree and -z emm_tau,srt, and the profile's columns, colours and buttons."""

import csv
import re

import pytest

import harness
from command import EARLY_TAU, install_profile, read_tree, write_story

# Six attempts: in TA 2 two accepted and two rejected; in TA 3 one unanswered, and one with a ciphered answer.
MIXED = """
ue ue2 combined
ue ue5 eea=2
        attach
        ue2 attach
        ue3 attach
        ue4 attach
        ue5 attach
+1m     @B tau_request
+200ms  tau_reject cause=22 t3346=5m
        release
+1s     ue2 @B tau_request
+400ms  ue2 tau_accept
        ue2 release
+1s     ue3 @B tau_request
+100ms  ue3 tau_reject cause=15
        ue3 release
+1s     ue5 @C tau
+60s    tau_request
+300ms  tau_accept
        release
+1s     ue4 @C tau_request
"""


@pytest.fixture(scope="module")
def mixed(product):
    path = product.folder / "mixed.pcap"
    write_story(path, MIXED)
    return path


def tree(product, capture, *options, display_filter=""):
    """The counts that aren't zero."""
    text = product.read(capture, "-q", "-z", "emm_tau,tree" + f",{display_filter}" * bool(display_filter), *options)
    return {path: count for path, count in read_tree(text).items() if count}


def under(counts, *prefix):
    return {path[-1]: count for path, count in counts.items() if path[:-1] == prefix}


@pytest.mark.parametrize("options", [[], ["-2"]], ids=["one pass", "two passes"])
def test_tree(product, mixed, options):
    counts = tree(product, mixed, *options)
    assert under(counts, "TAU attempts") == {"accepted": 2, "rejected": 2, "unanswered": 1, "unknown": 1}
    assert counts["TAU success rate (%)", ] == 40
    assert under(counts, "TAU attempts by update type") == {"normal": 5, "combined": 1}
    assert under(counts, "TAU attempts by tracking area", "001-01-2") == {"accepted": 2, "rejected": 2}
    assert under(counts, "TAU attempts by tracking area", "001-01-3") == {"unanswered": 1, "unknown": 1}
    assert under(counts, "TAU messages", "TAU Reject") == {
        "#22 Congestion": 1, "#15 No suitable cells in tracking area": 1}
    assert under(counts, "Findings", "UE", "t3346_tau") == {"violation": 1}
    # The Security Mode Complete, the Attach Accept and Complete, and the TAU Accept
    assert under(counts, "Not checked") == {"ciphered, and no key is at hand": 4}


OTHERS = """
ue ue3 eea=2
        attach_request
        auth_request
        auth_failure cause=21
        auth_request
        auth_response
        auth_reject
        release
        ue2 attach stay
        ue2 pdn_request apn=ims
        ue2 pdn_reject cause=27
        ue2 identity_request
+6s     ue2 identity_request
        ue2 detach_request switch_off
        ue3 attach
        ue4 attach_rejected cause=19 esm_cause=33
"""


@pytest.mark.parametrize("options", [[], ["-2"]], ids=["one pass", "two passes"])
def test_other_procedures(product, options):
    write_story(path := product.folder / "others.pcap", OTHERS)
    counts = {path[1:]: count for path, count in tree(product, path, *options).items() if path[0] == "Other procedures"}
    assert under(counts, "authentication") == {"accepted": 2, "rejected": 2}
    assert under(counts, "authentication", "rejected") == {"#21 Synch failure": 1}
    assert under(counts, "security_mode") == {"accepted": 2}  # one of them is known only by its security header
    assert under(counts, "pdn_connectivity", "rejected") == {"ESM #27 Missing or unknown APN": 1}
    assert under(counts, "identification") == {"unanswered": 1}
    assert under(counts, "detach") == {"no_answer_due": 1}
    assert under(counts, "attach", "rejected") == {"ESM #33 Requested service option not subscribed": 1}


def test_tree_obeys_a_filter(product, mixed):
    counts = tree(product, mixed, display_filter="emm_tau.ue == 2")
    assert under(counts, "TAU attempts") == {"accepted": 1}
    assert ("Findings",) not in counts


def test_a_hidden_answer_is_still_an_answer(product, mixed):
    counts = tree(product, mixed, display_filter="emm_tau.message == 0x48")
    assert under(counts, "TAU attempts") == {"accepted": 2, "rejected": 2, "unanswered": 1, "unknown": 1}
    assert under(counts, "TAU messages") == {"TAU Request": 6}


def test_copies_in_a_log_count_once(product):
    counts = tree(product, EARLY_TAU.with_name("phone-log.pcap"))
    assert under(counts, "TAU messages") == {"TAU Request": 2, "TAU Reject": 2}
    assert under(counts, "TAU attempts by tracking area") == {"001-01-2": 1, "001-01-3": 1}
    assert ("Not checked",) not in counts


def response_times(product, capture, option):
    """The calls, and the least, the greatest and the mean time."""
    text = product.read(capture, "-q", "-z", option)
    rows = re.findall(r"^ +\d +(\D+?) +(\d+) +([\d.]+) +([\d.]+) +([\d.]+)", text, re.M)
    return {name: tuple(map(float, figures)) for name, *figures in rows}


def test_response_times(product, mixed):
    assert response_times(product, mixed, "emm_tau,srt") == {
        "normal": (3, 0.1, 0.3, 0.2), "combined": (1, 0.4, 0.4, 0.4)}
    assert response_times(product, mixed, "emm_tau,srt,emm_tau.cause == 22") == {"normal": (1, 0.2, 0.2, 0.2)}


def test_profile(product):
    profile = harness.REPOSITORY / "profile"
    install_profile(product)
    shown = ["-C", "EMM TAU", "--color", "-T", "fields", "-e", "frame.coloring_rule.name"]
    colours = product.read(EARLY_TAU, *shown).splitlines()
    assert [colours[frame - 1] for frame in (33, 34, 35, 47)] == ["TAU", "Problem", "", "Violation"]

    row = product.read(EARLY_TAU, "-C", "EMM TAU", "-T", "tabs", "-Y", "emm_tau.violation").split("\t")
    assert [cell.strip() for cell in row[2:8]] == [
        "1", "TAU Request", "", "", "t3346_tau", "EMM-TRACKING-AREA-UPDATING-INITIATED"]

    buttons = list(csv.reader((profile / "dfilter_buttons").read_text().splitlines()[1:]))
    any_button = " || ".join(f"({button[2]})" for button in buttons)
    assert product.read(EARLY_TAU, "-Y", any_button, "-T", "fields", "-e", "frame.number").split() == [
        "33", "34", "37", "38", "47", "48", "49", "52", "53", "54"]
