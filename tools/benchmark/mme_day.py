"""Generates what a real MME sees: bearers, S11 and S6a beside NAS. It is many small networks, one after another."""

from collections.abc import Iterator
from pathlib import Path

from callflow import script
from callflow.capture import START, Capture
from callflow.carriers import CARRIERS
from callflow.play import play
from callflow.wire import pcap

from .traffic import Trace

_UES_PER_NETWORK = 50

_STORY = """
        attach_request
        authentication_information
        secure
        update_location initial_attach
        create_session new_pdn
        attach_accept
        attach_complete
        modify_bearer
        release_access_bearers
        release
        service_request
        context_setup
        modify_bearer
        release_access_bearers
        release
        @B tau
"""


def write(path: Path, ues: int) -> Trace:
    """No UE of it breaks a rule."""
    parsed = script.parse(f"interleave {_UES_PER_NETWORK}\n{_STORY}")[0]
    count = 0

    def packets() -> Iterator[pcap.Packet]:
        nonlocal count
        delay = 0
        for slot in range(ues // _UES_PER_NETWORK):
            played = Capture(CARRIERS["s1ap"], [play(parsed, slot)]).packets
            yield from (packet._replace(time=packet.time + delay) for packet in played)
            count += len(played)
            delay += played[-1].time - START + pcap.SECOND

    with path.open("wb") as out:
        pcap.write(out, pcap.ETHERNET, packets())
    return Trace(path, count, [])
