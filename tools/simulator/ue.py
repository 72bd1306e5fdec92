"""The UE: what it is, what it stores, and what that lets it do (5.2, 5.3)."""

import math
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from .events import DEACTIVATED, HOUR, MINUTE, Cell, Event, Guti, Kind, Nas, Origin, SecurityContext, Step, Tai, Type
from .story import DISTANT_PLMN, FIRST_PLMN, Liberty, Story

MAX_ATTEMPTS = 5
T3325 = 60
T3411 = 10
T3417_EXT = 10
T3417_EXT_MT = 4
DEFAULT_T3402 = 12 * MINUTE


class Timer(IntEnum):
    T3245 = auto()
    T3247 = auto()
    T3324 = auto()
    T3325 = auto()
    T3346 = auto()
    T3396 = auto()  # For an attach, which names no APN.
    T3402 = auto()
    T3411 = auto()
    T3412 = auto()
    T3442 = auto()
    T3447 = auto()
    T3448 = auto()
    EUTRA_DISABLED = auto()
    LIST_WIPE = auto()


class Mode(NamedTuple):
    """The timers that depend on the radio mode (tables 10.2.1, 10.2.2 and 10.3.1)."""

    t3410: int
    t3417: int
    t3430: int
    t3450: int
    t3460: int  # And T3470.
    t3482: int

    def guard(self, request: Nas) -> int:
        """How long the UE waits for an answer."""
        if request.type in (Type.CSFB, Type.EMERGENCY_CSFB):
            return T3417_EXT
        if request.type is Type.TERMINATING_CSFB:
            return T3417_EXT_MT
        return {Kind.ATTACH_REQUEST: self.t3410, Kind.TAU_REQUEST: self.t3430}.get(request.kind, self.t3417)


NORMAL = Mode(15, 5, 15, 6, 6, 8)
COVERAGE_ENHANCED = Mode(85, 51, 77, 18, 24, 16)
NB_S1 = Mode(255, 245, 255, 246, 246, 188)


class Access(Enum):
    """Why the UE asks for a connection."""

    SIGNALLING = auto()
    DATA = auto()
    PAGED = auto()
    EMERGENCY = auto()
    VOICE = auto()
    CSFB = auto()
    EMERGENCY_CSFB = auto()
    EXCEPTION_DATA = auto()
    NORMAL_PRIORITY = auto()  # A dual-priority UE overrides its low priority.


class Status(Enum):
    EU1 = auto()
    EU2 = auto()
    EU3 = auto()


class Update(Enum):
    """The tracking area update that the UE owes."""

    PERIODIC = auto()
    NORMAL = auto()


@dataclass(frozen=True)
class Profile:
    """What the UE is built and configured to do."""

    home: str = DISTANT_PLMN
    mode: Mode = NORMAL
    cs_ps: bool = False
    other_rats: bool = False
    high_priority: bool = False
    low_priority: bool = False
    power_saving: bool = False
    service_gap: bool = False
    t3245: bool = False
    attach_with_imsi: bool = False
    release: int = 19

    @property
    def nb_iot(self) -> bool:
        return self.mode is NB_S1


def random_profile(story: Story) -> Profile:
    home = story.pick((FIRST_PLMN, DISTANT_PLMN))
    if story.may(Liberty.RELEASE_8, 0.06):
        return Profile(home, cs_ps=story.chance(0.5), other_rats=story.chance(0.7), release=8)
    mode = story.pick((NORMAL,) * 7 + (NB_S1, NB_S1, COVERAGE_ENHANCED))
    phone = mode is NORMAL
    release = 13 if story.chance(0.2) else 19
    return Profile(
        home=home,
        mode=mode,
        cs_ps=phone and story.chance(0.5),
        other_rats=phone and story.chance(0.7),
        high_priority=story.chance(0.1) and (mode is not NB_S1 or story.may(Liberty.NB_IOT_HIGH_PRIORITY)),
        low_priority=story.chance(0.1 if phone else 0.5),
        power_saving=story.chance(0.05 if phone else 0.5),
        service_gap=not phone and release > 13 and story.chance(0.3),
        t3245=story.may(Liberty.T3245, 0.1),
        attach_with_imsi=story.chance(0.1),
        release=release,
    )


class BackOff(NamedTuple):
    """How T3346 was started, which decides what it bars (5.3.9, 5.5.3.2.6 l)."""

    plmn: str
    low_priority: bool
    exception_data: bool


class ApnBackOff(NamedTuple):
    """T3396, or the back-off timer of another ESM cause, for one APN (6.5.1.4)."""

    end: float
    low_priority: bool


class Ue:
    def __init__(self, story: Story, profile: Profile, cell: Cell) -> None:
        self.story = story
        self.profile = profile
        self.cell = cell
        self.timers: dict[Timer, float] = {}
        self.t3402 = DEFAULT_T3402
        self.t3402_plmns: tuple[str, ...] = ()
        self.t3412 = self.t3324 = self.t3447 = DEACTIVATED
        self.drx: int | None = None  # The UE specific DRX parameter, once it has asked for one.
        self.apn_back_offs: dict[str, ApnBackOff] = {}
        self.pti = 1
        self.second_apn = ""  # Of the second bearer, if the UE asked for it, or of its last request.
        self.paged_for_cs = False
        self.back_off = BackOff(cell.tai.plmn, False, False)
        self.insert_usim()
        self.switch_on()

    def insert_usim(self) -> None:
        self.imsi = f"{self.profile.home.replace('-', '')}{self.story.new_number():010d}"
        self.status = Status.EU2
        self.eplmns: tuple[str, ...] = ()
        self.tmsi: int | None = None
        self.lai: Tai | None = None
        # In each forbidden list, True marks an entry that a plain reject made (5.3.7b).
        self.forbidden_plmns: dict[str, bool] = {}
        self.delete_identities()
        self.stop(Timer.T3346, Timer.T3245, Timer.T3447)
        self.stop_t3396()

    def switch_on(self) -> None:
        """Forget all that does not survive a power cycle."""
        self.deregister()
        self.usim_valid = self.usim_valid_for_cs = True
        self.usim_valid_at_t3247 = False
        self.forbidden_tas: dict[Tai, bool] = {}
        self.forbidden_gprs_plmns: dict[str, bool] = {}
        self.forbidden_plmns = {plmn: False for plmn, plain in self.forbidden_plmns.items() if not plain}
        self.plmns_without_cs: set[str] = set()
        self.csg_allowed = True
        self.chosen_by_hand: Tai | None = None
        self.attempts = 0
        self.asleep = False
        self.timers = {timer: end for timer, end in self.timers.items()
                       if timer in (Timer.T3346, Timer.T3396, Timer.T3245, Timer.T3447)}
        self.apn_back_offs = {apn: wait for apn, wait in self.apn_back_offs.items() if wait.end < math.inf}
        if self.story.may(Liberty.LIST_WIPE):
            self.start(Timer.LIST_WIPE, self.story.dice.uniform(0, 24 * HOUR))
        self.story.record(Event(self.story.now, Step.CAMP, self.cell))

    def delete_identities(self) -> None:
        self.guti: Guti | None = None
        self.mapped_guti: Guti | None = None
        self.origin = Origin.EPS
        self.last_tai: Tai | None = None
        self.tai_list: tuple[Tai, ...] = ()
        self.context: SecurityContext | None = None

    def deregister(self) -> None:
        self.registered = self.cs_attached = self.emergency_only = self.bearer_dropped = self.isr = False
        self.update: Update | None = None
        self.bearers: frozenset[int] = frozenset()
        self.service_attempts = 0
        if self.context and self.context.null:  # 4.4.2.1
            self.context = None
        self.stop(Timer.T3412, Timer.T3324, Timer.T3325, Timer.T3448)

    def remark(self, text: str) -> None:
        self.story.remark(self.cell, text)

    # Timers

    def start(self, timer: Timer, seconds: float) -> None:
        self.timers[timer] = self.story.now + seconds

    def stop(self, *timers: Timer) -> None:
        for timer in timers:
            self.timers.pop(timer, None)

    def stop_t3396(self) -> None:
        self.stop(Timer.T3396)
        self.apn_back_offs.clear()

    def running(self, *timers: Timer) -> bool:
        return not self.timers.keys().isdisjoint(timers)

    def expire_timers(self) -> None:
        for timer in [timer for timer, end in self.timers.items() if end <= self.story.now]:
            self.stop(timer)
            self.remark(f"{timer.name} expires")
            self._on_expiry(timer)

    def _on_expiry(self, timer: Timer) -> None:
        if timer is Timer.T3402:
            self.attempts = 0
        elif timer is Timer.T3412 and self.emergency_only:  # 5.3.5
            self.end_emergency()
        elif timer is Timer.T3412:
            self.update = self.update or Update.PERIODIC
        elif timer is Timer.T3324:  # 5.3.11
            self.asleep = self.normal_service and self.update is None
        elif timer is Timer.T3245:  # 5.3.7a
            self.forbidden_plmns.clear()
            self.forbidden_gprs_plmns.clear()
            self.usim_valid = self.usim_valid_for_cs = True
        elif timer is Timer.T3247:
            self._undo_plain_rejects()
        elif timer is Timer.LIST_WIPE:  # 5.3.2
            self.forbidden_tas.clear()
            self.start(Timer.LIST_WIPE, self.story.between(12 * HOUR, 24 * HOUR))

    def _undo_plain_rejects(self) -> None:
        """5.3.7b, expiry of T3247."""
        self.forbidden_tas = {tai: False for tai, plain in self.forbidden_tas.items() if not plain}
        for plmns in (self.forbidden_plmns, self.forbidden_gprs_plmns):
            for plmn in [plmn for plmn, plain in plmns.items() if plain]:
                del plmns[plmn]
        if self.usim_valid_at_t3247:
            self.usim_valid = self.usim_valid_for_cs = True
            self.usim_valid_at_t3247 = False

    def start_t3402(self) -> None:
        """5.3.6: the network's value holds in the PLMNs that it was given for."""
        self.start(Timer.T3402, self.t3402 if self.plmn in self.t3402_plmns else DEFAULT_T3402)

    # Where it is

    @property
    def plmn(self) -> str:
        return self.cell.tai.plmn

    def equivalent(self, plmn: str) -> bool:
        return plmn == self.plmn or (plmn in self.eplmns and self.plmn in self.eplmns)

    def suitable(self, cell: Cell) -> bool:
        if cell.csg and not self.csg_allowed:
            return False
        return cell.tai == self.chosen_by_hand or not (
            cell.tai in self.forbidden_tas
            or cell.tai.plmn in self.forbidden_plmns
            or cell.tai.plmn in self.forbidden_gprs_plmns)

    def move(self, cell: Cell, connection: int = 0) -> None:
        """Reselect a cell or, on a connection, be handed over to it."""
        left, self.cell = self.cell.tai, cell
        self.story.record(Event(self.story.now, Step.HANDOVER, cell, connection, bearers=self.bearers)
                          if connection else Event(self.story.now, Step.CAMP, cell))
        if cell.tai == left or not self.suitable(cell):
            return
        listed = cell.tai in self.tai_list
        if self.registered and listed:
            self.last_tai = cell.tai
        elif self.registered:
            self.update = Update.NORMAL
            if self.running(Timer.T3346) and self.status is Status.EU1:  # 5.3.9
                self.status = Status.EU2
        # 5.2.2.3.3, 5.2.3.2.2, 5.2.3.2.7 and 5.5.3.1: a new TA ends the wait for a retry.
        waits_for_any_ta = not self.registered or self.status is not Status.EU1
        if waits_for_any_ta or not listed:
            self.stop(Timer.T3411, Timer.T3402)
        if waits_for_any_ta or cell.tai.plmn != left.plmn or self.attempts == MAX_ATTEMPTS:
            self.attempts = 0

    # What it may do

    @property
    def in_service(self) -> bool:
        return self.usim_valid and self.suitable(self.cell) and not self.running(Timer.EUTRA_DISABLED)

    @property
    def normal_service(self) -> bool:
        """5.6.1.1: what a service request needs."""
        return (self.registered and self.in_service and self.status is Status.EU1
                and self.cell.tai in self.tai_list and self.origin is Origin.EPS)

    @property
    def wants_cs(self) -> bool:
        return self.profile.cs_ps and self.usim_valid_for_cs and self.plmn not in self.plmns_without_cs

    def barred_by_t3346(self, access: Access) -> bool:
        """5.5.1.2.6 m, 5.5.3.2.6 l and 5.6.1.6 m."""
        if not self.running(Timer.T3346) or not self.equivalent(self.back_off.plmn):
            return False
        if access is Access.EXCEPTION_DATA and not self.back_off.exception_data:
            return False
        if access is Access.NORMAL_PRIORITY and self.back_off.low_priority:
            return False
        return not self._privileged(access)

    def barred_by_service_gap(self, access: Access) -> bool:
        """5.3.17."""
        return self.running(Timer.T3447) and not self._privileged(access)

    def barred_by_t3325(self, access: Access) -> bool:
        """5.6.1.6 c."""
        return self.running(Timer.T3325) and not self.spared_by_t3325(access)

    def spared_by_t3325(self, access: Access) -> bool:
        return self.profile.release == 8 or self._privileged(access) or access is Access.EXCEPTION_DATA

    @property
    def barred_from_attaching(self) -> bool:
        """6.5.1.4.2, item 2."""
        return not self.registered and self.running(Timer.T3396)

    def _privileged(self, access: Access) -> bool:
        if self.profile.high_priority and access is not Access.SIGNALLING:
            return True
        return access in (Access.PAGED, Access.EMERGENCY, Access.EMERGENCY_CSFB)

    @property
    def must_register(self) -> bool:
        """Whether an attach or a TAU is owed, and nothing holds it back."""
        if not self.in_service or self.emergency_only or self.running(Timer.T3411, Timer.T3402):
            return False
        if self.barred_by_t3346(Access.SIGNALLING) or self.barred_from_attaching:
            return False
        if not self.registered:
            return not self.barred_by_service_gap(Access.SIGNALLING)
        return self.update is not None or not self.normal_service

    def enter_idle(self) -> None:
        """5.3.5 and 5.3.11."""
        if self.registered and self.t3412 > 0:
            self.start(Timer.T3412, self.t3412)
        if self.registered and self.t3324 != DEACTIVATED:
            self.start(Timer.T3324, self.t3324)

    def end_emergency(self) -> None:
        self.deregister()
        if not self.usim_valid:
            self.delete_identities()
