"""Downlink messages that must change nothing in the UE: it never hears them, or has to discard or refuse them."""

from . import common, reactions
from .connection import Connection
from .events import Header, Kind, Nas, Type
from .mme import Decision, Verdict
from .story import Liberty

NOT_COMPATIBLE_WITH_STATE = 98


def answer_in_vain(link: Connection, request: Nas, decision: Decision) -> None:
    """The first message of the MME's answer, which does not reach the UE."""
    mme = link.mme
    if decision.verdict is Verdict.REJECT and (decision.plain or link.verified):
        link.downlink(mme.reject(request, decision), decision.plain, lost=True)
    elif not link.verified or decision.verdict is not Verdict.ACCEPT or request.imsi:
        link.downlink(common.challenge(link), plain=not link.verified, lost=True)
    elif request.kind in (Kind.ATTACH_REQUEST, Kind.TAU_REQUEST):
        with_bearers = request.kind is Kind.ATTACH_REQUEST and not link.ue.profile.nb_iot
        link.downlink(mme.accept(request, link.cell, decision.cause), with_bearers=with_bearers, lost=True)


def tempt(link: Connection) -> None:
    """While the UE waits for an answer, send it an unprotected message that it has to discard."""
    profile, story = link.ue.profile, link.story
    if not story.may(Liberty.STRAY_MESSAGE, 0.25):
        return
    baits = [Nas(Kind.IDENTITY_REQUEST, Type.IMEI), Nas(Kind.DETACH_REQUEST, Type.REATTACH_NOT_REQUIRED, cause=7),
             Nas(Kind.GUTI_REALLOCATION_COMMAND, guti=link.mme.new_guti(link.cell))]  # 4.4.4.2
    if profile.release > 13 and not profile.t3245:  # 5.4.2.5 and 5.4.2.7 l
        baits += [Nas(Kind.AUTHENTICATION_REJECT)] * 3
    link.improper_downlink(story.pick(baits), Header.PLAIN)


def send_stray_answer(link: Connection) -> None:
    """7.4: an answer to no request gets an EMM STATUS, unless 4.4.4.2 or 4.4.5 discards it first."""
    stray = link.mme.stray_answer(link.cell)
    link.improper_downlink(stray, link.story.pick((Header.CIPHERED,) * 3 + (Header.PLAIN, Header.PROTECTED)))
    if not reactions.discards(stray, secured=True):
        link.uplink(Nas(Kind.EMM_STATUS, cause=NOT_COMPATIBLE_WITH_STATE))
