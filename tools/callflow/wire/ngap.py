"""NGAP PDUs (TS 38.413) in aligned PER. Causes and ids go by the names that they have in s1ap.py."""

from collections.abc import Sequence

from .aper import IGNORE, INITIATING, REJECT, SUCCESSFUL, UNSUCCESSFUL, ie, open_type, pdu
from .identity import Guti, Tai, tbcd
from .s1ap import BEARER_ADDRESS, Ids, Location

PORT = 38412
PPID = 60

ESTABLISHMENT_CAUSES = ("emergency", "high_priority", "mt", "signalling", "data", "voice", "video", "sms", "mps", "mcs")

_RADIO_NETWORK = {"unspecified": 0, "successful_handover": 2, "eutran_reason": 3, "handover_desirable": 16,
                  "inactivity": 20, "radio_lost": 21, "no_radio_resources": 22, "radio_failure": 24, "s1_handover": 31,
                  "x2_handover": 33, "eps_fallback": 36, "redirection": 41}

# The Cause IE (9.3.1.2): its group, an extension bit, and its value.
CAUSES = {name: f"000 0 {value:06b}" for name, value in _RADIO_NETWORK.items()} | {
    "transport": "001 0 0", "normal": "010 0 00", "authentication_failure": "010 0 01", "detach": "010 0 10",
    "nas_unspecified": "010 0 11", "overload": "100 0 000", "om_intervention": "100 0 011"}


def _pack(*parts: str | bytes) -> bytes:
    """Bits are written as they come, and octets start on an octet boundary."""
    out, bits = b"", ""
    for part in (*parts, b""):
        if isinstance(part, str):
            bits += part.replace(" ", "")
        else:
            bits += "0" * (-len(bits) % 8)
            out, bits = out + int(bits or "0", 2).to_bytes(len(bits) // 8) + part, ""
    return out


def _number(value: int, length_bits: int) -> tuple[str, bytes]:
    length = (value.bit_length() + 7) // 8 or 1
    return f"{length - 1:0{length_bits}b}", value.to_bytes(length)


def _amf_id(value: int, ie_id: int = 10) -> bytes:
    return ie(ie_id, REJECT, _pack(*_number(value, 3)))


def _ran_id(value: int) -> bytes:
    return ie(85, REJECT, _pack(*_number(value, 2)))


def _ids(ids: Ids) -> tuple[bytes, bytes]:
    return _amf_id(ids.mme), _ran_id(ids.enb)


def _plmn(plmn: str) -> bytes:
    """9.3.3.5: unlike in NAS, the digits come in their order."""
    mcc, mnc = plmn.split("-")
    return tbcd(mcc + mnc.rjust(3, "f"))


def _tai(tai: Tai) -> tuple[str, bytes]:
    return "0 0", _plmn(tai.plmn) + tai.tac.to_bytes(3)


def _cgi(where: Location) -> tuple[str, bytes, str]:
    return "0 0", _plmn(where.tai.plmn), f"{where.cell_id:036b}"


def _location(where: Location | None) -> bytes:
    """A cell of NR or, for None, a UE behind an N3IWF."""
    if where is None:
        return ie(121, REJECT, _pack("10 0 0 0 00011111", BEARER_ADDRESS, (500).to_bytes(2)))
    return ie(121, REJECT, _pack("01 0 00", *_cgi(where), *_tai(where.tai)))


def _s_tmsi(guti: Guti) -> tuple[str, bytes]:
    return f"0 0 {guti.mme_group & 0xFF:08b} {guti.mme_code:08b}", guti.m_tmsi.to_bytes(4)


def _guami(plmn: str) -> tuple[str, bytes, str]:
    return "0 0", _plmn(plmn), f"{0x800101:024b}"


def _gnb(where: Location) -> tuple[str, bytes, str, bytes]:
    return "00 0 0", _plmn(where.tai.plmn), "0 0010", (where.cell_id >> 8).to_bytes(3)


def _nas(message: bytes) -> bytes:
    return ie(38, REJECT, open_type(message))


def _cause_bits(name: str) -> str:
    if name not in CAUSES:
        raise ValueError(f"NGAP has no cause '{name}'")
    return CAUSES[name]


def _cause(name: str) -> bytes:
    return ie(15, IGNORE, _pack(_cause_bits(name)))


def _sessions(ie_id: int, session: int, transfer: bytes) -> bytes:
    """A list of one PDU session, in the usual shape: its id and a transfer."""
    return ie(ie_id, REJECT, _pack(b"\0", "0 0", bytes((session,)), open_type(transfer)))


_SLICE = "0 00 00000001"  # SST 1
_ALLOWED_NSSAI = ie(0, REJECT, _pack("000 0 0", _SLICE))
_SECURITY_CAPABILITIES = ie(119, REJECT, _pack("0 0", "0 1110000000000000" * 4))
_SECURITY_CONTEXT = ie(93, REJECT, _pack("0 0 001", bytes(32)))
_AMBR = ie(110, REJECT, _pack("0 0 0 011", (10**8).to_bytes(4), "0 011", (10**8).to_bytes(4)))
_TUNNEL: tuple[str, bytes] = ("0 0 0 0 00011111", BEARER_ADDRESS + (1).to_bytes(4))
_FLOW = "000000 0 00 0 000001"  # a list that holds QoS flow 1
_NO_IES = bytes(3)


def initial_ue_message(ran_id: int, nas: bytes, where: Location | None, cause: str = "signalling",
                       s_tmsi: Guti | None = None) -> bytes:
    return pdu(INITIATING, 15, IGNORE, _ran_id(ran_id), _nas(nas), _location(where),
               ie(90, IGNORE, _pack(f"0 {ESTABLISHMENT_CAUSES.index(cause):04b}")),
               b"" if s_tmsi is None else ie(26, REJECT, _pack(*_s_tmsi(s_tmsi))))


def uplink_nas_transport(ids: Ids, nas: bytes, where: Location | None) -> bytes:
    return pdu(INITIATING, 46, IGNORE, *_ids(ids), _nas(nas), _location(where))


def downlink_nas_transport(ids: Ids, nas: bytes) -> bytes:
    return pdu(INITIATING, 4, IGNORE, *_ids(ids), _nas(nas))


def nas_non_delivery_indication(ids: Ids, nas: bytes, cause: str) -> bytes:
    return pdu(INITIATING, 19, IGNORE, *_ids(ids), _nas(nas), _cause(cause))


def reroute_nas_request(ran_id: int, initial_message: bytes) -> bytes:
    return pdu(INITIATING, 36, REJECT, _ran_id(ran_id), ie(42, REJECT, open_type(initial_message)),
               ie(3, REJECT, _pack(f"{8:010b}")))


def initial_context_setup_request(ids: Ids, plmn: str, nas: bytes | None = None) -> bytes:
    return pdu(INITIATING, 14, REJECT, *_ids(ids), ie(28, REJECT, _pack(*_guami(plmn))), _ALLOWED_NSSAI,
               _SECURITY_CAPABILITIES, ie(94, REJECT, bytes(32)), b"" if nas is None else _nas(nas))


def initial_context_setup_response(ids: Ids) -> bytes:
    return pdu(SUCCESSFUL, 14, REJECT, *_ids(ids))


def initial_context_setup_failure(ids: Ids, cause: str) -> bytes:
    return pdu(UNSUCCESSFUL, 14, REJECT, *_ids(ids), _cause(cause))


def session_setup_request(ids: Ids, session: int, nas: bytes) -> bytes:
    item = _pack(b"\0", "0 10", bytes((session,)), open_type(nas), _SLICE, open_type(_NO_IES))
    return pdu(INITIATING, 29, REJECT, *_ids(ids), ie(74, REJECT, item))


def session_setup_response(ids: Ids, session: int) -> bytes:
    return pdu(SUCCESSFUL, 29, REJECT, *_ids(ids), _sessions(75, session, _pack("0 0000 0 0", *_TUNNEL, _FLOW)))


def session_setup_refusal(ids: Ids, session: int, cause: str) -> bytes:
    return pdu(SUCCESSFUL, 29, REJECT, *_ids(ids), _sessions(58, session, _pack("0 00", _cause_bits(cause))))


def session_modify_request(ids: Ids, session: int) -> bytes:
    item = _pack(b"\0", "0 00", bytes((session,)), open_type(_NO_IES))
    return pdu(INITIATING, 26, REJECT, *_ids(ids), ie(64, REJECT, item))


def session_modify_refusal(ids: Ids, session: int, cause: str) -> bytes:
    return pdu(SUCCESSFUL, 26, REJECT, *_ids(ids), _sessions(54, session, _pack("0 00", _cause_bits(cause))))


def inactive_transition_report(ids: Ids, where: Location, inactive: bool) -> bytes:
    return pdu(INITIATING, 37, IGNORE, *_ids(ids), ie(92, IGNORE, _pack("0", str(int(not inactive)))), _location(where))


def release_request(ids: Ids, cause: str) -> bytes:
    return pdu(INITIATING, 42, IGNORE, *_ids(ids), _cause(cause))


def release_command(ids: Ids, cause: str, amf_id_only: bool = False) -> bytes:
    amf = _number(ids.mme, 3)
    ue = _pack("01", *amf) if amf_id_only else _pack("00 0 0", *amf, *_number(ids.enb, 2))
    return pdu(INITIATING, 41, REJECT, ie(114, REJECT, ue), _cause(cause))


def release_complete(ids: Ids) -> bytes:
    return pdu(SUCCESSFUL, 41, REJECT, *_ids(ids))


def paging(guti: Guti, tai: Tai) -> bytes:
    return pdu(INITIATING, 24, IGNORE, ie(115, IGNORE, _pack("0", *_s_tmsi(guti))),
               ie(103, IGNORE, _pack("0000 0 0", *_tai(tai))))


def ng_setup_request(where: Location) -> bytes:
    area = _pack(b"\0", "0 0", where.tai.tac.to_bytes(3), "0000 0 0", _plmn(where.tai.plmn), bytes(2), "0 0", _SLICE)
    return pdu(INITIATING, 21, REJECT, ie(27, REJECT, _pack(*_gnb(where))), ie(102, REJECT, area),
               ie(21, IGNORE, b"\x40"))


def ng_setup_response(plmn: str) -> bytes:
    return pdu(SUCCESSFUL, 21, REJECT, ie(1, REJECT, _pack("0 00000010", b"amf")),
               ie(96, REJECT, _pack(b"\0", "0 00", *_guami(plmn))), ie(86, IGNORE, b"\xff"),
               ie(80, REJECT, _pack("0000 0 0", _plmn(plmn), bytes(2), "0 0", _SLICE)))


def reset(connections: Sequence[Ids] = ()) -> bytes:
    """Reset the given connections or, with none, the whole interface."""
    items = (_pack("0 110", *_number(ids.mme, 3), *_number(ids.enb, 2)) for ids in connections)
    scope = _pack("01", bytes((len(connections),)), *items) if connections else b"\0"
    return pdu(INITIATING, 20, REJECT, _cause("om_intervention"), ie(88, REJECT, scope))


def reset_acknowledge() -> bytes:
    return pdu(SUCCESSFUL, 20, REJECT)


def path_switch_request(ids: Ids, where: Location) -> bytes:
    """`ids` holds the AMF's id from before the handover and the new gNB's id."""
    return pdu(INITIATING, 25, REJECT, _ran_id(ids.enb), _amf_id(ids.mme, 100), _location(where),
               _SECURITY_CAPABILITIES, _sessions(76, 1, _pack("0 000", *_TUNNEL, "000000 0 0 0 000001")))


def path_switch_acknowledge(ids: Ids) -> bytes:
    return pdu(SUCCESSFUL, 25, REJECT, *_ids(ids), _SECURITY_CONTEXT, _sessions(77, 1, b"\0"), _ALLOWED_NSSAI)


def source_to_target(ids: Ids, source: Location, target: Location) -> bytes:
    """The container that the AMF passes on unchanged. The time in the source cell makes it differ between UEs."""
    return _pack("0 0000", open_type(bytes(2)), "00", *_cgi(target), "0000 0 0 000 0 000 00", *_cgi(source), "0 0 0 00",
                 (ids.enb % 4096).to_bytes(2))


def target_to_source(rrc_command: bytes) -> bytes:
    return _pack("0 0", open_type(rrc_command))


def _handover_type(to_eps: bool) -> bytes:
    return ie(29, REJECT, bytes((to_eps << 5,)))


def handover_required(ids: Ids, target: Location, container: bytes, to_eps: bool = False) -> bytes:
    plmn = _plmn(target.tai.plmn)
    if to_eps:
        node = _pack("01 0 0 0 0", plmn, "00", b"", f"{target.cell_id >> 8:020b} 0 0", plmn, f"{target.tai.tac:016b}")
    else:
        node = _pack("00 0 0", *_gnb(target), *_tai(target.tai))
    return pdu(INITIATING, 12, REJECT, *_ids(ids), _handover_type(to_eps),
               _cause("eps_fallback" if to_eps else "handover_desirable"), ie(105, REJECT, node),
               _sessions(61, 1, b"\0"), ie(101, REJECT, open_type(container)))


def handover_request(amf_id: int, plmn: str, container: bytes) -> bytes:
    sessions = _pack(b"\0", "0 0", b"\x01", _SLICE, open_type(_NO_IES))
    return pdu(INITIATING, 13, REJECT, _amf_id(amf_id), _handover_type(False), _cause("handover_desirable"), _AMBR,
               _SECURITY_CAPABILITIES, _SECURITY_CONTEXT, ie(73, REJECT, sessions), _ALLOWED_NSSAI,
               ie(101, REJECT, open_type(container)), ie(28, REJECT, _pack(*_guami(plmn))))


def handover_request_acknowledge(ids: Ids, container: bytes) -> bytes:
    return pdu(SUCCESSFUL, 13, REJECT, *_ids(ids), _sessions(53, 1, _pack("0 00000", *_TUNNEL, _FLOW)),
               ie(106, REJECT, open_type(container)))


def handover_command(ids: Ids, container: bytes, to_eps: bool = False) -> bytes:
    return pdu(SUCCESSFUL, 12, REJECT, *_ids(ids), _handover_type(to_eps), ie(106, REJECT, open_type(container)))


def handover_notify(ids: Ids, where: Location) -> bytes:
    return pdu(INITIATING, 11, IGNORE, *_ids(ids), _location(where))
