"""The location update that an MME makes at the MSC for a combined procedure (TS 29.118 5.2)."""

from ..events import CoreMessage
from ..exchange import begin, core_verb, exchange, serving_node
from ..options import choose
from ..step import Step
from ..wire import diameter, sgsap
from ..wire.identity import Tai
from ..world import MME_GROUP


def _lai(step: Step) -> Tai:
    return Tai(step.ue.cell.tai.plmn, 1)


def _message(step: Step, to_msc: bool, payload: bytes) -> CoreMessage:
    request = step.ue.core.request("sgs")
    ends = (request.source, request.destination)
    return CoreMessage(ends[not to_msc], ends[to_msc], sgsap.PORT, payload, sgsap.PPID)


@core_verb("sgs_update_request")
def location_update_request(step: Step) -> CoreMessage:
    mme = begin(step, "sgs", serving_node(step), "msc1").source
    name = f"mmec{int(mme.removeprefix('mme')):02x}.mmegi{MME_GROUP:04x}.mme.{diameter.REALM}"
    return _message(step, True, sgsap.location_update_request(step.ue.imsi, name, step.options.flag("imsi_attach"),
                                                              _lai(step)))


@core_verb("sgs_update_accept")
def location_update_accept(step: Step) -> CoreMessage:
    is_new = choose(step.options.take("tmsi", "none"), {"none": False, "new": True})
    step.ue.core.vlr_tmsi = step.world.new_tmsi() if is_new else None
    return _message(step, False, sgsap.location_update_accept(step.ue.imsi, _lai(step), step.ue.core.vlr_tmsi))


@core_verb("sgs_update_reject")
def location_update_reject(step: Step) -> CoreMessage:
    return _message(step, False, sgsap.location_update_reject(step.ue.imsi, step.options.number("cause", 17)))


@core_verb("sgs_tmsi_complete")
def tmsi_reallocation_complete(step: Step) -> CoreMessage:
    return _message(step, True, sgsap.tmsi_reallocation_complete(step.ue.imsi))


exchange("sgs_update", "sgs_update_request", "sgs_update_accept")
