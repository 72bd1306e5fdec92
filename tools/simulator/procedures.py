"""The EMM procedures, played out between the UE and the MME from the first message to the release."""

from collections.abc import Callable
from dataclasses import replace

from . import common, mishaps, reactions, requests, sessions
from .connection import Connection, RadioFailure, Tamper
from .endings import Endings
from .events import Header, Kind, Nas, Release, Type
from .mme import Decision, Mme, Verdict
from .reactions import Attempt
from .story import Liberty
from .ue import Access, Status, Timer, Ue, Update


class Procedures(Endings):
    def __init__(self, ue: Ue, mme: Mme) -> None:
        super().__init__(ue, mme)
        self.trouble = 0.0  # The chance that a request meets anything but a full Accept.
        self.tamper: Tamper | None = None
        self.errand: Callable[[Connection], None] | None = None  # What the next connection is opened for.
        self.deaf_for = 0  # The UE will hear no answer to this many requests.

    # From idle mode

    def register(self, access: Access = Access.SIGNALLING) -> None:
        """Attach or update, whichever the state calls for."""
        ue = self.ue
        self.restart = access
        while self.restart:
            access, self.restart = self.restart, None
            if ue.registered and ue.profile.attach_with_imsi and ue.guti and not ue.equivalent(ue.guti.plmn):
                ue.deregister()  # 5.5.3.2.2 a
            self._connect((requests.tau_request if ue.registered else requests.attach_request)(ue, access), access)
            if self.restart and (ue.barred_by_t3346(self.restart) or not ue.registered):
                self.restart = None

    def request_service(self, access: Access) -> None:
        self._connect(requests.service_request(self.ue, access), access)
        self.restart = None

    def detach(self, type_: Type) -> None:
        """5.5.2.2. T3346 does not bar it, and a switch-off is not answered."""
        request = requests.detach_request(self.ue, type_)
        self.link = link = Connection(self.ue, self.mme, self.tamper)
        link.open(request, requests.establishment_cause(self.ue, Access.SIGNALLING, request))
        self.ue.deregister()
        self.mme.registered = False
        try:
            if type_ is not Type.SWITCH_OFF:
                link.downlink(Nas(Kind.DETACH_ACCEPT), plain=not link.verified)
            link.release(Release.NORMAL, unheard=type_ is Type.SWITCH_OFF)
        except RadioFailure:
            self._leave(Release.RADIO_LOST)

    def _connect(self, request: Nas, access: Access) -> None:
        ue, story = self.ue, self.story
        self.link = Connection(ue, self.mme, self.tamper)
        self.pending = attempt = Attempt(request, access)
        # After a missed answer, tries that fail unseen could put the next request at any time, like an offender's.
        never_sent = access is Access.SIGNALLING and not ue.running(Timer.T3346) and not self.missed_answer and (
            story.may(Liberty.ACCESS_FAILURE, 0.03))
        self.missed_answer = False
        self.link.open(request, requests.establishment_cause(ue, access, request), lost=never_sent)
        reactions.on_request_sent(ue, request)
        self._clear_abandoned()
        try:
            if never_sent:
                self._not_transmitted(attempt)
            elif self._told_to_wait(attempt):
                return
            elif self._answer(attempt):
                self._stay_connected(attempt)
            self._release()
        except RadioFailure:
            self._radio_failure()
        except common.Aborted as aborted:
            self._aborted(aborted)
        self.errand = None
        if ue.t3447 > 0 and access is not Access.PAGED and (request.active or request.kind is not Kind.TAU_REQUEST):
            ue.start(Timer.T3447, ue.t3447)  # 5.3.17

    # The answer

    def _answer(self, attempt: Attempt) -> bool:
        """Play the network's answer. Returns whether the UE is left connected and served."""
        request, sent = attempt.request, self.story.now
        if request.kind is Kind.TAU_REQUEST and self.trouble and self.story.chance(0.03) and self._change_ta(attempt):
            return False
        decision = self.mme.decide(request, self.link.verified, self.trouble)
        if self._goes_unheard(attempt, decision, sent):
            return False
        if decision.verdict is Verdict.SILENCE:
            mishaps.tempt(self.link)
            self._wait_in_vain(request, sent)
            return False
        if decision.verdict is Verdict.AUTHENTICATION_REJECT:
            common.reject_authentication(self.link, decision.plain)
        self.link.time_to_spare = request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST)
        if not decision.plain and (not self.link.verified or request.imsi or request.additional_guti
                                   or self.lively and self.story.chance(0.05)):
            common.secure(self.link, request)
        if decision.verdict is Verdict.REJECT:
            self._reject(attempt, decision, sent)
        elif decision.verdict is Verdict.DETACH:  # 5.5.3.2.6 f
            self._detach(keeps_eps=False)
        elif request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST):
            self._accept(attempt, decision, sent)
        else:
            self._grant_service(request)
        return decision.verdict is Verdict.ACCEPT

    def _change_ta(self, attempt: Attempt) -> bool:
        """5.5.3.2.6 e."""
        ue = self.ue
        cells = [cell for cell in self.story.cells
                 if cell.tai.plmn == ue.plmn and cell.tai != ue.cell.tai and ue.suitable(cell)]
        if not cells:
            return False
        self.link.release(Release.RADIO_LOST, unheard=True)
        ue.status, self.restart = Status.EU2, attempt.access
        ue.move(self.story.pick(cells))
        ue.enter_idle()
        return True

    def _reject(self, attempt: Attempt, decision: Decision, sent: float) -> None:
        link, story, request = self.link, self.story, attempt.request
        reject, secured = self.mme.reject(request, decision), link.secured
        if secured and story.may(Liberty.DISCARDED_ANSWER, 0.08):
            link.improper_downlink(reject, story.pick((Header.PLAIN, Header.PROTECTED)))
        else:
            # Nothing that follows a Service Reject could tell that its MAC was bad.
            reject.bad_mac = (not decision.plain and reject.kind is not Kind.SERVICE_REJECT
                              and story.may(Liberty.BAD_MAC, 0.02))
            link.downlink(reject, decision.plain)
        if not reactions.discards(reject, secured):
            self.pending = None
            reactions.on_reject(self.ue, attempt, reject)
        elif self.lively and story.chance(0.5):  # 5.5.3.2.6 b: the MME takes the procedure for ended.
            self.missed_answer = True
            link.release(Release.NORMAL)
            self._fail()
            self.ue.enter_idle()
        else:
            self._wait_in_vain(request, sent)

    def _accept(self, attempt: Attempt, decision: Decision, sent: float) -> None:
        ue, link, story, request = self.ue, self.link, self.story, attempt.request
        accept = self.mme.accept(request, link.cell, decision.cause)
        attach = accept.kind is Kind.ATTACH_ACCEPT
        complete = Kind.ATTACH_COMPLETE if attach else Kind.TAU_COMPLETE
        complete_due = accept.guti is not None or accept.tmsi is not None
        bearers_due = (attach or request.active) and not ue.profile.nb_iot and not link.has_bearers
        in_time = story.now + ue.profile.mode.t3450 + 1 < sent + ue.profile.mode.t3430
        if complete_due and in_time and not bearers_due and story.may(Liberty.SILENT_LOSS, 0.02):  # 5.5.3.2.7 c
            link.downlink(replace(accept), lost=True)
            story.now += ue.profile.mode.t3450
        link.downlink(accept, with_bearers=bearers_due and (attach or story.chance(0.6)))
        if reactions.discards(accept, secured=False):
            self._wait_in_vain(request, sent)
            return
        self.pending = None
        reactions.on_accept(ue, attempt, accept)
        if bearers_due:
            link.set_up_bearers()
        if complete_due:
            self.complete(accept, Nas(complete))
            self.mme.in_step = True

    def complete(self, accept: Nas, complete: Nas) -> None:
        if self.story.may(Liberty.SILENT_LOSS, 0.02):  # 5.5.3.2.6 j and 5.5.3.2.7 c
            self.link.uplink(replace(complete), lost=True)
            self.story.now += self.ue.profile.mode.t3450
            self.link.downlink(replace(accept))
        self.link.uplink(complete)

    def _grant_service(self, request: Nas) -> None:
        if self.ue.profile.nb_iot:
            accept = Nas(Kind.SERVICE_ACCEPT, t3448=self.mme.t3448())
            self.link.downlink(accept)
            reactions.on_t3448(self.ue, accept)
        else:
            self.link.set_up_bearers()
        self.pending = None
        reactions.on_service_granted(self.ue, request)

    # Answers that the UE does not hear, or does not heed

    def _goes_unheard(self, attempt: Attempt, decision: Decision, sent: float) -> bool:
        """Play a request whose answer comes too late, or to a UE that has gone deaf. Returns whether this was one."""
        story, request = self.story, attempt.request
        if not self.deaf_for and self.trouble and story.may(Liberty.DEAFNESS, 0.05):
            self.deaf_for = story.pick((1, 1, 1, 2, 5, 7))
            self.mme.agenda.extend([decision] * (self.deaf_for - 1) * (decision.verdict is Verdict.REJECT))
        if self.deaf_for:
            self.deaf_for -= 1
            mishaps.answer_in_vain(self.link, request, decision)
            self._miss_answer(request, sent)
        elif self.trouble and story.may(Liberty.LATE_ANSWER, 0.02):
            self._time_out(request, sent)
            self.ue.enter_idle()
            story.now += story.dice.uniform(0.1, 7)
            mishaps.answer_in_vain(self.link, request, decision)
            self.link.release(Release.NORMAL, unheard=True)
        else:
            return False
        self.missed_answer = True
        return True

    # Detach by the network

    def _detach(self, keeps_eps: bool) -> None:
        request = self.mme.detach_request(keeps_eps)
        self.link.downlink(request)
        self.pending = None
        try:
            self.link.uplink(Nas(Kind.DETACH_ACCEPT))
        finally:
            reactions.on_detach(self.ue, request)

    # In connected mode

    def _stay_connected(self, attempt: Attempt) -> None:
        ue, link, story = self.ue, self.link, self.story
        link.time_to_spare = True
        if self.errand:
            self.errand(link)
        if link.secured and story.may(Liberty.STRAY_MESSAGE, 0.04):
            mishaps.send_stray_answer(link)
        if attempt.request.cs_fallback:
            link.release(Release.CSFB)
            ue.enter_idle()
        elif ue.emergency_only:
            self._end_emergency_call()
        elif self.lively and (link.has_bearers or attempt.access is not Access.SIGNALLING):
            while not link.released and ue.normal_service and story.chance(0.4):
                story.now += story.some_time(0.5, 30)
                ue.expire_timers()
                if not self._connected_activity():
                    return

    def _connected_activity(self) -> bool:
        """Returns whether the connection stays up afterwards."""
        ue, story = self.ue, self.story
        roll = story.dice.random()
        if roll < 0.35 and self.link.has_bearers:
            return self._hand_over()
        if roll < 0.55:
            sessions.change_bearers(self.link, self.trouble)
        elif roll < 0.65:
            common.reallocate_guti(self.link)
        elif roll < 0.72:
            story.pick(common.AT_ANY_TIME)(self.link)
        elif roll < 0.78:  # 5.5.3.2.2 e
            self.link.release(Release.LOAD_BALANCING)
            ue.update = Update.NORMAL
            ue.enter_idle()
        elif self.trouble:
            self._detach(keeps_eps=ue.cs_attached and self.mme.cs_attached and story.chance(0.4))
            if ue.registered and ue.update:
                return self._update_while_connected()
            self.link.has_bearers = ue.registered and self.link.has_bearers
        return ue.registered

    def _hand_over(self) -> bool:
        ue, link = self.ue, self.link
        cells = [cell for cell in self.story.cells if cell != link.cell and cell.mme == link.cell.mme
                 and cell.tai.plmn == ue.plmn and not cell.csg and ue.suitable(cell)]
        if not cells:
            return True
        link.cell = self.story.pick(cells)
        ue.move(link.cell, link.number)
        return link.cell.tai in ue.tai_list or self._update_while_connected()

    def _update_while_connected(self) -> bool:
        """T3346 does not bar it (5.5.3.2.6 l)."""
        self.ue.update = Update.NORMAL
        request = requests.tau_request(self.ue, Access.SIGNALLING)
        self.pending = attempt = Attempt(request, Access.SIGNALLING)
        reactions.on_request_sent(self.ue, request)
        self.link.uplink(request)
        if self.trouble and self.story.chance(0.1):  # 5.5.3.2.6 g: the two cross, and the UE ignores the command.
            self.link.downlink(self.mme.guti_reallocation_command(self.link.cell))
        served = self._answer(attempt)
        self.link.has_bearers &= served
        return served

    def _end_emergency_call(self) -> None:
        self.story.now += self.story.some_time(5, 120)
        try:
            if self.story.chance(0.7):
                self.link.uplink(requests.detach_request(self.ue, Type.EPS))
                self.mme.registered = self.link.has_bearers = False
                self.link.downlink(Nas(Kind.DETACH_ACCEPT))
        finally:
            self.ue.end_emergency()
