"""The nodes of a story's network, and what they hold about each UE."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from .options import choose
from .wire.diameter import Session

APN = "internet"

# A node is a kind and a number, such as mme2. Its address ends in the sum of that number and this one.
_FIRST_HOSTS = {"mme": 0, "sgsn": 20, "amf": 30, "sgw": 40, "pgw": 50, "hss": 60, "msc": 70, "bss": 80, "rnc": 90,
                "enb": 100, "gnb": 200}


def kind(node: str) -> str:
    return node.rstrip("0123456789")


def host(node: str) -> int:
    if not re.fullmatch(r"[a-z]+\d+", node):
        raise ValueError(f"'{node}' is not a node such as mme2")
    return choose(kind(node), _FIRST_HOSTS) + int(node.removeprefix(kind(node)))


class Network:
    """Each node counts from 1, so a TEID or sequence number means nothing without its node."""

    def __init__(self, slot: int) -> None:
        self._slot = slot
        self._counters: dict[tuple[str, str], count[int]] = defaultdict(lambda: count(1))

    def address(self, node: str) -> bytes:
        return b"\x0a" + self._slot.to_bytes(2) + bytes((host(node),))

    def draw(self, node: str, what: str) -> int:
        return next(self._counters[node, what])


class Transaction(NamedTuple):
    """A request, as its answer needs to know it."""

    source: str
    destination: str
    sequence: int = 0
    session: Session | None = None


@dataclass
class Subscriber:
    """One UE in the core."""

    old_node: str = "mme1"  # the MME, SGSN or AMF that its context was last asked of
    sgw: str = "sgw1"
    old_sgw: str = "sgw1"
    session_owner: str = "mme1"  # the MME or SGSN that the Serving GW knows
    vectors_asked: int = 1
    vlr_tmsi: int | None = None  # given on SGs, and not yet passed on to the UE
    teids: dict[tuple[str, str], int] = field(default_factory=dict)  # by node and tunnel
    requests: dict[str, Transaction] = field(default_factory=dict)  # the last of each kind

    def request(self, name: str) -> Transaction:
        if name not in self.requests:
            raise ValueError("this answers no request; to leave a request out, mark it 'lost'")
        return self.requests[name]


@dataclass
class GprsLink:
    """A UE's logical link on Gb, or its signalling connection on Iu."""

    tlli: int = 0
    references: tuple[int, int] | None = None  # the SCCP local references of the RNC and the SGSN
