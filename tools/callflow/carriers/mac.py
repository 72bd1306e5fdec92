"""The air interface as an eNodeB or a sniffer captures it: MAC-LTE, RLC AM and PDCP, many UEs told apart by RNTI."""

import struct
from collections import Counter
from collections.abc import Iterator

from .. import events
from ..events import Moment
from ..wire import rrc
from . import radio
from .base import Recorder

_FDD = 1
_P_RNTI, _C_RNTI, _SI_RNTI = 1, 3, 4  # the types of RNTI in Wireshark's framing
_COMMON_CHANNELS = {rrc.Channel.PCCH: (_P_RNTI, 0xFFFE), rrc.Channel.BCCH: (_SI_RNTI, 0xFFFF)}
_CCCH, _SRB1, _SRB1_BIS = 0, 1, 3  # logical channel ids (TS 36.321 6.2.1)


def _framed(pdu: rrc.Pdu, rnti_type: int, rnti: int, time: int, mac_pdu: bytes) -> bytes:
    """The header for mac-lte-framed: tagged RNTI, UE id, frame and subframe, CRC status and NB-IoT mode."""
    frame, subframe = divmod(time // 1000 % 10240, 10)
    return struct.pack(">BBB BH BH BH BB BB B", _FDD, not pdu.channel.uplink, rnti_type, 0x02, rnti, 0x03, 0,
                       0x04, frame << 4 | subframe, 0x07, 1, 0x0F, pdu.nb_iot, 0x01) + mac_pdu


class Mac(Recorder):
    """Signalling is not ciphered at PDCP, as with EEA0 in a lab."""

    def __init__(self, slot: int, retransmitting: bool = False) -> None:
        super().__init__(slot)
        self._retransmitting = retransmitting
        self._rntis: dict[str, int] = {}
        self._sequence: Counter[tuple[int, bool]] = Counter()

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        for moment in moments:
            event = moment.event
            if isinstance(event, events.Nas):
                self._rntis[moment.ue.name] = event.connection.rnti
            for pdu in radio.pdus(moment):
                yield from self._frames(moment, pdu)
                if isinstance(event, events.Handover):
                    self._rntis[moment.ue.name] = event.target.rnti

    def _frames(self, moment: Moment, pdu: rrc.Pdu) -> Iterator[bytes]:
        if pdu.channel in _COMMON_CHANNELS:
            yield _framed(pdu, *_COMMON_CHANNELS[pdu.channel], moment.time, pdu.data)
            return
        rnti = self._rntis[moment.ue.name]
        if pdu.channel in (rrc.Channel.UL_CCCH, rrc.Channel.DL_CCCH):
            self._sequence[rnti, pdu.channel.uplink] = 0
            yield _framed(pdu, _C_RNTI, rnti, moment.time, bytes((_CCCH,)) + pdu.data)
            return
        number = self._sequence[rnti, pdu.channel.uplink]
        self._sequence[rnti, pdu.channel.uplink] += 1
        pdcp = pdu.data if pdu.nb_iot else bytes((number % 32,)) + pdu.data + bytes(4)  # TS 36.323 6.2.2
        rlc = (0xA000 | number % 1024).to_bytes(2) + pdcp  # an AMD PDU that polls (TS 36.322 6.2.1.4)
        capturing = moment.capturing
        for _ in range(1 + (self._retransmitting or capturing.retransmitted or capturing.twice)):
            yield _framed(pdu, _C_RNTI, rnti, moment.time, bytes((_SRB1_BIS if pdu.nb_iot else _SRB1,)) + rlc)
