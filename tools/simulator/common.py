"""The EMM common procedures (5.4): GUTI reallocation, authentication, security mode control and identification."""

from . import reactions
from .connection import Connection
from .events import NO_KEY, Kind, Nas, SecurityContext


def challenge(link: Connection) -> Nas:
    in_use = link.ue.context.ksi if link.ue.context else NO_KEY
    ksi = link.story.pick([ksi for ksi in range(NO_KEY) if ksi != in_use])
    return Nas(Kind.AUTHENTICATION_REQUEST, ksi=ksi, rand=link.story.dice.randbytes(16))


def authenticate(link: Connection, plain: bool) -> int:
    """Returns the eKSI of the new keys."""
    request = challenge(link)
    link.downlink(request, plain or not link.verified)
    link.uplink(Nas(Kind.AUTHENTICATION_RESPONSE, rand=request.rand))
    assert request.ksi is not None
    return request.ksi


def secure(link: Connection, request: Nas | None = None) -> None:
    """Make a new security context and take it into use."""
    ue, mme, story = link.ue, link.mme, link.story
    if request and request.guti and not link.verified and story.chance(0.3):
        link.downlink(Nas(Kind.IDENTITY_REQUEST), plain=True)
        link.uplink(Nas(Kind.IDENTITY_RESPONSE, imsi=ue.imsi))
    mme.context = SecurityContext(authenticate(link, plain=story.chance(0.5)))
    link.downlink(Nas(Kind.SECURITY_MODE_COMMAND, ksi=mme.context.ksi))
    ue.context = mme.context
    link.uplink(Nas(Kind.SECURITY_MODE_COMPLETE))


def reallocate_guti(link: Connection) -> None:
    command = link.mme.guti_reallocation_command(link.cell)
    link.downlink(command)
    reactions.on_new_identities(link.ue, command)
    link.uplink(Nas(Kind.GUTI_REALLOCATION_COMPLETE))
    link.mme.in_step = True
