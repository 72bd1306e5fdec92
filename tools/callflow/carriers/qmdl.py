"""A Qualcomm modem's own log. Each UE is a SIM of its own, and logs its serving cell."""

from collections.abc import Iterator

from .. import events
from ..events import LogRecord, Moment
from ..wire import diag, net, nr_rrc, rrc
from ..world import Cell
from .base import Recorder
from .ue_log import Logger, NasRecord, Record

EARFCN = 1300
NR_ARFCN = 632628
_UES_IN_SLOT = 64
_ESM = 2  # a protocol discriminator


def pci(cell: Cell) -> int:
    return cell.cell_id & 0xFF


def _log_record(record: Record, cell: Cell) -> bytes | None:
    if isinstance(record, rrc.Pdu):
        return diag.lte_rrc(record, EARFCN, pci(cell))
    if isinstance(record, nr_rrc.Pdu):
        return diag.nr_rrc(record.channel, record.data, NR_ARFCN, pci(cell))
    if isinstance(record, NasRecord) and not record.data:
        return None
    if isinstance(record, NasRecord) and record.is_5gs:
        return diag.nas_5gs(record.uplink, record.data, record.has_header)
    if isinstance(record, NasRecord):
        return diag.nas(record.uplink, record.data, record.has_header, record.data[0] & 0xF == _ESM)
    if isinstance(record, LogRecord) and record.kind == net.GSMTAP_ABIS:
        return diag.umts_nas(record.uplink, record.payload)
    if isinstance(record, LogRecord) and record.kind == net.GSMTAP_UMTS_RRC:
        return diag.umts_rrc(record.uplink, record.payload)
    return None


class Qmdl(Recorder):
    def __init__(self, slot: int, logger: Logger) -> None:
        super().__init__(slot)
        self._logger = logger
        self._serving: dict[int, Cell] = {}  # by the UE's number

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        for moment in moments:
            sim = self.slot * _UES_IN_SLOT + moment.ue.number
            for record in self._records(moment):
                yield from [diag.packet(record, sim)] * (1 + moment.capturing.twice)

    def _records(self, moment: Moment) -> Iterator[bytes]:
        event, cell = moment.event, moment.cell
        if isinstance(event, events.Nas):
            cell = event.connection.cell
        if isinstance(event, events.Nas) and event.uplink:
            yield from self._camp(moment, cell)
        if isinstance(event, events.ModemRecord):
            yield event.record
        if isinstance(event, events.Sib1):
            cell = event.cell
        if isinstance(event, events.Handover):
            cell = event.target.cell
        yield from filter(None, (_log_record(record, cell) for record in self._logger.records(moment)))
        if isinstance(event, events.Handover):
            yield from self._camp(moment, cell)

    def _camp(self, moment: Moment, cell: Cell) -> Iterator[bytes]:
        if self._serving.get(moment.ue.number) != cell and cell.rat == "eutran":
            yield diag.serving_cell(cell.tai, cell.cell_id, EARFCN, pci(cell))
        if not moment.capturing.lost:
            self._serving[moment.ue.number] = cell
