"""GPRS attach and routeing area update (TS 24.008 4.7.3 and 4.7.5), over Gb in GERAN and over Iu in UTRAN."""

from ..core import host
from ..events import CoreMessage, Gprs
from ..exchange import serving_node
from ..options import choose, code
from ..step import Step, verb
from ..wire import gb, gmm, iu, nas
from ..wire.identity import Ptmsi, Rai, Tai
from ..world import Origin, Request, derive

UPDATE_TYPES = {"normal": 0, "combined": 1, "combined_imsi": 2, "periodic": 3}
UPDATE_RESULTS = {"ra": 0, "combined": 1, "ra_isr": 4, "combined_isr": 5}
ATTACH_TYPES = {"gprs": 1, "combined": 3, "emergency": 4}

_DEFAULT_T3312 = 54 * 60
_DELETED_LAC = 0xFFFE  # TS 23.003 4.1
_RANDOM_TLLI = 0x78000000  # TS 23.003 2.6

# The causes after which the UE deletes its P-TMSI, and its GUTI with it.
_DELETING = {"gprs_attach_reject": {3, 6, 7, 8, 11, 12, 13, 14, 15}, "rau_reject": {3, 6, 7, 8, 9, 11, 12, 14}}


def _on_gb(step: Step, uplink: bool, message: bytes) -> list[CoreMessage]:
    cell, tlli = step.ue.cell, step.ue.gprs.tlli
    ends = (f"bss{cell.enb}", serving_node(step))
    frame = gb.llc(uplink, step.world.network.draw(step.ue.name, f"N(U) {uplink}") - 1, message)
    payload = gb.ul_unitdata(tlli, cell.rai, cell.cell_id, frame) if uplink else gb.dl_unitdata(tlli, frame)
    return [CoreMessage(ends[not uplink], ends[uplink], gb.PORT, payload)]


def _iu_ends(step: Step) -> tuple[str, str]:
    return f"rnc{step.ue.cell.enb}", serving_node(step)


def _sccp(step: Step, uplink: bool, sccp: bytes) -> CoreMessage:
    ends = _iu_ends(step)
    source, destination = ends[not uplink], ends[uplink]
    return CoreMessage(source, destination, iu.PORT, iu.m3ua(host(source), host(destination), sccp), iu.PPID)


def _references(step: Step) -> tuple[int, int]:
    if step.ue.gprs.references is None:
        raise ValueError(f"there is no Iu connection for {step.name}; to leave a request out, mark it 'lost'")
    return step.ue.gprs.references


def _ranap(step: Step, uplink: bool, pdu: bytes) -> CoreMessage:
    return _sccp(step, uplink, iu.data_form_1(_references(step)[uplink], pdu))


def _open_iu(step: Step, message: bytes) -> list[CoreMessage]:
    """The SGSN's references run one ahead of the RNC's, so one number serves two UEs, one in each direction."""
    (rnc, sgsn), cell, draw = _iu_ends(step), step.ue.cell, step.world.network.draw
    own = step.options.number("reference", draw(rnc, "reference"))
    peer = draw(sgsn, "reference") + 1
    step.ue.gprs.references = own, peer
    initial = iu.initial_ue_message(message, cell.rai, cell.enb, own)
    return [_sccp(step, True, iu.connection_request(own, host(rnc), host(sgsn), initial)),
            _sccp(step, False, iu.connection_confirm(own, peer))]


def _send(step: Step, **values: nas.Value) -> None:
    ue, message, uplink = step.ue, gmm.encode(step.name, **values), gmm.MESSAGES[step.name].uplink
    if ue.cell.rat == "eutran":
        raise ValueError(f"{step.name} needs a cell that is declared with rat=geran or rat=utran")
    initial = step.name.endswith("_request") and not step.options.flag("connected")
    if ue.cell.rat == "geran":
        network = _on_gb(step, uplink, message)
    else:
        network = _open_iu(step, message) if initial else [_ranap(step, uplink, iu.direct_transfer(message, uplink))]
    step.emit(Gprs(uplink, message, initial, network))


def _new_ptmsi(step: Step, rai: Rai) -> Ptmsi:
    value = step.world.new_tmsi()
    return Ptmsi(rai, value, derive(value)[:3])


def _old_identity(step: Step) -> Ptmsi | None:
    """The identity that the TIN selects (TS 24.008 4.7.5.1.1). The option `id` overrides it."""
    ue = step.ue
    usual = "mapped" if ue.guti and (ue.tin == "guti" or not ue.ptmsi) else "native" if ue.ptmsi else "imsi"
    choice = step.options.take("id", usual)
    guti = ue.guti or ue.old_guti
    origins = {"imsi": None, "mapped": guti and Origin(f"mme{guti.mme_code}", guti),
               "native": ue.ptmsi and Origin(ue.sgsn, ue.ptmsi)}
    origin = choose(choice, origins)
    ue.request = Request(origin=origin)
    if origin is None:
        return None
    return origin.identity if isinstance(origin.identity, Ptmsi) else Ptmsi.mapped_from(origin.identity)


def _request(step: Step, old: Ptmsi | None, **values: nas.Value) -> None:
    ue = step.ue
    ue.disconnect()
    ue.is_new = False
    if old is None:
        ue.gprs.tlli = _RANDOM_TLLI | int.from_bytes(derive(ue.imsi, step.time)[:3])
        values.update(cksn=7, rai=Rai(Tai(ue.cell.tai.plmn, _DELETED_LAC), 0xFF).octets())
    else:
        ue.gprs.tlli = old.value if old.rai == ue.cell.rai else old.foreign_tlli
        values.update(rai=old.rai.octets(), signature=old.signature, ptmsi_type=old != ue.ptmsi)
    if old and ue.ptmsi and old != ue.ptmsi:
        values.update(additional_ptmsi=nas.tmsi_identity(ue.ptmsi.value), additional_rai=ue.ptmsi.rai.octets())
    _send(step, ms_capability=gmm.MS_NETWORK_CAPABILITY, radio_capability=gmm.RADIO_ACCESS_CAPABILITY, drx=gmm.DRX,
          low_priority=step.options.number("low_priority", 1 if ue.low_priority else None), **values)


@verb("rau_request")
def rau_request(step: Step) -> None:
    """On Gb the P-TMSI travels as the TLLI, and not in the message (9.4.14.5)."""
    ue = step.ue
    if ue.is_new:
        ue.ptmsi, ue.sgsn = _new_ptmsi(step, ue.cell.rai._replace(rac=0)), serving_node(step)
    if (old := _old_identity(step)) is None:
        raise ValueError(f"{ue.name} has neither a P-TMSI nor a GUTI")
    _request(step, old, type=code(step.options.take("type", "normal"), UPDATE_TYPES),
             ptmsi=nas.tmsi_identity(old.value) if ue.cell.rat == "utran" else None)


@verb("gprs_attach_request")
def gprs_attach_request(step: Step) -> None:
    old = _old_identity(step)
    _request(step, old, type=code(step.options.take("type", "gprs"), ATTACH_TYPES),
             id=nas.tmsi_identity(old.value) if old else nas.digits_identity(step.ue.imsi))


def _accept(step: Step, **values: nas.Value) -> None:
    ue, rai = step.ue, step.ue.cell.rai
    ue.complete_due = choose(step.options.take("ptmsi", "new"), {"none": False, "new": True})
    if ue.complete_due:
        ue.ptmsi = _new_ptmsi(step, rai)
        values.update(ptmsi=nas.tmsi_identity(ue.ptmsi.value))
    ue.ptmsi, ue.sgsn = ue.ptmsi and ue.ptmsi._replace(rai=rai), serving_node(step)
    _send(step, t3312=nas.gprs_timer(_DEFAULT_T3312), rai=rai.octets(), signature=ue.ptmsi and ue.ptmsi.signature,
          eplmns=nas.plmn_list(step.options.items("eplmns")) or None, **values)
    ue.gprs.tlli = ue.ptmsi.value if ue.ptmsi else ue.gprs.tlli


@verb("rau_accept")
def rau_accept(step: Step) -> None:
    result = code(step.options.take("result", "ra"), UPDATE_RESULTS)
    _accept(step, result=result)
    step.ue.tin = "rat" if result & 4 else "ptmsi"


@verb("gprs_attach_accept")
def gprs_attach_accept(step: Step) -> None:
    _accept(step, result=code(step.options.take("result", "gprs"), ATTACH_TYPES), radio_priorities=0x44)
    step.ue.tin = "ptmsi"


@verb("rau_complete", "gprs_attach_complete")
def complete(step: Step) -> None:
    _send(step)


@verb("rau_reject", "gprs_attach_reject")
def reject(step: Step) -> None:
    if (cause := step.options.number("cause", None)) is None:
        raise ValueError("a reject needs a cause")
    timers = {name: step.options.seconds(name) for name in ("t3302", "t3346")}
    _send(step, cause=cause, **{name: nas.gprs_timer(value) for name, value in timers.items() if value is not None})
    if cause in _DELETING[step.name]:
        step.ue.ptmsi = None
        step.ue.bearers = set()
        step.ue.delete_identities()


@verb("common_id")
def common_id(step: Step) -> None:
    step.emit(_ranap(step, False, iu.common_id(step.ue.imsi)))


@verb("iu_release")
def iu_release(step: Step) -> None:
    rnc, sgsn = _references(step)
    step.emit(_ranap(step, False, iu.iu_release_command()))
    step.emit(_ranap(step, True, iu.iu_release_complete()))
    step.emit(_sccp(step, False, iu.released(rnc, sgsn)))
    step.emit(_sccp(step, True, iu.release_complete(sgsn, rnc)))
    step.ue.gprs.references = None


@verb("rau", "gprs_attach", "rau_rejected", "gprs_attach_rejected")
def procedure(step: Step) -> None:
    name, options = step.name.removesuffix("_rejected"), step.options.take_all()
    step.run(f"{name}_request", {key: options.pop(key) for key in ("type", "id") if key in options})
    step.run(f"{name}_accept" if name == step.name else f"{name}_reject", options)
    if name == step.name and step.ue.complete_due:
        step.run(f"{name}_complete")
