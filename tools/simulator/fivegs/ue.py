"""The UE: what it stores in each system, what the two share, and what that lets it do (4.8, 5.1.4, 5.2, 5.3)."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from ..events import HOUR, MINUTE, Cell, Event, Tai
from ..story import DISTANT_PLMN, FIRST_PLMN, Liberty
from ..ue import Access, Update
from .script import Options, Script, System, system_of

T3510 = T3517 = 15  # T3410 and T3430 are as long.
T3511 = 10
DEFAULT_T3502 = 12 * MINUTE


class Timer(IntEnum):
    """In EPS, T3502, T3511 and T3512 stand for T3402, T3411 and T3412."""

    T3247 = auto()
    T3346 = auto()
    T3502 = auto()
    T3511 = auto()
    T3512 = auto()
    LIST_WIPE = auto()


class Keys(Enum):
    NATIVE = auto()
    MAPPED = auto()


class Banned(IntEnum):
    USIM = auto()
    PLMN = auto()
    N1_MODE = auto()
    TA = auto()


class Ban(NamedTuple):
    what: Banned
    where: object = None

    @classmethod
    def at(cls, what: Banned, cell: Cell) -> "Ban":
        """5.1.5, 5.3.13 and 5.3.13A: the USIM and the PLMNs are banned in both systems, a TA in its own."""
        return cls(what, None if what is Banned.USIM else (system_of(cell), cell.tai) if what is Banned.TA
                   else cell.tai.plmn)


@dataclass(frozen=True)
class Profile:
    """What the UE is built and configured to do, and whether its networks have N26."""

    home: str = DISTANT_PLMN
    n26: bool = True
    dual: bool = False
    conceals: bool = False
    priority: str | None = None  # The establishment cause of its access identity (4.5.6).
    strictly_periodic: bool = False


def random_profile(story: Script) -> Profile:
    n26 = story.chance(0.65)
    return Profile(story.pick((FIRST_PLMN, DISTANT_PLMN)), n26, not n26 and story.chance(0.45), story.chance(0.5),
                   story.pick(("high_priority", "mps", "mcs")) if story.chance(0.1) else None, story.chance(0.07))


@dataclass
class Registration:
    """In single-registration mode there is one for both systems (5.1.4.1), in dual-registration mode two (4.8.3)."""

    registered: bool = False
    updated: bool = False  # The update status is 5U1 or EU1.
    update: Update | None = None
    accepted_in: System | None = None
    has_session: bool = False
    eplmns: tuple[str, ...] = ()
    congested_plmn: str = ""  # Where T3346 was started.


@dataclass
class Side:
    """What the UE keeps for one system in either mode."""

    registration: Registration
    guti: str | None = None  # By its name in the scenario.
    keys: Keys | None = None
    tai_list: tuple[Tai, ...] = ()
    camped_in: Tai | None = None
    attempts: int = 0
    t3512: int = 54 * MINUTE
    t3502: int = DEFAULT_T3502
    t3502_plmns: tuple[str, ...] = ()
    timers: dict[Timer, float] = field(default_factory=dict)


class Ue:
    def __init__(self, story: Script, profile: Profile, cell: Cell) -> None:
        self.story = story
        self.profile = profile
        self.cell = cell
        common = Registration()
        self.sides = {system: Side(Registration() if profile.dual else common) for system in System}
        self.bans: dict[Ban, bool] = {}  # True marks one that a plain reject made (5.3.20.2).
        self.slice = 1
        self.drx: int | None = None  # The UE specific DRX parameter, once it has asked for one.
        self.switch_on()

    def switch_on(self) -> None:
        """Forget all that does not survive a power cycle."""
        self.bans = {ban: False for ban, plain in self.bans.items() if ban.what is Banned.PLMN and not plain}
        self.chosen_by_hand: Cell | None = None
        for side in self.sides.values():
            _deregister(side)
            side.attempts = 0
            side.timers = {timer: end for timer, end in side.timers.items() if timer is Timer.T3346}
        if self.story.may(Liberty.LIST_WIPE):
            self.start(Timer.LIST_WIPE, self.story.dice.uniform(0, 24 * HOUR))
        self.side.camped_in = self.cell.tai
        self.say("camp")

    def say(self, verb: str, options: Options | None = None, unheard: bool = False) -> Event:
        return self.story.line(self.cell, verb, options or {}, unheard)

    def remark(self, text: str) -> None:
        self.story.remark(self.cell, text)

    # What it stores

    @property
    def system(self) -> System:
        return system_of(self.cell)

    @property
    def in_5gs(self) -> bool:
        return self.system is System.FIVE_G

    @property
    def side(self) -> Side:
        return self.sides[self.system]

    @property
    def other_side(self) -> Side:
        return self.sides[System.EPS if self.in_5gs else System.FIVE_G]

    @property
    def registration(self) -> Registration:
        return self.side.registration

    @property
    def coordinated(self) -> list[Side]:
        """The sides that a procedure in this system acts on."""
        return [self.side] if self.profile.dual else list(self.sides.values())

    @property
    def has_arrived(self) -> bool:
        """Whether the other system was the last to accept it."""
        return self.registration.accepted_in not in (None, self.system)

    def deregister(self) -> None:
        for side in self.coordinated:
            _deregister(side)

    def delete_identities(self) -> None:
        for side in self.coordinated:
            side.guti, side.keys, side.tai_list = None, None, ()

    def ban(self, what: Banned, plain: bool) -> None:
        self.bans[Ban.at(what, self.cell)] = plain
        self.chosen_by_hand = None
        if what is Banned.USIM:
            _deregister(self.other_side)

    # Timers

    def _holders(self, timer: Timer) -> list[Side]:
        return self.coordinated if timer is Timer.T3346 else [self.side]

    def start(self, timer: Timer, seconds: float) -> None:
        for side in self._holders(timer):
            side.timers[timer] = self.story.now + seconds

    def stop(self, *timers: Timer) -> None:
        for timer in timers:
            for side in self._holders(timer):
                side.timers.pop(timer, None)

    def running(self, *timers: Timer) -> bool:
        return any(timer in self.side.timers for timer in timers)

    def timer_ends(self) -> list[float]:
        return [end for side in self.sides.values() for timer, end in side.timers.items()
                if timer is not Timer.LIST_WIPE]

    def expire_timers(self) -> None:
        for side in self.sides.values():
            for timer in [timer for timer, end in side.timers.items() if end <= self.story.now]:
                del side.timers[timer]
                self._on_expiry(side, timer)

    def _on_expiry(self, side: Side, timer: Timer) -> None:
        if timer is Timer.T3502:
            side.attempts = 0
        elif timer is Timer.T3512:
            side.registration.update = side.registration.update or Update.PERIODIC
        elif timer is Timer.T3247:
            self.bans = {ban: False for ban, plain in self.bans.items() if not plain}
        elif timer is Timer.LIST_WIPE:  # 5.3.13
            self.remark("wipes its forbidden TAs")
            self.bans = {ban: plain for ban, plain in self.bans.items() if ban.what is not Banned.TA}

    def start_t3502(self) -> None:
        """5.3.8: the network's value holds in the PLMNs that it was given for."""
        self.start(Timer.T3502, self.side.t3502 if self.plmn in self.side.t3502_plmns else DEFAULT_T3502)

    @property
    def strictly_periodic(self) -> bool:
        return self.in_5gs and self.profile.strictly_periodic

    def enter_idle(self) -> None:
        """5.3.7. A strictly periodic timer runs on through a connection, and starts again if it expires there."""
        side = self.side
        if not self.registration.registered or self.has_arrived or side.t3512 <= 0:
            self.stop(Timer.T3512)
        elif not self.strictly_periodic:
            self.start(Timer.T3512, side.t3512)
        elif self.running(Timer.T3512):
            while side.timers[Timer.T3512] <= self.story.now:
                side.timers[Timer.T3512] += side.t3512

    # Where it is

    @property
    def plmn(self) -> str:
        return self.cell.tai.plmn

    def equivalent(self, plmn: str) -> bool:
        eplmns = self.registration.eplmns
        return plmn == self.plmn or (plmn in eplmns and self.plmn in eplmns)

    def n1_disabled(self, cell: Cell) -> bool:
        return system_of(cell) is System.FIVE_G and Ban.at(Banned.N1_MODE, cell) in self.bans

    def suitable(self, cell: Cell) -> bool:
        if not self.bans:
            return True
        if self.n1_disabled(cell):
            return False
        return cell == self.chosen_by_hand or not any(
            Ban.at(what, cell) in self.bans for what in (Banned.PLMN, Banned.TA))

    def enter(self, cell: Cell) -> None:
        """Take this cell for the serving one."""
        self.cell = cell
        side, registration = self.side, self.registration
        if not self.suitable(cell):
            return
        left, side.camped_in = side.camped_in, cell.tai
        listed = cell.tai in side.tai_list and not self.has_arrived
        if registration.registered and not listed:
            registration.update = Update.NORMAL
            registration.updated &= not self.running(Timer.T3346)  # 5.3.9
        # 5.2.2.3.3, 5.2.3.2.3 and 5.5.1.1: a new TA ends the wait for a retry.
        attempting = not registration.registered or not registration.updated
        if left and left != cell.tai and (attempting or not listed):
            self.stop(Timer.T3511, Timer.T3502)
            if attempting or left.plmn != self.plmn:
                side.attempts = 0

    def move(self, cell: Cell) -> None:
        self.enter(cell)
        self.say("camp")

    # What it may do

    @property
    def usim_valid(self) -> bool:
        return Ban(Banned.USIM) not in self.bans

    @property
    def in_service(self) -> bool:
        return self.usim_valid and self.suitable(self.cell)

    @property
    def normal_service(self) -> bool:
        """5.6.1.1: what a service request needs."""
        registration = self.registration
        return (registration.registered and registration.updated and self.in_service and not self.has_arrived
                and self.cell.tai in self.side.tai_list)

    @property
    def high_priority(self) -> bool:
        """EPS knows the access classes 11 to 15, but not the access identities of MPS and MCS."""
        return self.profile.priority is not None if self.in_5gs else self.profile.priority == "high_priority"

    def barred_by_t3346(self, access: Access) -> bool:
        """5.5.1.2.7 a, 5.5.1.3.7 a and 5.6.1.7 c."""
        if not self.running(Timer.T3346) or not self.equivalent(self.registration.congested_plmn):
            return False
        return access not in (Access.PAGED, Access.EMERGENCY) and not (
            self.high_priority and access is not Access.SIGNALLING)

    @property
    def must_register(self) -> bool:
        """Whether a registration, an attach or a TAU is owed, and nothing holds it back."""
        if not self.in_service or self.running(Timer.T3511, Timer.T3502) or self.barred_by_t3346(Access.SIGNALLING):
            return False
        return self.registration.update is not None or not self.normal_service


def _deregister(side: Side) -> None:
    """4.4.2.1: a mapped security context ends with the registration."""
    registration = side.registration
    registration.registered, registration.has_session, registration.update = False, False, None
    side.timers.pop(Timer.T3512, None)
    if side.keys is Keys.MAPPED:
        side.keys = None
