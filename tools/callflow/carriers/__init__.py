"""The forms in which a story can be captured."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import partial

from ..wire import diag, pcap
from . import mac, qmdl, s1, ue_log
from .base import Carrier, View, user_dlt
from .s1 import Wiring
from .ue_log import Logger


def _s1(name: str, wiring: Wiring) -> Carrier:
    return Carrier(name, View.S1AP, partial(s1.Sctp, wiring=wiring))


def _gsmtap(name: str, view: View, logger: Logger) -> Carrier:
    link_type = pcap.ETHERNET if logger.ethernet else pcap.RAW_IPV4
    return Carrier(name, view, partial(ue_log.Gsmtap, logger=logger), link_type)


def _qmdl(name: str, view: View, with_rrc: bool) -> Carrier:
    logger = Logger(rrc=with_rrc, plain_nas=True, whole_nas=True)
    return Carrier(name, view, partial(qmdl.Qmdl, logger=logger), write=diag.write_qmdl)


CARRIERS = {carrier.name: carrier for carrier in (
    _s1("s1ap", Wiring()),
    _s1("s1ap-ipv6", Wiring(ipv6=True)),
    _s1("s1ap-vlan", Wiring(vlan=100)),
    _s1("s1ap-multihomed", Wiring(multi_homed=True)),
    _s1("s1ap-fragmented", Wiring(fragmented=True)),
    _s1("s1ap-one-address", Wiring(one_address=True)),
    _s1("s1ap-retransmitted", Wiring(retransmitting=True)),
    _s1("s1ap-two-taps", Wiring(two_taps=True)),
    user_dlt("s1ap-bare", View.S1AP, s1.Bare, 150, "s1ap"),
    Carrier("s1ap-exported", View.S1AP, partial(s1.Bare, exported=True), pcap.EXPORTED_PDU, has_addresses=False),
    _gsmtap("rrc", View.RRC, Logger(rrc=True, plain_nas=True)),
    _gsmtap("rrc-qcsuper", View.RRC, Logger(rrc=True, ethernet=False, arfcn=0)),
    _gsmtap("rrc-qcsuper-nas", View.RRC, Logger(rrc=True, plain_nas=True, blanks_service_request=True, ethernet=False)),
    _gsmtap("rrc-scat", View.RRC, Logger(rrc=True, plain_nas=True, whole_nas=True, flags_rrc_uplink=False,
                                         flags_nas_uplink=False)),
    _gsmtap("rrc-rayhunter", View.RRC, Logger(rrc=True, plain_nas=True, flags_rrc_uplink=False, nas_padding=6,
                                              ethernet=False)),
    Carrier("rrc-exported", View.RRC, partial(ue_log.Exported, logger=Logger(rrc=True, plain_nas=True)),
            pcap.EXPORTED_PDU, has_addresses=False),
    user_dlt("rrc-mac", View.RRC, mac.Mac, 147, "mac-lte-framed"),
    user_dlt("rrc-mac-retransmitted", View.RRC, partial(mac.Mac, retransmitting=True), 147, "mac-lte-framed"),
    _gsmtap("nas", View.NAS, Logger(whole_nas=True)),
    _gsmtap("nas-deciphered", View.NAS, Logger(whole_nas=True, deciphers=True)),
    user_dlt("nas-bare", View.NAS, partial(ue_log.BareNas, logger=Logger(whole_nas=True)), 148, "nas-eps"),
    _gsmtap("nas-stripped", View.NAS_STRIPPED, Logger(plain_nas=True)),
    _qmdl("qmdl", View.RRC, with_rrc=True),
    _qmdl("qmdl-nas", View.NAS, with_rrc=False),
)}


def select(patterns: Iterable[str]) -> list[Carrier]:
    """The carriers that names or patterns such as s1ap* stand for, in that order."""
    names = []
    for pattern in patterns:
        matches = [name for name in CARRIERS if fnmatchcase(name, pattern)]
        if not matches:
            raise ValueError(f"'{pattern}' is not one of the carriers {', '.join(CARRIERS)}")
        names += matches
    return [CARRIERS[name] for name in dict.fromkeys(names)]
