"""The emm-tau command: its verdict, its inputs, and that no failure looks like a clean capture."""

import gzip
import json
import os
import pty
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import harness
from callflow.wire import pcap
from command import (BACKOFF, BUNDLED, EARLY_TAU, emm_tau, read_until, report_of, running, udp_frame, violations,
                     write, write_packets, write_story)


def test_verdict(product, early_tau):
    run = emm_tau(product, early_tau)
    assert (run.status, run.ruling, run.err) == (1, "1 violation.", "")
    assert "4 TAU attempts: 2 accepted, 2 rejected, 0 unanswered; success rate 50.0 %" in run.out
    assert "2 x TAU Reject #22 Congestion" in run.out
    assert re.search(r"violation t3346_tau \(UE, TS 24.301 5.5.3.2.6.*\n +frame 47, UE 1 ", run.out)
    assert "evidence: TAU Reject #22 in frame 34" in run.out
    assert "\x1b" not in run.out


def test_repeats_are_folded_and_the_worst_come_first(product, folder):
    shutil.copy(BUNDLED / "forbidden-ta.pcap", folder / "a.pcap")
    write_story(folder / "b.pcap", BACKOFF + "".join(f"story {number}\n" for number in range(6)))
    out = emm_tau(product, folder).out
    assert re.findall(r"^(?:violation|suspect) \w+", out, re.M) == ["violation t3346_tau", "suspect forbidden_ta"]
    assert "6 times" in out and "and 2 more" in out


def test_strict_makes_a_violation_of_a_suspect(product, folder):
    write_story(folder / "a.pcap", "attach\n+1m @B tau_rejected cause=3\n+1m attach_request\n")
    assert emm_tau(product, folder).status == 0
    run = emm_tau(product, "--strict", folder)
    assert run.status == 1
    assert "violation usim_invalid" in run.out and "Judged strictly" in run.out


def test_a_muted_rule_is_named(product, early_tau):
    run = emm_tau(product, "-o", "emm_tau.mute:t3346_tau", early_tau)
    assert (run.status, run.ruling) == (0, "No violation.")
    assert "Muted rules: t3346_tau" in run.out


def test_options_after_the_dashes_go_to_tshark(product, early_tau):
    assert emm_tau(product, early_tau, "--", "-c", "46").status == 0
    assert violations(report_of(product, early_tau, "--", "-2", "-V")) == ["t3346_tau"]


def test_formats_and_link_types(product, folder):
    write(folder / "compressed.pcap.gz", gzip.compress(EARLY_TAU.read_bytes()))
    for carrier in ("rrc-mac", "s1ap-bare", "s1ap-ipv6"):
        write_story(folder / f"{carrier}.pcap", BACKOFF, carrier)
    write_story(folder / "nas.pcap", BACKOFF, "nas-bare")
    gsmtap = write_story(folder / "udp.pcap", BACKOFF, "rrc").packets
    write_packets(folder / "udp.pcap", [packet._replace(data=packet.data[34:]) for packet in gsmtap], link_type=149)
    report = report_of(product, folder)
    assert [(capture["status"], capture["tau_rejects"]) for capture in report["captures"]] == [
        ("checked", 2), *[("checked", 1)] * 5]
    assert [finding["capture"] for finding in report["findings"] if finding["rule"] == "t3346_tau"] == [*range(1, 7)]


def test_the_user_may_give_a_link_type_another_meaning(product, folder):
    path = folder / "s1ap-as-147.pcap"
    write_packets(path, write_story(path, BACKOFF, "s1ap-bare").packets, link_type=147)
    report = report_of(product, "-o", 'uat:user_dlts:"User 0 (DLT=147)","s1ap","0","","0",""', path)
    assert violations(report) == ["t3346_tau"]


def split_at_the_early_tau(folder):
    packets = write_story(folder / "1.pcap", BACKOFF).packets
    first, second = write_packets(folder / "1.pcap", packets[:-4]), write_packets(folder / "2.pcap", packets[-4:])
    return first, second, len(packets) - 3


def test_merge_carries_timers_across_files(product, folder):
    first, second, frame = split_at_the_early_tau(folder)
    assert emm_tau(product, first, second).status == 0
    other_link_type = write_packets(folder / "3.pcap", [pcap.Packet(2 ** 31 * pcap.SECOND, b"?")], link_type=160)
    run = emm_tau(product, "--merge", second, other_link_type, first)
    assert run.status == 1
    assert f"frame {frame}, UE 1" in run.out and "numbered as in the merged trace" in run.out


def test_merge_survives_bad_files(product, folder):
    first, _, _ = split_at_the_early_tau(folder)
    write(first, first.read_bytes()[:-5])
    write(folder / "3.pcap", b"This is no capture.\n")
    report = report_of(product, "--merge", folder)
    assert [capture["status"] for capture in report["captures"]] == ["checked", "cut short", "failed"]
    assert [finding["rule"] for finding in report["findings"]] == ["t3346_tau"]
    assert report["exit_status"] == 2


def test_each_bad_file_gets_its_cause_and_loses_no_other(product, folder, early_tau):
    write(folder / "locked.pcap", b"").chmod(0)
    causes = {
        folder / "missing.pcap": "No such file",
        folder / "locked.pcap": "Permission denied",
        write(folder / "text.pcap", b"This is no capture.\n"): "isn't a capture file",
        write_packets(folder / "dns.pcap", [pcap.Packet(0, udp_frame(53, bytes(12)))]): "no LTE NAS message",
        write(folder / "empty.pcap", b""): "no LTE NAS message",
        product.new_folder(f"{folder.name}/nothing"): "No file in this folder",
    }
    run = emm_tau(product, *causes, early_tau)
    assert (run.status, run.ruling) == (2, "1 violation. 6 of 7 captures could not be checked.")
    problems = dict(line.split(": ", 2)[1:] for line in run.err.splitlines())
    assert problems.pop(str(folder / "empty.pcap")) == "The same."
    assert all(causes[Path(name)] in problem for name, problem in problems.items()) and len(problems) == 5


def test_a_file_cut_short_is_judged_as_far_as_it_goes(product, folder):
    run = emm_tau(product, write(folder / "cut.pcap", EARLY_TAU.read_bytes()[:-5]))
    assert (run.status, run.ruling) == (1, "1 violation. 1 capture is cut short.")


def test_ciphered_answers_are_in_the_verdict(product, folder):
    write_story(folder / "a.pcap", "ue ue1 eea=2\n" + BACKOFF)
    run = emm_tau(product, folder)
    assert run.status == 0
    assert re.fullmatch(r"No violation in what could be read.*ciphered.*outcome of most TAUs is unknown\.", run.ruling)


def test_nothing_readable_is_no_verdict(product, folder):
    write_story(folder / "a.pcap", "uplink pdu=27a1b2c3d405ffee9988\n")
    run = emm_tau(product, folder)
    assert run.status == 2 and run.ruling.startswith("No verdict")
    assert "give --keys" in run.err


def test_core_signalling_alone_is_named_in_the_verdict(product, folder):
    core = folder / "core.pcap"
    write(core, product.run("tshark", "-r", BUNDLED / "core-roaming-not-allowed.pcap", "-Y", "!s1ap", "-w", "-").stdout)
    run = emm_tau(product, core)
    assert run.status == 0 and "no UE's NAS was checked" in run.ruling


def test_plugin_not_loaded(product, early_tau):
    result = product.run("env", "-u", "WIRESHARK_PLUGIN_DIR", "tshark", "-G", "plugins")
    if b"emm_tau" in result.stdout:
        pytest.skip("the plugin is installed globally")
    result = product.run("env", "-u", "WIRESHARK_PLUGIN_DIR", product.command, early_tau)
    assert result.returncode == 2
    assert b"did not load the plugin" in result.stderr and b"As root" in result.stderr


@pytest.mark.parametrize("script, complaint", [
    (None, "apt-get install tshark"),
    ("exit 0", "did not load the plugin"),
    (r"printf '\036h\t\t9.9\t\t\t\n'", "(version 9.9) doesn't match"),
    ('tshark "$@"; kill -KILL $$', "crashed or was killed"),
], ids=["missing", "silent", "other version", "killed"])
def test_a_broken_tshark(product, folder, early_tau, script, complaint):
    if script:
        write(folder / "tshark", f"#!/bin/sh\n{script}\n".encode()).chmod(0o755)
    run = emm_tau(product, "--tshark", folder / "tshark", early_tau)
    assert run.status == 2
    assert complaint in run.err


@pytest.mark.parametrize("variable, place", [("HOME", "Applications/Wireshark.app/Contents/MacOS"),
                                             ("ProgramFiles", "Wireshark")])
def test_tshark_is_found_where_its_installers_put_it(product, folder, early_tau, variable, place):
    root = product.new_folder(f"{folder.name}/Données de Zoë")
    (root / place).mkdir(parents=True)
    for program in ("tshark", "mergecap", "capinfos"):
        (root / place / program).symlink_to(shutil.which(program))
    run = product.run("env", f"PATH={folder}", f"{variable}={root}", f"TMPDIR={root}", product.command, "--merge",
                      "--csv", root / "résumé 1.csv", shutil.copy(early_tau, root / "東京 1.pcap"))
    assert (run.returncode, run.stderr) == (1, b"")
    assert "t3346_tau" in (root / "résumé 1.csv").read_text()


@pytest.mark.parametrize("arguments, complaint", [
    ([], "no capture given"),
    (["-Y", "s1ap", "a.pcap"], "options for tshark go after --"),
    (["-j", "0", "a.pcap"], "--jobs takes"),
    (["--merge", "-"], "no pipe"),
    (["--sum", "--strict", "a.json"], "--sum only adds up"),
    (["-i", "lo", "a.pcap"], "can't be combined"),
])
def test_usage_errors(product, arguments, complaint):
    run = emm_tau(product, *arguments)
    assert (run.status, run.out) == (2, "")
    assert complaint in run.err


def test_the_usage_line_needs_no_utf_8(product):
    assert b"emm-tau [OPTION...] CAPTURE..." in product.run("env", "LC_ALL=C", product.command, "--help").stdout


def test_every_option_is_in_the_manual(product):
    options = set(re.findall(r"^  (?:-\w, )?(--[a-z]+)", emm_tau(product, "--help").out, re.M))
    page = subprocess.run(["man", "--warnings", "-l", harness.build_folder() / "cli/emm-tau.1"], capture_output=True,
                          text=True, check=True, env={**os.environ, "LC_ALL": "C"})
    guide = (harness.REPOSITORY / "docs/command.md").read_text()
    assert options >= {"--strict", "--merge", "--redact", "--json", "--csv", "--html"}
    assert [option for option in options if option not in page.stdout or option not in guide] == []
    assert page.stderr == ""
    assert emm_tau(product, "--version").out.split()[1] in page.stdout


def test_colour_and_progress_on_a_terminal(product, early_tau):
    screen, terminal = pty.openpty()
    with running(product, product.command, early_tau, stdout=terminal, stderr=terminal):
        os.close(terminal)
        shown = read_until(screen, b"evidence")
    os.close(screen)
    assert b"Checking frame" in shown
    assert b"\x1b[1;31m1 violation." in shown


def test_a_campaign_with_gnu_parallel(product, folder):
    for capture in BUNDLED.glob("*.pcap"):
        shutil.copy(capture, folder)
    product.run("parallel", "--will-cite", "--quote", product.command, "--json", "{}.json", "{}",
                ":::", *folder.glob("*.pcap"))
    assert report_of(product, "--sum", folder) == report_of(product, folder)


def test_sum_takes_no_broken_report_for_a_clean_one(product, folder, early_tau):
    report = report_of(product, early_tau)
    text = json.dumps(report, sort_keys=True)
    broken = ["", "[]", text[:len(text) // 2], text + text, json.dumps(report | {"format": 2}),
              json.dumps(report | {"findings": [{}]}), json.dumps(report | {"findings": 7})]
    for number, content in enumerate([text, *broken]):
        write(folder / f"{number}.json", content.encode())
    total = report_of(product, "--sum", folder)
    assert [capture["status"] for capture in total["captures"]] == ["checked"] + ["failed"] * len(broken)
    assert (total["findings"], total["exit_status"]) == (report["findings"], 2)
