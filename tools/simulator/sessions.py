"""The ESM procedures that add and remove a second PDN connection, which a radio failure can leave half done."""

from .connection import Connection, RadioFailure
from .events import Kind, Nas
from .mme import SECOND_BEARER
from .story import Liberty

ESM_PATIENCE = 5 * 8  # The MME gives up at the fifth expiry of T3485 or T3495 (6.4.1.6, 6.4.4.5).
REGULAR_DEACTIVATION = 36


def add_or_remove_pdn(link: Connection) -> None:
    if SECOND_BEARER in link.mme.bearers:
        _deactivate(link)
    elif SECOND_BEARER not in link.ue.bearers:
        link.uplink(Nas(Kind.PDN_CONNECTIVITY_REQUEST))
        _activate(link)


def _begin(link: Connection, request: Nas) -> None:
    """The bearer is pending in the MME until the UE answers."""
    link.mme.bearers -= {SECOND_BEARER}
    link.mme.pending_until = link.story.now + ESM_PATIENCE
    unlucky = link.story.may(Liberty.RADIO_LOSS, 0.3)
    heard = not unlucky or link.story.chance(0.5)
    link.downlink(request, lost=not heard)
    if heard:
        link.ue.bearers -= {SECOND_BEARER}
        if request.kind is Kind.ACTIVATE_BEARER_REQUEST:
            link.ue.bearers |= {SECOND_BEARER}
    if unlucky:
        raise RadioFailure


def _activate(link: Connection) -> None:
    """6.4.1."""
    _begin(link, Nas(Kind.ACTIVATE_BEARER_REQUEST, ebi=SECOND_BEARER))
    link.uplink(Nas(Kind.ACTIVATE_BEARER_ACCEPT, ebi=SECOND_BEARER))
    link.mme.bearers |= {SECOND_BEARER}
    link.mme.pending_until = 0


def _deactivate(link: Connection) -> None:
    """6.4.4."""
    _begin(link, Nas(Kind.DEACTIVATE_BEARER_REQUEST, ebi=SECOND_BEARER, cause=REGULAR_DEACTIVATION))
    link.uplink(Nas(Kind.DEACTIVATE_BEARER_ACCEPT, ebi=SECOND_BEARER))
    link.mme.pending_until = 0
