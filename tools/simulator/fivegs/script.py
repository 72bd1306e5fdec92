"""A story that is written down as the lines of a scenario, on a map with NR and LTE cells."""

from collections.abc import Iterator, Mapping
from enum import StrEnum

from callflow.carriers.base import View

from ..events import DEACTIVATED, Cell, Event, Step, Tai
from ..story import FIRST_PLMN, OTHER_PLMN, PARTNER_PLMN, Liberty, Story

# A scenario's options. True is a flag, and what is None or False is left out.
Options = Mapping[str, str | int | None]

_LINE_TIME = 0.15  # callflow takes 50 ms for each message of a line.
_HANDOVER_TIME = 0.35


class System(StrEnum):
    """Valued as a scenario declares a cell of it."""

    EPS = "mme"
    FIVE_G = "rat=nr amf"


# Both systems use the same TACs on purpose: a ban in one says nothing about the other.
LTE_CELLS = (
    Cell(1, Tai(FIRST_PLMN, 1), 1),
    Cell(2, Tai(FIRST_PLMN, 2), 1),
    Cell(3, Tai(PARTNER_PLMN, 1), 1),
    Cell(4, Tai(OTHER_PLMN, 1), 3),
)
NR_CELLS = (
    Cell(11, Tai(FIRST_PLMN, 1), 1),
    Cell(12, Tai(FIRST_PLMN, 1), 1),
    Cell(13, Tai(FIRST_PLMN, 2), 1),
    Cell(14, Tai(FIRST_PLMN, 0x50001), 2),
    Cell(15, Tai(PARTNER_PLMN, 1), 1),
    Cell(16, Tai(OTHER_PLMN, 1), 3),
)


def system_of(cell: Cell) -> System:
    return System.FIVE_G if cell.number >= NR_CELLS[0].number else System.EPS


def name_of(cell: Cell) -> str:
    return f"{'N' if system_of(cell) is System.FIVE_G else 'L'}{cell.number}"


def timer(seconds: int | None) -> str | None:
    return None if seconds is None else "off" if seconds == DEACTIVATED else f"{seconds}s"


def _words(options: Options) -> Iterator[str]:
    for key, value in options.items():
        if value is not None and value is not False:
            yield key if value is True else f"{key}={value}"


class Script(Story):
    def _tap_cells(self) -> tuple[Cell, ...]:
        """A tap may miss some cells, or all of one system."""
        cells = NR_CELLS + LTE_CELLS
        if not self.may(Liberty.UNSEEN_CELL, 0.4):
            return cells
        unseen = self.pick((None, None, System.EPS, System.EPS, System.FIVE_G))
        return tuple(cell._replace(tapped=system_of(cell) is not unseen and self.chance(0.8)) for cell in cells)

    def line(self, cell: Cell, verb: str, options: Options, unheard: bool = False) -> Event:
        """Add a line. What is `unheard` shows on the network's side only."""
        event = Event(self.now, Step.SCRIPT, cell, lost=unheard, remark=" ".join((verb, *_words(options))))
        self.events.append(event)
        self.now += _HANDOVER_TIME if verb == "eps_fallback" else _LINE_TIME
        return event

    def new_guti(self) -> str:
        self.identities += 1
        return f"g{self.identities}"

    def declarations(self, ue: Options) -> Iterator[str]:
        visited = {event.cell for event in self.events}
        for cell in self.cells:
            if cell in visited:
                yield (f"cell {name_of(cell)} {system_of(cell).value}={cell.mme} plmn={cell.tai.plmn} "
                       f"tac={cell.tai.tac} enb={cell.number}")
        yield " ".join(("ue ue1", *_words(ue)))


def text(event: Event, view: View) -> str:
    """The event as a line of a scenario, for a capture with this view."""
    if event.step is not Step.SCRIPT:
        return f"# {event.remark}"
    hidden = not event.cell.tapped if view is View.S1AP else event.lost
    return f"{event.time:.3f}s @{name_of(event.cell)} {event.remark}" + " lost" * hidden
