"""A story as the packets of one carrier, with whatever damage its capture suffers."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from random import Random
from typing import NamedTuple

from callflow import events as seen
from callflow import world
from callflow.capture import START
from callflow.carriers.base import Carrier, View
from callflow.options import Options
from callflow.wire import pcap
from callflow.wire.s1ap import Ids

from .encode import USER_DATA, Encoder
from .events import Cell, Event, Guti, Header, Kind, Nas, Release, Step
from .story import Story
from .ue import COVERAGE_ENHANCED, Profile
from .walk import Walk

_EEA2 = 2
_EMM, _SERVICE_REQUEST = 0x07, 0xC7  # The first octet of a message (9.2, 9.3.1).
_CSG_ID = 77
_KENB_OCTETS = 32
_BETWEEN_FRAMES = pcap.SECOND // 1000
_CAPTURED = seen.Capturing()
_ASKED_BY_ENB = (Release.INACTIVITY, Release.RADIO_LOST, Release.CSFB)


class Damage(NamedTuple):
    ciphered: bool = False
    loss: float = 0.0  # The chance that a packet is missing.
    cut: float = 0.0  # The share of the packets that came before the capture began.


def random_damage(dice: Random) -> Damage:
    return Damage(dice.random() < 0.3, dice.choice((0, 0, 0.03, 0.1, 0.3)), dice.choice((0, dice.uniform(0, 0.6))))


class Frame(NamedTuple):
    packet: pcap.Packet
    event: Event


@cache
def _cell(cell: Cell, nb_iot: bool) -> world.Cell:
    return world.Cell(str(cell.number), cell.tai, cell.number << 8 | 1, cell.mme, (cell.tai.plmn,),
                      _CSG_ID if cell.csg else None, nb_iot)


@cache
def _device(ce_mode_b: bool) -> world.Ue:
    """All that a carrier asks of the UE is its log, and whether it has CE mode B."""
    home = world.World(0)
    home.add_cell("A", Options())
    home.add_ue("ue", Options())
    return replace(home.ue("ue"), ce_mode_b=ce_mode_b)


class Recording:
    """Tells a story's events again as callflow's, which its carriers know how to write."""

    def __init__(self, story: Story, profile: Profile, carrier: Carrier, damage: Damage, dice: Random) -> None:
        self.story = story
        self.profile = profile
        self.carrier = carrier
        self.damage = damage
        self.dice = dice
        self.encoder = Encoder(profile, _EEA2 if damage.ciphered else 0, dice.randrange(3))
        self.connections: dict[int, world.Connection] = {}
        self.cells: dict[int, Cell] = {}  # Where each connection is.
        self.last_downlink: dict[int, seen.Nas] = {}  # On each connection.
        self.shows_s1_setup = profile.nb_iot and dice.random() < 0.5
        self.set_up: set[Cell] = set()

    def moments(self) -> Iterator[tuple[seen.Moment, Event]]:
        device = _device(self.profile.mode is COVERAGE_ENHANCED)
        for event in self.story.events:
            happenings = list(self._retell(event))
            if self.carrier.view is View.S1AP and not event.cell.tapped:
                continue
            cell = _cell(event.cell, self.profile.nb_iot)
            when = START + round(event.time * pcap.SECOND)
            for happening in happenings:
                yield seen.Moment(happening, when, 0, device, cell, cell.mme, _CAPTURED), event

    def _retell(self, event: Event) -> Iterator[seen.Event]:
        cell = _cell(event.cell, self.profile.nb_iot)
        if self.shows_s1_setup and event.cell not in self.set_up:
            self.set_up.add(event.cell)
            yield seen.S1Setup({cell.tai: True})
        if event.step is Step.INITIAL:
            self._open(event, cell)
        if event.connection:
            yield from self._on_connection(event, self.connections[event.connection])
        elif event.step is Step.CAMP:
            yield seen.Sib1(cell)
        elif event.step is Step.PAGING and event.identity and (self.carrier.view is View.S1AP or not event.lost):
            yield seen.Paging(event.identity, event.cs_paging)

    def _open(self, event: Event, cell: world.Cell) -> None:
        assert event.establishment is not None
        s_tmsi = event.identity if isinstance(event.identity, Guti) else None
        ids = Ids(mme=1000 + event.connection, enb=event.connection)
        registered_mme = event.nas.guti if event.nas and not s_tmsi else None
        self.connections[event.connection] = world.Connection(cell, cell.mme, ids, event.establishment.value, s_tmsi,
                                                              registered_mme)
        self.cells[event.connection] = event.cell

    def _on_connection(self, event: Event, connection: world.Connection) -> Iterator[seen.Event]:
        bearers = tuple(sorted(event.bearers or ()))
        if event.step is Step.NON_DELIVERY:
            yield seen.NonDelivery(self.last_downlink[event.connection], Release.RADIO_LOST.value)
        elif event.step is Step.HANDOVER:
            yield self._handover(event, connection, bearers)
        elif event.release:
            if event.release in _ASKED_BY_ENB:
                yield seen.ReleaseRequest(connection, event.release.value)
            yield seen.ReleaseCommand(connection, event.release.value, not event.lost, event.extended_wait)
            yield seen.ReleaseComplete(connection)
        else:
            yield self._nas(event, event.nas, connection, bearers) if event.nas else seen.ContextSetup(
                connection, bearers, self.dice.randbytes(_KENB_OCTETS))
            if bearers and not event.lost:
                yield seen.ContextResponse(connection, bearers)

    def _handover(self, event: Event, source: world.Connection, bearers: tuple[int, ...]) -> seen.Handover:
        """Only an X2 handover keeps each of its messages on the S1 link of its target."""
        over_x2 = not self.cells[event.connection].tapped or self.dice.random() < 0.7
        ids = Ids(source.ids.mme + (0 if over_x2 else 100), source.ids.enb + 100)
        target = replace(source, cell=_cell(event.cell, self.profile.nb_iot), ids=ids)
        self.connections[event.connection], self.cells[event.connection] = target, event.cell
        return seen.Handover(source, target, bearers, over_x2)

    def _nas(self, event: Event, message: Nas, connection: world.Connection, bearers: tuple[int, ...]) -> seen.Nas:
        uplink = event.step in (Step.INITIAL, Step.UPLINK)
        if message.kind is Kind.SERVICE_REQUEST:
            pdu = plain = self._service_request(message)
        else:
            plain = self.encoder.encode(message, uplink)
            pdu = plain if message.plain else self._protect(message, plain)
        nas = seen.Nas(connection, uplink, pdu, plain, event.step is Step.INITIAL, bearers, arrives=not event.lost,
                       kenb=self.dice.randbytes(_KENB_OCTETS if bearers else 0))
        if not uplink:
            self.last_downlink[event.connection] = nas
        return nas

    # The plugin is given no key, so MACs and ciphertext are random octets, which cost far less than the real ones.

    def _mac(self, message: Nas) -> bytes:
        assert message.context is not None
        return bytes(4) if message.context.null else self.dice.randbytes(4)

    def _service_request(self, message: Nas) -> bytes:
        """8.2.25."""
        assert message.ksi is not None
        return bytes((_SERVICE_REQUEST, message.ksi << 5 | message.count & 0x1F)) + self._mac(message)[2:]

    def _protect(self, message: Nas, body: bytes) -> bytes:
        """8.2.23 and 4.4.5."""
        assert message.context is not None
        if self.damage.ciphered and not message.context.null:
            if message.header is Header.PARTLY_CIPHERED:
                body = body.replace(USER_DATA, self.dice.randbytes(len(USER_DATA)))
            elif message.header in (Header.CIPHERED, Header.CIPHERED_NEW_CONTEXT):
                body = self.dice.randbytes(len(body))
        return bytes((message.header.value << 4 | _EMM,)) + self._mac(message) + bytes((message.count & 0xFF,)) + body


def capture(walks: Sequence[Walk], carrier: Carrier, damage: Damage, dice: Random, slot: int) -> list[Frame]:
    """The frames of one device, with a walk for each SIM. The slot picks its addresses in a shared capture."""
    recorder = carrier.recorder(slot)
    sims = [Recording(walk.story, walk.ue.profile, carrier, damage, dice).moments() for walk in walks]
    frames, time = [], 0
    for moment, event in heapq.merge(*sims, key=lambda entry: entry[0].time):
        for data in recorder.frames([moment]):
            time = max(moment.time, time + _BETWEEN_FRAMES)
            frames.append(Frame(pcap.Packet(time, data), event))
    late_start = frames[int(len(frames) * damage.cut):]
    return [frame for frame in late_start if dice.random() >= damage.loss]
