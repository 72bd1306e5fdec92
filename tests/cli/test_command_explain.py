"""emm-tau --explain. The octets are written from TS 24.301 8 and TS 24.501 8."""

import re

import pytest

from command import emm_tau

REJECT = "07 4b 16 5f 01 25"  # TAU Reject #22, with a T3346 of 5 minutes
ESM_CAUSES = {8, *range(26, 40), *range(41, 48), *range(49, 62), 65, 66, 81, *range(95, 102), 111, 112, 113}  # 9.9.4.4


def explain(product, *words, stdin=b""):
    run = emm_tau(product, "--explain", *words, stdin=stdin)
    assert (run.status, run.err) == (0, "")
    return run.out


def headings(text):
    return [line for line in text.splitlines() if line[:1].strip()]


def test_a_cause_however_it_is_written(product):
    text = explain(product, "22")
    assert headings(text) == ["EMM cause #22: Congestion", "5GMM cause #22: Congestion"]
    assert re.search(r"TAU Reject, the UE must enter EMM-REGISTERED.ATTEMPTING-TO-UPDATE, set EU2.*\n.*\n.*T3346", text)
    assert "5GMM-REGISTERED.ATTEMPTING-REGISTRATION-UPDATE" in text
    for form in ("#22", "0x16", "0X16", " 22\r\n", "cause: #22", "\u201c#22\u201d"):
        assert explain(product, form) == text, form
    assert emm_tau(product, "--explain=22").out == text


def test_a_number_in_several_protocols(product):
    assert [line.split(" cause")[0] for line in headings(explain(product, "26"))] == ["EMM", "ESM", "5GMM", "5GSM"]
    text = explain(product, "esm", "26")
    assert headings(text) == ["ESM cause #26: Insufficient resources"] and "Start T3396" in text


def test_every_esm_cause_is_known(product):
    script = 'for cause in $(seq 0 120); do "$0" --explain esm "$cause"; done'
    text = product.run("sh", "-c", script, product.command).stdout.decode()
    assert {int(number) for number in re.findall(r"^ESM cause #(\d+): (?!Undefined)", text, re.M)} == ESM_CAUSES
    assert text.count("Usual reason: ") == text.count("Check: ") == 121


def test_a_message_however_it_is_written(product):
    text = explain(product, REJECT)
    assert headings(text) == ["TAU Reject, from the network", "EMM cause #22: Congestion"]
    assert "Start T3346 with 300 s (or 15 to 30 min, if this was unprotected)" in text
    for form in (REJECT.split(), ["074B165F0125"], ["0x074b165f0125"], ["07:4b:16:5f:01:25"],
                 ["{0x7, 0x4b, 0x16, 0x5f, 0x1, 0x25}"], ["07\u00a04b 16\r\n5f-01-25"]):
        assert explain(product, *form) == text, form
    for encoding in ("utf-8-sig", "utf-16"):
        assert explain(product, "-", stdin=f"{REJECT}\r\n".encode(encoding)) == text, encoding


@pytest.mark.parametrize("octets, expected", [
    (f"27 11223344 05 {REJECT}", ["integrity protected", "Start T3346 with 300 s, and"]),
    ("07 44 13 78 0004 0201d11b", ["Attach Reject", "EMM cause #19", "ESM cause #27: Missing or unknown APN"]),
    ("02 01 d1 1a 37 01 a2", ["PDN Connectivity Reject", "Start T3396 with 120 s"]),
    ("02 01 d0 31 28 04 03 696d73", ["from the UE", "APN: ims", "PDN type: IPv4v6"]),
    ("07 49 00 5a 49 50 0b f6 00f110 0002 01 c0000007",
     ["T3412: 54 min", "Use GUTI 001-01-0002-01-c0000007", "Complete"]),
    ("07 5c 14", ["Authentication Failure, from the UE", "K or OPc"]),
    ("07 45 01", ["Detach Request, from the network", "Attach again"]),
    ("08 0b 0b 00", ["RAU Reject", "Forbid this PLMN"]),
    ("7e 00 44 1b", ["Registration Reject", "5GMM cause #27", "initial registration"]),
    ("2e 01 01 c3 1b", ["5GSM cause #27: Missing or unknown DNN"]),
])
def test_a_message(product, octets, expected):
    text = explain(product, octets)
    assert [each for each in expected if each not in text] == [], text


@pytest.mark.parametrize("words, complaint", [
    ([], "quotation marks"), ([""], "takes a cause"), (["congestion"], "is not hex"), (["256"], "0 to 255"),
    (["074b1"], "odd number"), (["07 4b"], "cut short"), (["dead beef"], "starts no NAS message"),
    (["27 11223344 05 9c3e71"], "ciphered"), (["22", "--json", "-"], "give it alone"),
])
def test_what_is_neither(product, words, complaint):
    run = emm_tau(product, "--explain", *words)
    assert (run.status, run.out) == (2, "") and complaint in run.err


def test_too_much_input(product):
    run = emm_tau(product, "--explain", "-", stdin=b"07 " * 30000)
    assert run.status == 2 and "64 KiB" in run.err
