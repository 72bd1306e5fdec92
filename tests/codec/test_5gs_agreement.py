"""Our 5GS reader against Wireshark's own decode of the two real 5G captures."""

from collections import Counter

import pytest

NULL_CIPHERING = ("-o", "nas-5gs.null_decipher:TRUE")
NAMES = {0x41: "Registration Request", 0x42: "Registration Accept", 0x43: "Registration Complete",
         0x44: "Registration Reject", 0x45: "Deregistration Request", 0x46: "Deregistration Accept",
         0x4C: "Service Request", 0x4E: "Service Accept", 0x54: "Configuration Update Command",
         0x55: "Configuration Update Complete", 0x56: "Authentication Request", 0x57: "Authentication Response",
         0x58: "Authentication Reject", 0x59: "Authentication Failure", 0x5B: "Identity Request",
         0x5C: "Identity Response", 0x5D: "Security Mode Command", 0x5E: "Security Mode Complete", 0x64: "5GMM Status",
         0xC1: "PDU Session Establishment Request", 0xC2: "PDU Session Establishment Accept",
         0xD1: "PDU Session Release Request", 0xD3: "PDU Session Release Command", 0xD4: "PDU Session Release Complete"}
TRANSPORTS = (0x67, 0x68)  # we give the name of the 5GSM message inside
QUOTING = (0x41, 0x4C, 0x5E)  # what follows these in a frame is in their container


def their_names(mm_types, sm_types):
    sessions, names = iter(sm_types), []
    for kind in mm_types:
        names.append(NAMES[next(sessions) if kind in TRANSPORTS else kind])
        if kind in QUOTING:
            break
    return names


@pytest.fixture(scope="module")
def read(product, real_capture):
    def read(name):
        theirs = [product.field_name(f"nas_5gs.{each}") for each in ("mm.message_type", "sm.message_type",
                                                                     "mm.5gmm_cause", "5g_tmsi")]
        frames = product.fields(real_capture(name), [*theirs, "name", "cause", "guti", "system", "unreadable", "ue"],
                                [*NULL_CIPHERING, "-Y", f"sctp && {theirs[0]}"])
        return {number: ([[int(value, 0) for value in frame.get(field, [])] for field in theirs], frame)
                for number, frame in frames.items()}
    return read


@pytest.mark.parametrize("name, accepts", [("open5gs-5g.pcapng", 27), ("free5gc-registration.pcap", 1)])
def test_each_message_reads_as_in_wireshark(read, name, accepts):
    counts = Counter()
    for number, ((mm_types, sm_types, causes, tmsis), ours) in read(name).items():
        assert (number, ours["name"]) == (number, their_names(mm_types, sm_types))
        assert (number, [int(cause) for cause in ours.get("cause", [])]) == (number, causes)
        assert set(ours["system"]) == {"5gs"} and "unreadable" not in ours
        if ours["name"] == ["Registration Accept"] and tmsis:
            assert ours["guti"][0].endswith(f"{tmsis[0]:08x}")
        counts.update(ours["name"])
    assert counts["Registration Accept"] == accepts


@pytest.mark.parametrize("name, findings, problems", [
    # The scripts carry on after an Authentication Reject, name a key in plain requests, and send one plain status.
    ("open5gs-5g.pcapng", {"usim_invalid": 1, "message_unprotected": 10, "reject_unprotected": 1},
     {"authentication": 1, "rejected": 1, "not_delivered": 1}),
    ("free5gc-registration.pcap", {"message_unprotected": 1}, {})])
def test_findings_and_problems(product, real_capture, name, findings, problems):
    frames = product.fields(real_capture(name), ["finding", "problem", "unreadable"], ["-2", "-Y", "emm_tau"]).values()
    assert [Counter(value for frame in frames for value in frame.get(field, []))
            for field in ("finding", "problem", "unreadable")] == [findings, problems, {}]


def test_a_ue_that_comes_from_lte_is_one_ue_with_its_problem(product, real_capture):
    frames = product.fields(real_capture("../cases/reports/from-4g-to-5g-rejected-95.pcap"), ["ue", "problem"],
                            ["-Y", "emm_tau"])
    assert {ue for frame in frames.values() for ue in frame["ue"]} == {"1"}
    assert {number: frame["problem"] for number, frame in frames.items() if "problem" in frame} == {13: ["rejected"]}


# The test SIMs that come with the two cores.
@pytest.mark.parametrize("name, imsi, k, opc, at_least", [
    ("open5gs-5g.pcapng", "901700000021309", "70d49a71dd1a2b806a25abe0ef749f1e", "6f1bf53d624b3a43af6592854e2444c7",
     500),
    ("free5gc-registration.pcap", "2089300007487", "5122250214c33e723a5dd523fc145fc0",
     "981d464c7c52eb6e5036234984ad0bcf", 2)])
def test_the_sims_secrets_verify_the_macs(product, real_capture, name, imsi, k, opc, at_least):
    frames = product.fields(real_capture(name), ["mac"],
                            ["-o", f'uat:emm_tau_keys:"{imsi}","","{k}","{opc}"', "-Y", "emm_tau.mac"])
    macs = Counter(value for frame in frames.values() for value in frame["mac"])
    assert macs["good"] >= at_least and not macs["bad"]
