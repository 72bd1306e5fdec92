"""What a user made with an earlier release still works: reports, keys, preferences, profile, flags and exit codes.

The folder 0.1.0 holds a generated capture with ciphered NAS, and the reports and settings of that release.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from command import emm_tau, report_of

SAMPLES = Path(__file__).parent / "0.1.0"


@pytest.fixture(scope="module")
def old(product):
    return Path(shutil.copytree(SAMPLES, product.folder / "0.1.0"))


def assert_holds(new, old, path="report"):
    """New keys may have come, and nothing else."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key], f"{path}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for number, pair in enumerate(zip(new, old)):
            assert_holds(*pair, f"{path}[{number}]")
    else:
        assert new == old, path


def rows_of(text):
    return list(csv.reader(text.removeprefix("\ufeff").splitlines()))


def test_a_json_report_is_read_whole(product, old):
    stored = json.loads((old / "report.json").read_text())
    assert all(stored[name] for name in stored if name != "version"), "the sample must fill every list"
    total = report_of(product, "--sum", old / "report.json")
    assert_holds(total, {key: value for key, value in stored.items() if key not in ("version", "verdict")})
    assert total["verdict"].startswith("1 violation")


def test_csv_columns_keep_their_places_and_forms(product, old):
    stored = rows_of((old / "report.csv").read_text())
    rows = rows_of(emm_tau(product, "--sum", "--csv", "-", old / "report.json").out)
    assert [row[:len(stored[0])] for row in rows] == stored


def test_flags_and_exit_codes(product, old):
    out = product.new_folder("old flags")
    keyed = ["--keys", old / "settings/emm_tau_keys", old / "ciphered.pcap"]
    reports = [f"--{kind}={out}/report.{kind}" for kind in ("json", "csv", "html")]
    assert emm_tau(product, "--strict", "--merge", "--redact", "--jobs", "1", "--tshark", shutil.which("tshark"),
                   *reports, *keyed, "--", "-2").status == 1
    assert len(list(out.iterdir())) == len(reports)
    assert emm_tau(product, "--option", "emm_tau.mute:t3346_tau", "-o", "emm_tau.margin:3", "-j", "1",
                   *keyed).status == 0
    assert emm_tau(product, *keyed, old / "absent.pcap").status == 2


def test_saved_keys_and_preferences(product, old, monkeypatch):
    monkeypatch.setitem(product.environment, "WIRESHARK_CONFIG_DIR", str(old / "settings"))
    saved = [line for line in (old / "settings/preferences").read_text().splitlines() if line.startswith("emm_tau.")]
    current = product.run("tshark", "-G", "currentprefs")
    assert len(saved) == 7 and set(saved) <= set(current.stdout.decode().splitlines()) and current.stderr == b""
    run = emm_tau(product, old / "ciphered.pcap")
    assert (run.status, run.err) == (1, "") and "Muted rules: loop" in run.out


def test_the_profile(product, old, monkeypatch):
    """Its columns show, and each filter of its colours and buttons still compiles."""
    monkeypatch.setitem(product.environment, "WIRESHARK_CONFIG_DIR", str(old / "settings"))
    profile = old / "settings/profiles/EMM TAU"
    filters = [line.split("@")[2] for line in (profile / "colorfilters").read_text().splitlines() if line[:1] == "@"]
    filters += [row[2].encode().decode("unicode_escape")
                for row in csv.reader((profile / "dfilter_buttons").read_text().splitlines()) if len(row) == 4]
    assert len(filters) > 5
    run = product.run("tshark", "-C", profile.name, "--color", "-r", old / "ciphered.pcap",
                      "-Y", " || ".join(f"({text})" for text in filters))
    assert (run.returncode, run.stderr) == (0, b"")
    assert b" TAU Request " in run.stdout and b"001-01-2" in run.stdout
