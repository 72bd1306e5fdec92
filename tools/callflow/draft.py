"""A NAS message on its way from a line's options to an event: its IEs, its protection and its connection."""

from collections.abc import Callable
from typing import TypeVar

from .events import ContextResponse, Nas
from .options import choose, code, octets, seconds
from .step import Step
from .wire import nas, security
from .wire.identity import Guti, Tai, plmn_octets
from .wire.s1ap import ESTABLISHMENT_CAUSES, Ids
from .world import DEFAULT_BEARER, Connection

T = TypeVar("T")

_TIMERS = {"t3324", "t3346", "t3402", "t3412", "t3423", "t3442", "t3448"}
_TIMERS_3 = {"t3412_ext", "t3396", "t3447", "lower_bound"}


class Draft:
    """A verb sets the defaults with `set`; the line's options then override them."""

    def __init__(self, step: Step, name: str = "") -> None:
        self.step = step
        self.ue = ue = step.ue
        self.name = name or step.name
        self.values: dict[str, nas.Value] = {}
        self.uplink = self.name in ("uplink", "service_request") or (
            self.name in nas.MESSAGES and nas.MESSAGES[self.name].uplink)
        self.access = "signalling"  # the establishment cause, should the message open a connection
        self.s_tmsi: Guti | None = None
        self.header: int | None = None
        self.via_context = False
        self.ignored = step.options.flag("ignored")
        if ue.is_new and self.name != "attach_request":
            step.world.assume_registered(ue)
        ue.is_new = False
        self.opens_connection = self.uplink and self._opens_connection()
        self.again = step.options.flag("again")
        self._content = choose(self.name, ue.sent) if self.again else {}
        ue.sent[self.name] = self._content
        self._tai_encoding = step.options.number("tai_encoding", 0)

    def set(self, **values: nas.Value) -> None:
        self.values.update(values)

    def option(self, name: str) -> nas.Value:
        """The value that the line gives for an IE, if it gives one."""
        return self._value(name, self.step.options.take(name, "none"))

    def settle(self, key: str, value: T) -> T:
        """This value or, in a message that is sent again, the value that it had the first time."""
        settled: T = self._content.setdefault(key, value)
        return settled

    def guti(self, key: str, default: str) -> Guti | None:
        """Read an option that names a GUTI, for a verb that has to know which it is."""
        text = self.step.options.take(key, default)
        guti = self.settle(key, None if text == "none" else self.step.world.guti(self.ue, text))
        self.values[key] = guti and nas.guti_identity(guti)
        return guti

    def tais(self, default: list[Tai]) -> list[Tai]:
        if "tais" in self.step.options:
            texts = self.step.options.items("tais")
            if texts and texts[0].startswith("0x"):
                self.values["tais"] = octets(texts[0])
                return []
            default = [self.step.world.tai(text) for text in texts if text != "none"]
        self.values["tais"] = nas.tai_list(default, self._tai_encoding) if default else None
        return self.settle("tais", default)

    def bearers(self, default: frozenset[int] | None) -> frozenset[int] | None:
        if "bearers" in self.step.options:
            texts = self.step.options.items("bearers")
            default = None if texts == ["none"] else frozenset(int(text) for text in texts if text != "empty")
        self.values["bearers"] = None if default is None else nas.bearer_status(default)
        return self.settle("bearers", default)

    def send(self) -> bool:
        """Emit the message, and tell whether its receiver acts on it."""
        options, ue = self.step.options, self.ue
        plain = self._plain()
        header = self._header()
        unsent = options.flag("unsent")
        pdu = self._protect(header, plain, unsent)
        if "pdu" in options or self.name == "service_request":
            self.step.may_be_malformed |= "pdu" in options
            pdu = octets(options.take("pdu")) or pdu
            plain = pdu[6:] if pdu[0] in (0x17, 0x27, 0x37, 0x47, 0x57) else pdu
        connection = self._open() if self.opens_connection else self.step.connection()
        self._emit(Nas(connection, self.uplink, pdu, plain, self.opens_connection, arrives=not unsent))
        if unsent and self.opens_connection:
            ue.connection = None
        discarded = not self.uplink and header == security.PLAIN and ue.secure  # TS 24.301 4.4.4.2
        ue.secure |= not self.uplink and header != security.PLAIN and not self.ignored
        self.header = header
        return not (self.ignored or discarded)

    def _emit(self, message: Nas) -> None:
        """A downlink may travel in the S1AP message that sets up the UE's context, or one more bearer."""
        options, ue = self.step.options, self.ue
        via = options.take("via", "context" if self.via_context else "transport")
        message.bearers = choose(via, {"context": tuple(sorted(ue.bearers or {DEFAULT_BEARER})), "bearer": (ue.ebi,),
                                       "transport": ()})
        message.in_erab_setup = via == "bearer"
        if via == "context":
            message.kenb = self.step.kenb()
        self.step.emit(message)
        if message.bearers and not options.flag("unanswered"):
            self.step.emit(ContextResponse(message.connection, message.bearers, in_erab_setup=message.in_erab_setup))

    def _opens_connection(self) -> bool:
        options, current = self.step.options, self.ue.connection
        if options.flag("connected") or "conn" in options:
            opens = False
        else:
            opens = (options.flag("idle") or current is None or current.cell != self.ue.cell
                     or self.name in ("service_request", "cp_service_request"))
        self.step.world.beyond_nas |= not opens and self.name.endswith("_request")
        if opens:
            self.ue.disconnect()
        return opens

    def _open(self) -> Connection:
        options, ue, world = self.step.options, self.ue, self.step.world
        tolerant = self.values.get("low_priority") and self.access in ("signalling", "data")  # TS 24.301 annex D
        access = options.take("access", "mt" if ue.paged else "delay_tolerant" if tolerant else self.access)
        choose(access, ESTABLISHMENT_CAUSES)
        world.beyond_nas |= access not in ("signalling", "data") or ue.cell.nb_iot or ue.ce_mode_b
        s_tmsi = (self.s_tmsi or ue.guti) if ue.cell.tai in ue.tais else None  # TS 24.301 5.3.1.1
        if text := options.take("s_tmsi"):
            s_tmsi = None if text == "none" else world.guti(ue, text)
        ids = world.new_ids()
        ue.paged = False
        ue.connection = Connection(ue.cell, options.number("mme", ue.cell.mme),
                                   Ids(options.number("mme_id", ids.mme), options.number("enb_id", ids.enb)),
                                   access, s_tmsi, None if s_tmsi or ue.cell.tai in ue.tais else ue.guti)
        if ue.cell.tai in ue.tais:
            ue.last_tai = ue.cell.tai
        return ue.connection

    def _plain(self) -> bytes:
        options = self.step.options
        self.step.may_be_malformed |= "body" in options or "cut" in options
        if "body" in options or self.name not in nas.MESSAGES:
            plain = octets(options.take("body"))
        else:
            for ie in nas.MESSAGES[self.name].ies:
                if ie.name in options:
                    self.values[ie.name] = self.option(ie.name)
            plain = nas.encode(self.name, **self.values)
        return self.settle("plain", (plain + octets(options.take("extra")))[:options.number("cut", None)])

    def _value(self, name: str, text: str) -> nas.Value:
        """The value of an IE from the text of its option."""
        if text == "none":
            return None
        if text.startswith("0x"):
            return octets(text)
        if name in _TIMERS | _TIMERS_3:
            encode = nas.gprs_timer if name in _TIMERS else nas.gprs_timer_3
            return nas.TIMER_DEACTIVATED if text == "off" else encode(seconds(text))
        world = self.step.world
        items = text.split(",")
        if name in nas.NAMED_VALUES:
            return sum(code(item, nas.NAMED_VALUES[name]) for item in items)

        def tai_list() -> bytes:
            return nas.tai_list([world.tai(item) for item in items], self._tai_encoding)

        def area() -> bytes:
            return world.tai(text).octets()

        readers: dict[str, Callable[[], nas.Value]] = {
            "additional_guti": lambda: nas.guti_identity(world.guti(self.ue, text)),
            "apn": lambda: nas.apn(text),
            "bearers": lambda: nas.bearer_status([int(item) for item in items if item != "empty"]),
            "disaster_plmn": lambda: plmn_octets(text),
            "eplmns": lambda: nas.plmn_list(items),
            "forbidden_regional": tai_list, "forbidden_roaming": tai_list,
            "imsi_offset": lambda: int(text).to_bytes(2),
            "lai": area, "last_tai": area, "old_lai": area,
            "nonce": lambda: int(text).to_bytes(4),
            "nri": lambda: (int(text) << 6).to_bytes(2),
        }
        return readers.get(name, lambda: int(text))()

    def _header(self) -> int:
        """The security header type (TS 24.301 4.4.5, 9.3.1)."""
        options, ue = self.step.options, self.ue
        if "header" in options:
            return options.number("header", security.PLAIN)
        if options.flag("plain") or not options.flag("protected", ue.context is not None):
            return security.PLAIN
        if self.header is not None:
            return self.header
        return security.PROTECTED if self.uplink and not ue.secure else security.CIPHERED

    def _protect(self, header: int, plain: bytes, unsent: bool) -> bytes:
        is_service_request = self.name == "service_request"
        if header == security.PLAIN and not is_service_request:
            return plain
        context = self.ue.context or self.ue.deleted_context
        if context is None:
            raise ValueError(f"{self.ue.name} has never had a security context to protect this message with")
        options = self.step.options
        if text := options.take("count"):
            context.counts[self.uplink] = int(text, 0) + (context.counts[self.uplink] if text[0] in "+-" else 0)
        if self.opens_connection or self.name == "security_mode_complete":  # TS 33.401 7.2.5.2.3
            self.ue.kenb = context.kenb()
        if header == security.PARTLY_CIPHERED:
            plain = self._cipher_container(context, plain)
        self.step.may_be_malformed |= context.eea != 0 and header != security.PROTECTED  # Wireshark guesses at it
        pdu = (context.service_request(options.number("ksi", None)) if is_service_request
               else context.protect(self.uplink, header, plain))
        context.counts[self.uplink] -= unsent and self.opens_connection  # TS 24.301 4.4.3.1
        if choose(options.take("mac", "good"), {"good": False, "bad": True}):
            pdu = pdu[:3] + bytes((pdu[3] ^ 0xFF,)) + pdu[4:]
        return pdu

    def _cipher_container(self, context: security.Context, plain: bytes) -> bytes:
        container = self.values.get("esm") or self.values.get("container")
        return plain.replace(container, context.cipher(True, container), 1) if isinstance(container, bytes) else plain


def simple(step: Step, **defaults: nas.Value) -> bool:
    """Send the message that the verb names, with these defaults."""
    draft = Draft(step)
    draft.set(**defaults)
    return draft.send()
