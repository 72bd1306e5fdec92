"""The EMM common procedures (5.4): GUTI reallocation, authentication, security mode control and identification."""

from collections.abc import Callable
from typing import NoReturn

from . import reactions
from .connection import Connection
from .events import NO_KEY, Header, Kind, Nas, SecurityContext, Type
from .story import Liberty

MAC_FAILURE, SYNCH_FAILURE, NON_EPS_AUTHENTICATION = 20, 21, 26
CAPABILITIES_MISMATCH, SECURITY_MODE_REJECTED = 23, 24
FAILURES_OF_A_FALSE_NETWORK = 3  # 5.4.2.7


class Aborted(Exception):
    """The procedure has failed. Either the UE leaves the connection, or the MME releases it, perhaps after a reject."""

    def __init__(self, by_ue: bool = False, reject: Nas | None = None) -> None:
        self.by_ue = by_ue
        self.reject = reject


def _ask(link: Connection, question: Nas, answer: Nas, plain: bool = False) -> None:
    link.ask(question, answer, link.ue.profile.mode.t3460, plain)


# Identification (5.4.4)

def ask_for_imsi(link: Connection) -> None:
    _ask(link, Nas(Kind.IDENTITY_REQUEST, Type.IMSI), Nas(Kind.IDENTITY_RESPONSE, imsi=link.ue.imsi), plain=True)


def ask_for_equipment(link: Connection) -> None:
    """Only with protection (4.4.4.2)."""
    identity = link.story.pick((Type.IMEI, Type.IMEISV))
    _ask(link, Nas(Kind.IDENTITY_REQUEST, identity), Nas(Kind.IDENTITY_RESPONSE, identity))


# Authentication (5.4.2)

def challenge(link: Connection) -> Nas:
    in_use = link.ue.context.ksi if link.ue.context else NO_KEY
    ksi = link.story.pick([ksi for ksi in range(NO_KEY) if ksi != in_use])
    return Nas(Kind.AUTHENTICATION_REQUEST, ksi=ksi, rand=link.story.dice.randbytes(16))


def _fail_challenge(link: Connection, plain: bool, cause: int) -> None:
    """5.4.2.7 c, d and e."""
    link.downlink(challenge(link), plain)
    link.uplink(Nas(Kind.AUTHENTICATION_FAILURE, cause=cause))


def _fail_challenges(link: Connection, plain: bool) -> None:
    """Returns if the next challenge is to be a good one."""
    story = link.story
    cause = story.pick((SYNCH_FAILURE, SYNCH_FAILURE, MAC_FAILURE, NON_EPS_AUTHENTICATION))
    failures = story.pick((1, 1, 1, 2, FAILURES_OF_A_FALSE_NETWORK))
    for _ in range(failures):
        _fail_challenge(link, plain, cause)
    if failures == FAILURES_OF_A_FALSE_NETWORK:
        link.ue.remark("takes the network for a false one")
        raise Aborted(by_ue=True)
    if cause != SYNCH_FAILURE and story.chance(0.5):
        ask_for_imsi(link)
    if (cause != SYNCH_FAILURE or failures > 1) and story.chance(0.5):
        _send_reject(link, plain)


def authenticate(link: Connection, plain: bool, may_fail: bool = False) -> int:
    """Returns the eKSI of the new keys."""
    plain = plain or not link.verified
    if may_fail and link.story.may(Liberty.AUTHENTICATION_FAILURE, 0.08):
        _fail_challenges(link, plain)
    request = challenge(link)
    _ask(link, request, Nas(Kind.AUTHENTICATION_RESPONSE, rand=request.rand), plain)
    assert request.ksi is not None
    return request.ksi


def reject_authentication(link: Connection, plain: bool) -> NoReturn:
    """5.4.2.5: the RES is wrong."""
    authenticate(link, plain)
    _send_reject(link, plain or not link.verified)


def _send_reject(link: Connection, plain: bool) -> NoReturn:
    reject = Nas(Kind.AUTHENTICATION_REJECT)
    link.mme.registered = False
    link.downlink(reject, plain)
    raise Aborted(reject=reject)


# Security mode control (5.4.3)

def command_security_mode(link: Connection, context: SecurityContext) -> None:
    def take_into_use() -> None:
        link.ue.context = context

    link.mme.context = context
    identity = Type.IMEISV if link.story.chance(0.3) else None
    command = Nas(Kind.SECURITY_MODE_COMMAND, identity, ksi=context.ksi, mapped_ksi=context.mapped,
                  null_algorithms=context.null)
    link.ask(command, Nas(Kind.SECURITY_MODE_COMPLETE, identity), link.ue.profile.mode.t3460, on_receipt=take_into_use)


def repeat_security_mode(link: Connection) -> None:
    """5.4.3.1: for the context in use, whose NAS COUNTs go on."""
    if link.ue.context and link.verified:
        command_security_mode(link, link.ue.context)


def refuse_security_mode(link: Connection, ksi: int, null: bool = False, altered: bool = False) -> NoReturn:
    """5.4.3.5: the command has EIA0, other capabilities than the UE sent, or a bad MAC. The old context stays."""
    command = Nas(Kind.SECURITY_MODE_COMMAND, ksi=0 if null else ksi, null_algorithms=null,
                  altered_capabilities=altered, bad_mac=not null and not altered)
    old, link.mme.context = link.mme.context, SecurityContext(0 if null else ksi, null=null)
    link.improper_downlink(command, Header.NEW_CONTEXT)
    link.mme.context = old
    link.uplink(Nas(Kind.SECURITY_MODE_REJECT, cause=CAPABILITIES_MISMATCH if altered else SECURITY_MODE_REJECTED))
    raise Aborted


def secure(link: Connection, request: Nas | None = None) -> None:
    """Make a new security context and take it into use."""
    story = link.story
    emergency_attach = request is not None and request.type is Type.EMERGENCY
    if emergency_attach and not link.verified and story.chance(0.4):  # 5.4.3.2
        command_security_mode(link, SecurityContext(0, null=True))
        return
    if request and request.guti and not link.verified and story.chance(0.3):
        ask_for_imsi(link)
    ordinary = not link.emergency
    ksi = authenticate(link, plain=story.chance(0.5), may_fail=ordinary)
    if ordinary and story.may(Liberty.REFUSED_SECURITY_MODE, 0.02):
        refuse_security_mode(link, ksi, *story.pick(((True, False), (False, True), (False, False))))
    command_security_mode(link, SecurityContext(ksi))
    if request and story.chance(0.1):
        ask_for_equipment(link)


# GUTI reallocation (5.4.1)

def reallocate_guti(link: Connection) -> None:
    command = link.mme.guti_reallocation_command(link.cell)
    link.ask(command, Nas(Kind.GUTI_REALLOCATION_COMPLETE), link.ue.profile.mode.t3450,
             on_receipt=lambda: reactions.on_new_identities(link.ue, command))
    link.mme.in_step = True


# What an MME may do on any secured connection, without telling the UE anything new.
AT_ANY_TIME: tuple[Callable[[Connection], None], ...] = (secure, ask_for_equipment, repeat_security_mode)
