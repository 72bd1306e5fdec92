"""A phone's log that lacks one record. A scenario can only lose a whole line, so these take it out with a filter."""

import pytest

from command import BACKOFF, report_of, violations, write, write_story


def report_without(product, lost, story, carrier="rrc"):
    whole = product.folder / "whole.pcap"
    write_story(whole, story, carrier)
    holed = product.run("tshark", "-r", whole, "-Y", f"!({lost})", "-w", "-").stdout
    return report_of(product, write(product.folder / "holed.pcap", holed))


@pytest.mark.parametrize("carrier", ["rrc-scat", "rrc-qcsuper"])
@pytest.mark.parametrize("plmn, expected", [("001-01", ["t3346_tau"]), ("001-02", [])])
def test_the_registered_mme_shows_a_lost_sib1_of_another_plmn(product, carrier, plmn, expected):
    story = f"cell P tac=9 plmn={plmn}\n" + BACKOFF.replace("+60s ", "+60s @P ")
    assert violations(report_without(product, "lte-rrc.trackingAreaCode == 00:09", story, carrier)) == expected


@pytest.mark.parametrize("lost, between", [
    ("lte-rrc.trackingAreaCode == 00:09", "@P tau_rejected cause=17"),
    ("lte-rrc.establishmentCause == 1", "tau_request access=high_priority\ntau_accept lost\nrelease"),
], ids=["cell", "establishment cause"])
def test_a_request_that_the_log_shows_in_part_may_have_ended_t3346(product, lost, between):
    story = ("cell P tac=9 plmn=001-02\nattach\n+10m tau_rejected cause=22 t3346=5m\n"
             f"+30s {between}\n+60s @A tau_request\n")
    findings = report_without(product, lost, story)["findings"]
    assert [each["level"] for each in findings if each["rule"] == "t3346_tau"] == ["suspect", "suspect"]


@pytest.mark.parametrize("lost, expected", [("!frame", ["not_registered"]), ("lte_rrc && {type} == 0x4b", [])],
                         ids=["whole", "lost"])
def test_a_reject_whose_protection_the_log_lost_may_have_been_discarded(product, lost, expected):
    """TS 24.301 4.4.4.2. Only the RRC copy shows that the reject, sent after the security mode, was protected."""
    story = "attach\n+10m @B tau_request\nsecure\ntau_reject cause=12\nrelease\n+60s tau_request\n"
    lost = lost.format(type=product.field_name("nas_eps.nas_msg_emm_type"))
    assert violations(report_without(product, lost, story)) == expected
