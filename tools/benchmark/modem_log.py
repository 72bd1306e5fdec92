"""Generates a modem's log with all logging on: nearly all of it is radio records and debug text, which we pass over."""

import random
from collections.abc import Iterator
from pathlib import Path

from callflow import script
from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import diag, pcap

_RADIO_CODES = (0xB087, 0xB097, 0xB114, 0xB126, 0xB130, 0xB139, 0xB14E, 0xB16B, 0xB173)
# With each record of signalling come so many of these, and one of the signal's strength.
_RADIO_RECORDS = 20
_TEXT_RECORDS = 25

# Each lap takes about a megabyte. It has a reject, a request during T3346, and the paging of others.
_ATTACH = "attach\n"
_LAP = """
+1m     @B tau_request
        tau_reject cause=22 t3346=2m
        release
+1m     tau_request
        tau_accept guti=new tais=B
        tau_complete
        release
+1m     @A tau_request
        tau_accept tais=A
        release
""" + "+1s background\n" * 60


def _others(time: int, chance: random.Random) -> Iterator[bytes]:
    for _ in range(_RADIO_RECORDS):
        # Such records are sparse: about half of their octets are zeros.
        body = (chance.randbytes(12) + bytes(12)) * chance.randrange(2, 40)
        yield diag.packet(diag.record(chance.choice(_RADIO_CODES), body, time), 1)
    for _ in range(_TEXT_RECORDS):
        yield b"\x92\0\2\0" + chance.randbytes(28)
    yield diag.packet(diag.record(diag.IDLE_MEASUREMENT, diag.signal(-95, -11, 1300, 1)[12:], time), 1)


def write(path: Path, megabytes: int) -> None:
    """It has one violation for each megabyte."""
    chance = random.Random(megabytes)
    capture = Capture(CARRIERS["qmdl"], [play(script.parse(_ATTACH + _LAP * megabytes)[0])])
    with path.open("wb") as out:
        for packet in capture.packets:
            diag.write_qmdl(out, pcap.ETHERNET, [packet])
            out.writelines(map(diag.frame, _others(packet.time, chance)))
    path.chmod(0o644)
