"""The core network and 2G/3G: the writer against stock Wireshark, and the plugin on real captures.

The stories are in scenarios/core/.
"""

import pytest

from callflow.wire.identity import Guti, Ptmsi, Rai, Tai
from harness import REPOSITORY
from test_carriers import assert_decodes, decode


def test_modify_bearer_joins_the_tau_before_it(product, real_capture):
    frames = product.fields(real_capture("open5gs-attach-tau.pcapng"), ["ue", "procedure", "request_in"])
    tau, request, response = frames[235], frames[238], frames[241]
    assert request["ue"] == response["ue"] == tau["ue"]
    assert request["procedure"] == response["procedure"] == ["235"]
    assert response["request_in"] == ["238"]


def test_modify_bearer_joins_the_tau_also_where_the_capture_starts_with_it(product, real_capture):
    """Only the eNodeB's TEID, in frames 237 and 238, then ties S11 to S1."""
    part = product.folder / "from-235.pcapng"
    product.run("editcap", "-r", product.stage(real_capture("open5gs-attach-tau.pcapng")), part, "235-241")
    frames = product.fields(part, ["ue", "procedure", "interface"])
    for request_or_response in frames[4], frames[7]:
        assert request_or_response == {"ue": frames[1]["ue"], "procedure": ["1"], "interface": ["S11"]}


def test_s6a_s11_and_s5_join_the_one_ue(product, real_capture):
    frames = product.fields(real_capture("open5gs-keys.pcapng"), ["ue", "interface", "request_in"])
    requests = {"S6a": {5: 4, 11: 10}, "S11": {17: 14, 23: 21, 28: 25}, "S5": {16: 15, 27: 26}}  # by their answers
    assert {ue for frame in frames.values() for ue in frame.get("ue", ())} == set(frames[3]["ue"])
    for interface, pairs in requests.items():
        for answer, request in pairs.items():
            assert frames[answer]["request_in"] == [str(request)]
            for frame in frames[request], frames[answer]:
                assert frame["ue"] == frames[3]["ue"]
                assert interface in frame["interface"][0]


def test_root_cause_names_the_hss_answer(product):
    capture = REPOSITORY / "captures" / "core-roaming-not-allowed.pcap"
    [answer] = product.read(capture, "-Y", "diameter.Experimental-Result-Code == 5004", "-T", "fields",
                            "-e", "frame.number").split()
    tree = product.read(capture, "-Y", "emm_tau.root_cause", "-O", "emm_tau")
    assert any("HSS" in line and "ROAMING_NOT_ALLOWED" in line and answer in line for line in tree.splitlines())


def test_mapping_to_a_p_tmsi():
    """TS 23.003 2.8.2.1.2"""
    mapped = Ptmsi.mapped_from(Guti.parse("001-01-8001-2a-c1b2c3d4"))
    assert (mapped.rai, mapped.value, mapped.signature[0]) == (Rai(Tai("001-01", 0x8001), 0x2A), 0xC12AC3D4, 0xB2)


def test_mapping_to_a_guti_and_back():
    """TS 23.003 2.8.2.2"""
    native = Ptmsi(Rai(Tai("001-01", 0x0301), 0x07), 0xC1B2C3D4, b"sig")
    assert native.mapped_guti == Guti.parse("001-01-0301-b2-c107c3d4")
    assert Ptmsi.behind(native.mapped_guti, b"sig") == native


def test_gtpv2_values(stock):
    story = """
        cell N tac=9 mme=2
        ue ue1 imsi=001011234567890 eea=0 eia=1
        @N tau_request guti=001-01-0001-01-c0000007 count=0x1234 lost
        context_request sequence=77
        context_response isrsi
        context_ack sgwci israi
        create_session cause=no_resources
        delete_session old
    """
    assert_decodes(stock, story, "s1ap", {
        "gtpv2.message_type": "130 131 132 32 33 36 37", "gtpv2.cause": "16 16 73 16",
        "gtpv2.seq": "0x00004d 0x00004d 0x00004d 0x000002 0x000002 0x000001 0x000001",
        "gtpv2.m_tmsi": "c0000007", "nas_eps.nas_msg_emm_type": "0x48", "gtpv2.mm_context_nas_ul_cnt": str(0x1235),
        "gtpv2.mm_context_nas_dl_cnt": "2", "gtpv2.mm_context_unipa": "1", "gtpv2.isrsi": "1 0 0",
        "gtpv2.sgwci": "0 1 0", "gtpv2.israi": "0 1 0", "gtpv2.oi": "0 0 1",
        "ip.dst": "10.0.0.1 10.0.0.2 10.0.0.1 10.0.0.42 10.0.0.2 10.0.0.41 10.0.0.1"})


def test_the_hss_and_the_old_mme_hold_the_keys_that_the_ue_uses(stock):
    story = """
        tau_request mme=2
        authentication_information
        secure
        context_request
        context_response
    """
    rand, challenge, kasme, transferred = decode(stock, story, "s1ap", "diameter.RAND", "gsm_a.dtap.rand",
                                                 "diameter.KASME", "gtpv2.mm_context_kasme").values()
    assert len(rand) == len(kasme) == 1
    assert (rand, kasme) == (challenge, transferred)


def test_diameter_and_sgsap_values(stock):
    story = """
        update_location experimental=5004
        update_location result=3002
        cancel_location to=sgsn1
        sgs_update_request imsi_attach
        sgs_update_reject cause=22
    """
    assert_decodes(stock, story, "s1ap", {
        "diameter.cmd.code": "316 316 316 316 317 317", "diameter.Experimental-Result-Code": "5004",
        "diameter.Result-Code": "3002 2001", "diameter.Cancellation-Type": "1", "sgsap.msg_type": "0x09 0x0b",
        "sgsap.eps_location_update_type": "1", "gsm_a.dtap.rej_cause": "22"})


@pytest.mark.parametrize("rat, carrier", [("geran", "s1ap"), ("utran", "s1ap"), ("geran", "nas"),
                                          ("utran", "rrc-qcsuper")])
def test_gmm_values(stock, rat, carrier):
    story = f"cell X rat={rat}\n@X gprs_attach\nrau type=periodic\nrau_rejected cause=22 t3346=5m"
    assert_decodes(stock, story, carrier, {
        "gsm_a.dtap.msg_gmm_type": "0x01 0x02 0x03 0x08 0x09 0x0a 0x08 0x0b", "gsm_a.gm.gmm.update_type": "3 0",
        "gsm_a.gm.gmm.cause": "22", "gsm_a.gm.gmm.gprs_timer2_value": "5", "_ws.expert": ""})
