"""What a UE holds for 5GS, beside what it holds for EPS."""

from dataclasses import dataclass, field

from .wire.identity import Guti, Tai
from .wire.security5gs import Context5gs


@dataclass
class N1Mode:
    home: str = "001-01"
    conceals: bool = False  # its SUCI hides the IMSI
    dual: bool = False  # dual-registration mode (TS 24.501 4.8.3)

    suci_time: int | None = None  # when it last concealed its IMSI
    registered: bool = False
    guti: Guti | None = None
    old_guti: Guti | None = None
    offered: list[Guti] = field(default_factory=list)  # by the AMF, whether or not the UE took them
    tais: list[Tai] = field(default_factory=list)
    last_tai: Tai | None = None

    context: Context5gs | None = None
    new_context: Context5gs | None = None  # not yet taken into use
    deleted_context: Context5gs | None = None  # for a UE that goes on using what it had to delete

    is_update: bool = False  # the last registration was a mobility or periodic one
    emergency: bool = False
    initial_message: bytes = b""  # with all its IEs
    owes_initial_message: bool = False  # in its SECURITY MODE COMPLETE
    eps_container: bytes = b""
    session: int = 1  # of the 5GSM procedure that is running
    session_request: bytes = b""

    @property
    def ksi(self) -> int:
        return self.context.mapped << 3 | self.context.ksi if self.context else 7

    def assign(self, guti: Guti | None) -> None:
        if self.guti and guti != self.guti:
            self.old_guti = self.guti
        self.guti = guti

    def delete_identities(self) -> None:
        self.assign(None)
        self.tais = []
        self.registered = False
        self.deleted_context = self.context or self.deleted_context
        self.last_tai = self.context = None
