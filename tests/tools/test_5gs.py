"""The writer's 5G messages against stock Wireshark, and its 5G keys against a real core."""

import pytest

from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import milenage, security, security5gs

WALK = """
    ue ue1 imsi=001010123456789
    cell N rat=nr tac=70000
    cell M rat=nr tac=9 enb=2 plmn=310-410 broadcast=001-01,310-410
    @N ng_setup
    register stay guti=001-01-ca-3f9-2a-c0000007 rejected=2-00007b:1 ran_id=70000 amf_id=8589934592
    pdu_session
    pdu_session_rejected cause=27 dnn=ims session=2
    rrc_inactive
    rrc_resume
    @M xn_handover
    @N n2_handover
    release
    paging
    service stay
    @A eps_fallback
    tau_request
    context_request
    context_response
    tau_accept guti=001-01-8001-41-c0000009
    tau_complete
    release
    @N registration_request
    context_request
    registration_reject cause=22 t3346=5m
    non_delivery
    reset partial
    service_request type=emergency
    @A eps_fallback handover
    ue2 @M network_deregistration_accept
    ue2 network_deregistration cause=7
    ue2 context_failure
"""


def assert_decodes(wireshark, carrier, expected):
    """Each field has these values in the capture of the walk, as stock Wireshark decodes it."""
    Capture(CARRIERS[carrier], [play(script.parse(WALK)[0])]).write(path := wireshark.folder / "walk.pcap")
    names = {name: next((each for each in (name, name.replace("nas_5gs", "nas-5gs")) if each in wireshark.known_fields),
                        name) for name in expected}
    frames = wireshark.fields(path, names.values(), ["-o", "nas-5gs.null_decipher:TRUE"]).values()
    found = {name: " ".join(value for frame in frames for value in frame.get(names[name], ())) for name in expected}
    assert {name: values.replace(":", "") for name, values in found.items()} == expected


def test_ngap_and_nas_values(stock):
    assert_decodes(stock, "s1ap", {
        "_ws.malformed": "", "ngap.RRCEstablishmentCause": "3 2 3 0 3", "ngap.HandoverType": "0 0 0 1 1",
        "ngap.radioNetwork": "16 16 2 36 36 36 21 36 36 2 24", "ngap.RRCState": "0 1", "s1ap.HandoverType": "6",
        "nas_5gs.mm.5gs_reg_type": "1 1 2 2", "nas_5gs.mm.suci.msin": "0123456789 0123456789",
        "nas_5gs.mm.5gmm_cause": "22 22 7", "nas_5gs.sm.5gsm_cause": "27", "nas_5gs.cmn.dnn": "internet internet ims",
        "nas_5gs.mm.serv_type": "2 3", "nas_5gs.tac": "70000 70000",
        # The 5G-GUTI, and the one mapped from the GUTI, each as TS 23.003 2.10.2 has it
        "nas_5gs.amf_region_id": "202 128 202 128 202", "nas_5gs.amf_set_id": "1017 1017 5 1017 5 1017 1017",
        "gtpv2.mme_grp_id": f"{0xCAFE} {0x8001}", "gtpv2.mme_code": f"{0x6A} {0x41}"})


def test_nr_rrc_values(stock):
    assert_decodes(stock, "rrc-exported", {
        "_ws.malformed": "", "nr-rrc.establishmentCause": "3 2 3 0 3", "nr-rrc.selectedPLMN_Identity": "1 1 1 1 2",
        "nr-rrc.trackingAreaCode": "011170 000009 011170 011170 011170 011170 000009",
        "nr-rrc.ng_5G_S_TMSI": "fe6ac0000007", "nr-rrc.voiceFallbackIndication_r16": "0",
        "nr-rrc.targetRAT_Type": "0", "nr-rrc.resumeCause": "3"})


def test_keys_and_protection_match_a_real_core(stock, real_capture):
    """The K and OPc are the test values in the source of the tests that made this capture."""
    frames = stock.fields(real_capture("open5gs-5g.pcapng"), ["ngap.NAS_PDU"]).values()
    pdus = [bytes.fromhex(value.replace(":", "")) for frame in frames for value in frame.get("ngap.NAS_PDU", ())]
    first = next(index for index, pdu in enumerate(pdus) if pdu[:3] == b"\x7e\x00\x56")
    request, response, command = pdus[first:first + 3]
    k, opc = bytes.fromhex("70d49a71dd1a2b806a25abe0ef749f1e"), bytes.fromhex("6f1bf53d624b3a43af6592854e2444c7")
    vector = milenage.vector(k, opc, request[8:24], 0, "901-70")._replace(autn=request[26:42])
    vector = security5gs.for_5gs(vector, "901-70", "901700000021309")
    assert response[5:] == vector.res
    context = security5gs.Context5gs(vector.kasme, eea=command[10] >> 4, eia=command[10] & 7)
    assert context.protect(False, security.NEW_CONTEXT, command[7:]) == command


def test_a_5g_verb_in_an_lte_cell_is_refused():
    with pytest.raises(script.ScenarioError, match="needs a cell with rat=nr"):
        play(script.parse("register")[0])
