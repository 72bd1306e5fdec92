"""What real modems put into their logs: copies, empty records, surplus octets, PDCP ciphertext and two SIMs."""

import struct
from collections import Counter

import pytest

from callflow.wire import net, pcap, rrc
from command import report_of, write, write_story
from harness import REPOSITORY

SHARED = REPOSITORY.parent / "shared"
SHOWN = ["tai", "trigger", "protection", "state", "update_status", "guti", "attempts", "tai_list", "name"]
MOVE = """
ue ue1 eea=2
        attach
+1m     @B tau guti=new
+1m     @C detach
"""


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is not at hand")
    return SHARED / name


def check_copies(product, capture):
    """Every copy shows the same with two passes, and one pass shows no other cell, trigger or GUTI."""
    one, two = (product.fields(capture, [*SHOWN, "copy_in"], options) for options in ([], ["-2"]))
    firsts = {number: int(frame["copy_in"][0]) for number, frame in two.items() if "copy_in" in frame}
    assert firsts
    for first, last in firsts.items():
        for name in SHOWN:
            assert two[first].get(name, [])[:1] == two[last].get(name, [])[:1], (first, name)
        for name in ("tai", "trigger", "guti"):
            assert one[first].get(name, [])[:1] in ([], two[first].get(name, [])[:1]), (first, name)


@pytest.mark.parametrize("carrier", ["rrc", "rrc-scat"])
def test_a_first_copy_shows_what_all_copies_tell(product, carrier):
    path = product.folder / "move.pcap"
    write_story(path, MOVE, carrier)
    check_copies(product, path)
    tau = report_of(product, path)["procedures"][1]
    assert (tau["tai"], tau["trigger"]) == ("001-01-2", "new_ta")


def test_the_copies_of_a_real_drive(product, real_capture):
    drive = real_capture("phone-drive.pcap")
    check_copies(product, drive)
    taus = {tau["frame"]: tau for tau in report_of(product, drive)["procedures"] if tau["procedure"] == "tau"}
    assert taus[240]["tai"] == "311-480-38656"
    assert len(taus) == 32 and Counter(tau["trigger"] for tau in taus.values())["new_ta"] >= 30


def write_log(product, frames):
    path = write(product.folder / "records.pcap", b"")
    with path.open("wb") as out:
        pcap.write(out, pcap.ETHERNET, [pcap.Packet(10_000 * place, frame) for place, frame in enumerate(frames)])
    return path


def nas_log(product, records):
    """A log of (has a security header, is uplink, hex), 10 ms apart."""
    frames = [net.ethernet(bytes([10, 0, 0, 1]), bytes([10, 0, 0, 2]), net.UDP,
                           net.gsmtap(net.GSMTAP_LTE_NAS, header, uplink, bytes.fromhex(data)))
              for header, uplink, data in records]
    return product.fields(write_log(product, frames), ["name", "copy_of", "unreadable"])


def test_odd_records(product):
    found = nas_log(product, [
        (0, 1, "c7000000"), (0, 1, "c72512ab000000000000"), (1, 1, "c72512ab"),  # blank, padded and as sent
        (1, 1, "0000000000000000"),
        (0, 1, "074300035200c2113f07"), (1, 1, "272b6b80e601074300035200c2")])  # with surplus octets, and without
    assert [found.get(number, {}).get("copy_of") for number in (1, 2, 3, 5, 6)] == [None, ["1"], ["1"], None, ["5"]]
    assert "name" not in found.get(4, {})
    assert not any("unreadable" in frame for frame in found.values())


@pytest.mark.parametrize("body, is_plain", [("6200c6", True), ("0207d011", True), ("6200c6119a", False),
                                            ("6207d011", False)])
def test_esm_is_plain_only_if_it_is_whole(product, body, is_plain):
    assert ("unreadable" not in nas_log(product, [(1, 1, "271122334405" + body)])[1]) == is_plain


def test_real_esm_under_null_ciphering_needs_no_key(product, real_capture):
    capture = real_capture("open5gs-plain-esm.pcapng")
    assert not any(product.fields(capture, ["unreadable"]).values())
    assert report_of(product, capture)["exit_status"] == 0


def test_a_real_search_without_arfcns_accuses_nobody(product):
    assert report_of(product, product.stage(shared("cases/files/no-arfcn.pcap")))["findings"] == []


@pytest.mark.parametrize("has_plain_rrc", [True, False])
def test_pdcp_is_ignored_only_beside_plain_rrc(product, has_plain_rrc):
    """The PDCP record's ciphertext happens to read as an RRC Connection Release."""
    ends = bytes([10, 0, 0, 1]), bytes([10, 0, 0, 2]), net.UDP
    request = "0748000bf600f110000101c0000001"
    setup_complete = rrc.Lte().setup_complete(["001-01"], "001-01", None, bytes.fromhex(request))
    first = (net.gsmtap(net.GSMTAP_LTE_RRC, 3, True, setup_complete.data) if has_plain_rrc
             else net.gsmtap(net.GSMTAP_LTE_NAS, 0, True, bytes.fromhex(request)))
    pdcp = net.udp(13337, 47290, b"pdcp-lte" + bytes.fromhex("000100 0205 0301 0401 01 0a 2802 00000000"))
    path = write_log(product, [net.ethernet(*ends, datagram) for datagram in (first, pdcp)])
    found = product.fields(path, ["name"], ["--enable-heuristic", "pdcp_lte_udp"])
    assert found[1]["name"] == ["TAU Request"]
    assert found.get(2, {}).get("name") == (None if has_plain_rrc else ["RRC Connection Release"])


def test_pdcp_ciphertext_beside_plain_rrc_changes_nothing(product, real_capture):
    def results(capture):
        report = report_of(product, capture)
        return ([(row["procedure"], row["outcome"], row["tai"], row["trigger"]) for row in report["procedures"]],
                [(row["rule"], row["level"]) for row in report["findings"]])
    assert results(product.stage(shared("cases/files/ciphered-pdcp.pcap"))) == results(real_capture("phone-drive.pcap"))


def logged_truth(path):
    """(SIM, EMM state) after each plain EMM message of a Qualcomm log. The state may be logged just before or after."""
    records = []
    for frame in path.read_bytes().split(b"\x7e"):
        frame = frame.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
        if frame[:1] == b"\x98" and frame[8:9] == b"\x10":
            code, stamp = struct.unpack_from("<HQ", frame, 14)
            records.append((frame[4], code, (stamp >> 16) * 0.00125, frame[25]))
    names = {(3, 0xB0EE): "EMM-REGISTERED.NORMAL-SERVICE", (4, 0xB0EE): "EMM-TRACKING-AREA-UPDATING-INITIATED"}
    return [(sim, [names[state, kind] for owner, kind, when, state in records
                   if (owner, kind) == (sim, 0xB0EE) and when <= time + 0.005][-1])
            for sim, code, time, _ in records if code in (0xB0EC, 0xB0ED)]


def test_two_sims_agree_with_the_modem(product, real_capture):
    truth = logged_truth(shared("modem-logs/dual-sim-5g-nsa.mi2log"))
    found = product.fields(real_capture("phone-dual-sim.pcap"), ["ue", "state", "message", "request_in"], ["-2"])
    assert [(int(frame["ue"][0]), frame["state"][0]) for frame in found.values()] == truth
    requests = {frame["request_in"][0]: frame["ue"] for frame in found.values() if frame["message"] == ["73"]}
    assert len(requests) == 18 and all(found[int(number)]["ue"] == ue for number, ue in requests.items())
