"""A story in the making: its dice, its clock, its map and the events so far."""

import math
from collections.abc import Sequence
from enum import Enum
from random import Random
from typing import TypeVar

from .events import Cell, Event, Step, Tai

T = TypeVar("T")

FIRST_PLMN, PARTNER_PLMN, OTHER_PLMN, DISTANT_PLMN = "001-01", "001-02", "001-03", "999-09"

# TAC 1 is in every PLMN on purpose. MME 1 serves two PLMNs, which some stories make equivalent.
CELLS = (
    Cell(1, Tai(FIRST_PLMN, 1), 1),
    Cell(2, Tai(FIRST_PLMN, 1), 1),
    Cell(3, Tai(FIRST_PLMN, 2), 1),
    Cell(4, Tai(FIRST_PLMN, 3), 1),
    Cell(5, Tai(FIRST_PLMN, 3), 1, csg=True),
    Cell(6, Tai(FIRST_PLMN, 7), 2),
    Cell(7, Tai(PARTNER_PLMN, 1), 1),
    Cell(8, Tai(PARTNER_PLMN, 5), 2),
    Cell(9, Tai(OTHER_PLMN, 1), 3),
    Cell(10, Tai(OTHER_PLMN, 6), 3),
)


class Liberty(Enum):
    """What may happen to a conforming UE, and is easy to take for a fault because a capture shows it badly."""

    POWER_CYCLE = "power-cycle"
    SIM_SWAP = "sim-swap"
    MANUAL_SELECTION = "manual-selection"
    UNSEEN_CELL = "unseen-cell"
    OTHER_RAT = "other-rat"
    RADIO_LOSS = "radio-loss"
    SILENT_LOSS = "silent-loss"
    DEAFNESS = "deafness"
    LATE_ANSWER = "late-answer"
    BAD_MAC = "bad-mac"
    DISCARDED_ANSWER = "discarded-answer"
    STRAY_MESSAGE = "stray-message"
    AUTHENTICATION_FAILURE = "authentication-failure"
    REFUSED_SECURITY_MODE = "refused-security-mode"
    ISR = "isr"
    RELEASE_8 = "release-8"
    SECOND_SIM = "second-sim"
    ACCESS_FAILURE = "access-failure"
    EXTENDED_WAIT = "extended-wait"
    FASTER_RECOVERY = "faster-recovery"
    CALL_WHILE_WAITING = "call-while-waiting"
    OTHER_APN = "other-apn"
    LIST_WIPE = "list-wipe"
    T3245 = "t3245"
    HOME_NEVER_FORBIDDEN = "home-never-forbidden"
    NB_IOT_HIGH_PRIORITY = "nb-iot-high-priority"


# What a tester rules out by setting emm_tau.strict. A cell of another RAT is an unseen cell.
RULED_OUT_BY_STRICT = frozenset({
    Liberty.POWER_CYCLE, Liberty.SIM_SWAP, Liberty.MANUAL_SELECTION, Liberty.UNSEEN_CELL, Liberty.OTHER_RAT,
    Liberty.ISR, Liberty.LIST_WIPE, Liberty.T3245, Liberty.DEAFNESS, Liberty.BAD_MAC})


class Story:
    def __init__(self, seed: int, without: frozenset[Liberty]) -> None:
        self.seed = seed
        self.without = without
        self.dice = Random(seed)
        self.now = 0.0
        self.events: list[Event] = []
        self.connections = 0
        self.identities = 0
        self.cells = self._tap_cells()

    def _tap_cells(self) -> tuple[Cell, ...]:
        if not self.may(Liberty.UNSEEN_CELL, 0.4):
            return CELLS
        unseen_mme = self.pick((None, 2, 3))
        return tuple(cell._replace(tapped=cell.mme != unseen_mme and self.chance(0.75)) for cell in CELLS)

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def may(self, liberty: Liberty, probability: float = 1.0) -> bool:
        return liberty not in self.without and self.chance(probability)

    def pick(self, choices: Sequence[T]) -> T:
        return self.dice.choice(choices)

    def between(self, low: float, high: float) -> float:
        """A value in the range, and often its lower end, where a checker is most likely to be wrong."""
        return low if self.chance(0.3) else self.dice.uniform(low, high)

    def some_time(self, low: float, high: float) -> float:
        """A duration in the range, each order of magnitude as likely as the next."""
        return math.exp(self.dice.uniform(math.log(low), math.log(high)))

    def new_number(self) -> int:
        """A 30-bit number for an identity. No story with a seed nearby has the same."""
        self.identities += 1
        return self.seed % (1 << 22) << 8 | self.identities % 256

    def record(self, event: Event) -> Event:
        """Add an event, and let the time pass that it takes."""
        self.events.append(event)
        self.now += 0.02 + 0.06 * self.dice.random()
        return event

    def remark(self, cell: Cell, text: str) -> None:
        self.events.append(Event(self.now, Step.REMARK, cell, remark=text))
