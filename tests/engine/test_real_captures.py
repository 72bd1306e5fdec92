"""Captures from real phones and cores. The expected values are those of their README, or of stock tshark."""

from collections import Counter
from functools import cache

import pytest

from corpus import REAL_COUNTS, USER_DLTS

REQUEST, ACCEPT, COMPLETE, REJECT = TAU = ("72", "73", "74", "75")
ATTACH_REQUEST, ATTACH_ACCEPT, ATTACH_REJECT, SECURITY_MODE_COMMAND = "65", "66", "68", "93"
FIELDS = ("ue imsi guti tai message copy_of cause action state protection mac unreadable caveat request_in finding "
          "violation suspect side evidence trigger complete_due").split()
REAL_PHONES = [name for name in REAL_COUNTS if name.startswith(("phone-", "oai-", "ltesniffer-"))]


class Found(dict):
    """The plugin's fields in each frame. One that is absent is an empty list."""

    def having(self, field, value=None):
        return [number for number, frame in self.items() if (value in frame[field] if value else frame[field])]

    def values_of(self, field):
        return [value for frame in self.values() for value in frame[field]]


@pytest.fixture(scope="module")
def read(product, real_capture):
    @cache
    def read(name):
        frames = product.fields(real_capture(name), FIELDS, USER_DLTS)
        return Found({number: {field: frame.get(field, []) for field in FIELDS} for number, frame in frames.items()})
    return read


@pytest.mark.parametrize("name", REAL_COUNTS)
def test_each_tau_message_counts_once(read, name):
    counts = Counter(read(name).values_of("message"))
    assert counts and tuple(counts[message] for message in TAU) == REAL_COUNTS[name]


@pytest.mark.parametrize("name", REAL_PHONES)
def test_no_real_phone_is_charged_with_a_violation(read, name):
    assert [(number, rule) for number, frame in read(name).items()
            for rule, side in zip(frame["finding"], frame["side"]) if side == "ue" and rule in frame["violation"]] == []


@pytest.mark.parametrize("name, ues", [
    ("phone-drive.pcap", 1), ("phone-dual-sim.pcap", 2), ("phone-reject-10.pcap", 1), ("oai-reject-10.pcapng", 1),
    ("oai-no-answer.pcapng", 1), ("open5gs-keys.pcapng", 1), ("magma-32-ues.pcapng", 32)])
def test_number_of_ues(read, name, ues):
    assert len(set(read(name).values_of("ue"))) == ues


# TS 24.301 5.5.3.2.5: after #10 the UE is deregistered and attaches, but it keeps its GUTI.
@pytest.mark.parametrize("name, reject", [("oai-reject-10.pcapng", 10), ("phone-reject-10.pcap", 25)])
def test_implicit_detach_is_explained(read, name, reject):
    found = read(name)
    assert found[reject]["cause"] == ["10"]
    assert found[reject]["request_in"] == [str(reject - 1)]
    assert found[reject]["state"] == ["EMM-DEREGISTERED.NORMAL-SERVICE"]
    assert "attach" in found[reject]["action"] and "delete_identities" not in found[reject]["action"]
    assert found[reject + 1]["message"] == [ATTACH_REQUEST]
    assert found[reject + 1]["guti"] == found[reject - 1]["guti"] != []
    assert found.having("violation") == found.having("suspect") == []


def test_a_stripped_header_is_not_taken_for_no_protection(read):
    assert read("oai-reject-10.pcapng")[10]["protection"] == ["none"]
    assert read("phone-reject-10.pcap")[25]["protection"] == ["unknown"]


def test_nas_alone_shows_no_cell(read):
    assert read("phone-reject-10.pcap").having("tai") == []


def test_emm_status_is_no_answer_and_the_retry_is_legal(read):
    found = read("oai-no-answer.pcapng")
    assert found.having("message", REQUEST) == [39, 48]
    first = found[found.having("finding", "no_answer")[0]]
    place = first["finding"].index("no_answer")
    assert (first["side"][place], first["evidence"][place]) == ("network", "39")
    assert "ue" not in found[48]["side"]
    assert found[48]["trigger"] == ["t3411"]


def test_drive_messages_logged_twice(read):
    found = read("phone-drive.pcap")
    for first, copy, message in ((240, 245, REQUEST), (246, 248, REJECT)):
        assert found[first]["message"] == [message]
        assert (found[copy]["message"], found[copy]["copy_of"]) == ([], [str(first)])


def test_drive_causes(read):
    found = read("phone-drive.pcap")
    assert [found[number]["cause"] for number in found.having("message", REJECT)] == [["9"]] * 3
    assert {found[number]["cause"][0] for number in found.having("message", ATTACH_REJECT)} == {"13", "15"}


def test_drive_clock_jump_is_a_caveat(read):
    assert read("phone-drive.pcap").having("caveat") == [27]


def test_drive_ciphertext_is_not_read_as_a_message(read):
    frame = read("phone-drive.pcap")[934]
    assert frame["message"] == frame["finding"] == []
    assert frame["copy_of"] or frame["unreadable"]


def test_drive_accepts_without_a_guti_need_no_complete(read):
    found = read("phone-drive.pcap")
    assert sum(value == "0" for value in found.values_of("complete_due")) == 23
    assert found.having("finding", "complete_missing") == []


def test_dual_sim_guti_chains_stay_apart(read):
    found = read("phone-dual-sim.pcap")
    assert {found[17]["ue"][0], found[18]["ue"][0]} == {"1", "2"}
    owners = {(frame["guti"][0], frame["ue"][0]) for frame in found.values() if frame["guti"]}
    assert len(owners) == len({guti for guti, _ in owners}) > 2
    assert found.having("violation") == found.having("suspect") == []


@pytest.mark.parametrize("name, request_frame, accept", [
    pytest.param("open5gs-attach-tau.pcapng", 235, 236, id="inside InitialContextSetupRequest"),
    pytest.param("open5gs-handover.pcapng", 653, 654, id="under another MME id")])
def test_an_accept_finds_its_request(read, name, request_frame, accept):
    found = read(name)
    assert found[accept]["message"] == [ACCEPT]
    assert found[accept]["request_in"] == [str(request_frame)]
    assert found[accept]["ue"] == found[request_frame]["ue"]


def test_the_guti_in_nas_outweighs_the_s_tmsi(read, stock, real_capture):
    name = "open5gs-handover.pcapng"
    wire = stock.fields(real_capture(name), ["nas_eps.emm.m_tmsi"], ["-Y", "frame.number == 213"])[213]
    assert read(name)[213]["guti"][0].endswith(f"-{int(wire['nas_eps.emm.m_tmsi'][0], 0):08x}")


def test_a_scripted_ue_that_breaks_rules_is_found_out(read):
    found = read("open5gs-attach-tau.pcapng")
    assert any("ue" in found[number]["side"] for number in found.having("violation"))


def test_four_ues_in_one_packet(read):
    assert len(set(read("magma-32-ues.pcapng")[341]["ue"])) == 4


def test_nas_is_reached_through_mac_lte(read):
    found = read("ltesniffer-mac.pcap")
    assert found[found.having("message", ATTACH_ACCEPT)[0]]["request_in"] == [
        str(found.having("message", ATTACH_REQUEST)[0])]


def test_signalling_that_pdcp_leaves_undecoded_is_not_checked(product, real_capture):
    options = [*USER_DLTS, "-o", "pdcp-lte.show_signalling_plane_as_rrc:FALSE"]
    frames = product.fields(real_capture("ltesniffer-mac.pcap"), ["unreadable", "message"], options).values()
    assert not any("message" in frame for frame in frames)
    assert any("PDCP" in reason for frame in frames for reason in frame.get("unreadable", []))


def test_the_key_from_s6a_verifies_nine_macs(read):
    found = read("open5gs-keys.pcapng")
    assert set(found.having("mac", "good")) >= {8, 9, 12, 13, 18, 20, 22, 24, 29}
    assert found.having("mac", "bad") == []


def test_every_mac_of_32_ues_verifies(read, stock, real_capture):
    """Each UE's Attach Request, with security header type 1, is protected by a context from before the capture."""
    name = "magma-32-ues.pcapng"
    wire = stock.fields(real_capture(name), ["nas_eps.security_header_type"])
    found = read(name)
    assert found.values_of("message").count(SECURITY_MODE_COMMAND) == 32
    assert {number: frame["mac"] for number, frame in found.items()} == {
        number: ["good" for header in frame.get("nas_eps.security_header_type", ()) if header in ("2", "3", "4")]
        for number, frame in wire.items()}


def test_snow_3g_macs_verify(read, product):
    if b"IPSec_MB" not in product.plugin.read_bytes():
        pytest.skip("built without Intel IPsec-MB")
    found = read("open5gs-attach-tau.pcapng")
    assert [found[number]["mac"] for number in found.having("message", SECURITY_MODE_COMMAND)] == [["good"]] * 10
    assert found.having("mac", "bad") == []
