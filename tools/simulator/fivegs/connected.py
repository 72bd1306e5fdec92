"""What may happen while a UE is connected in 5GS. Each episode tells whether the UE is still connected after it."""

from collections.abc import Callable

from ..events import HOUR, Cell
from ..story import Liberty
from ..ue import Access, Update
from . import reactions
from .procedures import T3550, Procedures
from .reactions import Refusal
from .requests import Procedure
from .script import Options, System, system_of
from .ue import Timer

_INTERNET, _EMERGENCY = 1, 2  # PDU session identities.


class Connected:
    def __init__(self, play: Procedures) -> None:
        self.play = play
        self.ue = play.ue
        self.story = play.story
        self.session_refused = False

    def carry_on(self, lively: bool) -> None:
        """Go through some episodes, and release the UE."""
        ue, story = self.ue, self.story
        episodes: list[Callable[[], bool]] = [
            self.update_configuration, self.hand_over, self.pause_inactive, self.deregister, self.fall_back,
            self.release_session]
        if ue.in_5gs and not ue.registration.has_session and story.chance(0.75 if lively else 1):
            self.establish_session(lively)
        while ue.in_5gs and lively and story.chance(0.25):
            if not story.pick(episodes)():
                return
        self.play.release(story.pick(("normal", "inactivity")))

    # PDU sessions (6.3.3, 6.4.1)

    def establish_session(self, may_fail: bool) -> None:
        ue, story = self.ue, self.story
        if self.session_refused:
            return
        ue.say("pdu_session_request", {"session": _INTERNET, "slice": ue.slice})
        self.session_refused = may_fail and story.chance(0.1)
        if self.session_refused:
            cause = story.pick((26, 27, 33, 69))
            ue.say("pdu_session_reject", {"cause": cause, "backoff": story.pick((None, "10m"))})
        else:
            ue.say("pdu_session_accept", {"slice": ue.slice})
            ue.registration.has_session = True

    def _release(self, session: int) -> None:
        if self.story.chance(0.5):
            self.ue.say("pdu_session_release_request", {"session": session})
        self.ue.say("pdu_session_release_command", {"session": session})
        self.ue.say("pdu_session_release_complete")

    def release_session(self) -> bool:
        if self.ue.registration.has_session:
            self._release(_INTERNET)
            self.ue.registration.has_session = False
        return True

    def make_emergency_call(self) -> None:
        self.ue.say("pdu_session_request", {"session": _EMERGENCY, "type": "emergency", "dnn": "none", "slice": "none"})
        self.ue.say("pdu_session_accept")
        self.story.now += self.story.some_time(2, 120)
        self._release(_EMERGENCY)

    # The network's procedures

    def _deliver(self, verb: str, options: Options) -> bool:
        """The radio may lose a command, which then comes again after its timer, or lose the UE."""
        if self.story.may(Liberty.RADIO_LOSS, 0.1):
            self.ue.say(verb, {**options, "ignored": True}, unheard=True)
            if self.story.chance(0.6):
                self.play.lose_radio()
                return False
            self.story.now += T3550
        self.ue.say(verb, options)
        return True

    def update_configuration(self, may_ask: bool = True) -> bool:
        """5.4.4. The registration that it asks for follows the release."""
        ue = self.ue
        register = may_ask and self.story.chance(0.4)
        guti = None if register else self.story.new_guti()
        if not self._deliver("configuration_update", {"guti": guti or "none", "register": register}):
            return False
        ue.say("configuration_update_complete")
        ue.side.guti = guti or ue.side.guti
        ue.stop(Timer.T3346)
        if register:
            ue.registration.update = Update.NORMAL
            ue.stop(Timer.T3511, Timer.T3502)
            self.play.release()
        return not register

    def deregister(self) -> bool:
        again = self.story.chance(0.3)
        silent = again or self.story.chance(0.1)
        order = Refusal(None) if silent else self.play.network.refusal(Procedure.DEREGISTRATION)
        self.order_deregistration(order, again)
        return False

    def order_deregistration(self, order: Refusal, again: bool) -> None:
        """5.5.2.3."""
        ue = self.ue
        options = self.play.refusal_options(order._replace(t3502=None))
        if not self._deliver("network_deregistration", {**options, "reregister": int(again)}):
            return
        ue.say("network_deregistration_accept")
        reactions.on_deregistration(ue, order, again)
        if not ue.side.guti:
            ue.say("give_up")
        self.play.release("detach")

    # Mobility

    def _targets(self, system: System) -> list[Cell]:
        """A handover shows on both its links or on neither."""
        ue = self.ue
        return [cell for cell in self.story.cells
                if system_of(cell) is system and cell != ue.cell and ue.suitable(cell)
                and (cell.tai.plmn, cell.tapped) == (ue.plmn, ue.cell.tapped)]

    def hand_over(self) -> bool:
        """5.5.1.3.7 a: T3346 does not hold back the registration of a connected UE."""
        ue, story = self.ue, self.story
        cells = [cell for cell in self._targets(System.FIVE_G) if cell.mme == ue.cell.mme]
        if not cells:
            return True
        ue.enter(story.pick(cells))
        ue.say(story.pick(("xn_handover", "n2_handover")))
        return ue.cell.tai in ue.side.tai_list or self.play.register(connected=True)

    def pause_inactive(self) -> bool:
        """5.3.1.4: to NAS the UE is still connected, so T3512 does not run."""
        ue = self.ue
        ue.say("rrc_inactive")
        self.story.now += self.story.some_time(5, 2 * HOUR)
        ue.say("rrc_resume")
        backs_off = ue.side.timers.get(Timer.T3346, 0) > self.story.now
        if ue.registration.has_session and not backs_off and self.story.chance(0.5):
            ue.say("service_request", {"connected": True, "guti": ue.side.guti, "type": "data", "uplink_data": 1})
            ue.say("service_accept")
        return True

    def can_fall_back(self) -> bool:
        return bool(self.ue.registration.has_session and not self.ue.profile.dual and self._targets(System.EPS))

    def fall_back(self, access: Access = Access.VOICE) -> bool:
        """TS 23.502 4.13.6.1 and 4.13.4.2: by a handover, which needs N26, or by a redirection."""
        ue, story = self.ue, self.story
        if not self.can_fall_back() or access is Access.VOICE and ue.running(Timer.T3346):
            return True
        handover = ue.profile.n26 and access is Access.VOICE and story.chance(0.5)
        ue.enter(story.pick(self._targets(System.EPS)))
        ue.say("eps_fallback", {"handover": handover})
        if self.play.register(access, connected=handover):
            self.play.release("inactivity")
        return False
