"""What a verb works with, and the register of verbs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from .events import Capturing, Event, Moment
from .options import Options, choose
from .wire.pcap import SECOND
from .world import Connection, Ue, World

DEFAULT_GAP = SECOND // 20

Verb = Callable[["Step"], None]
VERBS: dict[str, Verb] = {}
VERBS_5GS: dict[str, Verb] = {}  # in an NR cell, these come first


def verb(*names: str, table: dict[str, Verb] = VERBS) -> Callable[[Verb], Verb]:
    """Register a function as the verb of a scenario's line."""
    def register(function: Verb) -> Verb:
        table.update(dict.fromkeys(names, function))
        return function
    return register


def verb_5gs(*names: str) -> Callable[[Verb], Verb]:
    return verb(*names, table=VERBS_5GS)


@dataclass
class Step:
    """One line being played."""

    world: World
    moments: list[Moment]
    line: int
    time: int
    ue: Ue
    capturing: Capturing = Capturing()
    may_be_malformed: bool = False
    name: str = ""
    options: Options = field(default_factory=Options)
    _has_emitted: bool = False

    def run(self, name: str, options: Mapping[str, str] | None = None) -> None:
        """Play a verb. A macro calls this for each of its parts."""
        play = VERBS_5GS.get(name, VERBS.get(name)) if self.ue.cell.rat == "nr" else VERBS.get(name)
        if play is None and name in VERBS_5GS:
            raise ValueError(f"'{name}' needs a cell with rat=nr")
        if play is None:
            hint = "".join(f"; did you mean '{match}'?" for match in get_close_matches(name, VERBS, 1))
            raise ValueError(f"'{name}' is neither a verb nor a UE{hint}")
        outer = self.name, self.options
        self.name, self.options = name, Options(options)
        play(self)
        self.options.finish()
        self.name, self.options = outer

    def emit(self, event: Event) -> None:
        if self._has_emitted:
            self.time += DEFAULT_GAP
        self._has_emitted = True
        ue = self.ue
        last = ue.connection or ue.previous_connection
        mme = last.mme if last and last.cell == ue.cell else ue.cell.mme
        self.moments.append(Moment(event, self.time + self.world.clock_error, self.line, ue, ue.cell, mme,
                                   self.capturing))

    def kenb(self) -> bytes:
        """The key for a context set-up: a fresh one, or with `kenb=previous` that of the last set-up."""
        ue = self.ue
        ue.used_kenb = choose(self.options.take("kenb", "fresh"), {"fresh": ue.kenb, "previous": ue.used_kenb})
        return ue.used_kenb

    def connection(self) -> Connection:
        """The connection that the option `conn` names, or else the UE's own."""
        choice = self.options.take("conn", self.ue.name)
        connection = self.ue.previous_connection if choice == "previous" else self.world.ue(choice).connection
        if connection is None:
            raise ValueError(f"there is no connection for {self.name}; to leave a request out, mark it 'lost'")
        return connection
