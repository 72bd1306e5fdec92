"""What the command says of problems and outages: in the verdict, the exit status, the CSV, and the HTML's timeline.

Where a test needs particular records, it writes them into a JSON report and has --sum read that.
"""

import json
import os
import re
import signal
from subprocess import PIPE

import pytest

import harness
from command import EARLY_TAU, PATIENCE, emm_tau, read_until, report_of, running, write, write_story
from reports import Reports, of_class, text_of

START = 1_767_225_600
SCREEN = 50  # lines


@pytest.fixture(scope="module")
def healthy(product):
    path = product.folder / "healthy.pcap"
    write_story(path, "attach\n+1m @B tau\n+1m service\n+1m detach\n")
    return path


@pytest.fixture(scope="module")
def stored(product, healthy):
    """Writes a report that has these lists, and is otherwise that of a healthy capture."""
    blank = report_of(product, healthy)

    def stored(folder, **lists):
        ues = {record["ue"] for records in lists.values() for record in records}
        lists = {"ues": [{"ue": ue, "has_ladder": True} for ue in sorted(ues)], "procedures": []} | lists
        lists = {name: [{"capture": 1, "file": "a.pcap"} | record for record in records]
                 for name, records in lists.items()}
        return write(folder / "stored.json", json.dumps(blank | lists).encode())

    return stored


def problem(ue, frame, **more):
    return {"kind": "rejected", "ue": ue, "procedure": "tau", "first_frame": frame, "last_frame": frame,
            "frames": [frame], "time": START + frame, "count": 1, "cause": 17, "text": "TAU Reject #17",
            "reason": "The HSS failed", "certainty": "likely", "check": "The HSS", **more}


def outage(ue, first, last):
    return {"ue": ue, "first_frame": first, "last_frame": last, "time": START + first,
            "duration": last and last - first}


def event(ue, frame, **more):
    return {"ue": ue, "frame": frame, "time": START + frame, "name": "TAU Request", "direction": "uplink", **more}


def test_a_healthy_capture(product, healthy):
    run = emm_tau(product, "--fail-on", "problem", healthy)
    assert (run.status, run.verdict) == (0, "No violation. Nothing failed.")


def test_the_first_line_answers_both_questions(product, early_tau):
    """UEs 1 and 2 are rejected. The first comes back after a minute, the second after the five of T3346."""
    run = emm_tau(product, early_tau)
    assert run.verdict == "1 violation. 2 of 3 UEs lost service."
    assert re.findall(r"^UE (\d) .* lost service for (\d+)\.\d s .*\n +TAU Reject #22", run.out, re.M) == [
        ("1", "60"), ("2", "301")]
    assert "Likely reason" in run.out and "Why" not in run.out


def test_fail_on(product, folder):
    write_story(folder / "problem.pcap", "attach\n+1m @B tau_rejected cause=15\n")
    write_story(folder / "suspect.pcap", "attach\n+1m @B tau_rejected cause=3\n+1m attach_request\n")
    for name, statuses in (("problem", [0, 0, 1]), ("suspect", [0, 1, 1])):
        assert emm_tau(product, "--json", folder / "a.json", folder / f"{name}.pcap").status == 0
        assert [report_of(product, "--sum", "--fail-on", level, folder / "a.json")["exit_status"]
                for level in ("violation", "suspect", "problem")] == statuses
    run = emm_tau(product, "--fail-on", "note", folder)
    assert (run.status, run.out) == (2, "") and "violation, suspect or problem" in run.err


def test_a_report_without_problems_gives_no_all_clear(product):
    old = product.stage(harness.REPOSITORY / "tests/release/0.1.0/report.json")
    run = emm_tau(product, "--sum", "--fail-on", "problem", old)
    assert run.status == 2 and "Problems were not looked for in 2 captures." in run.verdict


def test_each_outage_tells_the_problems_inside_it(product, folder, stored):
    problems = [problem(1, 10, frames=[10, 50], last_frame=90, count=4),
                problem(1, 52, text="Attach Reject #8", reason="The HSS answered 5001", certainty="shown",
                        evidence_frames=[51]),
                problem(1, 12, kind="ping_pong", text="Ping-pong", reason=None, check=None)]
    outages = [outage(1, 9, 20), outage(1, 49, 60), outage(1, 69, 75), outage(1, 89, None)]
    run = emm_tau(product, "--sum", stored(folder, problems=problems, outages=outages))
    assert re.fullmatch(r"No violation, but UE 1 lost service 4 times .* and ping-pongs between tracking areas\.",
                        run.verdict)
    assert [story.split("\n    ") for story in run.out.split("\n\n")[1:6]] == [
        ["UE 1 lost service for 11.0 s (frames 9 to 20)", "TAU Reject #17, frame 10 (4 times in all)",
         "    Likely reason: The HSS failed.", "    Check: The HSS."],
        ["UE 1 lost service for 11.0 s (frames 49 to 60)", "TAU Reject #17, frame 50 (4 times in all)",
         "Attach Reject #8, frame 52", "    Why: The HSS answered 5001 (see frame 51).", "    Check: The HSS."],
        ["UE 1 lost service for 6.0 s (frames 69 to 75)", "TAU Reject #17, 4 times in all"],
        ["UE 1 was left without service (from frame 89 to the end of the capture)",
         "TAU Reject #17, frame 90 (4 times in all)"],
        ["UE 1: Ping-pong, frame 12"]]


def test_a_crowd_is_folded_and_a_reason_is_claimed_only_where_it_holds(product, folder, stored):
    shown = {"reason": "The HSS answered 5012", "certainty": "shown"}
    problems = [problem(ue, ue, kind="not_granted", text="No PSM") for ue in range(1, 201)]
    problems += [problem(ue, ue, tai="001-01-7", cell=str(min(ue, 140)), **shown if ue < 130 else {})
                 for ue in range(100, 200)]
    problems += [problem(ue, ue, kind="pdn", apn=f"apn{ue}", text=f"Refused {ue}") for ue in range(201, 901)]
    run = emm_tau(product, "--sum", stored(folder, problems=problems,
                                           outages=[outage(ue, 1, ue - 98) for ue in range(100, 200)]))
    assert run.verdict == "No violation, but 100 of 900 UEs lost service, and 800 had other problems."
    assert "100 outages. The median is 50.0 s, and the longest 100.0 s." in run.out
    worst, second = run.out.split("\n\n")[1:3]
    assert worst.startswith("100 UEs: TAU Reject #17\n") and second.startswith("200 UEs: No PSM\n")
    assert "Likely reason, for 70 of them: The HSS failed." in worst
    assert "Why, for 30 of them: The HSS answered 5012." in worst
    assert "TA 001-01-7; 41 cells, above all cell 140 (60 %)." in worst
    assert "1 UE: Refused 202. See frame 202 of UE 202." in run.out
    assert "And 694 more problems" in run.out and len(run.out.splitlines()) < SCREEN


def test_csv_has_every_problem(product, folder, stored):
    """The record lists only the first of three rejects, and knows the last."""
    procedures = [{"ue": 1, "procedure": "tau", "frame": frame, "answer_frame": frame + 1, "outcome": outcome,
                   "cause": 17 if outcome == "rejected" else None}
                  for frame, outcome in ((9, "rejected"), (19, "accepted"), (29, "rejected"), (39, "rejected"))]
    problems = [problem(1, 10, last_frame=40, count=3), problem(1, 25, kind="pdn", apn="=1+1", esm_cause=27)]
    rows = Reports(product, "csv", "--sum", stored(folder, problems=problems, procedures=procedures)).rows
    assert [(row["frame"], row["procedure"], row["problem"], row["apn"]) for row in rows] == [
        ("9", "tau", "rejected", ""), ("19", "tau", "", ""), ("29", "tau", "rejected", ""),
        ("39", "tau", "rejected", ""), ("25", "", "pdn", "APN =1+1")]
    assert (rows[0]["problem_reason"], rows[0]["problem_certainty"]) == ("The HSS failed", "likely")


def test_redaction_hides_apns_also_in_sentences(product, folder):
    write_story(folder / "a.pcap", """
        attach stay
        pdn_request apn=acme.example
        pdn_reject cause=26 t3396=10m
+5s     pdn_request apn=acme.example
        pdn_reject cause=27
        ue2 attach_request apn=acme.other
        ue2 secure
        ue2 attach_reject cause=19 esm_cause=27
""")
    assert 'APN "acme.other"' in emm_tau(product, folder).out
    reports = Reports(product, "apns", "--redact", folder)
    for text in (reports.run.out, *reports.texts.values()):
        assert not re.search(r"acme|00101000000000\d", text)
    assert all(f'APN "{row["apn"]}"' in row["reason"] for row in reports.json["problems"])
    assert len({row["apn"] for row in reports.json["problems"]}) == 2


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the command", "to its group, as from a terminal"])
def test_a_live_run_tells_problems_at_once_and_outages_on_ctrl_c(product, send):
    with running(product, product.command, "-", stdin=PIPE, stdout=PIPE, process_group=0) as process:
        process.stdin.write(EARLY_TAU.read_bytes()[:-5])
        live = read_until(process.stdout.fileno(), b"ruled out")
        assert re.search(rb"problem rejected\n +frame 34, UE 1 .*TAU Reject #22", live)
        send(process.pid, signal.SIGINT)
        assert process.wait(PATIENCE) == 1
        assert b"1 violation. 2 of 3 UEs lost service.\n" in process.stdout.read()


def lanes_of(timeline):
    return {lane[0].text: lane[1] for lane in of_class(timeline, "lane")}


def percent(part, name):
    return float(re.search(rf"{name}: ([\d.]+)%", part.get("style"))[1])


def test_html_opens_with_problems_and_a_timeline_that_leads_to_the_ladder(product, early_tau):
    click = 'document.querySelectorAll(".mark.kind-rejected")[1].click()'
    page = Reports(product, "timeline", early_tau).page(then=click)
    assert [section.get("id") for section in page.iter("section")][:3] == ["problems", "findings", "timeline"]
    assert re.search("TAU Reject #22.*2 UEs.*Likely reason", text_of(of_class(page, "group")[0]))
    early, patient = map(lanes_of, of_class(page, "timeline"))
    assert [text_of(early[name]) for name in ("Problems, rejects", "Findings", "T3346")] == [
        "#22", "t3346_tau", "300 s"]
    assert "attempting-to-update" in text_of(early["State"]) and text_of(early["Tracking area"]).endswith("001-01-2")
    assert "Findings" not in patient and text_of(patient["No service"]).startswith("301.")
    for name in ("left", "width"):  # it waits for just as long as the timer runs
        assert percent(patient["T3346"][0], name) == pytest.approx(percent(patient["No service"][0], name), abs=1)
    ladder, = of_class(page, "ue")
    target, = of_class(ladder, "target")
    assert (ladder.find("h3").text, text_of(target[0])) == ("UE 2", "38") and "problem rejected" in text_of(target)


def test_html_of_a_crowd_is_small_and_says_what_it_left_out(product, folder, stored):
    """Every text differs and is full of markup. The last UE has the rarest problem, amid a very long story."""
    def markup(number):
        return f"</script><img src=x>{number}" + "<" * 400

    last = 5000
    problems = [problem(ue, ue, reason=markup(ue)) for ue in range(1, last)]
    problems += [problem(last, 25_000, kind="pdn", text=markup("rare"))]
    events = [event(ue, ue, root_cause=markup(ue), tai=markup(ue)) for ue in range(1, last)]
    events += [event(last, frame) for frame in range(10_000, 40_000)]
    outages = [outage(ue, ue, ue + (900 if ue == 4000 else 10)) for ue in range(1, last)]
    reports = Reports(product, "crowded", "--sum", stored(folder, problems=problems, events=events, outages=outages))
    assert len(reports.texts["html"].encode()) < 10_000_000 < len(reports.texts["json"])
    page = reports.page(then='document.querySelector(".kind-pdn a").click()')
    assert page.find(".//img") is None and markup("rare") in text_of(of_class(page, "group")[1])
    assert re.search(f"300 of the {last} UEs.*messages .* left out", text_of(page.find(".//*[@id='sample']")))
    assert of_class(page, "timeline")[0].find("h3").text == "UE 4000"
    assert text_of(of_class(page, "target")[0][0]) == "25000" and "left out of this report" in text_of(page)
    begun = [re.search(r"(\d+) rejected", column.get("title", "")) for column in of_class(page, "column")]
    assert sum(int(match[1]) for match in begun if match) == last - 1


def verdict_on(product, folder, story):
    write_story(path := folder / "story.pcap", story)
    return emm_tau(product, path).out.splitlines()[0], report_of(product, path)


def test_a_refused_cs_call_is_no_outage(product, folder):
    """TS 24.301 5.6.1.5: after #39 the UE is in normal service."""
    _, report = verdict_on(product, folder, "ue ue1 combined\nattach\n+1m extended_service_request type=mo_csfb\n"
                                            "service_reject cause=39 t3442=1m\nrelease\n+10m service")
    assert ([problem["cause"] for problem in report["problems"]], report["outages"]) == ([39], [])


def test_data_on_the_control_plane_ends_an_outage(product, folder):
    """TS 24.301 5.6.1.4.2: the release is its success."""
    _, report = verdict_on(product, folder, "ue ue1 supports=cp_ciot\nattach\n+1m cp_service_request data\n"
                                            "service_reject cause=17\n+50ms release\n"
                                            "+3m cp_service_request data\nrelease")
    assert [round(outage["duration"]) for outage in report["outages"]] == [180]


def test_the_figures_count_a_request_that_s1ap_cut_off_as_unanswered(product, folder):
    _, report = verdict_on(product, folder, "attach\n+1m @B tau_request\nauth_request ignored\nnon_delivery\nrelease")
    assert (report["summary"]["tau"]["unanswered"], len(report["problems"])) == (1, 1)


@pytest.mark.parametrize("story, line", [
    ("attach stay\nnetwork_detach type=reattach\nnetwork_detach_accept\nrelease\nattach",
     "No violation, but UE 1 was detached by the network."),
    ("attach\n+1m @B tau_request",
     "No violation. No problem found, though the capture shows no Accept for 1 request.")])
def test_the_first_line_says_whether_anything_failed(product, folder, story, line):
    assert verdict_on(product, folder, story)[0] == line
