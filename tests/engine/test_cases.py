"""Small generated captures, each of which stands for a kind of fault, with model-labelled right values.

They share their identities and addresses, so each takes a run of tshark, and no more than one.
"""

from typing import NamedTuple

import pytest

from harness import REAL_CAPTURES

CASES = REAL_CAPTURES.parent / "cases"
LEVELS = ("note", "suspect", "violation")

pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason=f"{CASES} is absent")


class Finding(NamedTuple):
    frame: int
    rule: str
    level: str
    side: str
    unless: str  # of all the findings in its frame


# The side that behaved: no violation may fall on it.
LEGAL = {
    "bearer-activation-pending": "both",
    "deaf-ue-keeps-t3411-and-t3402": "both",
    "detach-25-outside-csg-keeps-guti": "both",
    "forbidden-plmn-is-not-equivalent": "both",
    "isr-ue-served-on-3g": "both",
    "mme-blamed-for-ue-ciphering-early": "network",
    "no-complete-for-unasked-racs-element": "ue",
    "non-delivery-after-the-retry": "both",
    "reject-after-t3430-ran-out": "ue",
    "reject-lost-with-radio-link-failure": "both",
    "satellite-t3430-without-s1-setup": "both",
    "second-accept-with-no-tau-running": "ue",
    "stray-authentication-reject-in-log": "ue",
    "unciphered-reject-is-discarded": "ue",
}

# What a UE of Release 8 may do.
RELEASE_8 = [
    "rel8-ue-retries-after-combined-40",
    "rel8-ue-retries-t3411-after-22",
]

# The rule, its lowest level, and its frame unless any will do.
OFFENDERS = {
    "guti-kept-after-fifth-attach-failure": ("deleted_identity", "suspect", 34),
    "imei-given-in-the-clear": ("identity_in_clear", "violation", 12),
    "imsi-attach-after-10": ("attach_identity", "violation", 14),
    "last-visited-tai-missing": ("request_ie", "violation", 10),
    "low-priority-ue-ignores-t3346": ("t3346_tau", "violation", 14),
    "nas-count-reused": ("nas_count_reused", "violation", None),
    "normal-attach-after-failed-emergency": ("forbidden_plmn", "suspect", 18),
    "null-integrity-without-emergency": ("null_integrity", "violation", 13),
    "pdn-request-during-t3396": ("t3396_request", "suspect", 14),
    "periodic-early-with-continuous-count": ("periodic_early", "violation", 10),
    "periodic-type-in-new-ta": ("update_type", "suspect", 10),
    "plain-attach-accept": ("message_unprotected", "violation", 11),
    "service-request-after-own-detach": ("not_registered", "suspect", 14),
    "service-request-after-tau-reject-22": ("t3346_service", "violation", 14),
    "service-request-storm": ("t3325_service", "suspect", 15),
    "storm-ignores-t3346": ("t3346_tau", "violation", None),
    "storm-ignores-t3402": ("t3402_early", "suspect", None),
    "storm-in-forbidden-ta": ("forbidden_ta", "violation", None),
    "tau-after-acknowledged-detach": ("not_registered", "violation", 16),
}

# Every violation and suspect of a bug report: its frame, rule, level and side.
REPORTS = {
    "eps-only-accept-without-cause": [(6, "mandatory_element", "violation", "network")],
    "ipv4-only-without-esm-cause": [(6, "mandatory_element", "violation", "network")],
    "plain-security-mode-complete-accepted": [(5, "message_unprotected", "violation", "ue"),
                                              (8, "unprotected_obeyed", "violation", "network")],
    "replayed-capabilities-differ": [(frame, "replayed_capabilities", "violation", "network") for frame in (4, 11, 18)],
}

# The frame, the actions that it must list, and those that it must not.
ACTIONS = {
    "authentication-reject-deletes-eplmns": (13, {"delete_eplmns"}, set()),
    "detach-15-with-technology-control": (12, {"restrict_technology"}, {"forbid_ta_roaming"}),
    "periodic-7-on-a-cs-ps-ue": (11, {"leave_eutran"}, set()),
    "plain-attach-accept-is-to-be-discarded": (11, {"discard"}, {"store_guti", "store_tai_list", "send_complete"}),
    "service-reject-42-keeps-eutra": (11, {"avoid_eutra_in_plmn"}, {"disable_eutra"}),
    "tau-14-deletes-eplmns": (11, {"delete_eplmns"}, set()),
}


def findings_in(product, case, options=()):
    frames = product.fields(CASES / f"{case}.pcap", ["ue", "finding", "side", "unless", *LEVELS], options)
    assert any("ue" in frame for frame in frames.values()), "the plugin followed no UE"
    return [Finding(number, rule, level, side, " ".join(frame.get("unless", ())))
            for number, frame in frames.items()
            for rule, side in zip(frame.get("finding", ()), frame.get("side", ()), strict=True)
            for level in LEVELS if rule in frame.get(level, ())]


@pytest.mark.parametrize("name", LEGAL)
def test_no_violation_falls_on_the_side_that_behaved(product, name):
    assert [finding for finding in findings_in(product, f"legal/{name}")
            if finding.level == "violation" and LEGAL[name] in ("both", finding.side)] == []


@pytest.mark.parametrize("name", RELEASE_8)
def test_a_ue_that_may_follow_release_8_is_only_suspected(product, name):
    findings = findings_in(product, f"legal/{name}")
    assert [finding for finding in findings if finding.level == "violation"] == []
    assert any(finding.level == "suspect" and "release" in finding.unless.lower() for finding in findings)


@pytest.mark.parametrize("name", OFFENDERS)
def test_the_offender_is_caught(product, name):
    rule, lowest, frame = OFFENDERS[name]
    levels = {finding.level for finding in findings_in(product, f"offenders/{name}")
              if finding.rule == rule and frame in (None, finding.frame)}
    assert levels & set(LEVELS[LEVELS.index(lowest):])


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_draws_one_finding_on_each_offending_message(product, name):
    assert [finding[:4] for finding in findings_in(product, f"reports/{name}")
            if finding.level != "note"] == REPORTS[name]


def test_retries_after_a_reserved_result_are_not_the_ues_fault(product):
    assert {(finding.rule, finding.side) for finding in findings_in(product, "reports/reserved-update-result")
            if finding.level != "note"} == {("accept_ie", "network")}


def test_an_attach_that_claims_a_key_it_lacks_is_suspected(product):
    options = ["-o", 'uat:user_dlts:"User 1 (DLT=148)","nas-eps","0","","0",""']
    assert [finding[:4] for finding in findings_in(product, "reports/attach-claims-key-it-lacks", options)
            if finding.level != "note"] == [(frame, "message_unprotected", "suspect", "ue") for frame in (1, 3, 5)]


@pytest.mark.parametrize("name", ACTIONS)
def test_the_right_actions_are_listed(product, name):
    frame, listed, unlisted = ACTIONS[name]
    actions = set(product.fields(CASES / "actions" / f"{name}.pcap", ["action"])[frame]["action"])
    assert actions & (listed | unlisted) == listed
