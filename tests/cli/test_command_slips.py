"""No slip of the hand costs a file or a secret, and the settings that a user saved are not lost on the way."""

import gzip

import pytest

from command import EARLY_TAU, emm_tau, install_profile, write

KEYS = "001010000000042,465b5ce8b199b49faa5f0a2ee238a6bc,cd63cb71954a9f4e48a5994e37a02baf\n"


@pytest.mark.parametrize("arguments", [["--html", "--redact"], ["--json=--redact"], ["--csv", "-j2"],
                                       ["--csv", "slip.csv", "-o", "--redact"], ["--csv", "slip.csv", "—redact"]])
def test_an_option_is_never_taken_for_a_value(product, early_tau, arguments):
    before = set(product.folder.iterdir())
    run = emm_tau(product, *arguments, early_tau)
    assert (run.status, run.out) == (2, "")
    assert arguments[-1].split("=")[-1] in run.err and set(product.folder.iterdir()) == before


@pytest.mark.parametrize("name, content, complaint", [
    ("a", EARLY_TAU.read_bytes(), "is a capture"),
    ("a.csv", gzip.compress(EARLY_TAU.read_bytes()), "is a capture"),
    ("damaged", EARLY_TAU.read_bytes()[:10], "is a capture"),
    ("modem", bytes(range(256)) * 9, "is no report"),
    ("mme.log", b"12/23 18:00:01: [emm] INFO: Tracking area update request\n", "is no report"),
    ("sims.csv", KEYS.encode(), "keys"),
    ("sims.csv", KEYS.encode("utf-16"), "is no report"),
    ("traces", b"PK\5\6" + bytes(18), "archive"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_forgotten_report_name_overwrites_nothing(product, folder, early_tau, name, content, complaint):
    path = write(folder / name, content)
    run = emm_tau(product, "--csv", path, early_tau)
    assert (run.status, run.out, path.read_bytes()) == (2, "", content)
    assert complaint in run.err


def test_an_earlier_report_is_replaced_under_any_name(product, folder, early_tau):
    path = write(folder / "out", b"")
    for option, start in (("--json", "{"), ("--html", "<!DOCTYPE"), ("--csv", "\ufefffile"), ("--json", "{")):
        assert emm_tau(product, option, path, early_tau).status == 1
        assert path.read_text().startswith(start)


def test_the_profile_with_the_users_settings_is_used_and_named(product, folder, early_tau, monkeypatch):
    monkeypatch.setattr(product, "home", folder)
    monkeypatch.setitem(product.environment, "HOME", str(folder))
    install_profile(product)
    default, ours = folder / ".config/wireshark", folder / ".config/wireshark/profiles/EMM TAU"
    write(default / "preferences", b"emm_tau.mute: loop\n")
    out = emm_tau(product, early_tau).out
    assert "Muted rules: loop" in out and "profile" not in out

    write(ours / "decode_as_entries", b"decode_as_entry: sctp.port,5000,(none),S1AP\n")
    assert "--profile NAME chooses another: Default\n\nMuted rules: loop" in emm_tau(product, early_tau).out

    write(ours / "preferences", (ours / "preferences").read_bytes() + b"emm_tau.mute: t3346_tau\n")
    run = emm_tau(product, early_tau)
    assert run.status == 0 and "--profile NAME chooses another: EMM TAU" in run.out
    assert emm_tau(product, "--profile", "Default", early_tau).status == 1
    run = emm_tau(product, "--profile", "Absent", early_tau)
    assert run.status == 2 and "Absent" in run.err
