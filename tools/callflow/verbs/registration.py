"""Registration, service request and deregistration in 5GS (TS 24.501 5.5, 5.6.1), and what the UE keeps after each."""

from ..draft5gs import Draft5gs
from ..options import choose, code, duration, octets
from ..step import Step, verb_5gs
from ..wire import nas, nas5gs, security
from ..wire.identity import Guti
from ..wire.security5gs import Context5gs
from ..world import Origin, Request, Ue, derive

REGISTRATION_TYPES = {"initial": 1, "mobility": 2, "periodic": 3, "emergency": 4, "onboarding": 5,
                      "disaster_mobility": 6, "disaster_initial": 7}
SERVICE_TYPES = {"signalling": 0, "data": 1, "mt": 2, "emergency": 3, "emergency_fallback": 4, "high_priority": 5,
                 "elevated": 6}
ACCESS_TYPES = {"3gpp": 1, "non_3gpp": 2, "both": 3}
SECURITY_CAPABILITY = bytes.fromhex("f070f070")

_T3519 = duration("60s")
_UPDATES = (REGISTRATION_TYPES["mobility"], REGISTRATION_TYPES["periodic"], REGISTRATION_TYPES["disaster_mobility"])
_SERVICE_ACCESS = {0: "signalling", 2: "mt", 3: "emergency", 4: "emergency", 5: "high_priority"}

# The causes after which the UE deletes its 5G-GUTI, last visited TAI, TAI list and ngKSI.
_DELETING = {
    "initial": {3, 6, 7, 11, 12, 13, 15, 27, 31, 36, 73, 78, 80},  # 5.5.1.2.5
    "registration_reject": {3, 6, 7, 9, 11, 12, 36, 73, 78},  # 5.5.1.3.5
    "service_reject": {3, 6, 7, 9, 11, 12, 36, 73, 78},  # 5.6.1.5
}
_DEREGISTRATION_KEEPS_IDENTITIES = {22, 62, 76, 79, 93}  # 5.5.2.3.2; any other cause deletes them, as does none
_DISCARDED_IF_PLAIN = {76, 78}  # 4.4.4.2


def identity(step: Step, text: str) -> bytes:
    """A 5GS mobile identity (9.11.3.4). A concealed SUCI is kept for T3519."""
    ue = step.ue
    if text in ("suci", "concealed"):
        if ue.n1.suci_time is None or step.time - ue.n1.suci_time >= _T3519:
            ue.n1.suci_time = step.time
        output = b"".join(derive(ue.imsi, ue.n1.suci_time, part) for part in range(3))[:45]
        return nas5gs.suci(ue.imsi, ue.n1.home, output if text == "concealed" or ue.n1.conceals else b"")
    if text in ("imei", "imeisv"):
        return nas.digits_identity("0010" + ue.imsi[-10:] + ("0" if text == "imei" else "01"),
                                   nas5gs.IDENTITY_TYPES[text])
    if text == "tmsi":
        return nas5gs.s_tmsi_identity(step.world.guti(ue, "current"))
    return octets(text) if text.startswith("0x") else nas5gs.guti_identity(step.world.guti(ue, text))


def _arrival(draft: Draft5gs, guti: Guti, is_update: bool) -> None:
    """A registration after EPS: the mapped GUTI, the native one beside it, and the EPS request (5.5.1.3.2)."""
    ue, n1 = draft.ue, draft.ue.n1
    draft.values.update(id=nas5gs.guti_identity(guti), additional_guti=n1.guti and nas5gs.guti_identity(n1.guti),
                        ue_status=is_update or None)
    ue.request = ue.request._replace(origin=Origin(f"mme{guti.mme_code}", guti))
    if is_update and ue.context:
        request = nas.encode("tau_request", ksi=ue.ksi, guti=nas.guti_identity(guti))
        draft.values["eps_container"] = n1.eps_container = ue.context.protect(True, security.PROTECTED, request)
        n1.new_context = None if n1.context else Context5gs.mapped_from(ue.context)


@verb_5gs("registration_request")
def registration_request(step: Step) -> None:
    ue, n1, options = step.ue, step.ue.n1, step.options
    from_eps = choose(options.take("from", "eps" if ue.guti and ue.tin != "5g" and not n1.dual else "none"),
                      {"eps": True, "none": False})
    registered = bool(ue.bearers) if from_eps else n1.registered
    kind = code(options.take("type", "mobility" if registered else "initial"), REGISTRATION_TYPES)
    if ue.is_new and kind in _UPDATES:
        step.world.assume_registered(ue, "eutran" if from_eps else "nr")
    draft = Draft5gs(step)
    if "plain" in options and "ksi" not in options:
        n1.context = None
    draft.values.update(type=options.flag("follow_on") << 3 | kind, ksi=n1.ksi, security_capability=SECURITY_CAPABILITY,
                        id=identity(step, "current" if n1.guti else "suci"))
    if kind != REGISTRATION_TYPES["periodic"]:
        draft.values.update(capability=3, s1_capability=b"\xf0\x70", nssai=nas5gs.nssai(["1"]))
    draft.values["last_tai"] = n1.last_tai and nas5gs.tai_octets(n1.last_tai)
    ue.request = Request(from_idle=draft.opens_connection)
    if from_eps and (guti := ue.guti or ue.old_guti):
        _arrival(draft, guti, kind in _UPDATES)
    if "id" in options:
        draft.values["id"] = identity(step, options.take("id"))
    n1.is_update, n1.emergency = kind in _UPDATES, kind == REGISTRATION_TYPES["emergency"]
    draft.access = "emergency" if n1.emergency else "signalling"
    draft.send()


def _assign(draft: Draft5gs, default: str) -> Guti | None:
    text = draft.step.options.take("guti", "none" if draft.again else default)
    guti = None if text == "none" else draft.step.world.guti(draft.ue, text)
    draft.values["guti"] = guti and nas5gs.guti_identity(guti)
    return guti


def _sent_guti(draft: Draft5gs) -> Guti | None:
    value = draft.values.get("guti")
    return next((guti for guti in draft.ue.n1.offered if nas5gs.guti_identity(guti) == value), None)


@verb_5gs("registration_accept")
def registration_accept(step: Step) -> None:
    ue, n1, options = step.ue, step.ue.n1, step.options
    features = options.flag("ims_voice", True) | options.flag("without_n26") << 6  # 9.11.3.5
    draft = Draft5gs(step, result=n1.emergency << 5 | 1, allowed=nas5gs.nssai(["1"]), features=bytes((features, 0)),
                     t3512=nas.gprs_timer_3(3600))
    n1.offered += filter(None, [_assign(draft, "new")])
    tais = draft.tais([ue.cell.tai])
    if not draft.send():
        return
    guti = _sent_guti(draft)
    ue.complete_due = guti is not None
    n1.assign(guti or n1.guti)
    n1.tais, n1.last_tai, n1.registered = tais or n1.tais, ue.cell.tai, True
    if not n1.dual:
        ue.tin = "5g"


@verb_5gs("configuration_update")
def configuration_update(step: Step) -> None:
    """5.4.4. `register` asks the UE for a registration."""
    draft, n1, options = Draft5gs(step), step.ue.n1, step.options
    guti = _assign(draft, "new")
    n1.offered += filter(None, [guti])
    register = options.flag("register")
    draft.values["indication"] = register << 1 | options.flag("ack", bool(guti or register)) or None
    tais = draft.tais([])
    if draft.send():
        n1.assign(_sent_guti(draft) or n1.guti)
        n1.tais = tais or n1.tais


@verb_5gs("service_request", "cp_service_request")
def service_request(step: Step) -> None:
    draft, ue, options = Draft5gs(step), step.ue, step.options
    if step.name == "service_request":
        kind = code(options.take("type", "mt" if ue.paged else "data"), SERVICE_TYPES)
        draft.values.update(id=nas5gs.s_tmsi_identity(step.world.guti(ue, options.take("guti", "current"))),
                            uplink_data=nas.bearer_status([ue.n1.session]) if kind == SERVICE_TYPES["data"] else None)
        draft.access = _SERVICE_ACCESS.get(kind, "data")
    else:
        kind = code(options.take("type", "mt" if ue.paged else "mo"),
                    {"mo": 0, "mt": 1, "emergency": 2, "emergency_fallback": 3})
        draft.access = ("data", "mt", "emergency", "emergency")[kind & 3]
    draft.values.update(type=kind, ksi=ue.n1.ksi)
    ue.request = Request(from_idle=draft.opens_connection)
    draft.send()


@verb_5gs("service_accept")
def service_accept(step: Step) -> None:
    draft = Draft5gs(step)
    draft.via = "context" if step.ue.request.from_idle else "transport"
    draft.send()


def _refuse(ue: Ue, deletes: bool, deregisters: bool) -> None:
    if deletes:
        ue.delete_identities()
    elif deregisters:
        ue.n1.registered = False
        ue.bearers = ue.bearers if ue.n1.dual else set()


@verb_5gs("registration_reject", "service_reject")
def reject(step: Step) -> None:
    draft = Draft5gs(step)
    if not (draft.again or any(key in step.options for key in ("cause", "body", "pdu"))):
        raise ValueError("a reject needs a cause")
    acted = draft.send()
    cause = draft.values.get("cause")
    if acted and isinstance(cause, int) and not (draft.header == security.PLAIN and cause in _DISCARDED_IF_PLAIN):
        initial = step.name == "registration_reject" and not step.ue.n1.is_update
        _refuse(step.ue, cause in _DELETING["initial" if initial else step.name], initial or cause == 10)
        if cause in (13, 15):
            step.ue.n1.tais = [tai for tai in step.ue.n1.tais if tai != step.ue.cell.tai]


@verb_5gs("deregistration_request")
def deregistration_request(step: Step) -> None:
    draft, n1, options = Draft5gs(step), step.ue.n1, step.options
    access = choose(options.take("type", "3gpp"), ACCESS_TYPES)
    draft.values.update(type=options.flag("switch_off") << 3 | access, ksi=n1.ksi,
                        id=identity(step, options.take("id", "current" if n1.guti else "suci")))
    draft.send()
    _refuse(step.ue, False, access != ACCESS_TYPES["non_3gpp"])


@verb_5gs("network_deregistration")
def network_deregistration(step: Step) -> None:
    options = step.options
    again = options.flag("reregister", "cause" not in options)
    access = choose(options.take("type", "3gpp"), ACCESS_TYPES)
    draft = Draft5gs(step, type=again << 2 | access)
    if draft.send() and access != ACCESS_TYPES["non_3gpp"]:
        _refuse(step.ue, not again and draft.values.get("cause") not in _DEREGISTRATION_KEEPS_IDENTITIES, True)


@verb_5gs("network_deregistration_accept")
def network_deregistration_accept(step: Step) -> None:
    """The UE answers under the context that the deregistration makes it delete."""
    n1 = step.ue.n1
    current = n1.context
    n1.context = current or (n1.deleted_context if step.ue.secure else None)
    Draft5gs(step).send()
    n1.context = current
