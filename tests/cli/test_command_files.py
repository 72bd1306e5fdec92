"""Whatever is handed to emm-tau is checked, or named as skipped: folders, archives, ring buffers, several phones."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import tarfile
import zipfile

import pytest

from callflow import script
from callflow.capture import START, Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import pcap
from command import (BACKOFF, EARLY_TAU, SHARED_FILES, emm_tau, needs_shared, report_of, ruling_in, violations, write,
                     write_packets, write_story)

CAPTURE = EARLY_TAU.read_bytes()
PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(64)


def names(rows, folder):
    return [row["file"].removeprefix(f"{folder}/") for row in rows]


def zipped(files):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def tarred(*members):
    with tarfile.open(fileobj=(out := io.BytesIO()), mode="w") as archive:
        for name, data in members:
            info = tarfile.TarInfo(name)
            if isinstance(data, str):
                info.type, info.linkname, data = tarfile.SYMTYPE, data, b""
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return out.getvalue()


def test_captures_are_told_by_content(product, folder, early_tau):
    captures = {".hidden": CAPTURE, "MME TRACE.OUT": CAPTURE, "s1.pcap-20261223.gz": gzip.compress(CAPTURE),
                "Zürich 東京.txt": lzma.compress(CAPTURE)}
    others = {"._s1.pcap": b"\0\5\26\7", "empty": b"", "log.gz": gzip.compress(b"Text.\n"), "map.png": PICTURE,
              "notes.json": b'{"site": 7}', "plan.xlsx": zipped({"a.xml": "<a/>", "b.xml": "<b/>"})}
    for name, data in (captures | others).items():
        write(folder / name, data)
    product.run("editcap", "-F", "snoop", early_tau, folder / "snooped")
    report = report_of(product, folder)
    assert names(report["findings"], folder) == sorted([*captures, "snooped"])
    assert names(report["skipped"], folder) == [*others]
    assert (report["exit_status"], ruling_in(report["verdict"])) == (
        1, "5 violations. Skipped: files that are no captures (6).")


def test_a_note_is_no_failure_and_a_hidden_folder_is_a_doubt(product, folder):
    write_story(folder / "a.pcap", "attach\n")
    write(folder / "notes.txt", b"Drive test, day 2.\n")
    os.mkfifo(folder / "pipe")
    run = emm_tau(product, "--html", write(folder / "report.html", b"yesterday's"), folder)
    assert (run.status, run.ruling, run.err) == (0, "No violation. Skipped: files that are no captures (2).", "")
    assert f"{folder}/notes.txt" in run.out

    (folder / ".old").mkdir()
    (folder / "loop").symlink_to(folder)
    assert emm_tau(product, folder).ruling.startswith("No violation in what could be read. Skipped: folders (2), ")


def test_archives(product, folder, early_tau):
    write(folder / "a.bin", zipped({"día 1/trace": CAPTURE, "readme": "A note."}))
    write(folder / "b.tgz", gzip.compress(tarred(("inner.zip", zipped({"s1.pcap.bz2": bz2.compress(CAPTURE)})))))
    product.run("cmake", "-E", "tar", "cf", folder / "c.7z", "--format=7zip", early_tau.name)
    report = report_of(product, folder)
    assert names(report["findings"], folder) == ["a.bin/día 1/trace", "b.tgz/inner.zip/s1.pcap.bz2",
                                                 f"c.7z/{early_tau.name}"]
    assert names(report["skipped"], folder) == ["a.bin/readme"]


def test_no_entry_lands_outside_the_private_folder(product, folder):
    temporary = product.new_folder(f"{folder.name}/temporary")
    archive = write(folder / "a.tar", tarred(("../../up.pcap", CAPTURE), (f"{folder}/absolute.pcap", CAPTURE),
                                             ("link", str(folder)), ("link/through.pcap", CAPTURE)))
    run = product.run("env", f"TMPDIR={temporary}", product.command, archive)
    assert ruling_in(run.stdout.decode()).startswith("3 violations. Skipped: files that are no captures (1).")
    assert sorted(folder.rglob("*")) == [archive, temporary]


def test_an_archive_that_cannot_be_read_whole_fails(product, folder):
    nested = CAPTURE
    for _ in range(4):
        nested = zipped({"next": nested})
    locked = bytearray(zipped({"a.pcap": CAPTURE}))
    locked[6] = locked[locked.index(b"PK\1\2") + 8] = 1  # the flag of encryption
    huge = tarfile.TarInfo("zeros")
    huge.size = 1 << 30
    archives = {"cut.tar": (tarred(("a", CAPTURE), ("b", CAPTURE))[:len(CAPTURE) + 2000], "can't be unpacked"),
                "deep.zip": (nested, "inside 3 other archives"),
                "huge.tar": (huge.tobuf(), "more than the limit"),
                "locked.zip": (bytes(locked), "needs a password"),
                "many.tar.gz": (gzip.compress(tarred(*[("link", "a")] * 10_001)), "more than 10,000 entries"),
                "notes.zip": (zipped({"readme": "A note."}), "No file in this archive"),
                "zeros.bz2": (bz2.compress(CAPTURE) + bz2.compress(bytes(1 << 20)) * 300, "more than the limit")}
    report = report_of(product, *(write(folder / name, data) for name, (data, _) in archives.items()))
    failed = [capture for capture in report["captures"] if capture["status"] == "failed"]
    for capture, (name, (_, cause)) in zip(failed, archives.items(), strict=True):
        assert name in capture["file"] and cause in capture["problem"]
    assert names(report["findings"], folder) == ["cut.tar/a"]
    assert [row["reason"] for row in report["skipped"] if row["capture"]] == [row["problem"] for row in failed]


@pytest.fixture(scope="module")
def halves(product):
    """The reject, and the TAU that comes too early after it."""
    packets = write_story(product.folder / "whole.pcap", BACKOFF).packets
    return packets[:-4], packets[-4:]


RINGS = [("s1_00007_20260101120000.pcapng", "s1_00008_20260101120100.pcapng"),
         ("s1_20260101120000_99999", "s1_20260101120100_00000"), ("s1.pcap", "s1.pcap1"), ("s1.pcap9", "s1.pcap10"),
         ("s1.pcap.1", "s1.pcap"), ("s1-2026-01-01_12-00.pcap", "s1-2026-01-01_12-01.pcap")]
LOOK_ALIKES = [("phone1.pcap", "phone2.pcap"), ("a_00001_20260101120000.pcap", "b_00002_20260101120100.pcap"),
               ("s1_00001_20260101120000.pcap", "s1_00001_20260101120100.pcap")]


def write_pairs(product, folder, pairs, halves):
    for number, pair in enumerate(pairs):
        for name, packets in zip(pair, halves):
            write_packets(product.new_folder(f"{folder.name}/{number}") / name, packets)


def test_a_ring_buffer_is_one_trace(product, folder, halves):
    write_pairs(product, folder, RINGS, halves)
    report = report_of(product, folder)
    assert [tuple(map(os.path.basename, capture["merged"])) for capture in report["captures"]] == RINGS
    assert [finding["frame"] for finding in report["findings"]] == [len(halves[0]) + 1] * len(RINGS)


def test_files_that_only_look_like_a_ring_buffer(product, folder, halves):
    write_pairs(product, folder, LOOK_ALIKES, halves)
    for name in ("tap-20260101.pcap", "tap-20260102.pcap"):  # they overlap in time
        write_packets(folder / name, halves[0])
    report = report_of(product, folder)
    assert (ruling_in(report["verdict"]), report["summary"]["captures"]) == ("No violation.", 2 * len(LOOK_ALIKES) + 2)


def test_a_missing_file_ends_the_trace_and_is_named(product, folder, halves):
    write_pairs(product, folder, [("s1_00001_20260101120000.pcap", "s1_00003_20260101120100.pcap")], halves)
    assert emm_tau(product, folder).ruling == "No violation in what could be read. Skipped: gaps between files (1)."


def test_a_ring_buffer_in_an_archive_with_a_file_cut_short(product, folder, halves):
    first, second = (write_packets(folder / "part", packets).read_bytes() for packets in halves)
    report = report_of(product, write(folder / "ring.zip", zipped(dict(zip(RINGS[0], (first[:-5], second))))))
    assert [capture["status"] for capture in report["captures"]] == ["checked", "cut short"]
    assert violations(report) == ["t3346_tau"]


def write_phones(folder, flows, carrier, apart):
    """A log for each flow, with its own identities but the same addresses, each so much later than the one before."""
    for number, flow in enumerate(flows):
        story, = script.load(write(folder / "flow", flow.encode()))
        (folder / "flow").unlink()
        capture = Capture(CARRIERS[carrier], [play(story, number)])
        shift = START + number * apart - capture.packets[0].time
        loopback = [packet.data[:26] + bytes([127, 0, 0, 1] * 2) + packet.data[34:] if carrier != "nas-bare"
                    else packet.data for packet in capture.packets]
        write_packets(folder / f"phone{number}.pcap", [pcap.Packet(packet.time + shift, data) for packet, data
                                                       in zip(capture.packets, loopback)], CARRIERS[carrier].link_type)


@pytest.mark.parametrize("carrier", ["rrc", "nas-bare"])
def test_merged_phones_stay_different_devices(product, folder, carrier):
    """Their procedures interleave, and an answer names no UE."""
    write_phones(folder, ["tau_request\ntau_reject cause=22 t3346=5m\n", "tau_request\ntau_accept\n"], carrier, 10_000)
    merged = report_of(product, "--merge", folder)
    assert (merged["summary"]["ues"], merged["summary"]["nas_messages"], merged["findings"]) == (2, 4, [])
    assert [row["outcome"] for row in merged["procedures"]] == ["rejected", "accepted"]


def test_the_next_phone_does_not_inherit_a_back_off(product, folder):
    """A Service Request has no identity in it."""
    write_phones(folder, ["attach\n@B tau_rejected cause=22 t3346=5m\n", "service_request\n"], "nas", 60 * pcap.SECOND)
    merged = report_of(product, "--merge", folder)
    assert (merged["summary"]["ues"], merged["findings"]) == (2, [])


@pytest.mark.parametrize("cut", ["in a procedure", "in a pause"])
def test_one_phones_log_in_two_files(product, folder, cut):
    packets = write_story(folder / "a.pcap", BACKOFF, "rrc").packets
    whole = report_of(product, folder)
    pause = max(at for at in range(1, len(packets)) if packets[at].time - packets[at - 1].time > 50 * pcap.SECOND)
    at = pause if cut == "in a pause" else whole["findings"][0]["evidence_frame"] - 1
    write_packets(folder / "a.pcap", packets[:at])
    write_packets(folder / "b.pcap", packets[at:])
    merged = report_of(product, "--merge", folder)
    assert merged["summary"] == whole["summary"] and violations(merged) == ["t3346_tau"]


def test_modem_logs(product, folder):
    """One whose gzip is unfinished, as a logger that still runs leaves it; and one that has to be converted."""
    write_story(folder / "log", BACKOFF, "qmdl")
    write(folder / "running", gzip.compress((folder / "log").read_bytes())[:-8])
    write(folder / "drive.isf", bytes(range(256)))
    report = report_of(product, folder)
    assert [capture["status"] for capture in report["captures"]] == ["failed", "checked", "cut short"]
    assert "ISF" in report["captures"][0]["problem"]
    assert [finding["rule"] for finding in report["findings"]] == ["t3346_tau"] * 2
    assert "is a capture" in emm_tau(product, "--html", folder / "log", folder / "running").err


def test_sum_names_a_capture_that_has_no_report(product, folder):
    for name in ("done.pcap", "lost.pcap"):
        shutil.copy(EARLY_TAU, folder / name)
    emm_tau(product, "--json", folder / "done.out", folder / "done.pcap")
    total = report_of(product, "--sum", folder)
    assert (total["summary"]["captures"], names(total["skipped"], folder)) == (1, ["lost.pcap"])


@needs_shared
def without_frames(report):
    """The summary, less what depends on how the frames are numbered."""
    summary = report["summary"]
    return summary | {"problem_groups": [(group["text"], group["ues"]) for group in summary["problem_groups"]]}


def test_files_from_the_field(product, folder, real_capture):
    files = shutil.copytree(SHARED_FILES, folder / "files", copy_function=shutil.copyfile)
    report = report_of(product, files / "ring", *sorted(files.glob("mix-*")))
    assert [(finding["capture"], finding["rule"]) for finding in report["findings"]] == [
        (capture, "t3346_tau") for capture in (1, 2, 3, 4)]

    report = report_of(product, files / "uplink-only.pcap", files / "downlink-only.pcap", files / "no-arfcn.pcap")
    assert "One direction only" in ruling_in(report["verdict"]) and report["findings"] == []
    assert report["summary"]["tau"]["unanswered"] == 0

    apart, merged = (report_of(product, *options, *sorted(files.glob("phone?.pcap"))) for options in ([], ["--merge"]))
    assert without_frames(merged) == without_frames(apart) | {"captures": 1} and merged["findings"] == []

    drive = product.stage(real_capture("phone-drive.pcap"))
    assert without_frames(report_of(product, files / "ciphered-pdcp.pcap")) == without_frames(report_of(product, drive))
    product.run("editcap", "-t", "5", drive, folder / "shifted.pcap")
    report = report_of(product, "--merge", drive, folder / "shifted.pcap")
    assert violations(report) == [] and "clocks" in ruling_in(report["verdict"])
