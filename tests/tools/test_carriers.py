"""The writer against stock Wireshark and published test data, and the captures that ship with the project."""

import pytest

from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import milenage, security, zuc
from harness import REPOSITORY

BUNDLED = sorted((REPOSITORY / "captures").glob("*.flow"))


def decode(wireshark, text, carrier, *names):
    """For each field, all its values in the capture of a story, as stock Wireshark decodes it."""
    capture = Capture(CARRIERS[carrier], [play(script.parse(text)[0])])
    capture.write(path := wireshark.folder / "story.pcap")
    frames = wireshark.fields(path, names, capture.tshark_options).values()
    return {name: [value for frame in frames for value in frame.get(name, ())] for name in names}


@pytest.mark.parametrize("carrier", CARRIERS)
def test_wireshark_finds_the_messages_in_each_form(stock, product, carrier):
    wireshark = product if carrier.startswith("qmdl") else stock
    story = "tau_request\nue2 tau_request\ntau_reject cause=22\nue2 tau_accept guti=new\nue2 tau_complete"
    types = decode(wireshark, story, carrier, "nas_eps.nas_msg_emm_type")["nas_eps.nas_msg_emm_type"]
    copies = len(types) // 5
    assert copies and types == [each for each in ("0x48", "0x48", "0x4b", "0x49", "0x4a") for _ in range(copies)]


def assert_decodes(wireshark, text, carrier, expected):
    assert decode(wireshark, text, carrier, *expected) == {name: values.split() for name, values in expected.items()}


def test_nas_values(stock):
    story = """
        ue ue1 imsi=310410123456789 supports=cp_ciot,n1_mode,cp_backoff,service_gap
        attach_request
        tau_request type=combined_imsi active guti=310-410-8001-02-c0000007 bearers=5,9 low_priority plain
        tau_accept tais=001-01-4,001-01-6 t3412=6m t3412_ext=10h eplmns=262-02 bearers=5 via=transport
        tau_accept tais=001-01-7,001-01-8 tai_encoding=1 t3412=none bearers=none via=transport result=ta_isr
        tau_accept tais=001-01-9,001-01-1 tai_encoding=2 t3412=off bearers=none via=transport cause=16
    """
    assert_decodes(stock, story, "nas", {
        "e212.imsi": "310410123456789", "nas_eps.emm.update_type_value": "2", "nas_eps.emm.active_flg": "1",
        "nas_eps.emm.mme_grp_id": "32769", "nas_eps.emm.mme_code": "2", "nas_eps.emm.m_tmsi": str(0xC0000007),
        "nas_eps.emm.ebi5": "1 1", "nas_eps.emm.ebi9": "1 0", "nas_eps.emm.tai_tol": "0 1 2",
        "nas_eps.emm.tai_tac": "4 6 7 8 9 1", "nas_eps.emm.eps_update_result_value": "1 4 0",
        "nas_eps.emm.cause": "16", "gsm_a.gm.gmm.gprs_timer_unit": "1 7",
        "gsm_a.gm.gmm.gprs_timer_value": "6 0", "gsm_a.gm.gmm.gprs_timer3_unit": "1",
        "gsm_a.gm.gmm.gprs_timer3_value": "10", "nas_eps.emm.cp_ciot_cap": "1 1", "nas_eps.emm.n1mode_cap": "1 1",
        "nas_eps.emm.cp_backoff_cap": "1 1", "nas_eps.emm.sgc_cap": "1 1", "nas_eps.emm.up_ciot_cap": "0 0"})


def test_session_values(stock):
    story = """
        attach_request apn=held.back pdn_type=ipv4v6 esm_information
        secure
        esm_information_request
        esm_information_response
        attach_reject cause=19 esm_cause=26 t3396=2m
        attach_request pdn_type=ipv4v6 pti=9
        attach_accept pdn_type=ipv6 esm_cause=51
        attach_complete esm_cause=31
        pdn apn=ims pdn_type=ipv4v6 via=bearer
        pdn_request type=emergency pdn_type=non_ip
        pdn_reject cause=27 t3396=off
        resource_allocation
        dedicated_bearer_request
        dedicated_bearer_reject cause=44
        resource_modification
        resource_modification_reject cause=26 t3396=1h
        bearer_modification
        bearer_modification_reject cause=43
        pdn_disconnect
        deactivate_bearer t3396=30s
        ue_esm_status cause=81 pti=7
    """
    assert_decodes(stock, story, "s1ap", {
        "nas_eps.nas_msg_esm_type": "0xd0 0xd9 0xda 0xd1 0xd0 0xc1 0xc3 0xd0 0xc1 0xc2 0xd0 0xd1 0xd4 0xc5 0xc7 0xd6 "
                                    "0xd7 0xc9 0xcb 0xd2 0xcd 0xe8",
        "nas_eps.esm.proc_trans_id": "1 1 1 1 9 9 0 10 10 0 11 11 12 12 0 13 13 0 0 14 14 7",
        "nas_eps.esm.cause": "26 51 31 27 44 26 43 36 81", "nas_eps.esm_pdn_type": "3 3 2 3 3 5",
        "gsm_a.gm.sm.apn": "held.back internet ims ims", "nas_eps.esm.eit": "1",
        "nas_eps.esm_request_type": "1 1 1 4", "nas_eps.esm.pdn_ipv4": "198.51.100.1",
        "gsm_a.gm.gmm.gprs_timer3_unit": "4 7 0 3", "gsm_a.gm.gmm.gprs_timer3_value": "4 0 6 15",
        "nas_eps.esm.linked_bearer_id": "5 5 5 5", "s1ap.e_RAB_ID": "5 5 5 5", "_ws.expert.message": ""})


def test_security_and_feature_values(stock):
    story = """
        attach_request capability=0xe060c0c0 voice_domain=data_centric,ims_preferred t3324=10s edrx=0x25
        auth_request
        auth_failure cause=21
        secure eia=0 imeisv_request
        attach_accept features=ims_voice additional_result=sms_only edrx=0x13
        identity_request type=imei count=7
        identity_response
        emm_information count=-1
    """
    assert_decodes(stock, story, "nas", {
        "nas_eps.emm.eea3": "0 0", "nas_eps.emm.uia1": "1 1", "nas_eps.emm.toi": "0", "nas_eps.emm.cause": "21",
        "gsm_a.gm.gmm.ue_usage_setting": "1", "gsm_a.gm.gmm.voice_domain_pref_for_eutran": "3",
        "gsm_a.gm.gmm.edrx_value": "0x05 0x03", "nas_eps.emm.ims_vops": "1", "nas_eps.emm.add_upd_res": "2",
        "gsm_a.imeisv": "0010000000000101", "gsm_a.imei": "001000000000010", "nas_eps.seq_no": "0 0 1 7 1 7",
        "_ws.expert.message": ""})
    assert [len(auts.replace(":", "")) for auts in decode(stock, story, "nas", "gsm_a.dtap.auts")["gsm_a.dtap.auts"]
            ] == [28]


def test_s1_failures(stock):
    story = """
        attach
        service kenb=previous
        service_request s_tmsi=none
        context_setup unanswered
        context_failure cause=algorithms_not_supported
        error_indication by=mme cause=unknown_enb_id
        sctp_abort by=mme
        service_request
    """
    found = decode(stock, story, "s1ap", "s1ap.SecurityKey", "sctp.verification_tag", "sctp.chunk_type")
    first, second, third = found["s1ap.SecurityKey"]
    assert first == second != third
    assert found["sctp.chunk_type"][-3:] == ["0", "6", "0"]
    *before, error, abort, after = found["sctp.verification_tag"]
    assert abort == error and after not in before
    assert_decodes(stock, story, "s1ap", {"s1ap.radioNetwork": "20 20 32 14", "s1ap.mMEC": "1 1", "_ws.malformed": ""})


RADIO_STORY = """
    ue ue1 ce_mode_b
    cell S plmn=001-02 tac=513 broadcast=001-03,001-02 csg=77
    cell B enb=2
    cell N tac=9 enb=3 nb_iot
    @S tau_request access=delay_tolerant enb_id=70000 mme_id=20000000 guti=001-02-0001-2a-c0000007
    tau_accept via=context
    @B s1_handover mme_id=5
    release cause=load_balancing extended_wait=1800
    paging id=imsi cs ignored
    tau_request unsent
    rrc_reject extended_wait=300
    ue2 @N s1_setup
    ue2 tau_request access=exception enb_id=1 mme_id=1 s_tmsi=none
    ue2 release cause=radio_failure
    ue2 tau_request enb_id=2 mme_id=2 s_tmsi=none
    ue2 release extended_wait=20 cp_data_wait=30
"""


def test_s1ap_values(stock):
    found = decode(stock, RADIO_STORY, "s1ap", "s1ap.ENB_UE_S1AP_ID", "s1ap.MME_UE_S1AP_ID")
    assert [values[0] for values in found.values()] == ["70000", "20000000"]
    assert_decodes(stock, RADIO_STORY, "s1ap", {
        "s1ap.RRC_Establishment_Cause": "5 7 3", "s1ap.mMEC": "42", "s1ap.m_TMSI": str(0xC0000007),
        "s1ap.tAC": "513 2 2 2 9 9 9", "s1ap.CE_mode_B_SupportIndicator": "0", "s1ap.RAT_Type": "0",
        "s1ap.radioNetwork": "16 16 2 22 26 26", "s1ap.nas": "0", "s1ap.CNDomain": "1",
        "e212.imsi": "001010000000001", "s1ap.e_RAB_ID": "5 5 5 5", "_ws.malformed": ""})


def test_rrc_values(stock):
    assert_decodes(stock, RADIO_STORY, "rrc-qcsuper", {
        "lte-rrc.trackingAreaCode": "0201 0002 0002", "lte-rrc.trackingAreaCode_r13": "0009 0009",
        "lte-rrc.selectedPLMN_Identity": "2", "lte-rrc.establishmentCause": "5 3", "lte-rrc.mmec": "2a",
        "lte-rrc.establishmentCause_r13": "3 1", "lte-rrc.eps_BearerIdentity": "5", "lte-rrc.releaseCause": "0",
        "lte-rrc.extendedWaitTime_r10": "1800 300", "lte-rrc.extendedWaitTime_r13": "20",
        "lte-rrc.extendedWaitTime_CPdata_r14": "30", "lte-rrc.cn_Domain": "1", "lte-rrc.csg_Indication": "1 0 0",
        "lte-rrc.targetPhysCellId": "2", "lte-rrc.IMSI_Digit": " ".join("001010000000001"), "_ws.malformed": ""})


# Test sets of TS 35.217 (UEA2), TS 33.401 annex C and TS 35.223. The cipher sets are cut to whole octets.
@pytest.mark.parametrize("algorithm, key, count, bearer, direction, message, expected", [
    (security.EEA[1], "5acb1d644c0d51204ea5f1451010d852", 0xFA556B26, 3, 1, "ad9c441f890b38c457a49d421407e8",
     "ba0f31300334c56b52a7497cbac046"),
    (security.EEA[2], "d3c5d592327fb11c4035c6680af8c6d1", 0x398A59B4, 21, 1, "981ba6824c1bfb1ab485472029b71d808ce3",
     "e9fed8a63d155304d71df20bf3e82214b20e"),
    (security.EEA[3], "e5bd3ea0eb55ade866c6ac58bd54302a", 0x00056823, 24, 1, "14a8ef693d678507bbe7270a7f67ff5006c3",
     "131d43e0dea1be5c5a1bfd971d852cbf712d"),
    (security.EIA[1], "2bd6459f82c5b300952c49104881ff48", 0x38A6F056, 31, 0, "3332346263393861373479", "731f1165"),
    (security.EIA[2], "d3c5d592327fb11c4035c6680af8c6d1", 0x398A59B4, 26, 1, "484583d5afe082ae", "b93787e6"),
    (lambda *inputs: zuc.eia3(*inputs, bits=90), "47054125561eb2dda94059da05097850", 0x561EB2DD, 20, 0, "00" * 12,
     "6719a088"),
], ids=["EEA1", "EEA2", "EEA3", "EIA1", "EIA2", "EIA3"])
def test_published_test_sets(algorithm, key, count, bearer, direction, message, expected):
    assert algorithm(bytes.fromhex(key), count, bearer, direction, bytes.fromhex(message)).hex() == expected


def test_milenage_test_set_1():
    k, opc, rand = map(bytes.fromhex, ("465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf",
                                       "23553cbe9637a89d218ae64dae47bf35"))
    vector = milenage.vector(k, opc, rand, 0xFF9BB4D0B607, "001-01", b"\xb9\xb9")
    assert [value.hex() for value in (vector.res, vector.ck, vector.ik, vector.autn)] == [
        "a54211d5e3ba50bf", "b40ba9a3c58b2a05bbf0d987b21bf8cb", "f769bcd751044604127672711c6d3441",
        f"{0xFF9BB4D0B607 ^ 0xAA689C648370:x}b9b94a9ffac354dfafb3"]


def test_protection_matches_a_real_core(stock, real_capture):
    frames = stock.fields(real_capture("open5gs-keys.pcapng"), ["diameter.KASME", "s1ap.NAS_PDU"])
    kasme, command, complete = (bytes.fromhex(frames[number][name][0].replace(":", "")) for number, name in (
        (5, "diameter.KASME"), (8, "s1ap.NAS_PDU"), (9, "s1ap.NAS_PDU")))
    context = security.Context(kasme)
    assert context.protect(False, security.NEW_CONTEXT, command[6:]) == command
    assert context.protect(True, security.NEW_CONTEXT_CIPHERED, complete[6:]) == complete


@pytest.mark.parametrize("scenario", BUNDLED, ids=lambda path: path.stem)
def test_bundled_capture_is_up_to_date(scenario, tmp_path):
    [story] = script.load(scenario)
    Capture(CARRIERS[story.carriers[0]], [play(story)]).write(tmp_path / "fresh.pcap")
    assert scenario.with_suffix(".pcap").read_bytes() == (tmp_path / "fresh.pcap").read_bytes(), (
        f"python3 -m callflow {scenario} -o {scenario.with_suffix('.pcap')}")


def test_the_bundled_t3346_capture_has_exactly_the_early_tau(product):
    lines = product.read(REPOSITORY / "captures" / "t3346-early-tau.pcap", "-Y", "emm_tau.violation").splitlines()
    assert len(lines) == 1 and "Tracking area update request" in lines[0]
