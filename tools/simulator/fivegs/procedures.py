"""One connection from its request to its release, with the common procedures (5.4) and the mishaps on the way."""

from dataclasses import dataclass

from ..events import Event
from ..story import Liberty
from ..ue import Access
from . import reactions, requests
from .network import Network, Verdict
from .reactions import Grant, Refusal
from .requests import STRICTLY_PERIODIC, Procedure, Request
from .script import Options, timer
from .ue import T3510, Keys, Ue

T3550 = 6  # T3522 and T3555 are as long.
_T3417 = 5
_EPS_WITHOUT_N26 = "0x0140"  # IMS voice, and "interworking without N26 supported" (TS 24.301 9.9.3.12A).
_UNANSWERED_SERVICE_REQUESTS = 4  # A fifth would start T3525.


@dataclass
class Attempt:
    request: Request
    event: Event
    released: float = 0.0
    plain_reject: bool = False


class Procedures:
    """After a procedure that succeeds the UE is still connected, and its caller must `release` it."""

    def __init__(self, ue: Ue, network: Network) -> None:
        self.ue = ue
        self.network = network
        self.story = ue.story
        self.attempts: list[Attempt] = []
        self.deaf = False  # The UE hears no reject.
        self.missed_reject = False  # The capture may show a reject of the last request, and the UE did not take it.
        self.completes = True
        self._unanswered = 0

    def register(self, access: Access = Access.SIGNALLING, connected: bool = False) -> bool:
        return self._run(requests.registration(self.ue, access, connected), connected)

    def request_service(self, access: Access = Access.DATA, kind: str | None = None) -> bool:
        return self._run(requests.service(self.ue, access, kind), connected=False)

    def deregister(self, switch_off: bool) -> None:
        ue = self.ue
        name = "deregistration" if ue.in_5gs else "detach"
        self.story.connections += 1
        ue.say(f"{name}_request", requests.deregistration(ue, switch_off))
        if not switch_off:
            ue.say(f"{name}_accept")
        ue.deregister()
        self.release("detach")

    def release(self, cause: str = "normal", unheard: bool = False) -> None:
        self.attempts[-1].released = self.ue.say("release", {"cause": cause}, unheard).time
        self.ue.enter_idle()

    def _run(self, request: Request, connected: bool) -> bool:
        ue = self.ue
        self.story.connections += 1
        self.missed_reject = False
        reactions.on_request_sent(ue, request)
        unsent = not connected and request.access is Access.SIGNALLING and self.story.may(Liberty.ACCESS_FAILURE, 0.02)
        self.attempts.append(Attempt(request, ue.say(f"{request.name}_request", {**request.options, "unsent": unsent})))
        if unsent:
            reactions.on_failure(ue, request)
            ue.enter_idle()
            return False
        answer = self.network.decide(request)
        if request.procedure is Procedure.SERVICE and self._unanswered >= _UNANSWERED_SERVICE_REQUESTS:
            answer = Verdict.ACCEPT
        if isinstance(answer, Refusal):
            self._reject(request, answer._replace(plain=answer.plain and not connected))
        elif answer is Verdict.ACCEPT or connected:
            return self._accept(request, connected)
        elif answer is Verdict.AUTHENTICATION_REJECT:
            self._reject_authentication()
        else:
            if answer is Verdict.UNPROTECTED_REJECT:
                ue.say(f"{request.name}_reject", {"cause": self.story.pick((76, 78)), "plain": True}).improper = True
            self._wait_in_vain(request)
            self.release(unheard=True)
        return False

    # Security

    def _secure(self, request: Request) -> None:
        """5.4.1.3, 5.4.2 and 5.4.3."""
        ue, story = self.ue, self.story
        if request.arrival and ue.in_5gs and ue.profile.n26 and request.procedure.is_update and not ue.side.keys:
            self._take_into_use(Keys.MAPPED)  # 4.4.2.2
            return
        plain = story.chance(0.5) and "connected" not in request.options
        if request.options.get("id") not in (None, "suci", "imsi") and story.chance(0.4):
            ue.say("identity_request", {"plain": plain})
            ue.say("identity_response")
        self.authenticate(plain, resend=plain and request.name == "registration")

    def authenticate(self, plain: bool = False, resend: bool = False) -> None:
        """`resend` asks for the initial message again."""
        ue = self.ue
        if self.story.chance(0.05):
            ue.say("auth_request", {"plain": plain})
            ue.say("auth_failure", {"cause": 21, "auts": "0x" + self.story.dice.randbytes(14).hex()})
        ue.say("auth_request", {"plain": plain})
        ue.say("auth_response")
        self._take_into_use(Keys.NATIVE, resend)

    def _take_into_use(self, keys: Keys, resend: bool = False) -> None:
        self.ue.say("security_mode_command", {"resend": resend})
        self.ue.say("security_mode_complete")
        self.ue.side.keys = keys

    def _secure_if_needed(self, request: Request) -> None:
        """Keys from the other system serve only an update over N26."""
        ue = self.ue
        foreign = request.arrival and not (ue.profile.n26 and request.procedure.is_update)
        if not ue.side.keys or foreign or request.procedure is not Procedure.SERVICE and self.story.chance(0.1):
            self._secure(request)

    def _reject_authentication(self) -> None:
        for verb in ("auth_request", "auth_response", "auth_reject"):
            self.ue.say(verb)
        reactions.on_authentication_reject(self.ue)
        self.release()

    # Failures

    def _wait_in_vain(self, request: Request) -> None:
        in_service_request = request.procedure is Procedure.SERVICE
        guard = _T3417 if in_service_request and not self.ue.in_5gs else T3510
        self.story.now = max(self.story.now, self.attempts[-1].event.time + guard)
        self._unanswered += in_service_request
        reactions.on_failure(self.ue, request)

    def lose_radio(self) -> None:
        """The last downlink did not arrive, and the RAN may say so."""
        if self.story.chance(0.5):
            self.ue.say("non_delivery")
        self.release("radio_lost")

    def _lose_answer(self, request: Request) -> None:
        self.lose_radio()
        reactions.on_failure(self.ue, request)

    def _reject(self, request: Request, reject: Refusal) -> None:
        ue, story = self.ue, self.story
        self.attempts[-1].plain_reject = reject.plain
        if not reject.plain:
            self._secure_if_needed(request)
        radio_lost = story.may(Liberty.RADIO_LOSS, 0.05)
        unheard = radio_lost or self.deaf or story.may(Liberty.SILENT_LOSS, 0.04)
        may_discard = reject.plain and reject.cause == 62 and story.chance(0.5)  # 5.3.20.2, item 8
        ignored = unheard or may_discard or not reject.is_treated(request.procedure)
        ue.say(f"{request.name}_reject", {**self.refusal_options(reject), "ignored": ignored}, unheard)
        self.missed_reject = ignored
        if radio_lost:
            self._lose_answer(request)
        elif unheard and story.chance(0.5):
            self.release(unheard=True)
            self._wait_in_vain(request)
            ue.enter_idle()
        elif unheard or may_discard:
            self.release()
            reactions.on_failure(ue, request)
        else:
            reactions.on_reject(ue, request, reject)
            self.release()

    def refusal_options(self, refusal: Refusal) -> Options:
        ue = self.ue
        return {"cause": refusal.cause, "plain": refusal.plain, "t3346": timer(refusal.t3346),
                "t3502" if ue.in_5gs else "t3402":
                    timer(refusal.t3502) if self.attempts[-1].request.procedure is Procedure.INITIAL else None,
                "rejected": f"{ue.slice}:0" if refusal.cause == 62 and self.attempts[-1].request.name != "service"
                else None}

    # Acceptance

    def _accept(self, request: Request, connected: bool) -> bool:
        ue, story = self.ue, self.story
        self._secure_if_needed(request)
        if request.procedure is Procedure.SERVICE:
            if request.options.get("type") != "emergency_fallback":  # 5.6.1.4.1: the move to EPS is its answer.
                ue.say("service_accept" if ue.in_5gs else "context_setup")
            self._unanswered = 0
            reactions.on_service_granted(ue)
            return True
        grant = self.network.grant(request)
        verb, options = f"{request.name}_accept", self._grant_options(grant)
        if ue.in_5gs and request.access is Access.SIGNALLING and story.may(Liberty.RADIO_LOSS, 0.05):
            ue.say(verb, {**options, "ignored": True}, unheard=True)
            if story.chance(0.6):
                self._lose_answer(request)
                return False
            story.now += T3550
        ue.say(verb, options)
        reactions.on_accept(ue, request, grant)
        if not self.completes:
            self._repeat(verb, options)
        elif grant.guti:
            unsent = ue.in_5gs and request.access is Access.SIGNALLING and story.may(Liberty.RADIO_LOSS, 0.02)
            ue.say(f"{request.name}_complete", {"unsent": unsent})
            if unsent:
                self.release("radio_lost")
                return False
        return True

    def _repeat(self, verb: str, options: Options) -> None:
        """5.5.1.3.8 c: four more times."""
        for _ in range(4):
            self.story.now += T3550
            self.ue.say(verb, options)
        self.story.now += T3550

    def _grant_options(self, grant: Grant) -> Options:
        ue = self.ue
        common = {"guti": grant.guti or "none", "tais": ",".join(map(str, grant.tai_list)),
                  "eplmns": ",".join(grant.eplmns) or None}
        if not ue.in_5gs:
            return common | {"t3412": timer(grant.t3512) or "none", "t3402": timer(grant.t3502),
                             "features": None if ue.profile.n26 else _EPS_WITHOUT_N26}
        return {**common, "t3512": timer(grant.t3512) or "none", "t3502": timer(grant.t3502), "allowed": ue.slice,
                "without_n26": not ue.profile.n26, "mico": STRICTLY_PERIODIC if ue.strictly_periodic else None}
