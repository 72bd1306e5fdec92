"""Faults of either side in protecting messages, in giving identities and in security mode control."""

from collections.abc import Callable
from contextlib import suppress

from .. import common, requests, sessions
from ..connection import Connection
from ..events import MINUTE, Establishment, Header, Kind, Nas, SecurityContext, Type
from ..plot import Plot, fault
from ..ue import Access

PROTECTION = "V V S -"  # In NAS alone, the logger may have stripped the header.
# Only S1AP shows for each message that its connection is the one that was secured. NAS alone shows no connection.
ON_CONNECTION = "V VS - -"


def _lose_registration(plot: Plot, cause: int) -> None:
    plot.will_reject(cause)
    plot.update()
    plot.idle_less_than(MINUTE)


def _begin_attach(plot: Plot) -> Connection:
    """A plain ATTACH REQUEST with the IMSI, which the MME has yet to answer."""
    _lose_registration(plot, 9)
    link = Connection(plot.ue, plot.mme, plot.play.tamper)
    link.open(requests.attach_request(plot.ue, Access.SIGNALLING), Establishment.SIGNALLING)
    return link


def _too_weak(plot: Plot) -> Header:
    return plot.story.pick((Header.PLAIN, Header.PROTECTED))


# Protection and ciphering (4.4.4, 4.4.5)

@fault(ON_CONNECTION, "message_unprotected")
def unprotected_in_connected_mode(plot: Plot) -> None:
    errands: dict[Kind, Callable[[Connection], None]] = {
        Kind.GUTI_REALLOCATION_COMMAND: common.reallocate_guti, Kind.GUTI_REALLOCATION_COMPLETE: common.reallocate_guti,
        Kind.AUTHENTICATION_REQUEST: common.secure, Kind.PDN_CONNECTIVITY_REQUEST: _add_pdn,
        Kind.ACTIVATE_BEARER_REQUEST: _add_pdn, Kind.ACTIVATE_BEARER_ACCEPT: _add_pdn}
    kind = plot.story.pick(list(errands))
    plot.blame(kind, header=_too_weak(plot))
    plot.connect_for(errands[kind])
    plot.end_at_fault()


def _add_pdn(link: Connection) -> None:
    sessions.add_or_remove_pdn(link, trouble=0)


@fault(ON_CONNECTION, "message_unprotected")
def unprotected_in_attach(plot: Plot) -> None:
    _lose_registration(plot, 9)
    kind = plot.story.pick((Kind.SECURITY_MODE_COMPLETE, Kind.ATTACH_ACCEPT, Kind.ATTACH_COMPLETE))
    plot.blame(kind, header=_too_weak(plot))
    plot.play.register()
    plot.end_at_fault()


@fault(ON_CONNECTION, "unprotected_obeyed")
def ue_obeys_unprotected(plot: Plot) -> None:
    plot.blame(Kind.GUTI_REALLOCATION_COMMAND, rule="message_unprotected", header=_too_weak(plot))
    plot.blame(Kind.GUTI_REALLOCATION_COMPLETE)
    plot.connect_for(common.reallocate_guti)


@fault("V V - -", "unprotected_obeyed")
def mme_obeys_unprotected(plot: Plot) -> None:
    plot.blame(Kind.PDN_CONNECTIVITY_REQUEST, rule="message_unprotected", header=_too_weak(plot))
    plot.blame(Kind.ACTIVATE_BEARER_REQUEST)
    plot.connect_for(_add_pdn)


@fault(PROTECTION)
def identity_in_clear(plot: Plot) -> None:
    plot.blame(Kind.IDENTITY_RESPONSE)
    link, identity = _begin_attach(plot), plot.story.pick((Type.IMEI, Type.IMEISV))
    link.improper_downlink(Nas(Kind.IDENTITY_REQUEST, identity), Header.PLAIN)
    link.uplink(Nas(Kind.IDENTITY_RESPONSE, identity))


@fault("VS VS VS -")  # Until a NAS COUNT goes on, an unseen authentication may have kept the eKSI.
def nas_count_reused(plot: Plot) -> None:
    """4.4.3.1. The MME would discard the message, so the story ends there."""
    plot.mme.guti_renewal = 1
    plot.update()
    plot.idle_less_than(10 * MINUTE)
    context, by_ue = plot.ue.context, plot.story.chance(0.5)
    assert context
    context.uplink_count -= by_ue
    context.downlink_count -= not by_ue
    plot.blame(Kind.TAU_REQUEST if by_ue else Kind.TAU_ACCEPT)
    plot.update()
    plot.end_at_fault()


# Security mode control (5.4.3)

def _refused_command(plot: Plot, null: bool = False, altered: bool = False) -> None:
    plot.blame(Kind.SECURITY_MODE_COMMAND)
    link = _begin_attach(plot)
    with suppress(common.Aborted):
        common.refuse_security_mode(link, common.authenticate(link, plain=True), null, altered)


@fault("V V S S")  # The attach type shows that this is no emergency, but NAS alone ties no command to it.
def null_integrity(plot: Plot) -> None:
    _refused_command(plot, null=True)


@fault("V V S S", "null_integrity")
def null_integrity_accepted(plot: Plot) -> None:
    plot.blame(Kind.SECURITY_MODE_COMMAND)
    plot.blame(Kind.SECURITY_MODE_COMPLETE)
    common.command_security_mode(_begin_attach(plot), SecurityContext(0, null=True))


@fault("V S S S")  # A UE's log does not show what reached the MME.
def replayed_capabilities(plot: Plot) -> None:
    _refused_command(plot, altered=True)


# The identity in an attach (5.5.1.2.2)

# Whatever deletes the GUTI deletes the keys too, and the next NAS COUNT shows that they are kept. NAS alone does not
# show the PLMN, and in a new one the IMSI may be due.
@fault("V V S S")
def attach_identity(plot: Plot) -> None:
    _lose_registration(plot, plot.story.pick((10, 40)))
    plot.blame(Kind.ATTACH_REQUEST, imsi=plot.ue.imsi, guti=None, origin=None)
    plot.play.register()
