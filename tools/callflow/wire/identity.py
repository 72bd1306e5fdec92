"""The identities of TS 23.003, in the plugin's notation and as octets."""

from functools import cache
from typing import NamedTuple


def tbcd(digits: str) -> bytes:
    """Pack digits two to an octet, low nibble first, with F as filler."""
    padded = digits + "f" * (len(digits) % 2)
    return bytes.fromhex(padded[::-1])[::-1]


@cache
def plmn_octets(plmn: str) -> bytes:
    """Encode a PLMN written as MCC-MNC, such as 001-01 (TS 24.008 10.5.1.3)."""
    mcc, _, mnc = plmn.partition("-")
    if not (len(mcc) == 3 and len(mnc) in (2, 3) and (mcc + mnc).isdigit()):
        raise ValueError(f"'{plmn}' is not a PLMN such as 001-01")
    return tbcd(mcc + (mnc[2:] or "f") + mnc[:2])


class Tai(NamedTuple):
    """A tracking area identity. A location area identity has the same shape."""

    plmn: str
    tac: int

    @classmethod
    def parse(cls, text: str) -> "Tai":
        plmn, _, tac = text.rpartition("-")
        plmn_octets(plmn)
        return cls(plmn, int(tac))

    def octets(self) -> bytes:
        return plmn_octets(self.plmn) + self.tac.to_bytes(2)

    def __str__(self) -> str:
        return f"{self.plmn}-{self.tac}"


class Guti(NamedTuple):
    plmn: str
    mme_group: int
    mme_code: int
    m_tmsi: int

    @classmethod
    def parse(cls, text: str) -> "Guti":
        plmn, group, code, m_tmsi = text.rsplit("-", 3)
        plmn_octets(plmn)
        return cls(plmn, int(group, 16), int(code, 16), int(m_tmsi, 16))

    def octets(self) -> bytes:
        return plmn_octets(self.plmn) + (self.mme_group << 40 | self.mme_code << 32 | self.m_tmsi).to_bytes(7)

    def __str__(self) -> str:
        return f"{self.plmn}-{self.mme_group:04x}-{self.mme_code:02x}-{self.m_tmsi:08x}"
