"""One record of each kind that a modem logs, for the tests of the reader and as seeds of its fuzzer."""

import io
import struct

from callflow import script
from callflow.capture import START, Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import diag, nas, rrc
from callflow.wire.identity import Guti, Tai, tbcd

GUTI = Guti("310-260", 0x8001, 0x7D, 0xC07E7D01)  # with both octets that a frame must escape
PAGING = rrc.Lte().paging(GUTI)
TAU_COMPLETE = nas.encode("tau_complete")
DEBUG_TEXT = b"\x79" + bytes(19) + b"idle\0"
ENCRYPTED = b"\x9e" + bytes(19) + struct.pack("<HH", 12, 0xB173) + bytes(8)

# An EMM timer starts, with a full time stamp; then come an event with a short one, and one with a counted payload.
_EVENTS = (struct.pack("<H", 1631 | 1 << 13) + diag.record(0, b"", START)[4:] + b"\x46" +
           struct.pack("<HH", 1608 | 1 << 15, 7) + struct.pack("<HHB", 2000 | 3 << 13 | 1 << 15, 8, 6) + b"secret")
EVENT_REPORT = b"\x60" + struct.pack("<H", len(_EVENTS)) + _EVENTS


def at(record: bytes, time: int) -> bytes:
    return diag.record(int.from_bytes(record[2:4], "little"), record[12:], time)


# Each with the last protocol that Wireshark finds in it, or else with our number for its kind.
_KINDS = [
    (diag.serving_cell(Tai("310-260", 33793), 0x1234567, 66786, 301), "2"),
    (diag.emm_state(3, 2, "310-260", GUTI), "3"),
    (diag.signal(-101.5, -12, 66786, 301), "5"),
    (diag.usim(tbcd("9001010000000001")), "6"),
    (diag.lte_rrc(PAGING, 66786, 301), "lte_rrc"),
    (diag.lte_rrc(rrc.NbIot().paging(GUTI), 2391, 192), "lte_rrc"),
    (diag.nas(True, TAU_COMPLETE), "nas-eps"),
    (diag.nas(True, bytes.fromhex("170102030405") + TAU_COMPLETE, protected=True), "nas-eps"),
    (diag.nas(False, bytes.fromhex("0201d9"), is_esm=True), "nas-eps"),  # ESM Information Request
    (diag.umts_nas(True, bytes.fromhex("080a")), "gsm_a.dtap"),  # Routing Area Update Complete
    (diag.umts_rrc(True, rrc.umts_direct_transfer(True, False, bytes.fromhex("080a"))), "gsm_a.dtap"),
    (diag.record(0x512F, bytes.fromhex("800d03060d00")), "gsm_a.dtap"),  # Channel Release
    (diag.nas_5gs(True, bytes.fromhex("7e0043")), "nas-5gs"),  # Registration Complete
    (diag.nr_rrc(rrc.Channel.UL_DCCH, bytes.fromhex("0800"), 504990, 283), "nr-rrc"),  # RRCReconfigurationComplete
    (diag.record(0xB80C, struct.pack("<IBH3s12xB3s", 1, 3, 0, bytes.fromhex("00f110"), 0, b"\1\2\3")), "4"),
]
RECORDS = [at(record, START + 1001 * index) for index, (record, _) in enumerate(_KINDS)]
EXPECTED = [name for _, name in _KINDS]


def qmdl(records: list[bytes], sim: int | None = None) -> bytes:
    return b"".join(diag.frame(diag.packet(record, sim)) for record in records)


def segments(pdu: rrc.Pdu) -> list[bytes]:
    parts = zip((1, 2, 7), (pdu.data[:2], pdu.data[2:4], pdu.data[4:]))
    return [diag.lte_rrc(pdu._replace(data=part), 1300, 1, number) for number, part in parts]


def gsmtap3(kind: int, subtype: int, message: bytes) -> bytes:
    """As SCAT writes it: the header's length is rounded up, and nothing is padded."""
    metadata = struct.pack(">HHI HHH HHH H", 2, 4, 66786, 5, 2, 301, 9, 2, 0, 0xFFFE)  # EARFCN, PCI, subframe, end
    return struct.pack(">BxHHH", 3, -(-(8 + len(metadata)) // 4), kind, subtype) + metadata + message


def _story() -> bytes:
    story = script.parse("""attach
        modem_state
        modem_signal
        @B tau_request
        tau_reject cause=12
        modem_state state=deregistered.limited_service
        modem_usim
        attach_request""")[0]
    diag.write_qmdl(out := io.BytesIO(), 0, Capture(CARRIERS["qmdl-nas"], [play(story)]).packets)
    return out.getvalue()


def fuzzing_seeds() -> list[bytes]:
    others = b"".join(map(diag.frame, (DEBUG_TEXT, ENCRYPTED, EVENT_REPORT)))
    return [_story(), qmdl(RECORDS, sim=2), b"".join(RECORDS), others + qmdl(segments(PAGING)),
            b"".join(segments(PAGING)),
            b"".join(map(diag.packet, RECORDS)), gsmtap3(0x0403, 7, PAGING.data), *RECORDS,
            diag.record(0xB193, b"\x01\x01\0\0\x19\x24" + bytes(range(2, 140))),
            struct.pack(">HH", 0, 12) + b"emm-tau:\x01\x01\x02\0"]
