"""--export: the right frames, the same findings when checked again, and comments that stock Wireshark shows."""

import json
import shutil

import pytest

import harness
from command import (BACKOFF, EARLY_TAU, SHARED_FILES, emm_tau, needs_shared, report_of, write, write_packets,
                     write_story)

# Healthy UEs before and after, which an export must leave out.
AMONG_OTHERS = "s1_setup\nue2 attach\n" + BACKOFF + "+1m ue3 attach\n"
OTHERS = {"001010000000002", "001010000000003"}


def results(report, ues=None):
    """Times stand for frames, which an export numbers afresh."""
    keys = {"findings": ("rule", "level"), "problems": ("kind", "count", "text"), "outages": ("duration",)}
    return sorted(repr([row[key] for key in ("time", *keys[name])]) for name in keys for row in report[name]
                  if ues is None or row["ue"] in ues)


def exported(product, folder, *inputs, options=()):
    """The reports on the original and on its export."""
    path = folder / "export.pcapng"
    run = emm_tau(product, "--json", "-", "--export", path, *options, *inputs)
    assert "Exported" in run.err and run.status < 2, run.err
    return json.loads(run.out), report_of(product, path)


def imsis(report):
    return {ue["imsi"] for ue in report["ues"]}


def test_stock_wireshark_shows_the_comments(product, stock, folder, early_tau):
    original, again = exported(product, folder, early_tau)
    assert results(again) == results(original) and "001010000000003" not in imsis(again)
    finding, = again["findings"]
    path = stock.stage(folder / "export.pcapng")
    lines = stock.read(path, "-Y", "frame.comment", "-T", "fields", "-e", "frame.number", "-e", "frame.comment")
    comments = {int(frame): text for frame, text in (line.split("\t") for line in lines.splitlines())}
    for words in ("violation t3346_tau", "5.5.3.2.6", f"in frame {finding['evidence_frame']}.", "was frame 47 of"):
        assert words in comments[finding["frame"]]
    assert "problem rejected: TAU Reject #22" in comments[finding["evidence_frame"]]
    assert "Likely reason:" in comments[finding["evidence_frame"]]


def test_an_export_of_an_export_is_the_same(product, folder, early_tau):
    first, second = folder / "first.pcapng", folder / "second.pcapng"
    emm_tau(product, "--export", first, early_tau)
    for _ in range(2):  # it replaces an earlier export
        assert emm_tau(product, "--export", second, first).status == 1
    assert first.read_bytes().count(b"emm-tau: ") == second.read_bytes().count(b"emm-tau: ") > 1


@pytest.mark.parametrize("carrier", ["s1ap-fragmented", "s1ap-multihomed", "rrc", "rrc-mac", "qmdl"])
def test_only_the_affected_ue_and_what_it_needs(product, folder, carrier):
    write_story(folder / "capture", AMONG_OTHERS if carrier.startswith("s1ap") else BACKOFF, carrier)
    original, again = exported(product, folder, folder / "capture")
    assert results(again) == results(original) != [] and not imsis(again) & OTHERS
    assert [row["tai"] for row in again["problems"]] == ["001-01-2"]


def test_the_frame_that_passes_a_deadline(product, folder):
    """It is the second UE's request, and the export has nothing else of that UE."""
    write_story(folder / "a.pcap", "attach\n+1m service_request\n+5m ue2 attach\n+1m background\n")
    original, again = exported(product, folder, folder / "a.pcap")
    assert [row["kind"] for row in again["problems"]] == ["unanswered"] and results(again) == results(original)
    assert [row["answer_frame"] for row in again["procedures"] if row["ue"] == 2] == [None]


def test_a_ue_that_shares_a_packet_is_not_accused(product, folder):
    """Without its Accept, the second UE's request would look unanswered."""
    write_story(folder / "a.pcap", """
        attach
        ue2 attach
        ue3 attach
+1m     ue2 tau_request
        tau_request bundled
        ue2 tau_accept
        ue2 release
        tau_reject cause=17
        release
+5m     tau
""")
    original, again = exported(product, folder, folder / "a.pcap")
    assert results(again) == results(original) and imsis(again) & OTHERS == {"001010000000002"}


def test_chosen_ues(product, folder, early_tau):
    original, again = exported(product, folder, early_tau, options=["--ue", "2,3"])
    assert imsis(again) == OTHERS and results(again) == results(original, ues={2, 3})


def test_a_ring_buffer_and_a_merge(product, folder):
    packets = write_story(folder / "whole", BACKOFF).packets
    files = [write_packets(folder / f"s1_0000{number}_2026010112000{number}.pcap", part)
             for number, part in ((1, packets[:-4]), (2, packets[-4:]))]
    for options in ([], ["--merge"]):
        original, again = exported(product, folder, *files, options=options)
        assert results(again) == results(original) and again["exit_status"] == 1
        assert [len(capture["merged"]) for capture in original["captures"]] == [2]


def test_a_healthy_capture_has_nothing_to_export(product, folder):
    write_story(folder / "a.pcap", "attach\n")
    run = emm_tau(product, "--export", folder / "b.pcapng", folder / "a.pcap")
    assert run.status == 0 and "Nothing was exported" in run.out and not (folder / "b.pcapng").exists()


def test_refusals_cost_no_file(product, folder):
    capture, other = (write(folder / name, EARLY_TAU.read_bytes()) for name in ("a.pcap", "b.pcap"))
    notes, new = write(folder / "notes.txt", b"Mine.\n"), folder / "new.pcapng"
    (folder / "link.pcapng").symlink_to(capture)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    for arguments, complaint in (([new, "--redact", capture], "--redact"), ([capture, capture], "an input"),
                                 ([folder / "link.pcapng", capture], "an input"), ([other, capture], "is a capture"),
                                 ([notes, capture], "no earlier export"), ([new, capture, other], "one trace"),
                                 ([new, "-"], "save it to a file"), ([new, "--sum", notes], "needs the capture"),
                                 ([new, "--ue", "4", capture], "no UE 4"), ([new, "--ue", "0", capture], "--ue takes"),
                                 (["--redact", capture], "lacks its value")):
        run = emm_tau(product, "--export", *arguments)
        assert run.status == 2 and complaint in run.err
    assert "--export FILE, which is missing" in emm_tau(product, "--ue", "1", capture).err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("name", ["phone-drive.pcap", "open5gs-faults.pcapng", "oai-service-unanswered.pcapng"])
def test_real_captures(product, folder, real_capture, name):
    original, again = exported(product, folder, product.stage(real_capture(name)))
    assert results(again) == results(original) != []


@needs_shared
@pytest.mark.parametrize("name", ["hss-5003-gives-17", "mme-aborts-on-bearer-status"])
def test_the_reason_is_still_shown(product, folder, name):
    source, = (SHARED_FILES.parent / "reports").glob(f"{name}.pcap*")
    original, again = exported(product, folder, shutil.copy(source, folder))
    assert [row["reason"] for row in again["problems"]] == [row["reason"] for row in original["problems"]] != []


def test_network_faults_and_core_messages(product, folder):
    for number, name in enumerate(("network-faults", "core-roaming-not-allowed")):
        original, again = exported(product, product.new_folder(f"{folder.name}/{number}"),
                                   product.stage(harness.REPOSITORY / f"captures/{name}.pcap"))
        assert results(again) == results(original) != []
