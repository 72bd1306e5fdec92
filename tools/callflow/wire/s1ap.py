"""S1AP PDUs (TS 36.413) in aligned PER.

Every IE is an open type and so starts on an octet boundary. That lets each be built from whole octets.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from .aper import IGNORE as _IGNORE, INITIATING as _INITIATING, REJECT as _REJECT, SUCCESSFUL as _SUCCESSFUL
from .aper import UNSUCCESSFUL as _UNSUCCESSFUL, ie as _ie, open_type as _open, pdu as _pdu
from .identity import Guti, Tai, plmn_octets, tbcd

ESTABLISHMENT_CAUSES = {
    "emergency": 0x00, "high_priority": 0x10, "mt": 0x20, "signalling": 0x30, "data": 0x40,
    "delay_tolerant": 0x80, "voice": 0x81, "exception": 0x82,
}


def _radio_network(value: int) -> bytes:
    return (value << 5).to_bytes(2)


# The Cause IE (9.2.1.3): three bits choose the group, and the value follows in as few bits as the group needs.
CAUSES = {
    "unspecified": _radio_network(0),
    "successful_handover": _radio_network(2),
    "eutran_reason": _radio_network(3),
    "unknown_mme_id": _radio_network(13),
    "unknown_enb_id": _radio_network(14),
    "unknown_pair": _radio_network(15),
    "handover_desirable": _radio_network(16),
    "inactivity": _radio_network(20),
    "radio_lost": _radio_network(21),
    "load_balancing": _radio_network(22),
    "csfb": _radio_network(23),
    "no_radio_resources": _radio_network(25),
    "radio_failure": _radio_network(26),
    "invalid_qos": _radio_network(27),
    "redirection": _radio_network(28),
    "algorithms_not_supported": _radio_network(32),
    "s1_handover": _radio_network(33),
    "x2_handover": _radio_network(35),
    "transport": b"\x10",
    "normal": b"\x20",
    "authentication_failure": b"\x22",
    "detach": b"\x24",
    "nas_unspecified": b"\x26",
    "overload": b"\x40",
    "om_intervention": b"\x43",
}


class Ids(NamedTuple):
    """The two S1AP ids of a UE-associated connection."""

    mme: int
    enb: int


class Location(NamedTuple):
    tai: Tai
    cell_id: int  # 28 bits, of which the first 20 are the eNodeB's id


def _list(item_id: int, criticality: int, items: Iterable[bytes]) -> bytes:
    ies = [_ie(item_id, criticality, item) for item in items]
    return bytes((len(ies) - 1,)) + b"".join(ies)


def _id(value: int, preamble: int = 0, shift: int = 6) -> bytes:
    """An S1AP id: two bits of length, which may share their octet with a preamble, then the number."""
    length = (value.bit_length() + 7) // 8 or 1
    return bytes((preamble | length - 1 << shift,)) + value.to_bytes(length)


def _id_pair(ids: Ids, preamble: int = 0) -> bytes:
    return _id(ids.mme, preamble, 2) + _id(ids.enb)


@lru_cache(maxsize=1024)
def _ids(ids: Ids, criticality: int = _REJECT) -> tuple[bytes, bytes]:
    return _ie(0, criticality, _id(ids.mme)), _ie(8, criticality, _id(ids.enb))


def _nas(pdu: bytes, criticality: int = _REJECT) -> bytes:
    return _ie(26, criticality, _open(pdu))


def _cause(name: str) -> bytes:
    return _ie(2, _IGNORE, CAUSES[name])


def _cgi(where: Location) -> bytes:
    return b"\0" + plmn_octets(where.tai.plmn) + (where.cell_id << 4).to_bytes(4)


@lru_cache(maxsize=1024)
def _location(where: Location, tai_criticality: int = _IGNORE) -> tuple[bytes, bytes]:
    """The IEs E-UTRAN CGI and TAI."""
    return _ie(100, _IGNORE, _cgi(where)), _ie(67, tai_criticality, b"\0" + where.tai.octets())


def _global_enb_id(where: Location) -> bytes:
    return b"\0" + plmn_octets(where.tai.plmn) + (where.cell_id >> 8 << 4).to_bytes(4)


BEARER_ADDRESS = bytes((192, 0, 2, 1))
_TUNNEL = BEARER_ADDRESS + (1).to_bytes(4)  # with its TEID
_IPV4_TUNNEL = b"\x0f\x80" + _TUNNEL
_QOS = b"\x00\x09\x3c"  # QCI 9, ARP 15
_AMBR = _ie(66, _REJECT, bytes.fromhex("1805f5e100 6002faf080"))
_SECURITY_CAPABILITIES = bytes.fromhex("1c000e0000")
_SECURITY_CONTEXT = _ie(40, _REJECT, b"\x08" + bytes(32))
_INTRA_LTE = _ie(1, _REJECT, b"\0")


def _bearer_endpoints(item_id: int, criticality: int, bearers: Sequence[int], teid: int) -> bytes:
    """The bearers take TEIDs from `teid` up."""
    return _list(item_id, criticality, (bytes((ebi << 1, 31)) + BEARER_ADDRESS + number.to_bytes(4)
                                        for number, ebi in enumerate(bearers, teid)))


def initial_ue_message(enb_id: int, nas: bytes, where: Location, cause: str = "signalling", s_tmsi: Guti | None = None,
                       csg: int | None = None, ce_mode_b: bool = False, rerouted_to: int | None = None) -> bytes:
    cgi, tai = _location(where, _REJECT)
    return _pdu(
        _INITIATING, 12, _IGNORE, _ie(8, _REJECT, _id(enb_id)), _nas(nas), tai, cgi,
        _ie(134, _IGNORE, bytes((ESTABLISHMENT_CAUSES[cause],))),
        b"" if s_tmsi is None else _ie(96, _REJECT, (s_tmsi.mme_code << 38 | s_tmsi.m_tmsi).to_bytes(6)),
        b"" if csg is None else _ie(127, _REJECT, (csg << 5).to_bytes(4)),
        b"" if rerouted_to is None else _ie(223, _IGNORE, rerouted_to.to_bytes(2)),
        _ie(242, _IGNORE, b"\0") if ce_mode_b else b"")


def uplink_nas_transport(ids: Ids, nas: bytes, where: Location) -> bytes:
    return _pdu(_INITIATING, 13, _IGNORE, *_ids(ids), _nas(nas), *_location(where))


def downlink_nas_transport(ids: Ids, nas: bytes) -> bytes:
    return _pdu(_INITIATING, 11, _IGNORE, *_ids(ids), _nas(nas))


def nas_non_delivery_indication(ids: Ids, nas: bytes, cause: str = "radio_lost") -> bytes:
    return _pdu(_INITIATING, 16, _IGNORE, *_ids(ids), _nas(nas, _IGNORE), _cause(cause))


def reroute_nas_request(enb_id: int, initial_message: bytes, mme_group: int) -> bytes:
    return _pdu(_INITIATING, 52, _REJECT, _ie(8, _REJECT, _id(enb_id)), _ie(225, _REJECT, _open(initial_message)),
                _ie(223, _REJECT, mme_group.to_bytes(2)))


def initial_context_setup_request(ids: Ids, bearers: Sequence[int] = (5,), nas: bytes | None = None,
                                  kenb: bytes = bytes(32)) -> bytes:
    """The NAS message, if there is one, travels in the first E-RAB item."""
    items = [bytes((ebi,)) + _QOS + _IPV4_TUNNEL for ebi in bearers]
    if nas is not None:
        items[0] = bytes((0x40 | bearers[0],)) + items[0][1:] + _open(nas)
    return _pdu(_INITIATING, 9, _REJECT, *_ids(ids), _AMBR, _ie(24, _REJECT, _list(52, _REJECT, items)),
                _ie(107, _REJECT, _SECURITY_CAPABILITIES), _ie(73, _REJECT, kenb))


def initial_context_setup_response(ids: Ids, bearers: Sequence[int] = (5,), teid: int = 1) -> bytes:
    return _pdu(_SUCCESSFUL, 9, _REJECT, *_ids(ids, _IGNORE),
                _ie(51, _IGNORE, _bearer_endpoints(50, _IGNORE, bearers, teid)))


def initial_context_setup_failure(ids: Ids, cause: str = "radio_failure") -> bytes:
    return _pdu(_UNSUCCESSFUL, 9, _REJECT, *_ids(ids, _IGNORE), _cause(cause))


def erab_setup_request(ids: Ids, ebi: int, nas: bytes) -> bytes:
    item = bytes((ebi << 1,)) + _QOS + _IPV4_TUNNEL + _open(nas)
    return _pdu(_INITIATING, 5, _REJECT, *_ids(ids), _ie(16, _REJECT, _list(17, _REJECT, [item])))


def erab_setup_response(ids: Ids, bearers: Sequence[int], teid: int = 1) -> bytes:
    return _pdu(_SUCCESSFUL, 5, _REJECT, *_ids(ids, _IGNORE),
                _ie(28, _IGNORE, _bearer_endpoints(39, _IGNORE, bearers, teid)))


def erab_setup_refusal(ids: Ids, ebi: int, cause: str) -> bytes:
    """An E-RAB item has three leading bits, the id, and the cause with no padding before it."""
    item = (ebi << 17 | int.from_bytes(CAUSES[cause].ljust(2, b"\0")) << 1).to_bytes(3)
    return _pdu(_SUCCESSFUL, 5, _REJECT, *_ids(ids, _IGNORE), _ie(29, _IGNORE, _list(35, _IGNORE, [item])))


def error_indication(ids: Ids, cause: str) -> bytes:
    return _pdu(_INITIATING, 15, _IGNORE, *_ids(ids, _IGNORE), _cause(cause))


def release_request(ids: Ids, cause: str = "inactivity") -> bytes:
    return _pdu(_INITIATING, 18, _IGNORE, *_ids(ids), _cause(cause))


def release_command(ids: Ids, cause: str = "normal", mme_id_only: bool = False) -> bytes:
    ue = _id(ids.mme, 0x40, 4) if mme_id_only else _id_pair(ids)
    return _pdu(_INITIATING, 23, _REJECT, _ie(99, _REJECT, ue), _cause(cause))


def release_complete(ids: Ids) -> bytes:
    return _pdu(_SUCCESSFUL, 23, _REJECT, *_ids(ids, _IGNORE))


def paging(identity: Guti | str, tais: Sequence[Tai], cs: bool = False, index: int = 0) -> bytes:
    """Page by the S-TMSI of a GUTI, or by an IMSI. The index is the IMSI modulo 1024."""
    if isinstance(identity, Guti):
        paging_id = (identity.mme_code << 36 | identity.m_tmsi).to_bytes(6)
    else:
        digits = tbcd(identity)
        paging_id = bytes((0x40 | len(digits) - 3 << 3,)) + digits
    return _pdu(_INITIATING, 10, _IGNORE, _ie(80, _IGNORE, (index << 6).to_bytes(2)), _ie(43, _IGNORE, paging_id),
                _ie(109, _IGNORE, bytes((cs << 7,))),
                _ie(46, _IGNORE, _list(47, _IGNORE, (b"\0" + tai.octets() for tai in tais))))


def s1_setup_request(where: Location, nb_iot_by_tai: dict[Tai, bool]) -> bytes:
    areas = bytes((len(nb_iot_by_tai) - 1,))
    for tai, nb_iot in nb_iot_by_tai.items():
        areas += (nb_iot << 22 | tai.tac << 6).to_bytes(3) + plmn_octets(tai.plmn)
        if nb_iot:
            areas += bytes(2) + _ie(232, _REJECT, b"\0")  # an extension container that holds RAT Type
    return _pdu(_INITIATING, 17, _REJECT, _ie(59, _REJECT, _global_enb_id(where)), _ie(64, _REJECT, areas),
                _ie(137, _IGNORE, b"\x40"))


def s1_setup_response(plmn: str, mme_group: int, mme_code: int) -> bytes:
    gummeis = bytes(2) + plmn_octets(plmn) + mme_group.to_bytes(4) + mme_code.to_bytes(2)
    return _pdu(_SUCCESSFUL, 17, _REJECT, _ie(105, _REJECT, gummeis), _ie(87, _IGNORE, b"\xff"))


def reset(connections: Sequence[Ids] = (), cause: str = "om_intervention") -> bytes:
    """Reset the given connections or, with none, the whole interface."""
    scope = b"\x40" + _list(91, _REJECT, (_id_pair(ids, 0x60) for ids in connections)) if connections else b"\0"
    return _pdu(_INITIATING, 14, _REJECT, _cause(cause), _ie(92, _REJECT, scope))


def reset_acknowledge() -> bytes:
    return _pdu(_SUCCESSFUL, 14, _REJECT)


def path_switch_request(ids: Ids, where: Location, bearers: Sequence[int] = (5,), teid: int = 1) -> bytes:
    """`ids` holds the MME's id from before the handover and the new eNodeB's id."""
    return _pdu(_INITIATING, 3, _REJECT, _ie(8, _REJECT, _id(ids.enb)),
                _ie(22, _REJECT, _bearer_endpoints(23, _REJECT, bearers, teid)), _ie(88, _REJECT, _id(ids.mme)),
                *_location(where), _ie(107, _IGNORE, _SECURITY_CAPABILITIES))


def path_switch_acknowledge(ids: Ids) -> bytes:
    return _pdu(_SUCCESSFUL, 3, _REJECT, *_ids(ids, _IGNORE), _SECURITY_CONTEXT)


def source_container(source: Location, target: Location, ids: Ids) -> bytes:
    """The container that the MME passes on unchanged. The time in the source cell makes it differ between UEs."""
    history = _cgi(source) + (ids.enb % 4096).to_bytes(3)
    return b"\0" + _open(bytes(2)) + _cgi(target) + history


def _source_to_target(source: Location, target: Location, ids: Ids) -> bytes:
    return _ie(104, _REJECT, _open(source_container(source, target, ids)))


def _target_to_source(rrc_command: bytes) -> bytes:
    return _ie(123, _REJECT, _open(b"\0" + _open(rrc_command)))


def handover_required(ids: Ids, source: Location, target: Location) -> bytes:
    target_id = _global_enb_id(target) + target.tai.octets()
    return _pdu(_INITIATING, 0, _REJECT, *_ids(ids), _INTRA_LTE, _cause("handover_desirable"),
                _ie(4, _REJECT, target_id), _source_to_target(source, target, ids))


def handover_request(mme_id: int, source_ids: Ids, source: Location, target: Location,
                     bearers: Sequence[int] = (5,), from_5gs: bool = False) -> bytes:
    items = (bytes((ebi << 1, 31)) + _TUNNEL + _QOS for ebi in bearers)
    kind = _ie(1, _REJECT, b"\x81") if from_5gs else _INTRA_LTE
    return _pdu(_INITIATING, 1, _REJECT, _ie(0, _REJECT, _id(mme_id)), kind, _cause("handover_desirable"), _AMBR,
                _ie(53, _REJECT, _list(27, _REJECT, items)), _source_to_target(source, target, source_ids),
                _ie(107, _REJECT, _SECURITY_CAPABILITIES), _SECURITY_CONTEXT)


def handover_request_acknowledge(ids: Ids, rrc_command: bytes, bearers: Sequence[int] = (5,)) -> bytes:
    items = ((ebi << 13 | 31 << 4).to_bytes(3) + _TUNNEL for ebi in bearers)
    return _pdu(_SUCCESSFUL, 1, _REJECT, *_ids(ids, _IGNORE), _ie(18, _IGNORE, _list(20, _IGNORE, items)),
                _target_to_source(rrc_command))


def handover_command(ids: Ids, rrc_command: bytes) -> bytes:
    return _pdu(_SUCCESSFUL, 0, _REJECT, *_ids(ids), _INTRA_LTE, _target_to_source(rrc_command))


def handover_notify(ids: Ids, where: Location) -> bytes:
    return _pdu(_INITIATING, 2, _IGNORE, *_ids(ids), *_location(where))
