"""What a story is made of: places, identities, NAS messages and the events that carry them."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from callflow.wire.identity import Guti as Guti, Tai as Tai

MINUTE = 60
HOUR = 3600
DEACTIVATED = -1  # As a timer value.
INSUFFICIENT_RESOURCES = 26  # As an ESM cause.
NO_KEY = 7  # As an eKSI.


class Cell(NamedTuple):
    """A cell, with an eNodeB of its own. `tapped` says whether its S1 link is in the capture."""

    number: int
    tai: Tai
    mme: int
    tapped: bool = True
    csg: bool = False


class Kind(Enum):
    ATTACH_REQUEST = auto()
    ATTACH_ACCEPT = auto()
    ATTACH_COMPLETE = auto()
    ATTACH_REJECT = auto()
    TAU_REQUEST = auto()
    TAU_ACCEPT = auto()
    TAU_COMPLETE = auto()
    TAU_REJECT = auto()
    SERVICE_REQUEST = auto()
    EXTENDED_SERVICE_REQUEST = auto()
    CONTROL_PLANE_SERVICE_REQUEST = auto()
    SERVICE_ACCEPT = auto()
    SERVICE_REJECT = auto()
    DETACH_REQUEST = auto()
    DETACH_ACCEPT = auto()
    GUTI_REALLOCATION_COMMAND = auto()
    GUTI_REALLOCATION_COMPLETE = auto()
    IDENTITY_REQUEST = auto()
    IDENTITY_RESPONSE = auto()
    AUTHENTICATION_REQUEST = auto()
    AUTHENTICATION_RESPONSE = auto()
    AUTHENTICATION_FAILURE = auto()
    AUTHENTICATION_REJECT = auto()
    SECURITY_MODE_COMMAND = auto()
    SECURITY_MODE_COMPLETE = auto()
    SECURITY_MODE_REJECT = auto()
    EMM_STATUS = auto()
    PDN_CONNECTIVITY_REQUEST = auto()
    PDN_CONNECTIVITY_REJECT = auto()
    ACTIVATE_BEARER_REQUEST = auto()
    ACTIVATE_BEARER_ACCEPT = auto()
    ACTIVATE_DEDICATED_BEARER_REQUEST = auto()
    ACTIVATE_DEDICATED_BEARER_ACCEPT = auto()
    ACTIVATE_DEDICATED_BEARER_REJECT = auto()
    MODIFY_BEARER_REQUEST = auto()
    MODIFY_BEARER_ACCEPT = auto()
    PDN_DISCONNECT_REQUEST = auto()
    DEACTIVATE_BEARER_REQUEST = auto()
    DEACTIVATE_BEARER_ACCEPT = auto()


class Type(Enum):
    """The attach type, update type, service type, detach type, identity type or result of a message."""

    EPS = auto()
    COMBINED = auto()
    COMBINED_WITH_IMSI_ATTACH = auto()
    PERIODIC = auto()
    EMERGENCY = auto()
    ORIGINATING = auto()
    TERMINATING = auto()
    CSFB = auto()
    TERMINATING_CSFB = auto()
    EMERGENCY_CSFB = auto()
    SWITCH_OFF = auto()
    REATTACH_REQUIRED = auto()
    REATTACH_NOT_REQUIRED = auto()
    IMSI_DETACH = auto()
    IMSI = auto()
    IMEI = auto()
    IMEISV = auto()


class Origin(Enum):
    """The system in which the UE last registered."""

    EPS = auto()
    GPRS = auto()
    FIVE_G = auto()


class Header(Enum):
    """Security header types (9.3.1)."""

    PLAIN = 0
    PROTECTED = 1
    CIPHERED = 2
    NEW_CONTEXT = 3
    CIPHERED_NEW_CONTEXT = 4
    PARTLY_CIPHERED = 5


@dataclass(eq=False)
class SecurityContext:
    """An EPS security context. The UE and the MME agree when they hold the same object."""

    ksi: int
    mapped: bool = False
    null: bool = False  # It uses EIA0 and EEA0.
    uplink_count: int = 0
    downlink_count: int = 0


@dataclass(slots=True)
class Nas:
    """An EMM or ESM message. None is an IE left out; timers are in seconds."""

    kind: Kind
    type: Type | None = None
    cause: int | None = None
    header: Header = Header.PLAIN
    context: SecurityContext | None = None
    count: int = 0
    bad_mac: bool = False
    ksi: int | None = None
    mapped_ksi: bool = False
    imsi: str | None = None
    rand: bytes | None = None
    guti: Guti | None = None
    additional_guti: Guti | None = None
    origin: Origin | None = None
    last_tai: Tai | None = None
    capability: bool = False
    drx: int | None = None
    active: bool = False
    isr: bool = False
    user_data: bool = False
    null_algorithms: bool = False
    altered_capabilities: bool = False
    ebi: int | None = None
    pti: int | None = None
    apn: str | None = None
    esm_cause: int | None = None
    back_off: int | None = None  # T3396, with ESM cause #26.
    low_priority: bool | None = None
    bearers: frozenset[int] | None = None
    tai_list: tuple[Tai, ...] | None = None
    eplmns: tuple[str, ...] | None = None
    lai: Tai | None = None
    tmsi: int | None = None
    t3324: int | None = None
    t3346: int | None = None
    t3402: int | None = None
    t3412: int | None = None
    t3412_extended: int | None = None
    t3442: int | None = None
    t3447: int | None = None
    t3448: int | None = None

    @property
    def combined(self) -> bool:
        return self.type in (Type.COMBINED, Type.COMBINED_WITH_IMSI_ATTACH)

    @property
    def cs_fallback(self) -> bool:
        return self.type in (Type.CSFB, Type.TERMINATING_CSFB, Type.EMERGENCY_CSFB)

    @property
    def plain(self) -> bool:
        return self.header is Header.PLAIN


class Step(Enum):
    REMARK = auto()  # Something that no capture shows.
    SCRIPT = auto()  # The remark is a line of a scenario.
    CAMP = auto()
    PAGING = auto()
    INITIAL = auto()  # The first NAS message of a connection.
    UPLINK = auto()
    DOWNLINK = auto()
    BEARER_SETUP = auto()  # With a NAS message or without.
    NON_DELIVERY = auto()
    HANDOVER = auto()
    RELEASE = auto()


class Establishment(Enum):
    """RRC establishment causes (annex D), valued as callflow names them."""

    EMERGENCY = "emergency"
    HIGH_PRIORITY = "high_priority"
    TERMINATING = "mt"
    SIGNALLING = "signalling"
    DATA = "data"
    DELAY_TOLERANT = "delay_tolerant"
    VOICE = "voice"
    EXCEPTION_DATA = "exception"


class Release(Enum):
    """S1AP release causes, likewise."""

    NORMAL = "normal"
    INACTIVITY = "inactivity"
    RADIO_LOST = "radio_lost"
    LOAD_BALANCING = "load_balancing"
    CSFB = "csfb"


@dataclass(slots=True)
class Event:
    """One step of a story. What is `lost` on the radio shows only at its sender's end.

    An `improper` message is one that the network should not have sent, in a story about how well the UE copes with it.
    """

    time: float
    step: Step
    cell: Cell
    connection: int = 0
    nas: Nas | None = None
    lost: bool = False
    improper: bool = False
    establishment: Establishment | None = None
    release: Release | None = None
    identity: Guti | str | None = None  # Who is paged, or the S-TMSI that RRC was given.
    cs_paging: bool = False
    bearers: frozenset[int] | None = None
    extended_wait: int | None = None
    remark: str | None = None
