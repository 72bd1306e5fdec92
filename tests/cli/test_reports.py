"""The JSON, CSV and HTML reports. The HTML is run in headless Chromium."""

import json
import re
import shutil
import zipfile

import pytest

import harness
from command import BUNDLED, EARLY_TAU, emm_tau, read_tree, report_of, write
from corpus import REAL_COUNTS
from reports import Document, Reports, kpis, of_class, table, text_of

MESSAGES = ("Request", "Accept", "Complete", "Reject")
OUTCOMES = ("accepted", "rejected", "unanswered", "unknown")


@pytest.fixture(scope="module")
def early_tau(product):
    return Reports(product, "early-tau", product.stage(EARLY_TAU).name)


def test_json(early_tau):
    report = early_tau.json
    finding, = report["findings"]
    assert report["format"] == 1
    assert finding.items() >= {"rule": "t3346_tau", "level": "violation", "side": "ue", "ue": 1, "frame": 47,
                               "unless": [], "file": EARLY_TAU.name, "evidence_frame": 34,
                               "imsi": "001010000000001"}.items()
    assert finding["clause"].startswith("TS 24.301 5.5.3.2.6")
    assert [(row["cause"], row["count"]) for row in report["summary"]["causes"]] == [(22, 2)]
    assert {event["ue"] for event in report["events"]} == {1, 2}
    assert [row["number"] for row in report["procedures"]] == [*range(1, 9)]
    assert [(row["number"], row["outcome"]) for row in report["other_procedures"]
            if row["procedure"] == "authentication"] == [(1, "accepted"), (3, "accepted"), (5, "accepted")]


def test_every_json_key_is_documented(product):
    def keys(value):
        if isinstance(value, dict):
            return set(value).union(*map(keys, value.values()))
        return set().union(*map(keys, value)) if isinstance(value, list) else set()

    documented = set(re.findall(r"`(\w+)`", (harness.REPOSITORY / "docs/json.md").read_text()))
    assert keys(report_of(product, product.stage(BUNDLED / "network-faults.pcap"), "absent.pcap")) - documented == set()


def test_csv(early_tau):
    rows = early_tau.rows
    assert early_tau.texts["csv"].startswith("\ufefffile,frame,") and early_tau.texts["csv"].endswith("\r\n")
    assert [(row["procedure"], row["ue"], row["cause"], row["findings"]) for row in rows] == [
        ("attach", "1", "", ""), ("attach", "2", "", ""), ("attach", "3", "", ""), ("tau", "1", "22", ""),
        ("tau", "2", "22", ""), ("service", "3", "", ""), ("tau", "1", "", "violation t3346_tau"), ("tau", "2", "", "")]
    assert rows[3].items() >= {
        "frame": "33", "answer_frame": "34", "response_ms": "50.000", "outcome": "rejected", "update_type": "normal",
        "imsi": "IMSI 001010000000001", "tai": "TA 001-01-2", "time_utc": "2026-01-01 00:05:06.350"}.items()


def test_csv_charges_a_missing_answer_to_its_request(product):
    rows = Reports(product, "no-answer", product.stage(BUNDLED / "network-faults.pcap")).rows
    assert [(row["outcome"], row["findings"].split()[1:]) for row in rows[-2:]] == [
        ("unanswered", ["no_answer"]), ("accepted", [])]


def test_html(early_tau):
    page = early_tau.page()
    assert text_of(page.find(".//*[@id='verdict']")) == early_tau.run.verdict
    assert [row[:2] for row in table(page, "causes")] == [["TAU Reject", "#22 Congestion"]]
    accused, waiting = of_class(page, "ue")
    row, = (row for row in accused.iter("tr") if of_class(row, "accused"))
    assert text_of(row[0]) == "47" and text_of(of_class(row, "uplink")[0]) == "TAU Request"
    assert re.search("TS 24.301 5.5.3.2.6.*Evidence: TAU Reject #22 in frame 34", text_of(row))
    assert "240 s" in map(text_of, of_class(row, "running"))
    assert "ATTEMPTING-TO-UPDATE, EU2" in text_of(waiting) and not of_class(waiting, "accused")


def test_html_stands_alone(early_tau):
    html = early_tau.texts["html"]
    assert "default-src 'none'" in html and not re.search(r"https?:|\bsrc=|url\(", html)
    assert "violation t3346_tau" in text_of(Document(html).close().find(".//pre"))


def test_html_with_ten_thousand_ues(product, early_tau):
    """The first UE's story, told of each."""
    report = dict(early_tau.json)
    for name in ("findings", "ues", "events"):
        first = [record for record in report[name] if record["ue"] == 1 and record.get("frame", 33) in (33, 34, 47)]
        report[name] = [record | {"ue": ue, "imsi": f"00101{ue:010}"} for ue in range(1, 10_001) for record in first]
    many = Reports(product, "many", "--sum", write(product.folder / "many.json", json.dumps(report).encode()))
    page = many.page(then="""document.title = document.querySelectorAll("*").length;
                             const box = document.querySelector("input");
                             box.value = "UE 99";
                             box.dispatchEvent(new Event("input"));""")
    assert int(page.find(".//title").text) < 10_000
    assert table(page, "findings")[0][-2:] == ["10000", "10000"]
    assert [ue.find("h3").text for ue in of_class(page, "ue")] == ["UE 99"]


@pytest.mark.long
def test_counts_agree_on_real_captures(product, real_capture):
    paths = [product.stage(real_capture(name)) for name in REAL_COUNTS]
    reports = Reports(product, "real", *paths)
    for path, capture in zip(paths, reports.json["captures"], strict=True):
        expected = REAL_COUNTS[path.name]
        assert capture["status"] == "checked"
        assert tuple(capture[f"tau_{kind.lower()}s"] for kind in MESSAGES) == expected
        outcomes = [row["outcome"] for row in reports.rows if (row["file"], row["procedure"]) == (str(path), "tau")]
        assert len(outcomes) == expected[0]
        if outcomes:
            tree = read_tree(product.read(path, "-q", "-z", "emm_tau,tree"))
            assert tuple(tree.get(("TAU messages", f"TAU {kind}"), 0) for kind in MESSAGES) == expected
            assert [tree.get(("TAU attempts", name), 0) for name in OUTCOMES] == list(map(outcomes.count, OUTCOMES))
            for heading, name in (("Findings", "findings"), ("Not checked", "unchecked")):
                rows = [row for row in reports.json[name] if row["file"] == str(path)]
                assert tree[heading, ] == sum(row.get("count", 1) for row in rows)
    assert not [row for row in reports.json["unchecked"] if row["capture"] == 1]

    outcomes = [row["outcome"] for row in reports.rows if row["procedure"] == "tau"]
    shown = kpis(reports.page())
    assert int(shown["TAU attempts"]) == reports.json["summary"]["tau"]["attempts"] == 65
    for name in OUTCOMES:
        in_html = int(shown[name.replace("unknown", "outcome unknown")])
        assert in_html == reports.json["summary"]["tau"][name] == outcomes.count(name)


def test_redaction(product):
    """The phone's log has a GUTI in a finding and in an action. Both captures hold the same IMSI."""
    named = shutil.copy(EARLY_TAU, product.folder / "ue_001010000000001_20260101120000.pcap")
    reports = Reports(product, "redacted", "--redact", product.stage(BUNDLED / "phone-log.pcap"), named)
    for text in (reports.run.out, reports.run.err, *reports.texts.values()):
        assert not re.search(r"00101000000000\d|c000000\d", text)
    assert [capture["file"] for capture in reports.json["captures"]] == ["file-1", "file-2"]
    assert [ue["imsi"] for ue in reports.json["ues"]] == ["imsi-1", "imsi-1", "imsi-2", "imsi-3"]

    finding, = (finding for finding in reports.json["findings"] if finding["rule"] == "deleted_identity")
    alias = re.search(r"guti-\d+", finding["text"])[0]
    assert [procedure["guti"] for procedure in reports.json["procedures"] if procedure["cause"] == 9] == [alias]


def test_redaction_hides_every_path(product):
    """Also in tshark's own messages, in the files of a trace, and in what was skipped."""
    folder = product.new_folder("Customer Acme")
    for name in ("acme_00001_20260101120000.pcap", "acme_00002_20260101120100.pcap", "imei_353490069873319.pcap"):
        shutil.copy(EARLY_TAU, folder / name)
    write(folder / "call Acme.txt", b"A note.\n")
    bare = write(product.folder / "acme", b"No capture.\n")
    with zipfile.ZipFile(folder / "acme.zip", "w") as archive:
        archive.writestr("acme/broken.pcap", "No capture.")
    reports = Reports(product, "paths", "--redact", folder, bare.name, folder / "absent.pcap")
    for text in (reports.run.out, reports.run.err, *reports.texts.values()):
        assert not re.search(f"(?i)acme|3534900|{product.folder.name}", text)
    assert "The file file-1 isn't a capture" in reports.run.err
    assert len(reports.json["captures"][1]["merged"]) == 2
    assert [row[1] for row in table(reports.page(), "skipped")] == ["files that are no captures"]


def test_a_file_name_stays_text(product):
    name = '=1+1,"$(touch x)" <!--<script><img src=x> @@data@@ \x1b[31m\n\udcff.pcap'
    shutil.copy(EARLY_TAU, product.folder / name)
    reports = Reports(product, "names", name, "missing\x1b[2J.pcap")
    shown = name.replace("\udcff", "\ufffd")
    assert reports.json["findings"][0]["file"] == shown
    assert {row["file"] for row in reports.rows} == {"'" + shown}
    assert "\x1b" not in reports.run.out + reports.run.err and r"\x1b[31m\x0a" in reports.run.out
    page = reports.page()
    assert table(page, "captures")[1][0] == shown and page.find(".//img") is None
    assert not (product.folder / "x").exists()


def test_a_report_never_overwrites_an_input(product):
    folder = product.new_folder("overwrite")
    capture = write(folder / "trace", EARLY_TAU.read_bytes())
    other = write(folder / "other.pcap", EARLY_TAU.read_bytes())
    (folder / "link.json").symlink_to(capture)
    for options in (["--json", capture], ["--csv", folder / "link.json"], ["--html", other],
                    ["--json", folder / "same", "--csv", folder / "same"], ["--json", folder / "absent/report.json"]):
        run = emm_tau(product, *options, capture)
        assert (run.status, run.out) == (2, "")
        assert "can't write to" in run.err
    assert capture.read_bytes() == other.read_bytes() == EARLY_TAU.read_bytes()
    assert sorted(path.name for path in folder.iterdir()) == ["link.json", "other.pcap", "trace"]


def test_a_report_that_does_not_fit_leaves_the_old_one(product):
    old = write(product.new_folder("full") / "report.html", b"yesterday's")
    result = product.run("sh", "-c", 'trap "" XFSZ; ulimit -f 4; exec "$@"', "sh",
                         product.command, "--html", old, product.stage(EARLY_TAU))
    assert result.returncode == 2 and b"File too large" in result.stderr
    assert b"violation t3346_tau" in result.stdout
    assert old.read_bytes() == b"yesterday's" and list(old.parent.iterdir()) == [old]
