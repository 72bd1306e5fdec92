"""What every carrier is made of."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import BinaryIO

from ..events import Moment
from ..wire import pcap


class View(Enum):
    """How much of a story a carrier shows. Carriers with the same view must give the same findings."""

    S1AP = "s1ap"
    RRC = "rrc"
    NAS = "nas"
    NAS_STRIPPED = "nas-stripped"


class Recorder:
    """Records one story."""

    def __init__(self, slot: int) -> None:
        self.slot = slot

    def frames(self, moments: list[Moment]) -> Iterator[bytes]:
        """The frames for one moment, or for several that are bundled."""
        raise NotImplementedError

    def address(self, host: int, network: int = 10) -> bytes:
        return bytes((network,)) + self.slot.to_bytes(2) + bytes((host,))


@dataclass(frozen=True)
class Carrier:
    name: str
    view: View
    recorder: Callable[[int], Recorder]
    link_type: int = pcap.ETHERNET
    has_addresses: bool = True  # without them, stories cannot share a capture
    preferences: dict[str, str] = field(default_factory=dict, hash=False)  # what Wireshark needs to read it
    write: Callable[[BinaryIO, int, Iterable[pcap.Packet]], None] = pcap.write


def user_dlt(name: str, view: View, recorder: Callable[[int], Recorder], dlt: int, dissector: str) -> Carrier:
    row = f'"User {dlt - pcap.USER_0} (DLT={dlt})","{dissector}","0","","0",""'
    return Carrier(name, view, recorder, dlt, has_addresses=False, preferences={"uat:user_dlts": row})
