"""The requests with which a UE starts a procedure (TS 24.301 5.5 and 5.6.1)."""

from ..draft import Draft
from ..options import choose, code
from ..step import Step, verb
from ..wire import nas, security
from ..wire.identity import Guti, Ptmsi, Tai
from ..wire.security5gs import MappedEpsContext
from ..world import DEFAULT_BEARER, FEATURES, Origin, Request, Ue, derive
from .common import CLASSMARK_2, identity
from .session import USER_DATA, in_attach_request

ATTACH_TYPES = {"eps": 1, "combined": 2, "rlos": 3, "emergency": 6, "disaster": 7}
UPDATE_TYPES = {"normal": 0, "combined": 1, "combined_imsi": 2, "periodic": 3, "disaster": 6}
SERVICE_TYPES = {"mo_csfb": 0, "mt_csfb": 1, "emergency_csfb": 2, "packet": 8}
DETACH_TYPES = {"eps": 1, "imsi": 2, "combined": 3}


def _capability(ue: Ue) -> bytes:
    """A UE network capability (9.9.3.34) with EEA0 to EEA3 and EIA1 to EIA3."""
    value = bytearray(b"\xf0\x70" + bytes(5 if ue.features else 0))
    for index, mask in map(FEATURES.__getitem__, ue.features):
        value = value.ljust(index + 1, b"\0")
        value[index] |= mask
    return bytes(value)


def _replayed(capability: bytes) -> bytes:
    """The UE security capability (9.9.3.36) that matches a UE network capability, whose UCS2 bit it leaves out."""
    umts = bytes(octet & mask for octet, mask in zip(capability[2:4], (0xFF, 0x7F)))
    return capability[:2] + (umts.ljust(2, b"\0") if any(umts) else b"")


def _low_priority(draft: Draft) -> None:
    options = draft.step.options
    if "low_priority" in options:
        text = options.take("low_priority")
        draft.set(low_priority=None if text == "none" else int(text))
    elif draft.ue.low_priority:
        draft.set(low_priority=1)


def _registration(draft: Draft, combined: bool) -> None:
    """The IEs that ATTACH REQUEST and TRACKING AREA UPDATE REQUEST share (8.2.4, 8.2.29)."""
    ue, options = draft.ue, draft.step.options
    draft.header = security.PROTECTED
    if "plain" in options and "ksi" not in options:
        ue.context = None
    capability = draft.option("capability") if "capability" in options else _capability(ue)
    if isinstance(capability, bytes):
        ue.security_capability = _replayed(capability)
    draft.set(ksi=ue.ksi, capability=capability, last_tai=ue.last_tai and ue.last_tai.octets())
    _low_priority(draft)
    if "t3412_ext" in options:
        draft.set(ms_features=1)
    if combined:
        draft.set(classmark2=CLASSMARK_2, old_lai=ue.lai and ue.lai.octets())
        if ue.tmsi is None:
            draft.set(tmsi_status=0)
        else:
            draft.set(nri=((ue.tmsi >> 14 & 0x3FF) << 6).to_bytes(2))
    if options.flag("signalling_active"):
        draft.set(additional_type=0b0110)  # and control plane CIoT preferred (9.9.3.0B)


@verb("attach_request")
def attach_request(step: Step) -> None:
    draft, ue, options = Draft(step), step.ue, step.options
    kind = code(options.take("type", "combined" if ue.combined else "eps"), ATTACH_TYPES)
    emergency = kind == ATTACH_TYPES["emergency"]
    ue.combined = kind == ATTACH_TYPES["combined"]
    ue.request = Request(combined=ue.combined)
    _registration(draft, ue.combined)
    own_id = identity(step, options.take("id", "current" if ue.guti else "imsi"))
    if choose(options.take("from", "none"), {"5g": True, "none": False}) and ue.n1.context and "plain" not in options:
        ue.context = MappedEpsContext(ue.n1.context)  # 5.5.1.2.2
        draft.set(ksi=8 | ue.ksi)
    ue.bearers = set()
    draft.set(type=kind, id=own_id, esm=in_attach_request(draft, emergency), guti_type=0 if own_id[0] == 0xF6 else None)
    draft.access = "emergency" if emergency else "signalling"
    draft.send()


def _arrival(draft: Draft, origin: str) -> Origin:
    """A TAU after idle mode in 2G/3G or 5G: a mapped GUTI, and the native one beside it (5.5.3.2.2)."""
    ue, world = draft.ue, draft.step.world
    from_5g = choose(origin, {"utran": False, "geran": False, "5g": True})
    group = 0x8001 if from_5g else 0x0101  # a LAC has its top bit clear (TS 23.003 2.8.2.2.2)
    held = None if from_5g else ue.ptmsi
    n1_guti = from_5g and (ue.n1.guti or ue.n1.old_guti)
    mapped = held.mapped_guti if held else n1_guti or Guti(ue.cell.tai.plmn, group, 1, world.new_tmsi())
    ptmsi = held or Ptmsi.behind(mapped, derive(mapped)[4:7])
    draft.set(guti=nas.guti_identity(mapped), additional_guti=ue.guti and nas.guti_identity(ue.guti))
    if from_5g:
        draft.set(ue_status=0x02)
        if ue.n1.context and "plain" not in draft.step.options:  # 4.4.2.3
            ue.context = MappedEpsContext(ue.n1.context) if draft.opens_connection else ue.context
            draft.set(ksi=8 | ue.ksi)
    else:
        draft.set(guti_type=1, cksn=0, nonce=derive(mapped)[:4], ptmsi_signature=ptmsi.signature)
    if "guti" in draft.step.options:
        draft.guti("guti", "")
    return Origin(f"amf{mapped.mme_code & 0x3F}", mapped) if from_5g else Origin(ue.sgsn, ptmsi)


@verb("tau_request")
def tau_request(step: Step) -> None:
    was_new = step.ue.is_new
    draft, ue, options = Draft(step), step.ue, step.options
    usual = "normal" if not ue.combined else "combined_imsi" if ue.needs_imsi_attach else "combined"
    kind = code(options.take("type", usual), UPDATE_TYPES)
    combined = kind in (UPDATE_TYPES["combined"], UPDATE_TYPES["combined_imsi"])
    periodic = kind == UPDATE_TYPES["periodic"]
    if not periodic:
        ue.combined = combined
    if was_new and kind == UPDATE_TYPES["combined"]:
        ue.lai = Tai(ue.cell.tai.plmn, 1)
    active = options.flag("active", ue.paged and "signalling_active" not in options)
    _registration(draft, combined)
    bearers = draft.bearers(frozenset(ue.bearers or {DEFAULT_BEARER} if ue.tin == "5g" else ue.bearers))
    draft.set(type=active << 3 | kind, guti_type=0)
    origin: Origin | None
    if (source := options.take("from", "5g" if ue.tin == "5g" else "none")) != "none":
        origin = _arrival(draft, source)
    else:
        draft.s_tmsi = draft.guti("guti", "current")
        origin = draft.s_tmsi and Origin(f"mme{draft.s_tmsi.mme_code}", draft.s_tmsi)
    if bearers is not None:
        ue.bearers = set(bearers)
    ue.request = Request(combined or periodic and ue.combined, active, bearers is not None, draft.opens_connection,
                         origin)
    draft.send()


@verb("service_request")
def service_request(step: Step) -> None:
    draft = Draft(step)
    draft.access = "data"
    step.ue.request = Request()
    draft.send()


@verb("extended_service_request")
def extended_service_request(step: Step) -> None:
    draft, ue = Draft(step), step.ue
    kind = code(step.options.take("type", "mt_csfb" if ue.paged else "mo_csfb"), SERVICE_TYPES)
    terminating = kind == SERVICE_TYPES["mt_csfb"]
    draft.s_tmsi = step.world.guti(ue, step.options.take("guti", "current"))
    draft.set(type=kind, ksi=ue.ksi, tmsi=nas.tmsi_identity(draft.s_tmsi.m_tmsi), csfb_response=terminating or None,
              bearers=nas.bearer_status(ue.bearers))
    _low_priority(draft)
    draft.access = "mt" if terminating else "emergency" if kind == SERVICE_TYPES["emergency_csfb"] else "data"
    ue.request = Request(bearer_status=True)
    draft.send()


@verb("cp_service_request")
def cp_service_request(step: Step) -> None:
    draft, ue, options = Draft(step), step.ue, step.options
    kind = code(options.take("type", "mt" if ue.paged else "mo"), {"mo": 0, "mt": 1})
    draft.set(type=options.flag("active") << 3 | kind, ksi=ue.ksi)
    _low_priority(draft)
    if options.flag("data"):
        draft.set(esm=nas.encode("esm_data", ebi=ue.ebi, data=USER_DATA))
        draft.header = security.PARTLY_CIPHERED
    draft.access = "mt" if kind else "data"
    ue.request = Request(bearer_status=draft.bearers(None) is not None)
    draft.send()


@verb("detach_request")
def detach_request(step: Step) -> None:
    draft, ue, options = Draft(step), step.ue, step.options
    kind = code(options.take("type", "combined" if ue.combined else "eps"), DETACH_TYPES)
    draft.set(type=options.flag("switch_off") << 3 | kind, ksi=ue.ksi,
              id=identity(step, options.take("id", "current" if ue.guti else "imsi")))
    draft.send()
    if kind == DETACH_TYPES["imsi"]:
        ue.combined = False
    else:
        ue.bearers = set()
