"""The random walk: what the user, the radio and the network do to the UE, and when."""

from collections.abc import Callable

from . import sessions
from .events import HOUR, Cell, Event, Guti, Origin, Release, SecurityContext, Step, Type
from .mme import DEFAULT_BEARER, SECOND_BEARER, Decision, Mme, Verdict
from .procedures import Procedures
from .story import Liberty, Story
from .ue import Access, Profile, Status, Timer, Ue, Update, random_profile

MAX_STIMULI = 40
SECOND_SIM_SEED = 1 << 21  # Added to the first SIM's, so that no story nearby has the same identities.
DRX_VALUES = (6, 7, 8, 9)  # TS 24.008 10.5.5.6
MAPPED_GROUPS = {Origin.GPRS: 0x0101, Origin.FIVE_G: 0x8101}  # A LAC has its top bit clear (TS 23.003 2.8.2.2).


class Walk:
    def __init__(self, story: Story, profile: Profile) -> None:
        self.story = story
        self.ue = Ue(story, profile, story.cells[0])
        self.mme = Mme(story, profile)
        self.play = Procedures(self.ue, self.mme)
        self.last_connection = 1_000  # The story ends after this one.

    @property
    def over(self) -> bool:
        return self.story.connections >= self.last_connection

    # Time

    def settle(self) -> None:
        """Let the UE do all that it owes now."""
        self.ue.expire_timers()
        while self.ue.must_register and not self.over:
            self.play.register()
            self._after_connection()

    def _after_connection(self) -> None:
        self.story.now += self.story.some_time(0.05, 1)
        self.ue.expire_timers()

    def wait(self, seconds: float) -> None:
        end = self.story.now + seconds
        self.settle()
        while self.story.now < end and not self.over:
            self.story.now = max(self.story.now, min([end, *self.ue.timers.values()]))
            self.settle()

    def wait_for_timer(self) -> None:
        ends = [end for timer, end in self.ue.timers.items() if timer is not Timer.LIST_WIPE]
        self.wait(min(ends) - self.story.now if ends else self.story.some_time(HOUR, 24 * HOUR))

    # The radio

    def move(self) -> None:
        ue, story = self.ue, self.story
        cells = [cell for cell in story.cells if cell != ue.cell]
        if story.chance(0.85):
            cells = [cell for cell in cells if ue.suitable(cell)] or cells
        if story.chance(0.5):
            cells = [cell for cell in cells if ue.equivalent(cell.tai.plmn)] or cells
        ue.move(story.pick(cells))

    def recover_faster(self) -> None:
        """5.2.3.2.2: after a lower layer failure, the UE may cut T3411 or T3402 short."""
        last = next(event for event in reversed(self.story.events) if event.connection or event.step is Step.CAMP)
        failed = last.lost and (last.step is Step.INITIAL or last.release is Release.RADIO_LOST)
        if failed and self.ue.status is not Status.EU1 and self.story.may(Liberty.FASTER_RECOVERY):
            self.ue.remark("uses faster service recovery")
            self.ue.stop(Timer.T3411, Timer.T3402)

    def visit_other_rat(self) -> None:
        ue = self.ue
        if not ue.profile.other_rats or not ue.in_service:
            return
        if ue.isr and self.story.chance(0.8):
            self._camp_on_3g()
        elif not ue.running(Timer.T3346) and self.story.may(Liberty.OTHER_RAT):
            self._register_elsewhere(self.story.pick((Origin.GPRS, Origin.FIVE_G)) if ue.profile.release > 13
                                     else Origin.GPRS)

    def _camp_on_3g(self) -> None:
        """With ISR, the UE goes to 3G and comes back with no update, and keeps its GUTI (TS 23.401 4.3.5.6)."""
        ue, story = self.ue, self.story
        ue.remark("camps on 3G")
        story.now += story.some_time(5, 600)
        if story.chance(0.7):
            ue.remark("is paged on 3G")
            ue.stop(Timer.T3346)
        story.record(Event(story.now, Step.CAMP, ue.cell))

    def _register_elsewhere(self, origin: Origin) -> None:
        """The UE registers on 2G, 3G or 5G and comes back idle (5.5.3.2.2 c and z)."""
        ue, story = self.ue, self.story
        ue.remark(f"registers in {origin.name}")
        story.now += story.some_time(15, HOUR)
        if origin is Origin.FIVE_G:
            ue.context = SecurityContext(story.dice.randrange(7), mapped=True, uplink_count=story.dice.randrange(2, 40))
            ue.stop(Timer.T3402)
        elif ue.context and ue.registered:  # 4.4.3.1: the move uses up a NAS COUNT.
            ue.context.uplink_count += 1
        ue.origin = origin
        ue.mapped_guti = Guti(ue.plmn, MAPPED_GROUPS[origin], 0x41, 0xC0000000 | story.new_number())
        ue.registered, ue.cs_attached, ue.isr, ue.update = True, False, False, Update.NORMAL
        ue.bearers = self.mme.bearers = story.pick((DEFAULT_BEARER, DEFAULT_BEARER | {SECOND_BEARER}))
        ue.second_apn = ""
        story.record(Event(story.now, Step.CAMP, ue.cell))
        if story.chance(0.5):
            self.move()

    # The user

    def use(self, access: Access) -> None:
        """Ask for service in whatever way the state allows, or not at all."""
        ue = self.ue
        if not ue.in_service or ue.barred_by_t3346(access) or ue.barred_by_service_gap(access):
            return
        if not ue.normal_service:
            if not ue.barred_from_attaching and self._may_register_for(access):
                self.play.register(access)
        elif ue.running(Timer.T3448) and access is not Access.PAGED and not ue.profile.high_priority:
            return
        elif ue.barred_by_t3325(access):
            return
        elif access is not Access.CSFB or (ue.cs_attached and not ue.running(Timer.T3442)):
            self.play.request_service(access)
        self._after_connection()

    def _may_register_for(self, access: Access) -> bool:
        """5.2.2.3.3 and 5.2.3.2.2: what does not have to wait for T3411 or T3402."""
        ue = self.ue
        if ue.running(Timer.T3448) and access is not Access.PAGED:
            return False
        if access in (Access.PAGED, Access.EMERGENCY, Access.EXCEPTION_DATA) or ue.profile.high_priority:
            return access is not Access.EMERGENCY_CSFB
        if access is Access.NORMAL_PRIORITY:
            return not ue.running(Timer.T3411, Timer.T3402)
        # Nothing in its request shows a CS call, so after a missed answer no capture could tell it from a fault.
        call = (access is Access.CSFB and ue.wants_cs and not self.play.missed_answer
                or access is Access.VOICE and ue.registered and ue.profile.release > 13)
        if call and self.story.may(Liberty.CALL_WHILE_WAITING):
            ue.remark("has a call to make")
            return True
        return False

    def send_data(self) -> None:
        profile = self.ue.profile
        accesses = [Access.DATA]
        if profile.nb_iot:
            accesses.append(Access.EXCEPTION_DATA)
        if profile.low_priority:
            accesses.append(Access.NORMAL_PRIORITY)
        self.use(self.story.pick(accesses))

    def keep_sending(self) -> None:
        """An application insists, in an outage that may be long enough to start T3325."""
        ue, story = self.ue, self.story
        if not ue.normal_service or self.mme.agenda:
            return
        tries = story.dice.randint(4, 8)
        self.mme.agenda.extend([Decision(Verdict.SILENCE)] * (tries - 1))
        self.last_connection += tries - 1
        for _ in range(tries):
            story.pick((self.send_data,) * 5 + (self.page,))()
            self.wait(story.some_time(0.1, 30))
        self.mme.agenda.clear()

    def open_pdn(self) -> None:
        if self.ue.normal_service:
            self.play.errand = lambda link: sessions.keep_asking(link, self.play.trouble)
            self.use(Access.DATA)
            self.play.errand = None

    def call(self) -> None:
        if not self.ue.profile.nb_iot:
            self.use(Access.CSFB if self.ue.wants_cs and self.story.chance(0.6) else Access.VOICE)

    def call_emergency(self) -> None:
        ue = self.ue
        if ue.profile.nb_iot or ue.profile.release == 8 or ue.running(Timer.EUTRA_DISABLED):
            return
        if ue.normal_service and ue.cs_attached and self.story.chance(0.4):
            self.use(Access.EMERGENCY_CSFB)
        elif ue.registered and ue.in_service and (ue.normal_service or self.story.chance(0.7)):
            self.use(Access.EMERGENCY)
        else:  # 5.2.3.2.2 to 5.2.3.2.4: it may detach locally first.
            ue.deregister()
            self.play.register(Access.EMERGENCY)
            self._after_connection()

    def change_settings(self) -> None:
        """5.5.3.2.2 f and h. In normal service, T3411 does not hold these back."""
        ue = self.ue
        if not ue.normal_service or ue.running(Timer.T3402) or ue.wants_cs and not ue.cs_attached:
            return
        ue.remark("has a reason of its own to update")
        ue.update = Update.NORMAL
        ue.stop(Timer.T3411)
        if SECOND_BEARER in ue.bearers:
            ue.bearers, ue.bearer_dropped = DEFAULT_BEARER, True
        else:
            ue.drx = self.story.pick([value for value in DRX_VALUES if value != ue.drx])

    def turn_data_off(self) -> None:
        """The UE detaches and stays switched on, until its user wants service again."""
        if self.ue.normal_service and not self.ue.barred_by_service_gap(Access.SIGNALLING):
            self.play.detach(Type.EPS)
            self.story.now += self.story.some_time(1, HOUR)

    def select_by_hand(self) -> None:
        """TS 23.122 4.4.3.1.2: a manual choice overrides the forbidden lists."""
        ue = self.ue
        cells = [cell for cell in self.story.cells if not ue.suitable(cell) and not cell.csg]
        if cells and self.story.may(Liberty.MANUAL_SELECTION):
            cell = self.story.pick(cells)
            ue.remark(f"the user selects {cell.tai.plmn} by hand")
            ue.chosen_by_hand = cell.tai
            ue.move(cell)

    def power_cycle(self) -> None:
        ue, story = self.ue, self.story
        if not story.may(Liberty.POWER_CYCLE):
            return
        orderly = story.chance(0.6)
        if orderly and ue.registered and ue.in_service and ue.status is not Status.EU3:
            self.play.detach(Type.SWITCH_OFF)
        ue.remark("is switched off" if orderly else "loses power")
        if not orderly or ue.context and ue.context.mapped:  # 4.4.2.1: only an orderly end stores the context.
            ue.context = None
        off = story.some_time(8, HOUR)
        story.now += off
        if ue.running(Timer.T3346) and story.chance(0.3):  # 5.3.9: it cannot tell how long it was off.
            ue.timers[Timer.T3346] += off
        if story.may(Liberty.SIM_SWAP, 0.2):
            ue.remark("gets another USIM")
            ue.insert_usim()
            self.mme.forget()
        ue.switch_on()

    # The network

    def _paged_cells(self) -> list[Cell]:
        ue = self.ue
        reachable = ue.registered and ue.in_service and not ue.asleep and ue.origin is Origin.EPS
        if not (reachable and self.mme.registered and ue.cell.tai in self.mme.tai_list):
            return []
        others = [cell for cell in self.story.cells if cell.tai in self.mme.tai_list and cell != ue.cell]
        return [ue.cell, *others[:self.story.pick((0, 0, 1))]]

    def page(self) -> None:
        """5.6.2.2."""
        ue, story = self.ue, self.story
        cells = self._paged_cells()
        if not cells:
            return
        by_imsi = self.play.trouble > 0 and story.chance(0.1)
        ue.paged_for_cs = not by_imsi and ue.cs_attached and self.mme.cs_attached and story.chance(0.3)
        for cell in cells:
            story.record(Event(story.now, Step.PAGING, cell, identity=ue.imsi if by_imsi else ue.guti,
                               cs_paging=ue.paged_for_cs, lost=cell != ue.cell))
        ue.stop(Timer.T3346)
        if by_imsi:
            ue.status = Status.EU2
            ue.delete_identities()
            ue.deregister()
            ue.stop(Timer.T3411, Timer.T3402)
            ue.stop_t3396()
            self.mme.forget()
        else:
            self.use(Access.PAGED)

    # The walk

    def stimulus(self) -> Callable[[], None]:
        """The next thing to happen. A UE that is held back meets more of what might let it through."""
        ue = self.ue
        stuck = not ue.in_service
        waiting = ue.running(Timer.T3346, Timer.T3402, Timer.T3411)
        weights = {
            self.move: 10 if stuck else 6,
            self.wait_for_timer: 5,
            self.send_data: 3,
            self.page: 4 if waiting else 2,
            self.keep_sending: 0.6,
            self.open_pdn: 6 if ue.apn_back_offs else 2,
            self.call: 2,
            self.call_emergency: 1.5 if stuck or waiting else 0.4,
            self.change_settings: 2,
            self.power_cycle: 3 if stuck else 1,
            self.select_by_hand: 2,
            self.turn_data_off: 0.5,
            self.visit_other_rat: 8 if ue.isr else 2,
            self.recover_faster: 2,
        }
        return self.story.dice.choices(list(weights), list(weights.values()))[0]

    def pause(self) -> None:
        """Let some time pass: often less than the shortest timer has left."""
        left = min([HOUR, *(end - self.story.now for end in self.ue.timers.values())])
        self.wait(self.story.some_time(0.5, max(left, 1) if self.story.chance(0.7) else HOUR))


def conforming_walk(story: Story, profile: Profile | None = None) -> Walk:
    walk = Walk(story, profile or random_profile(story))
    walk.last_connection = story.pick((3, 4, 5, 6, 7, 8, 9, 14))
    walk.play.trouble = 0.1
    walk.settle()
    walk.play.trouble = story.pick((0.3, 0.5, 0.7))
    for _ in range(MAX_STIMULI):
        walk.pause()
        if walk.over:
            break
        walk.stimulus()()
        walk.settle()
    return walk


def second_sim(first: Walk) -> Walk:
    """Another subscription in the same device, which goes its own way."""
    story = Story(first.story.seed + SECOND_SIM_SEED, first.story.without)
    story.now = story.some_time(0.2, max(first.story.now, 1))
    return conforming_walk(story, first.ue.profile)
