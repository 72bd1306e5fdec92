"""A 5GS NAS message on its way from a line's options to an event: its IEs, its protection and its connection."""

from collections.abc import Callable

from . import events
from .options import choose, octets, seconds
from .step import Step
from .wire import nas, nas5gs, security
from .wire.identity import Tai
from .wire.ngap import ESTABLISHMENT_CAUSES
from .wire.s1ap import Ids
from .world import Connection

_TIMERS = {"t3346", "t3448", "t3502"}
_TIMERS_3 = {"t3324", "t3447", "t3512", "backoff"}
_INITIAL = ("registration_request", "deregistration_request", "service_request", "cp_service_request")


def ie_value(step: Step, name: str, text: str) -> nas.Value:
    """The value of an IE from the text of its option."""
    if text == "none":
        return None
    if text.startswith("0x"):
        return octets(text)
    if name in _TIMERS | _TIMERS_3:
        encode = nas.gprs_timer if name in _TIMERS else nas.gprs_timer_3
        return nas.TIMER_DEACTIVATED if text == "off" else encode(seconds(text))
    items = text.split(",")

    def tai_list() -> bytes:
        return nas5gs.tai_list([step.world.tai(item) for item in items])

    def sessions() -> bytes:
        return nas.bearer_status(int(item) for item in items if item != "empty")

    readers: dict[str, Callable[[], nas.Value]] = {
        "additional_guti": lambda: nas5gs.guti_identity(step.world.guti(step.ue, text)),
        "dnn": lambda: nas.apn(text),
        "eplmns": lambda: nas.plmn_list(items),
        "extended_rejected": lambda: bytes((len(items) - 1,)) + nas5gs.rejected_nssai(items),
        "forbidden_regional": tai_list, "forbidden_roaming": tai_list, "service_areas": tai_list,
        "last_tai": lambda: nas5gs.tai_octets(step.world.tai(text)),
        "rejected": lambda: nas5gs.rejected_nssai(items),
        "sessions": sessions, "uplink_data": sessions,
        "slice": lambda: nas5gs.s_nssai(text),
    }
    if name in ("nssai", "allowed", "configured", "pending"):
        return nas5gs.nssai(items)
    return readers.get(name, lambda: int(text))()


def with_options(step: Step, message: str, values: dict[str, nas.Value]) -> dict[str, nas.Value]:
    """These values, and those that the line gives for the IEs of this message."""
    given = (ie.name for ie in nas5gs.MESSAGES[message].ies if ie.name in step.options)
    return values | {name: ie_value(step, name, step.options.take(name)) for name in given}


class Draft5gs:
    """A verb sets the defaults in `values`; the line's options then override them."""

    def __init__(self, step: Step, name: str = "", **values: nas.Value) -> None:
        self.step = step
        self.ue = ue = step.ue
        self.name = name or step.name
        self.values = values
        self.uplink = self.name == "uplink" or self.name in nas5gs.MESSAGES and nas5gs.MESSAGES[self.name].uplink
        self.access = "signalling"  # the establishment cause, should the message open a connection
        self.header: int | None = None
        self.via = "transport"
        self.again = step.options.flag("again")
        if ue.is_new and self.name != "registration_request":
            step.world.assume_registered(ue)
        ue.is_new = False
        self.opens_connection = self.uplink and self._opens_connection()

    def tais(self, default: list[Tai]) -> list[Tai]:
        options = self.step.options
        if "tais" in options:
            default = [self.step.world.tai(text) for text in options.items("tais") if text != "none"]
        self.values["tais"] = nas5gs.tai_list(default, options.number("tai_encoding", 0)) if default else None
        return default

    def send(self) -> bool:
        """Emit the message, and tell whether its receiver acts on it."""
        options, ue = self.step.options, self.ue
        ignored, unsent = options.flag("ignored"), options.flag("unsent")
        self.header = header = self._header()
        plain, pdu = self._octets(header, unsent)
        connection = self._open() if self.opens_connection else self.step.connection()
        self._emit(events.Nas(connection, self.uplink, pdu, plain, self.opens_connection, arrives=not unsent))
        if unsent and self.opens_connection:
            ue.connection = None
        discarded = not self.uplink and header == security.PLAIN and ue.secure  # TS 24.501 4.4.4.2
        ue.secure |= not self.uplink and header != security.PLAIN and not ignored
        return not (ignored or discarded)

    def _emit(self, message: events.Nas) -> None:
        via = self.step.options.take("via", "transport" if self.again else self.via)
        carrier, response = choose(via, {"transport": (events.Nas, None),
                                         "context": (events.Nas, events.ContextResponse),
                                         "session": (events.SessionNas, events.SessionResponse)})
        sessions = (self.ue.n1.session,) if response else ()
        message.bearers = sessions
        self.step.emit(carrier(**vars(message)))
        if response and not self.step.options.flag("unanswered"):
            self.step.emit(response(message.connection, sessions))

    def _opens_connection(self) -> bool:
        """Unlike in EPS, a connected UE may send a SERVICE REQUEST (5.6.1.1): ask for that with `connected`."""
        options, current = self.step.options, self.ue.connection
        opens = not (options.flag("connected") or "conn" in options) and (
            options.flag("idle") or current is None or current.cell != self.ue.cell
            or self.name.endswith("service_request"))
        self.step.world.beyond_nas |= not opens and self.name in _INITIAL
        if opens:
            self.ue.disconnect()
        return opens

    def _open(self) -> Connection:
        options, ue, world = self.step.options, self.ue, self.step.world
        access = options.take("access", "mt" if ue.paged else self.access)
        choose(access, dict.fromkeys(ESTABLISHMENT_CAUSES))
        world.beyond_nas |= access not in ("signalling", "data")
        in_list = ue.cell.tai in ue.n1.tais
        s_tmsi = ue.n1.guti if in_list else None  # 5.3.1.1
        if text := options.take("s_tmsi"):
            s_tmsi = None if text == "none" else world.guti(ue, text)
        ids = world.new_ids()
        ue.paged = False
        ue.connection = Connection(ue.cell, options.number("amf", ue.cell.mme),
                                   Ids(options.number("amf_id", ids.mme), options.number("ran_id", ids.enb)),
                                   access, s_tmsi, None if s_tmsi or in_list else ue.n1.guti)
        if in_list:
            ue.n1.last_tai = ue.cell.tai
        return ue.connection

    def _header(self) -> int:
        """The security header type (4.4.5, 9.3.1)."""
        options = self.step.options
        if "header" in options:
            return options.number("header", security.PLAIN)
        if options.flag("plain") or not options.flag("protected", self.ue.n1.context is not None):
            return security.PLAIN
        if self.header is not None:
            return self.header
        return security.PROTECTED if self.uplink and not self.ue.secure else security.CIPHERED

    def _whole(self) -> bytes:
        """The message with all its IEs."""
        options, sent = self.step.options, self.ue.sent
        if "body" in options or self.name not in nas5gs.MESSAGES:
            self.values = {}
            return octets(options.take("body"))
        key = f"5GS {self.step.name}"
        self.values = sent[key] = choose(key, sent) if self.again else with_options(self.step, self.name, self.values)
        return nas5gs.encode(self.name, **self.values)

    def _cleartext(self, whole: bytes, container: bytes | None) -> bytes:
        """An initial message shows its cleartext IEs, and holds the others in a NAS message container (4.4.6)."""
        clear = {name: value for name, value in self.values.items() if name in nas5gs.CLEARTEXT}
        if not self.values or nas5gs.encode(self.name, **clear) == whole:
            return whole
        return nas5gs.encode(self.name, **clear, container=container)

    def _octets(self, header: int, unsent: bool) -> tuple[bytes, bytes]:
        """The message as the UE logs it, and as it is on the air."""
        options, n1 = self.step.options, self.ue.n1
        self.step.may_be_malformed |= any(key in options for key in ("body", "cut", "pdu"))
        context = None if header == security.PLAIN else n1.context or n1.deleted_context
        if header != security.PLAIN and context is None:
            raise ValueError(f"{self.ue.name} has never had a 5G security context to protect this message with")
        if context and (text := options.take("count")):
            context.counts[self.uplink] = int(text, 0) + (context.counts[self.uplink] if text[0] in "+-" else 0)
        plain = sent = whole = self._whole()
        if self.name in _INITIAL:
            n1.initial_message = whole
            if not options.flag("whole", header == security.CIPHERED):
                inner = whole if self.name != "cp_service_request" else whole[4:]
                self.step.may_be_malformed |= inner != whole  # Wireshark expects a whole message
                plain = self._cleartext(whole, inner if context else None)
                sent = self._cleartext(whole, context.cipher(True, inner) if context else None)
        extra, cut = octets(options.take("extra")), options.number("cut", None)
        plain, pdu = (plain + extra)[:cut], (sent + extra)[:cut]
        if context:
            self.step.may_be_malformed |= context.eea != 0
            pdu = context.protect(self.uplink, header, pdu)
            context.counts[self.uplink] -= unsent and self.opens_connection  # 4.4.3.1
            if choose(options.take("mac", "good"), {"good": False, "bad": True}):
                pdu = pdu[:3] + bytes((pdu[3] ^ 0xFF,)) + pdu[4:]
        if raw := octets(options.take("pdu")):
            return raw[7:] if raw[1:2] > b"\0" else raw, raw
        return plain, pdu
