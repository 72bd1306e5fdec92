"""A UE's own log: RRC and NAS records in GSMTAP, as exported PDUs, or bare."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .. import events
from ..events import LogRecord, Moment
from ..wire import net, nr_rrc, pcap, rrc
from . import ng, radio
from .base import Recorder

_CHANNELS = (rrc.Channel.DL_CCCH, rrc.Channel.DL_DCCH, rrc.Channel.UL_CCCH, rrc.Channel.UL_DCCH, rrc.Channel.BCCH,
             rrc.Channel.PCCH)
_GSMTAP_SUBTYPES = {False: dict(zip(_CHANNELS, (0, 1, 2, 3, 5, 6))),
                    True: dict(zip(_CHANNELS, (14, 15, 16, 17, 20, 21)))}  # by "is NB-IoT"
_NR_SUBTYPES = dict(zip(_CHANNELS, (3, 4, 7, 9, 2, 6)))
_BLANK_SERVICE_REQUEST = bytes.fromhex("c7000000")

# A line of the modem's text log, after the header of osmocom's log records.
_TEXT = LogRecord(net.GSMTAP_LOG, 0, False, struct.pack("8x16s8x16s32s4x", b"modem", b"", b"") + b"idle\n")


class NasRecord(NamedTuple):
    uplink: bool
    data: bytes
    has_header: bool
    is_5gs: bool = False


Record = rrc.Pdu | nr_rrc.Pdu | NasRecord | LogRecord


@dataclass(frozen=True)
class Logger:
    """What a logging tool records."""

    rrc: bool = False
    plain_nas: bool = False  # each NAS message, deciphered and without its security header
    whole_nas: bool = False  # each NAS message with its security header
    deciphers: bool = False  # the body under that header is deciphered
    flags_rrc_uplink: bool = True
    flags_nas_uplink: bool = True
    nas_padding: int = 0  # zeros after a plain uplink message, where the security header would have fitted
    blanks_service_request: bool = False  # it is logged before its eKSI, sequence number and MAC are filled in
    ethernet: bool = True
    arfcn: int = 1300  # of every RRC record; 0 is unknown

    def records(self, moment: Moment) -> list[Record]:
        """An uplink passes NAS first and RRC second; a downlink, the other way round."""
        event = moment.event
        on_air: list[Record] = list(ng.on_air(moment) if ng.is_5gs(moment) else radio.pdus(moment)) if self.rrc else []
        if isinstance(event, events.Nas) and event.uplink:
            sib1 = event.initial and self.rrc
            return [*on_air[:sib1], *self._nas(event), *on_air[sib1:]]
        if isinstance(event, events.Nas) and event.arrives:
            return [*on_air, *reversed(list(self._nas(event)))]
        if isinstance(event, events.Gprs):
            return self._gprs(event, moment.cell.rat == "utran")
        if isinstance(event, events.Background) and not self.rrc:
            return [_TEXT]
        return [event] if isinstance(event, LogRecord) else on_air

    def _gprs(self, gprs: events.Gprs, in_utran: bool) -> list[Record]:
        """Tools write 2G and 3G NAS as Abis records. One that logs only RRC does so only in 2G."""
        records: list[Record] = []
        if self.plain_nas or self.whole_nas or not in_utran:
            records.append(LogRecord(net.GSMTAP_ABIS, 0, gprs.uplink and self.flags_nas_uplink, gprs.message))
        if self.rrc and in_utran:
            records.append(LogRecord(net.GSMTAP_UMTS_RRC, gprs.uplink, gprs.uplink and self.flags_rrc_uplink,
                                     rrc.umts_direct_transfer(gprs.uplink, gprs.initial, gprs.message)))
        return records if gprs.uplink else records[::-1]

    def _nas(self, nas: events.Nas) -> Iterator[NasRecord]:
        header, is_5gs = nas.pdu[:len(nas.pdu) - len(nas.plain)], nas.connection.cell.rat == "nr"
        if self.blanks_service_request and nas.pdu[:1] == _BLANK_SERVICE_REQUEST[:1]:
            yield NasRecord(nas.uplink, _BLANK_SERVICE_REQUEST, has_header=False)
            return
        if self.plain_nas:
            yield NasRecord(nas.uplink, nas.plain + bytes(self.nas_padding * nas.uplink), False, is_5gs)
        if self.whole_nas and (header or not self.plain_nas):
            yield NasRecord(nas.uplink, header + nas.plain if self.deciphers else nas.pdu, True, is_5gs)


class Log(Recorder):
    def __init__(self, slot: int, logger: Logger) -> None:
        super().__init__(slot)
        self.logger = logger

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        for moment in moments:
            for record in self.logger.records(moment):
                if frame := self.frame(record, moment.ue.log):
                    yield from [frame] * (1 + moment.capturing.twice)

    def frame(self, record: Record, log: int) -> bytes | None:
        """The frame for a record, or None if this format has no place for it."""
        raise NotImplementedError


class Gsmtap(Log):
    def frame(self, record: Record, log: int) -> bytes:
        packet = self.address(log), self.address(254), net.UDP, self._datagram(record)
        return net.ethernet(*packet) if self.logger.ethernet else net.ip(*packet)

    def _datagram(self, record: Record) -> bytes:
        """Only version 3 of GSMTAP has types for 5G."""
        if isinstance(record, nr_rrc.Pdu):
            return net.gsmtap_v3(net.GSMTAP_V3_NR_RRC, _NR_SUBTYPES[record.channel], record.data)
        if isinstance(record, NasRecord) and record.is_5gs:
            return net.gsmtap_v3(net.GSMTAP_V3_NAS_5GS, record.has_header, record.data)
        arfcn = self.logger.arfcn if isinstance(record, rrc.Pdu) else 0
        if isinstance(record, rrc.Pdu):
            record = LogRecord(net.GSMTAP_LTE_RRC, _GSMTAP_SUBTYPES[record.nb_iot][record.channel],
                               record.channel.uplink and self.logger.flags_rrc_uplink, record.data)
        elif isinstance(record, NasRecord):
            record = LogRecord(net.GSMTAP_LTE_NAS, record.has_header, record.uplink and self.logger.flags_nas_uplink,
                               record.data)
        return net.gsmtap(record.kind, record.subtype, record.uplink, record.payload, arfcn)


class Exported(Log):
    def frame(self, record: Record, log: int) -> bytes | None:
        if isinstance(record, rrc.Pdu):
            return pcap.exported_pdu(f"lte-rrc.{record.channel.value}" + ".nb" * record.nb_iot, record.data)
        if isinstance(record, nr_rrc.Pdu):
            return pcap.exported_pdu(f"nr-rrc.{record.channel.value}", record.data)
        if isinstance(record, NasRecord) and record.is_5gs:
            return pcap.exported_pdu("nas-5gs", record.data)
        if isinstance(record, NasRecord):
            return pcap.exported_pdu("nas-eps" if record.has_header else "nas-eps_plain", record.data)
        return None


class BareNas(Log):
    def frame(self, record: Record, log: int) -> bytes | None:
        return record.data if isinstance(record, NasRecord) and not record.is_5gs else None
