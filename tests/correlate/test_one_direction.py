"""A link that was captured in one direction says so, and nothing is concluded from the other's silence."""

import pytest

from command import BACKOFF, emm_tau, read_tree, report_of, violations, write, write_story

UPLINK = {"s1ap": "s1ap && sctp.dstport == 36412 && ip.dst == {mme}", "rrc": "gsmtap.uplink == 1",
          "nas": "gsmtap.uplink == 1"}

# Faultless. One side alone shows Accepts without a Complete, and requests without an answer that come too soon.
SOUND = """
        attach
+1m     @B tau guti=new
+5s     @A tau guti=new
+1m     @B tau_rejected cause=22 t3346=1m
+70s    tau guti=new
+2m     @A tau
"""


def one_side(product, flow, carrier, uplink, name="one-way"):
    write_story(whole := product.folder / "whole.pcap", flow, carrier)
    mme = product.read(whole, "-c", "1", "-T", "fields", "-e", "ip.dst").strip()
    kept = "!" * (not uplink) + f"({UPLINK[carrier].format(mme=mme)})"
    return write(product.folder / f"{name}.pcap", product.run("tshark", "-r", whole, "-Y", kept, "-w", "-").stdout)


def one_way_caveats(report):
    return [(row["reason"].split("shows the ")[1].split()[0], row["count"]) for row in report["caveats"]
            if row["reason"].startswith("one direction only")]


@pytest.mark.parametrize("side", ["uplink", "downlink"])
@pytest.mark.parametrize("carrier", UPLINK)
def test_it_says_so_and_has_neither_a_rate_nor_a_finding(product, carrier, side):
    report = report_of(product, one_side(product, SOUND, carrier, side == "uplink"))
    assert "One direction only" in report["verdict"]
    assert one_way_caveats(report) == [(side, 1)]
    assert report["findings"] == []
    assert report["summary"]["tau"]["success_rate"] is None
    assert {each["outcome"] for each in report["procedures"]} <= {"unknown"}


@pytest.mark.parametrize("options", [[], ["-2"]], ids=["one pass", "two passes"])
def test_the_statistics_and_a_packet_say_so(product, options):
    capture = one_side(product, "tau_request\ntau_accept\nrelease\n" + SOUND, "s1ap", True)
    text = product.read(capture, "-V", "-z", "emm_tau,tree", *options)
    counts = read_tree(text)
    assert text.count("Expert Info (Note/Sequence): Caveat: one direction only") == 1
    assert [count for path, count in counts.items() if path[-1].startswith("one direction only")] == [1]
    assert counts["TAU attempts", "unknown"] == counts["TAU attempts", ] == 6
    assert ("TAU success rate (%)",) not in counts


def test_a_fault_within_one_message_is_still_found(product):
    capture = one_side(product, "attach\n+1m @B tau_request\ntau_accept plain\nrelease", "s1ap", False)
    assert violations(report_of(product, capture)) == ["accept_unprotected"]


def test_the_other_links_are_judged_as_usual(product):
    write_story(whole := product.folder / "two.pcap", "story Sound\n" + SOUND + "story Offender\n" + BACKOFF)
    mme = product.read(whole, "-c", "1", "-T", "fields", "-e", "ip.dst").strip()
    holed = product.run("tshark", "-r", whole, "-Y", f"ip.src != {mme}", "-w", "-").stdout
    report = report_of(product, write(product.folder / "one-of-two.pcap", holed))
    assert one_way_caveats(report) == [("uplink", 1)]
    assert [each["rule"] for each in report["findings"]] == ["t3346_tau"]
    assert report["summary"]["tau"]["success_rate"] == 50


@pytest.mark.parametrize("carrier", UPLINK)
@pytest.mark.parametrize("flow", [
    "tau_request",
    "tau_request\n+25s tau_request idle\n+25s tau_request idle",
    "tau_request lost\ntau_accept guti=new lost\ntau_complete\n+5s uplink_nas_transport\n+5s release\n+1m tau_request",
], ids=["one request", "a silent MME", "a late start"])
def test_unanswered_requests_are_not_one_direction(product, carrier, flow):
    write_story(path := product.folder / "silent.pcap", flow + "\n+1s emm_information" * ("lost" in flow), carrier)
    run = emm_tau(product, path)
    assert "direction" not in run.out and "success rate 0.0 %" in run.out
