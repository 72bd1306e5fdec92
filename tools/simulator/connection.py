"""One NAS signalling connection: it protects, numbers and records messages, and now and then loses one."""

from collections.abc import Callable
from dataclasses import replace

from .events import Establishment, Event, Guti, Header, Kind, Nas, Release, Step
from .mme import Mme
from .story import Liberty
from .ue import Timer, Ue

# Sees each message just before it is recorded. A planted fault alters one.
Tamper = Callable[[Event], None]


class RadioFailure(Exception):
    """The UE has lost the connection."""


class Connection:
    def __init__(self, ue: Ue, mme: Mme, tamper: Tamper | None) -> None:
        self.ue = ue
        self.mme = mme
        self.story = ue.story
        self.tamper = tamper
        self.story.connections += 1
        self.number = self.story.connections
        self.cell = ue.cell
        self.secured = False  # Secure exchange of NAS messages is established (4.4.2.3).
        self.time_to_spare = False  # The UE's own timer would outlast a retransmission by the MME.
        self.has_bearers = False
        self.emergency = False
        self.released = False

    @property
    def verified(self) -> bool:
        """Whether the UE's messages pass the MME's integrity check."""
        return self.ue.context is not None and self.ue.context is self.mme.context

    def _record(self, event: Event) -> None:
        if self.tamper and event.nas:
            self.tamper(event)
        self.story.record(event)

    def _event(self, step: Step, nas: Nas | None = None, lost: bool = False) -> Event:
        return Event(self.story.now, step, self.cell, self.number, nas, lost)

    def _protect_uplink(self, nas: Nas) -> None:
        """4.4.3.1 and 4.4.5."""
        context = self.ue.context
        if context is None:
            return
        if nas.kind is Kind.SECURITY_MODE_COMPLETE:
            nas.header = Header.CIPHERED_NEW_CONTEXT
        elif nas.user_data:
            nas.header = Header.PARTLY_CIPHERED
        else:
            nas.header = Header.CIPHERED if self.secured and nas.kind is not Kind.TAU_REQUEST else Header.PROTECTED
        nas.context, nas.count = context, context.uplink_count
        context.uplink_count += 1

    def _protect_downlink(self, nas: Nas) -> None:
        context = self.mme.context
        assert context is not None
        nas.header = Header.NEW_CONTEXT if nas.kind is Kind.SECURITY_MODE_COMMAND else Header.CIPHERED
        nas.context, nas.count = context, context.downlink_count
        context.downlink_count += 1
        self.secured = True

    def _s_tmsi(self) -> Guti | None:
        """5.3.1.1: RRC gets the S-TMSI only in a tracking area of the list."""
        ue = self.ue
        return ue.guti if ue.mapped_guti is None and self.cell.tai in ue.tai_list else None

    def open(self, nas: Nas, establishment: Establishment, lost: bool = False) -> None:
        self._protect_uplink(nas)
        event = self._event(Step.INITIAL, nas, lost)
        event.establishment = establishment
        event.identity = None if nas.imsi else self._s_tmsi()
        self._record(event)
        self.released, self.emergency = lost, establishment is Establishment.EMERGENCY
        self.ue.asleep = False
        self.ue.stop(Timer.T3412, Timer.T3324)

    def uplink(self, nas: Nas, lost: bool = False) -> None:
        self._protect_uplink(nas)
        broken = not lost and self.story.may(Liberty.RADIO_LOSS, 0.01)
        self._record(self._event(Step.UPLINK, nas, lost or broken))
        if broken:
            raise RadioFailure

    def downlink(self, nas: Nas, plain: bool = False, with_bearers: bool = False, lost: bool = False) -> None:
        """With `plain`, the MME leaves out the protection where it may."""
        if self.secured or not plain:
            self._protect_downlink(nas)
        risk = 0.08 if nas.cause is not None else 0.02
        broken = not lost and self.story.may(Liberty.RADIO_LOSS, risk)
        event = self._event(Step.BEARER_SETUP if with_bearers else Step.DOWNLINK, nas, lost or broken)
        if with_bearers:
            event.bearers, self.has_bearers = self.mme.bearers, not lost
        self._record(event)
        if broken:
            if not with_bearers and self.story.chance(0.5):
                self.report_non_delivery()
            raise RadioFailure

    def ask(self, question: Nas, answer: Nas, timer: int, plain: bool = False,
            on_receipt: Callable[[], None] = lambda: None) -> None:
        """A message that the MME guards with a timer, and its answer. If either is lost, both are sent again."""
        if self.time_to_spare and self.story.may(Liberty.SILENT_LOSS, 0.03):
            self.time_to_spare, heard = False, self.story.chance(0.5)
            self.downlink(replace(question), plain, lost=not heard)
            if heard:
                on_receipt()
                self.uplink(replace(answer), lost=True)
            self.story.now += timer
        self.downlink(question, plain)
        on_receipt()
        self.uplink(answer)

    def improper_downlink(self, nas: Nas, header: Header) -> None:
        """A message with this security header, whether or not that is the right one. It secures nothing."""
        if header is not Header.PLAIN:
            secured = self.secured
            self._protect_downlink(nas)
            nas.header, self.secured = header, secured
        event = self._event(Step.DOWNLINK, nas)
        event.improper = True
        self._record(event)

    def report_non_delivery(self) -> None:
        """The eNodeB returns the last downlink message."""
        self.story.record(self._event(Step.NON_DELIVERY))

    def set_up_bearers(self) -> None:
        if not self.has_bearers:
            event = self._event(Step.BEARER_SETUP)
            event.bearers = self.mme.bearers
            self.story.record(event)
        self.has_bearers = self.secured = True

    def release(self, cause: Release, unheard: bool = False, extended_wait: int | None = None) -> None:
        """With `unheard`, the UE has already left the connection."""
        if not self.released:
            event = self._event(Step.RELEASE, lost=unheard)
            event.release, event.extended_wait = cause, extended_wait
            self.story.record(event)
        self.released = True
