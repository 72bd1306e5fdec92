"""Downlink messages that must change nothing in the UE: it never hears them, or has to discard or refuse them."""

from . import common, reactions
from .connection import Connection
from .events import Header, Kind, Nas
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


def forge_authentication_reject(link: Connection) -> None:
    """5.4.2.7 l: with no protection and no authentication running, it is discarded, unless T3245 is used (5.4.2.5)."""
    profile = link.ue.profile
    if profile.release > 13 and not profile.t3245 and link.story.may(Liberty.STRAY_MESSAGE, 0.15):
        link.improper_downlink(Nas(Kind.AUTHENTICATION_REJECT), Header.PLAIN)


def send_stray_answer(link: Connection) -> None:
    """7.4: an answer to no request gets an EMM STATUS, unless 4.4.4.2 or 4.4.5 discards it first."""
    stray = link.mme.stray_answer(link.cell)
    link.improper_downlink(stray, link.story.pick((Header.CIPHERED,) * 3 + (Header.PLAIN, Header.PROTECTED)))
    if not reactions.discards(stray, secured=True):
        link.uplink(Nas(Kind.EMM_STATUS, cause=NOT_COMPATIBLE_WITH_STATE))
