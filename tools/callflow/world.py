"""The cells and UEs of one story, and what each UE holds."""

import hashlib
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from .core import GprsLink, Network, Subscriber
from .n1_mode import N1Mode
from .options import Options, choose, octets
from .wire import milenage
from .wire.identity import Guti, Guti5g, Ptmsi, Rai, Tai, plmn_octets
from .wire.s1ap import Ids, Location
from .wire.security import Context
from .wire.security5gs import Context5gs, for_5gs

HOME_PLMN = "001-01"
MME_GROUP = 1
AMF_GROUP = 0x8001  # region 0x80 and set 4, as a 5G-GUTI maps them
DEFAULT_BEARER = 5
SLOTS = 1 << 16

# Where a feature sits in the UE network capability (TS 24.301 9.9.3.34): index into the value, and mask.
FEATURES = {"cp_ciot": (5, 0x04), "up_ciot": (5, 0x08), "no_pdn": (5, 0x20), "cp_backoff": (6, 0x08),
            "n1_mode": (6, 0x20), "service_gap": (6, 0x40), "racs": (7, 0x01)}

# For each RAT: the options that give a cell's area and its node, and where the default areas begin.
_AREAS = {"eutran": ("tac", "mme", 0), "utran": ("lac", "sgsn", 0x300), "geran": ("lac", "sgsn", 0x200),
          "nr": ("tac", "amf", 0x50000)}


@dataclass(frozen=True)
class Cell:
    name: str
    tai: Tai
    cell_id: int
    mme: int
    broadcast: tuple[str, ...]
    csg: int | None
    nb_iot: bool
    rat: str = "eutran"  # in GERAN and UTRAN the TAC is a LAC, the eNodeB a BSS or RNC, and the MME an SGSN
    rac: int = 1
    non_3gpp: bool = False  # an N3IWF, where the RAT is NR

    @property
    def rai(self) -> Rai:
        return Rai(self.tai, self.rac)

    @property
    def enb(self) -> int:
        return self.cell_id >> 8

    @property
    def location(self) -> Location:
        return Location(self.tai, self.cell_id)


@dataclass(frozen=True)
class Connection:
    """One UE-associated S1 connection, and the RRC connection under it."""

    cell: Cell
    mme: int
    ids: Ids
    access: str = "signalling"
    s_tmsi: Guti | None = None
    registered_mme: Guti | None = None  # named in place of the S-TMSI, outside the TAI list

    @property
    def rnti(self) -> int:
        return 0x45 + self.ids.enb % 0xFF00


class Origin(NamedTuple):
    """The node that a request points back to, and the identity that this node gave the UE."""

    node: str
    identity: Guti | Ptmsi


class Request(NamedTuple):
    """What an answer needs to know of the request that it answers."""

    combined: bool = False
    active: bool = False
    bearer_status: bool = False
    from_idle: bool = False
    origin: Origin | None = None


@dataclass
class Transaction:
    """An ESM procedure that the UE has started."""

    pti: int
    apn: str = ""
    pdn_type: int = 1


@dataclass(eq=False)
class Ue:
    name: str
    number: int
    imsi: str
    cell: Cell
    k: bytes
    opc: bytes
    fixed_kasme: bytes
    eea: int
    eia: int
    key: str  # what the plugin's key table gets
    log: int  # the number of the UE whose log this one writes to
    features: list[str]
    low_priority: bool
    ce_mode_b: bool
    combined: bool

    is_new: bool = True  # no line has used it yet
    guti: Guti | None = None
    old_guti: Guti | None = None
    tmsi: int | None = None
    lai: Tai | None = None
    tais: list[Tai] = field(default_factory=list)
    last_tai: Tai | None = None
    bearers: set[int] = field(default_factory=set)
    needs_imsi_attach: bool = False
    wants_pdn: bool = True
    paged: bool = False
    complete_due: bool = False
    request: Request = Request()
    asked_identity: int = 1
    ebi: int = DEFAULT_BEARER  # of the ESM procedure that is running
    transaction: Transaction | None = None
    last_pti: int = 1
    security_capability: bytes = b"\xf0\x70"  # what a Security Mode Command replays
    imeisv_requested: bool = False

    ptmsi: Ptmsi | None = None
    sgsn: str = "sgsn1"  # which gave the P-TMSI
    tin: str = "guti"  # or "ptmsi", or "rat" with ISR (TS 23.401 4.3.5.6); "5g" after 5GS
    gprs: GprsLink = field(default_factory=GprsLink)
    core: Subscriber = field(default_factory=Subscriber)
    n1: N1Mode = field(default_factory=N1Mode)

    context: Context | None = None
    new_context: Context | None = None  # authenticated, and not yet taken into use
    deleted_context: Context | None = None  # for a UE that goes on using what it had to delete
    kenb: bytes = bytes(32)  # for the next context set-up
    used_kenb: bytes = bytes(32)  # in the last one
    vectors: list[milenage.Vector] = field(default_factory=list)

    connection: Connection | None = None
    previous_connection: Connection | None = None
    secure: bool = False  # secure exchange of NAS messages is established (TS 24.301 4.4.2.3)
    sent: dict[str, dict[str, Any]] = field(default_factory=dict)  # what went into the last message of each kind

    @property
    def ksi(self) -> int:
        return self.context.ksi if self.context else 7

    def vector(self, sqn: int) -> milenage.Vector:
        vector = milenage.vector(self.k, self.opc, derive(self.imsi, self.name, sqn), sqn + 1 << 5, self.cell.tai.plmn)
        return vector._replace(kasme=self.fixed_kasme or vector.kasme)

    def authenticate(self, ksi: int | None = None) -> Context:
        """Draw the next authentication vector and make a context of it."""
        sqn = len(self.vectors)
        self.vectors.append(self.vector(sqn))
        return Context(self.vectors[-1].kasme, sqn % 7 if ksi is None else ksi, self.eea, self.eia)

    def authenticate_5gs(self, ksi: int | None = None) -> Context5gs:
        ksi = self.authenticate(ksi).ksi
        self.vectors[-1] = for_5gs(self.vectors[-1], self.cell.tai.plmn, self.imsi)
        return Context5gs(self.vectors[-1].kasme, ksi, self.eea, self.eia)

    def assign(self, guti: Guti | None) -> None:
        if self.guti and guti != self.guti:
            self.old_guti = self.guti
        self.guti = guti

    def delete_identities(self) -> None:
        """In single-registration mode, what deletes them in one system deletes them in the other."""
        if self.cell.rat == "nr" or not self.n1.dual:
            self.n1.delete_identities()
        if self.cell.rat == "nr" and self.n1.dual:
            return
        self.assign(None)
        self.tais = []
        self.deleted_context = self.context or self.deleted_context
        self.last_tai = self.context = None

    def connect(self, connection: Connection | None) -> None:
        self.previous_connection = self.connection or self.previous_connection
        self.connection = connection

    def disconnect(self) -> None:
        self.connect(None)
        self.secure = False

    def key_rows(self) -> list[tuple[str, str, str, str]]:
        """This UE's rows of the plugin's key table: IMSI, KASME, K, OPc."""
        rows: dict[str, list[tuple[str, str, str, str]]] = {
            "none": [],
            "kasme": [(self.imsi, kasme.hex(), "", "") for kasme in dict.fromkeys(v.kasme for v in self.vectors)],
            "sim": [(self.imsi, "", self.k.hex(), self.opc.hex())],
            "wrong": [(self.imsi, (derive(self.imsi, "wrong") * 2).hex(), "", "")],
        }
        return rows[self.key]


def derive(*seed: object) -> bytes:
    """Sixteen octets that look random and are the same on every run."""
    return hashlib.sha256(repr(seed).encode()).digest()[:16]


class World:
    """The slot goes into every IMSI, GUTI and address, which keeps apart the stories of one capture."""

    def __init__(self, slot: int) -> None:
        self.slot = slot
        self.network = Network(slot)
        self.cells: dict[str, Cell] = {}
        self.ues: dict[str, Ue] = {}
        self.gutis: dict[str, Guti] = {}
        self.alone = False  # other stories must stay out of the capture
        self.beyond_nas = False  # something has happened that a log of NAS alone does not show
        self.clock_error = 0
        self._tmsis = count(1)
        self._connections = count(1)

    def add_cell(self, name: str, options: Options) -> None:
        number = len(self.cells) + 1
        plmn = options.take("plmn", HOME_PLMN)
        broadcast = tuple(options.items("broadcast")) or (plmn,)
        if plmn_octets(plmn) not in map(plmn_octets, broadcast):
            raise ValueError(f"the cell does not broadcast its own PLMN {plmn}")
        rat = options.take("rat", "eutran")
        area, node, first_area = choose(rat, _AREAS)
        self.cells[name] = Cell(name, Tai(plmn, options.number(area, first_area + number)),
                                options.number("enb", 1) << 8 | number, options.number(node, 1), broadcast,
                                options.number("csg", None), options.flag("nb_iot"), rat, options.number("rac", 1),
                                options.flag("non_3gpp"))

    def add_ue(self, name: str, options: Options) -> None:
        number = len(self.ues) + 1
        n1 = N1Mode(options.take("home", HOME_PLMN), options.flag("conceals"), options.flag("dual"))
        home = n1.home.replace("-", "")
        imsi = options.take("imsi")
        self.alone |= imsi.isdigit()
        if not imsi.isdigit():
            imsi = self.ue(imsi).imsi if imsi else f"{home}{self.slot:05}{number:0{10 - len(home)}}"
        key = options.take("key", "none")
        choose(key, dict.fromkeys(("none", "kasme", "sim", "wrong")))
        features = options.items("supports")
        for feature in features:
            choose(feature, FEATURES)
        self.ues[name] = Ue(
            name, number, imsi, self.cells["A"], k=octets(options.take("k")) or derive(imsi, "K"),
            opc=octets(options.take("opc")) or derive(imsi, "OPc"), fixed_kasme=octets(options.take("kasme")),
            eea=options.number("eea", 0), eia=options.number("eia", 2), key=key,
            log=self.ue(options.take("log")).log if "log" in options else number, features=features,
            low_priority=options.flag("low_priority"), ce_mode_b=options.flag("ce_mode_b"),
            combined=options.flag("combined"), n1=n1)

    def cell(self, name: str) -> Cell:
        return choose(name, self.cells)

    def ue(self, name: str) -> Ue:
        return choose(name, self.ues)

    def tai(self, text: str) -> Tai:
        return Tai.parse(text) if text[:1].isdigit() else self.cell(text).tai

    def new_tmsi(self) -> int:
        return 0xC0000000 | self.slot << 12 | next(self._tmsis)

    def new_ids(self) -> Ids:
        number = next(self._connections)
        return Ids(mme=1000 + number, enb=number)

    def guti(self, ue: Ue, text: str) -> Guti:
        """The GUTI that a scenario means by `new`, `current`, `old`, a literal or a name."""
        in_5gs = ue.cell.rat == "nr"
        if text in ("current", "old"):
            held: Ue | N1Mode = ue.n1 if in_5gs else ue
            guti = held.guti or held.old_guti if text == "current" else held.old_guti
            if guti is None:
                raise ValueError(f"{ue.name} has no {text} GUTI")
            return guti
        if text[:1].isdigit():
            self.alone = True
            return (Guti5g if text.count("-") == 5 else Guti).parse(text)
        if text == "new" or text not in self.gutis:
            mme = ue.connection.mme if ue.connection else ue.cell.mme
            kind, group = (Guti5g, AMF_GROUP) if in_5gs else (Guti, MME_GROUP)
            self.gutis[text] = kind(ue.cell.tai.plmn, group, mme, self.new_tmsi())
        return self.gutis[text]

    def assume_registered(self, ue: Ue, rat: str = "") -> None:
        """Give a UE what it would hold had it registered before the capture began, on its cell's RAT or on this one."""
        if (rat or ue.cell.rat) == "nr":
            ue.n1.guti, ue.n1.context = self.guti(ue, "new"), ue.authenticate_5gs()
            ue.n1.context.counts = {True: 2, False: 2}
            ue.n1.tais, ue.n1.last_tai, ue.n1.registered, ue.tin = [ue.cell.tai], ue.cell.tai, True, "5g"
            return
        here, ue.cell = ue.cell, self.cells["A"] if rat else ue.cell
        ue.guti = self.guti(ue, "new")
        ue.context = ue.authenticate()
        ue.context.counts = {True: 2, False: 2}
        ue.tais = [ue.cell.tai]
        ue.last_tai, ue.cell = ue.cell.tai, here
        ue.bearers = {DEFAULT_BEARER}
