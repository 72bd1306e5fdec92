"""What happens in a story, whichever carrier records it. A carrier writes the events that it can see."""

from dataclasses import dataclass
from typing import NamedTuple

from .wire.identity import Guti, Tai
from .world import Cell, Connection, Ue


class Event:
    pass


@dataclass
class Nas(Event):
    connection: Connection
    uplink: bool
    pdu: bytes  # as on the air
    plain: bytes  # deciphered, and without the security header
    initial: bool = False  # it opens the connection
    bearers: tuple[int, ...] = ()  # set up together with this message
    arrives: bool = True
    kenb: bytes = bytes(32)  # of the context that is set up
    in_erab_setup: bool = False  # the bearers are added to a context that exists


@dataclass
class ContextSetup(Event):
    connection: Connection
    bearers: tuple[int, ...]
    kenb: bytes = bytes(32)


@dataclass
class ContextResponse(Event):
    connection: Connection
    bearers: tuple[int, ...]
    teid: int = 1  # the eNodeB's, of the first bearer
    in_erab_setup: bool = False


class SessionNas(Nas):
    """A message that comes with the resources of a PDU session, whose id is in `bearers`."""


class SessionResponse(ContextResponse):
    pass


@dataclass
class VoiceRefused(Event):
    """The gNB refuses a voice flow, and so starts an EPS fallback."""

    connection: Connection


@dataclass
class Inactivity(Event):
    """The UE enters or leaves RRC_INACTIVE."""

    connection: Connection
    inactive: bool


@dataclass
class ContextFailure(Event):
    connection: Connection
    cause: str


@dataclass
class BearerFailure(Event):
    connection: Connection
    bearer: int  # or PDU session
    cause: str


@dataclass
class ReleaseRequest(Event):
    connection: Connection
    cause: str


@dataclass
class ReleaseCommand(Event):
    connection: Connection
    cause: str
    on_air: bool = True  # the UE gets an RRC release
    extended_wait: int | None = None
    cp_data_wait: int | None = None
    mme_id_only: bool = False


@dataclass
class ReleaseComplete(Event):
    connection: Connection


@dataclass
class Paging(Event):
    identity: Guti | str
    cs: bool


@dataclass
class NonDelivery(Event):
    message: Nas
    cause: str


@dataclass
class RrcReject(Event):
    extended_wait: int | None


@dataclass
class Handover(Event):
    source: Connection
    target: Connection
    bearers: tuple[int, ...]
    over_x2: bool
    teid: int = 1  # as in ContextResponse, over X2


@dataclass
class Reroute(Event):
    message: Nas
    target: Connection


@dataclass
class Reset(Event):
    connections: tuple[Connection, ...]  # none for the whole interface
    by_mme: bool


@dataclass
class ErrorIndication(Event):
    connection: Connection
    cause: str
    by_mme: bool


@dataclass
class Abort(Event):
    """The SCTP association under S1 ends. What follows travels on a new one."""

    by_mme: bool


@dataclass
class S1Setup(Event):
    nb_iot_by_tai: dict[Tai, bool]


@dataclass
class Sib1(Event):
    cell: Cell


@dataclass
class Background(Event):
    stranger: Guti


@dataclass
class CoreMessage(Event):
    """A message between two network nodes. They have names such as mme1: see core.py."""

    source: str
    destination: str
    port: int
    payload: bytes
    ppid: int | None = None  # SCTP with this payload protocol, or else UDP


@dataclass
class Gprs(Event):
    """A GMM message, and what carries it on Gb or Iu."""

    uplink: bool
    message: bytes
    initial: bool  # it opens the connection
    network: list[CoreMessage]


@dataclass
class LogRecord(Event):
    """Any other GSMTAP record in the UE's log."""

    kind: int
    subtype: int
    uplink: bool
    payload: bytes


@dataclass
class ModemRecord(Event):
    """A record that only a modem's own log has."""

    record: bytes


class Capturing(NamedTuple):
    """What the capture does to a line's frames."""

    lost: bool = False
    twice: bool = False
    retransmitted: bool = False
    bundled: bool = False
    snap: int | None = None


class Moment(NamedTuple):
    """An event, and when, where and to whom it happens."""

    event: Event
    time: int  # microseconds from the story's start, by the capture's clock
    line: int  # an index into the story's lines
    ue: Ue
    cell: Cell
    mme: int
    capturing: Capturing
