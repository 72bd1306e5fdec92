"""Taps that saw the same traffic by different clocks get a word about the clocks, and no violation."""

import pytest

import corpus
from benchmark import traffic
from command import BACKOFF, report_of, violations, write_story

# Faultless. Its echoes would be requests during T3346, and with a GUTI that the UE had to delete.
SOUND = """
        attach
+10s    @B tau_rejected cause=22 t3346=2m
+125s   tau guti=new
+20s    @A tau_rejected cause=9
+1s     attach
+30s    service
"""
SHIFTS = ["0.003", "0.9", "-5", "140", "7200"]


def shifted(product, path, seconds):
    copy = product.folder / f"{path.stem}{seconds}.pcap"
    assert product.run("editcap", "-t", seconds, product.stage(path), copy).returncode == 0
    return copy


def clock_caveats(report):
    return [row["reason"] for row in report["caveats"] if "clocks" in row["reason"]]


@pytest.mark.parametrize("carrier", ["s1ap", "s1ap-exported", "rrc-scat", "nas"])
def test_any_offset_is_named_and_each_message_counts_once(product, carrier):
    write_story(tap := product.folder / "tap.pcap", SOUND, carrier)
    merged = [product.folder / f"merged{shift}.pcapng" for shift in SHIFTS]
    for path, shift in zip(merged, SHIFTS):
        product.run("mergecap", "-w", path, tap, shifted(product, tap, shift))
    report = report_of(product, *merged)
    assert violations(report) == []
    assert [reason.split()[7] for reason in clock_caveats(report)] == [f"{abs(float(each)):.3f}" for each in SHIFTS]
    assert [each["tau_rejects"] for each in report["captures"]] == [2] * len(SHIFTS)


def test_a_phone_log_with_its_shifted_copy(product, real_capture):
    log = product.stage(real_capture("phone-drive.pcap"))
    report = report_of(product, "--merge", log, shifted(product, log, "5"))
    assert "The clocks of merged taps differ" in report["verdict"]
    assert violations(report) == []
    assert report["captures"][0]["tau_rejects"] == corpus.REAL_COUNTS[log.name][3]


def test_an_offender_is_only_a_suspect_where_the_clocks_differ(product):
    write_story(tap := product.folder / "offender.pcap", BACKOFF)
    finding, = report_of(product, "--merge", tap, shifted(product, tap, "5"))["findings"]
    assert (finding["rule"], finding["level"]) == ("t3346_tau", "suspect")
    assert finding["unless"] == ["the capture's time stamps are wrong"]


@pytest.mark.parametrize("carrier", ["s1ap-two-taps", "s1ap-retransmitted", "rrc-scat"])
def test_copies_by_one_clock_get_no_word(product, carrier):
    write_story(tap := product.folder / "copies.pcap", BACKOFF, carrier)
    report = report_of(product, tap)
    assert clock_caveats(report) == [] and violations(report) == ["t3346_tau"]


@pytest.mark.parametrize("carrier", ["s1ap", "rrc", "nas"])
def test_a_ue_that_repeats_itself_at_a_fixed_pace_is_no_echo(product, carrier):
    write_story(tap := product.folder / "storm.pcap", "repeat 6\n+10s attach_rejected id=imsi cause=17\nend", carrier)
    report = report_of(product, tap)
    assert clock_caveats(report) == [] and len(report["procedures"]) == 6


@pytest.mark.parametrize("carrier", ["s1ap", "rrc", "nas"])
def test_the_same_keys_after_each_attach_are_no_echo(product, carrier):
    """The writer, like a test network with a fixed RAND, repeats the security mode messages to the octet."""
    flow = "repeat 3\n+1m attach\n+1m detach\npower_cycle forget\nend"
    write_story(tap := product.folder / "lab.pcap", flow, carrier)
    report = report_of(product, tap)
    assert clock_caveats(report) == [] and len(report["procedures"]) == 3


@pytest.mark.parametrize("name", ["magma-32-ues.pcapng", "open5gs-faults.pcapng", "open5gs-handover.pcapng"])
def test_simulated_ues_with_equal_keys_are_no_echo(product, real_capture, name):
    assert clock_caveats(report_of(product, product.stage(real_capture(name)))) == []


def test_another_ues_request_with_a_similar_fingerprint_is_no_echo(product):
    """The first UE's request and the second's early return agree in the low 32 bits of their fingerprints."""
    trace = traffic.write(product.folder / "two.pcap", traffic.crowd([180_281, 224_700]))
    report = report_of(product, trace.path)
    assert [(each["frame"], each["level"]) for each in report["findings"]] == [(trace.violations[0], "violation")]
