"""The ways in which a connection ends, and what each means for the request that the UE has pending."""

from . import common, reactions
from .connection import Connection
from .events import Kind, Nas, Release, Step
from .mme import Mme
from .reactions import Attempt
from .story import Liberty
from .ue import Access, Status, Timer, Ue, Update

T3440 = 10


class Endings:
    def __init__(self, ue: Ue, mme: Mme) -> None:
        self.ue = ue
        self.mme = mme
        self.story = ue.story
        self.lively = True  # Whether more may happen on a connection than it was opened for.
        self.link: Connection
        self.pending: Attempt | None = None
        self.restart: Access | None = None  # An aborted TAU is to start again at once.
        self.missed_answer = False  # The capture may show an answer to the last request, and the UE did not take it.
        self.abandoned: Connection | None = None  # The UE has left it, which the eNodeB has yet to notice.

    def _release(self) -> None:
        ue, link, story = self.ue, self.link, self.story
        if link.released or link is self.abandoned:
            return
        if link.has_bearers:
            story.now += story.some_time(1, 60)
            link.release(Release.INACTIVITY)
        elif self.lively and story.chance(0.05) and not ue.running(Timer.T3411):
            story.now += T3440
            self._leave(Release.INACTIVITY)
            return
        else:
            link.release(Release.NORMAL)
        ue.enter_idle()

    def _leave(self, cause: Release) -> None:
        """The UE goes idle by itself, and the eNodeB notices a little later."""
        self.ue.enter_idle()
        self.story.now += self.story.dice.uniform(2.5, 7)
        self.link.release(cause, unheard=True)

    def _clear_abandoned(self) -> None:
        """5.5.3.2.6 h: the eNodeB gives up on the old connection only after the UE has opened another."""
        if self.abandoned:
            self.abandoned.report_non_delivery()
            self.abandoned.release(Release.RADIO_LOST, unheard=True)
        self.abandoned = None

    def _fail(self) -> None:
        if self.pending:
            reactions.on_failure(self.ue, self.pending)
        self.pending = None

    def _radio_failure(self) -> None:
        ue = self.ue
        ue.remark("loses the radio connection")
        if self.pending is None and ue.registered:  # 5.5.3.2.2 i
            ue.update = Update.NORMAL
        self._fail()
        self.mme.in_step = False
        self._leave(Release.RADIO_LOST)

    def _aborted(self, aborted: common.Aborted) -> None:
        """A common procedure has failed, and takes the connection with it."""
        if aborted.reject:
            self.pending = None
            reactions.on_authentication_reject(self.ue, aborted.reject)
        if aborted.by_ue:  # 5.4.2.7 f
            self._fail()
            self._leave(Release.RADIO_LOST)
        else:
            self.link.release(Release.NORMAL)
            self._fail()
            self.ue.enter_idle()

    def _not_transmitted(self, attempt: Attempt) -> None:
        """5.5.3.2.6 b and h."""
        if attempt.request.kind is Kind.TAU_REQUEST and self.story.chance(0.3):
            self.ue.status, self.restart = Status.EU2, attempt.access
        else:
            if self.ue.context:  # 4.4.3.1: a failed RRC set-up uses no NAS COUNT.
                self.ue.context.uplink_count -= 1
            self._fail()
        self.ue.enter_idle()

    def _told_to_wait(self, attempt: Attempt) -> bool:
        """5.5.1.2.6 l, 5.5.3.2.6 k and 5.6.1.6 l."""
        profile = self.ue.profile
        heeded = attempt.request.low_priority or profile.nb_iot and not profile.high_priority
        if not heeded or not self.story.may(Liberty.EXTENDED_WAIT, 0.06):
            return False
        seconds = round(self.story.some_time(1, 1800))
        self.link.release(Release.NORMAL, extended_wait=seconds)
        reactions.on_congestion(self.ue, attempt, seconds)
        self.ue.enter_idle()
        return True

    def _time_out(self, request: Nas, sent: float) -> None:
        self.story.now = max(self.story.now, sent + self.ue.profile.mode.guard(request))
        self.ue.remark("gives up waiting for an answer")
        if self.pending:
            reactions.on_time_out(self.ue, self.pending)
        self._fail()

    def _wait_in_vain(self, request: Nas, sent: float) -> None:
        self.missed_answer = True
        self._time_out(request, sent)
        self._leave(Release.INACTIVITY)

    def _miss_answer(self, request: Nas, sent: float) -> None:
        """5.5.3.2.6 b and c: the UE hears the release, or its radio link fails, or its timer runs out."""
        link, story = self.link, self.story
        answered = story.events[-1].step is Step.DOWNLINK
        if answered and story.chance(0.2):
            self.abandoned = link
        else:
            link.release(Release.NORMAL, unheard=story.chance(0.8))
        if link.released and not story.events[-1].lost:
            self._fail()
        elif story.chance(0.6):
            self._time_out(request, sent)
        else:
            story.now = max(story.now, sent + story.dice.uniform(0, self.ue.profile.mode.guard(request)))
            self.ue.remark("loses the radio connection")
            self._fail()
        self.ue.enter_idle()
