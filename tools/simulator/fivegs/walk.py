"""The random walk through both systems: what the user, the radio and the network do to the UE, and when."""

from collections.abc import Callable

from ..events import HOUR, Cell
from ..story import FIRST_PLMN, Liberty
from ..ue import Access, Update
from ..walk import MAX_STIMULI
from .connected import Connected
from .network import Network
from .procedures import Procedures
from .script import Script, System, system_of
from .ue import T3511, Profile, Timer, Ue, random_profile

_DRX_VALUES = (1, 2, 3, 4)  # 9.11.3.2A


class Walk:
    def __init__(self, story: Script, profile: Profile, start: System = System.FIVE_G) -> None:
        self.story = story
        self.ue = Ue(story, profile, next(cell for cell in story.cells if system_of(cell) is start))
        self.network = Network(self.ue)
        self.play = Procedures(self.ue, self.network)
        self.connected = Connected(self.play)
        self.lively = False  # More than the one procedure happens in a connection.
        self.last_connection = 1_000  # The story ends after this one.

    @property
    def over(self) -> bool:
        return self.story.connections >= self.last_connection

    def _finish(self, connected: bool) -> None:
        if connected:
            self.connected.carry_on(self.lively)
        self.story.now += self.story.some_time(0.05, 1)
        self.ue.expire_timers()

    def register(self, access: Access = Access.SIGNALLING) -> None:
        self._finish(self.play.register(access))

    def request_service(self, access: Access = Access.DATA) -> None:
        granted = self.play.request_service(access)
        if granted and access is Access.PAGED and self.ue.in_5gs:  # 5.3.3: a new 5G-GUTI follows each paging.
            granted = self.connected.update_configuration(may_ask=False)
        if granted and access is Access.VOICE and self.ue.in_5gs:
            granted = self.connected.fall_back()
        self._finish(granted)

    # Time

    def settle(self) -> None:
        """Let the UE do all that it owes now."""
        self.ue.expire_timers()
        while self.ue.must_register and not self.over:
            self.register()

    def wait(self, seconds: float) -> None:
        end = self.story.now + seconds
        self.settle()
        while self.story.now < end and not self.over:
            self.story.now = max(self.story.now, min([end, *self.ue.timer_ends()]))
            self.settle()

    def wait_for_timer(self) -> None:
        ends = self.ue.timer_ends()
        self.wait(min(ends) - self.story.now if ends else self.story.some_time(HOUR, 24 * HOUR))

    def pause(self) -> None:
        """Let some time pass: often less than the shortest timer has left."""
        left = min([HOUR, *(end - self.story.now for end in self.ue.timer_ends())])
        self.wait(self.story.some_time(0.5, max(left, 1) if self.story.chance(0.7) else HOUR))

    def _must_retry_on_time(self) -> bool:
        """A late initial registration after a missed reject is exactly what an offender sends."""
        return self.play.missed_reject and not self.ue.registration.registered

    # The radio

    def _reachable(self) -> list[Cell]:
        """4.8.3: a dual-registered UE keeps to one PLMN."""
        ue = self.ue
        return [cell for cell in self.story.cells if cell != ue.cell and not ue.n1_disabled(cell)
                and (cell.tai.plmn == FIRST_PLMN or not ue.profile.dual)]

    def _move_to(self, cells: list[Cell]) -> None:
        ue, story = self.ue, self.story
        if story.chance(0.85):
            cells = [cell for cell in cells if ue.suitable(cell)] or cells
        if story.chance(0.6):
            cells = [cell for cell in cells if ue.equivalent(cell.tai.plmn)] or cells
        cell = story.pick(cells) if cells else None
        if cell and (ue.suitable(cell) or not self._must_retry_on_time()):
            ue.move(cell)

    def move(self) -> None:
        self._move_to([cell for cell in self._reachable() if system_of(cell) is self.ue.system])

    def change_system(self) -> None:
        self._move_to([cell for cell in self._reachable() if system_of(cell) is not self.ue.system])

    def go_deaf(self) -> None:
        self.play.deaf = not self.play.deaf and self.story.may(Liberty.DEAFNESS)

    # The user

    def use(self, access: Access) -> None:
        """Ask for service in whatever way the state allows, or not at all."""
        ue = self.ue
        if not ue.in_service or ue.barred_by_t3346(access):
            return
        if ue.normal_service:
            self.request_service(access)
        elif self._may_register_for(access):
            self.register(access)

    def _may_register_for(self, access: Access) -> bool:
        """5.2.2.3.3 and 5.2.3.2.3: what does not have to wait for T3511 or T3502."""
        ue = self.ue
        if access is Access.PAGED or ue.high_priority and not ue.running(Timer.T3511):
            return True
        return access is Access.VOICE and ue.in_5gs and ue.registration.registered and self.story.may(
            Liberty.CALL_WHILE_WAITING)

    def send_data(self) -> None:
        self.use(Access.DATA)

    def call(self) -> None:
        self.use(Access.VOICE)

    def call_emergency(self) -> None:
        ue, story = self.ue, self.story
        if not ue.in_5gs or ue.n1_disabled(ue.cell):
            return
        if ue.normal_service and ue.profile.n26 and self.connected.can_fall_back() and story.chance(0.4):
            self._finish(self.play.request_service(Access.EMERGENCY, "emergency_fallback")
                         and self.connected.fall_back(Access.EMERGENCY))
            return
        if not ue.in_service or not ue.normal_service and story.chance(0.3):  # 5.2.3.2.3 f
            ue.deregister()
        for_emergency_only = not ue.registration.registered
        access = Access.EMERGENCY
        granted = self.play.request_service(access) if ue.normal_service else self.play.register(access)
        if granted:
            self.connected.make_emergency_call()
        if granted and for_emergency_only:
            self.play.release()
            self.play.deregister(switch_off=False)
        self._finish(granted and not for_emergency_only)

    def change_settings(self) -> None:
        """5.5.1.3.2 j. In normal service, T3511 does not hold this back."""
        ue = self.ue
        if ue.in_5gs and ue.normal_service and not ue.running(Timer.T3502):
            ue.drx = self.story.pick([value for value in _DRX_VALUES if value != ue.drx])
            ue.registration.update = Update.NORMAL
            ue.stop(Timer.T3511)

    def turn_data_off(self) -> None:
        """The UE deregisters and stays switched on, until its user wants service again."""
        if self.ue.normal_service:
            self.play.deregister(switch_off=False)
            self.story.now += self.story.some_time(1, HOUR)

    def select_by_hand(self) -> None:
        """TS 23.122 4.4.3.1.2: a manual choice overrides the forbidden lists."""
        ue = self.ue
        cells = [cell for cell in self._reachable() if not ue.suitable(cell)]
        if cells and self.story.may(Liberty.MANUAL_SELECTION):
            ue.remark("the user selects a network by hand")
            ue.chosen_by_hand = self.story.pick(cells)
            ue.move(ue.chosen_by_hand)

    def power_cycle(self) -> None:
        ue, story = self.ue, self.story
        if not story.may(Liberty.POWER_CYCLE) or self._must_retry_on_time():
            return
        orderly = story.chance(0.6)
        if orderly and ue.normal_service:
            self.play.deregister(switch_off=True)
        ue.say("power_cycle")
        if not orderly:  # 4.4.2.1: only an orderly end stores the keys.
            for side in ue.sides.values():
                side.keys = None
        story.now += story.some_time(3, HOUR)
        ue.switch_on()

    # The network

    def page(self) -> None:
        """5.6.2.2. A UE with a strictly periodic timer is in MICO mode, and cannot be paged."""
        ue = self.ue
        if (ue.registration.registered and ue.in_service and not ue.has_arrived and not ue.strictly_periodic
                and ue.cell.tai in ue.side.tai_list):
            ue.say("paging", {"id": ue.side.guti})
            ue.stop(Timer.T3346)
            self.use(Access.PAGED)

    # The walk

    def stimulus(self) -> Callable[[], None]:
        """The next thing to happen. A UE that is held back meets more of what might let it through."""
        ue = self.ue
        stuck = not ue.in_service
        waiting = ue.running(Timer.T3346, Timer.T3502, Timer.T3511)
        weights = {
            self.move: 8 if stuck else 5,
            self.change_system: 4 if ue.in_5gs else 9,
            self.wait_for_timer: 5,
            self.send_data: 3,
            self.page: 4 if waiting else 2,
            self.call: 2,
            self.call_emergency: 2 if stuck or waiting else 0.5,
            self.change_settings: 2,
            self.power_cycle: 3 if stuck else 1,
            self.select_by_hand: 2,
            self.turn_data_off: 0.5,
            self.go_deaf: 1,
        }
        return self.story.dice.choices(list(weights), list(weights.values()))[0]


def conforming_walk(story: Script) -> Walk:
    profile = random_profile(story)
    walk = Walk(story, profile, System.FIVE_G if profile.dual or story.chance(0.8) else System.EPS)
    walk.last_connection = story.pick((3, 4, 5, 6, 7, 8, 9, 14))
    walk.network.trouble = 0 if profile.dual else 0.1  # 5.5.1.2.4: an Accept lets it choose dual registration.
    walk.lively = True
    while profile.dual and walk.ue.registration.accepted_in is None:
        walk.wait(T3511)
    walk.settle()
    walk.network.trouble = story.pick((0.3, 0.5, 0.7))
    for _ in range(MAX_STIMULI):
        walk.pause()
        if walk.over:
            break
        walk.stimulus()()
        walk.settle()
    return walk
