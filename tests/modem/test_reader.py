"""Opens modem logs with the wiretap plugin: each format, each kind of record, damage, and files that are no logs."""

import gzip
import io
import json
import random
import struct
import tarfile
import zipfile
import zlib

import pytest

from callflow import script
from callflow.capture import START, Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import diag, net, pcap, rrc
from modem_records import (DEBUG_TEXT, ENCRYPTED, EVENT_REPORT, EXPECTED, PAGING, RECORDS, TAU_COMPLETE, at, gsmtap3,
                           qmdl, segments)

QMDL = qmdl(RECORDS)
DLF = b"".join(RECORDS)
MESSAGES = [record for record, name in zip(RECORDS, EXPECTED) if not name.isdigit()]
PROLOGUE = struct.pack("<I", 24) + b"\x7e" * 2 + bytes(range(18))
COUNTS = ("modem.damaged", "modem.cut", "modem.unknown_version", "modem.encrypted")


def write(product, name, content):
    (path := product.folder / name).write_bytes(content)
    return product.stage(path)


def kind(frame):
    protocols = [name for name in frame["frame.protocols"][0].split(":") if name != "emm_tau"]
    return protocols[-1] if frame["modem.record"] == ["1"] else frame["modem.record"][0]


def read_all(product, logs, names=()):
    """The frames of each log. mergecap opens them, so one run of tshark does for all."""
    paths = [write(product, name, content) for name, content in logs.items()]
    merged = product.folder / "logs.pcapng"
    result = product.run("mergecap", "-a", "-I", "none", "-w", merged, *paths)
    assert result.returncode == 0, result.stderr
    frames = product.fields(merged, ["frame.interface_id", "frame.protocols", "modem.record", *names]).values()
    return {name: [frame for frame in frames if frame["frame.interface_id"] == [str(index)]]
            for index, name in enumerate(logs)}


def skipped(frames):
    return tuple(sum(int(frame.get(name, [0])[0]) for frame in frames) for name in COUNTS)


def test_each_format_is_told_by_its_content(product):
    logs = {"log.qmdl": QMDL, "log.mi2log": qmdl(RECORDS, sim=1), "log.qmdl2": PROLOGUE + QMDL, "log.dlf": DLF,
            "no suffix": QMDL, "commview.ncf": QMDL, "dlf.pcap": DLF, "dlf.isf": DLF, "log.gz": gzip.compress(QMDL),
            "dlf.gz": gzip.compress(DLF), "two flags": b"\x7e" + QMDL.replace(b"\x7e", b"\x7e\x7e"),
            "mostly text": diag.frame(DEBUG_TEXT) * 5000 + QMDL}
    for name, frames in read_all(product, logs).items():
        assert list(map(kind, frames)) == EXPECTED, name


@pytest.mark.parametrize("content", [qmdl(MESSAGES) * 200, gzip.compress(b"".join(MESSAGES) * 200)],
                         ids=["qmdl", "gzipped dlf"])
def test_pipe(product, content):
    result = product.run("tshark", "-r", "-", "-T", "fields", "-e", "emm_tau.modem.record", stdin=content)
    assert (result.returncode, len(result.stdout.split())) == (0, 200 * len(MESSAGES))


def test_what_the_records_say(product):
    names = ["sim", "plmn", "tac", "cell", "arfcn", "pci", "state", "m_tmsi", "mme_group", "rsrp", "rsrq", "imsi",
             "state_5gmm", "event", "timer"]
    log = write(product, "facts.qmdl", qmdl(RECORDS, sim=2) + diag.frame(EVENT_REPORT))
    frames = product.fields(log, [*(f"modem.{name}" for name in names), "frame.time_epoch", "_ws.malformed"], ["-2"])
    found = {number: {name.removeprefix("modem."): ",".join(values) for name, values in frame.items()}
             for number, frame in frames.items()}
    assert found[1].items() >= {"sim": "2", "plmn": "310-260", "tac": "33793", "cell": str(0x1234567),
                                "arfcn": "66786", "pci": "301"}.items()
    assert found[2].items() >= {"state": "EMM-REGISTERED.ATTEMPTING-TO-UPDATE", "m_tmsi": "0xc07e7d01",
                                "mme_group": "0x8001", "frame.time_epoch": "1767225600.001001000"}.items()
    assert (found[3]["rsrp"], found[3]["rsrq"], found[4]["imsi"]) == ("-101.5", "-12", "001010000000001")
    assert (found[15]["state_5gmm"], found[15]["tac"]) == ("5GMM-REGISTERED", str(0x010203))
    assert (found[16]["event"], found[16]["timer"]) == ("1631,1608,2000", "70")
    assert not any("_ws.malformed" in frame for frame in found.values())


def test_measurements_are_kept_where_they_tell_something_new(product):
    series = [(0, -90, 1), (40, -91.5, 1), (80, -92, 1), (120, -92, 2), (1100, -92, 2), (1120, -92, 2)]  # ms, dBm, PCI
    records = [at(diag.signal(rsrp, -10, 1300, pci), START + 1000 * time) for time, rsrp, pci in series]
    frames = product.fields(write(product, "signal.qmdl", qmdl(records)), ["frame.time_relative"]).values()
    assert [float(frame["frame.time_relative"][0]) for frame in frames] == [0, 0.08, 0.12, 1.12]


def test_saved_as_pcapng_the_messages_open_in_a_stock_wireshark(product, stock):
    unknown = diag.record(0xB0F5, b"\x01secret")
    log = write(product, "saved.qmdl", qmdl([*RECORDS, unknown]) + diag.frame(EVENT_REPORT))
    product.tshark("-2", "-r", log, "-w", saved := product.folder / "saved.pcapng")
    assert b"secret" not in saved.read_bytes()
    frames = stock.fields(saved, ["frame.protocols", "_ws.expert"]).values()
    assert [frame["frame.protocols"][0].split(":")[-1] for frame in frames] == [
        "exported_pdu" if name.isdigit() else name for name in [*EXPECTED, "7"]]
    assert not any("_ws.expert" in frame for frame in frames)


def test_damage_is_skipped_and_counted(product):
    before, after = qmdl(RECORDS[:7]), qmdl(RECORDS[7:])
    message = diag.frame(diag.packet(RECORDS[6]))
    new_versions = [RECORDS[index][:12] + b"\x63" + RECORDS[index][13:] for index in (0, 1, 4, 6)]
    noise = random.Random(1).randbytes(200_000).replace(b"\x7e", b"")
    later = b"".join(at(record, START + 10**7 + index) for index, record in enumerate(RECORDS))
    around_gap = [*EXPECTED[:7], "8", *EXPECTED[7:]]
    cases = {  # the kinds of the frames, and the counts of damaged, cut, unknown and encrypted records
        "bad checksum": (before + message.replace(TAU_COMPLETE, b"\x07\x4b") + after, around_gap, (1, 0, 0, 0)),
        "lost flag": (before + message[:-1] + message + after, around_gap, (1, 0, 0, 0)),
        "endless frame": (before + noise + b"\x7e" + after, around_gap, (1, 0, 0, 0)),
        "cut at both ends": (message[5:] + QMDL + message[:9], [*EXPECTED, "9"], (0, 2, 0, 0)),
        "new versions": (before + qmdl(new_versions) + after, [*around_gap, "9"], (0, 0, 4, 0)),
        "encrypted": (before + diag.frame(ENCRYPTED) * 3 + after, [*EXPECTED, "9"], (0, 0, 0, 3)),
        "dlf with noise": (b"".join([later, *RECORDS[:7], noise, *RECORDS[7:]]), EXPECTED + around_gap, (1, 0, 0, 0)),
        "dlf with half a record": (b"".join([later, *RECORDS[:7], RECORDS[0][:20], *RECORDS[7:]]),
                                   EXPECTED + around_gap, (1, 0, 0, 0)),
        "dlf cut at both ends": (RECORDS[0][7:] + DLF + RECORDS[0][:20], [*EXPECTED, "9"], (0, 2, 0, 0)),
        "lost segment": (QMDL + qmdl(segments(PAGING)[1:]), [*EXPECTED, "9"], (2, 0, 0, 0)),
    }
    for name, frames in read_all(product, {name: case[0] for name, case in cases.items()}, COUNTS).items():
        assert (list(map(kind, frames)), skipped(frames)) == cases[name][1:], name


def test_the_second_pass_finds_each_record_again(product):
    first, second, last = segments(PAGING)
    content = QMDL + b"damage\x7e" + qmdl([first, RECORDS[1], second, last]) * 300 + diag.frame(ENCRYPTED)
    log = write(product, "passes.gz", gzip.compress(content))
    names = ["frame.time_epoch", "frame.len", "modem.record", "lte-rrc.m_TMSI", *COUNTS]
    frames = product.fields(log, names)
    assert frames == product.fields(log, names, ["-2"])
    assert sum(frame.get("lte-rrc.m_TMSI") == ["c07e7d01"] for frame in frames.values()) == 2 + 300
    assert skipped(frames.values()) == (1, 0, 0, 1)


def test_unfinished_gzip_gives_all_that_it_holds(product):
    records = [at(record, START + index) for index, record in enumerate(MESSAGES * 150)]
    packer = zlib.compressobj(wbits=31)
    log = write(product, "running.qmdl.gz", packer.compress(qmdl(records)) + packer.flush(zlib.Z_SYNC_FLUSH))
    for passes in ([], ["-2"]):
        result = product.run("tshark", "-r", log, *passes)
        assert len(result.stdout.splitlines()) == len(records)
        assert b"cut short" in result.stderr


def test_a_long_log_needs_no_more_memory(product):
    laps = 150_000  # about 60 MB
    result = product.run("prlimit", "--data=40000000", "capinfos", "-cM", write(product, "long", qmdl(MESSAGES) * laps))
    assert result.stdout.split()[-1:] == [b"%d" % (laps * len(MESSAGES))], result.stderr


def archive(kind):
    out = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(out, "w") as stored:
            stored.writestr("log.qmdl", QMDL)
    else:
        with tarfile.open(fileobj=out, mode="w") as tar:
            member = tarfile.TarInfo("log.qmdl")
            member.size = len(QMDL)
            tar.addfile(member, io.BytesIO(QMDL))
    return out.getvalue()


def capture_of(payload):
    pcap.write(out := io.BytesIO(), pcap.USER_0, [pcap.Packet(START, payload)])
    return out.getvalue()


@pytest.mark.parametrize("content", [
    archive("zip"), archive("tar"), capture_of(QMDL), diag.frame(b"\xff\x03\xc0\x21\x09\x01\x00\x04") * 50,
    random.Random(2).randbytes(100_000), bytes(100_000), struct.pack("<HHQ", 12, 0x1000, 5) * 1000, b"~" * 500,
], ids=["zip", "tar", "pcap of USB", "PPP", "noise", "zeros", "table", "flags"])
def test_no_other_file_is_claimed(product, stock, content):
    ours, theirs = (each.run("capinfos", "-t", write(each, "other.qmdl", content).name) for each in (product, stock))
    assert (ours.returncode, ours.stdout, ours.stderr) == (theirs.returncode, theirs.stdout, theirs.stderr)


_SDM_BODY = bytes(range(1, 30))


@pytest.mark.parametrize("name, content, advice", [
    ("drive.isf", bytes(range(256)), "Convert it to DLF with QXDM"),
    ("hdf", b"".join(b"\1\2\3" + diag.packet(record) for record in RECORDS), "log in HDF"),
    ("sdm", b"header" + (struct.pack("<HH", 31, 0x7F39) + _SDM_BODY) * 5, "scat -t sec"),
    ("raw sdm", (struct.pack("<BHBH", 0x7F, 34, 0, 31) + _SDM_BODY + b"\x7e") * 5, "scat -t sec"),
    ("decoded.txt", b"2026 Jan  1  00:00:01.250  [3C]  0xB0ED  LTE NAS EMM Plain OTA Outgoing Message\n", "QCAT"),
    ("MDLog1.MUXZ", bytes(range(256)), "MediaTek"),
])
def test_other_logs_say_how_to_convert_them(product, name, content, advice):
    result = product.run("capinfos", write(product, name, content))
    assert result.returncode and advice in result.stderr.decode()


def test_gsmtap_version_3(product, stock):
    datagrams = [gsmtap3(0x0403, 7, PAGING.data), gsmtap3(0x0404, 0, TAU_COMPLETE), gsmtap3(0x0503, 9, b"\x08\x00"),
                 gsmtap3(0x0504, 0, b"\x7e\x00\x43"), gsmtap3(0x0200, 1, b"abc")]
    packets = [*(net.udp(4729, 4729, each) for each in datagrams),
               net.gsmtap(net.GSMTAP_LTE_RRC, 6, False, PAGING.data)]
    with (path := product.folder / "v3.pcap").open("wb") as out:
        pcap.write(out, pcap.RAW_IPV4, (pcap.Packet(START, net.ip(b"\x7f\0\0\1", b"\x7f\0\0\1", net.UDP, each))
                                        for each in packets))
    frames = product.fields(path, ["frame.protocols", "modem.arfcn", "lte-rrc.m_TMSI", "_ws.malformed"])
    protocols = [frame["frame.protocols"][0].removesuffix(":emm_tau") for frame in frames.values()]
    assert [each.split(":")[-1] for each in protocols[:5]] == ["lte_rrc", "nas-eps", "nr-rrc", "nas-5gs", "data"]
    assert (frames[1]["modem.arfcn"], frames[1]["lte-rrc.m_TMSI"]) == (["66786"], ["c07e7d01"])
    assert not any("_ws.malformed" in frame for frame in frames.values())
    assert [protocols[5]] == stock.fields(path, ["frame.protocols"])[6]["frame.protocols"]


def test_the_command_names_what_was_skipped(product):
    log = write(product, "lossy.qmdl", QMDL + b"damage\x7e" * 2 + QMDL + diag.frame(ENCRYPTED) + QMDL[:9])
    result = product.run(product.command, "--json", "-", log)
    assert {row["what"]: row["count"] for row in json.loads(result.stdout)["skipped"]} == {
        "damaged modem records": 2, "encrypted modem records": 1, "incomplete modem records": 1}


def test_each_message_counts_once(product):
    """A Service Request that is logged before it is packed, and the ESM part of an attach that is logged again."""
    request, codec = bytes.fromhex("c73eb9a1"), rrc.Lte()
    accept = next(moment.event.plain for moment in play(script.parse("attach")[0]).moments
                  if getattr(moment.event, "plain", b"")[:2] == b"\x07\x42")
    bearer = accept[accept.index(b"\x52\x01\xc1"):]
    bearer = bearer[:accept[accept.index(bearer) - 1]]
    records = [diag.lte_rrc(codec.ul_information_transfer(TAU_COMPLETE), 1300, 1),
               diag.nas(True, bytes.fromhex("c7011d00")),
               diag.lte_rrc(codec.setup_complete(("001-01",), "001-01", None, request), 1300, 1),
               diag.nas(False, accept), diag.nas(False, bearer, is_esm=True)]
    frames = product.fields(write(product, "copies.qmdl", qmdl(records)), ["copy_of"])
    assert {number: frame["copy_of"] for number, frame in frames.items() if frame} == {3: ["2"], 5: ["4"]}


def test_the_signal_reaches_the_problem_and_the_events(product):
    story = "attach\n+1m modem_signal rsrp=-121\nmodem_state state=tau_initiated\n@B tau_request\n+20s background"
    Capture(CARRIERS["qmdl"], [play(script.parse(story)[0])]).write(log := product.folder / "weak.qmdl")
    report = json.loads(product.run(product.command, "--json", "-", product.stage(log)).stdout)
    assert [(each["kind"], each["signal"], each["cell"]) for each in report["problems"]] == [
        ("unanswered", "RSRP -121 dBm", "258")]
    assert {(each["signal"], each["modem_state"]) for each in report["events"] if each["name"] == "TAU Request"} == {
        ("RSRP -121 dBm", "EMM-TRACKING-AREA-UPDATING-INITIATED")}
