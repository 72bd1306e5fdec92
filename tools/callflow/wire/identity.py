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


class Guti5g(Guti):
    """A 5G-GUTI, held as the GUTI that it maps to (2.10.2.1.2). It is written PLMN-region-set-pointer-TMSI."""

    @classmethod
    def parse(cls, text: str) -> "Guti5g":
        plmn, *numbers = text.rsplit("-", 4)
        plmn_octets(plmn)
        region, amf_set, pointer, tmsi = (int(number, 16) for number in numbers)
        return cls(plmn, region << 8 | amf_set >> 2, (amf_set & 3) << 6 | pointer, tmsi)

    def __str__(self) -> str:
        amf_set = (self.mme_group & 0xFF) << 2 | self.mme_code >> 6
        return f"{self.plmn}-{self.mme_group >> 8:02x}-{amf_set:03x}-{self.mme_code & 0x3F:02x}-{self.m_tmsi:08x}"


class Rai(NamedTuple):
    lai: Tai
    rac: int

    def octets(self) -> bytes:
        return self.lai.octets() + bytes((self.rac,))


def _swap_third_octet(identity: int, octet: int) -> tuple[int, int]:
    """Put an octet into bits 23 to 16 of a TMSI, and return the result and what was there."""
    return 0xC0000000 | identity & 0xFF00FFFF | octet << 16, identity >> 16 & 0xFF


class Ptmsi(NamedTuple):
    """A P-TMSI with its routeing area and its signature."""

    rai: Rai
    value: int
    signature: bytes

    @classmethod
    def mapped_from(cls, guti: Guti) -> "Ptmsi":
        """2.8.2.1.2. The last two octets of the signature stand for the NAS token."""
        value, displaced = _swap_third_octet(guti.m_tmsi, guti.mme_code)
        return cls(Rai(Tai(guti.plmn, guti.mme_group), guti.mme_code), value, bytes((displaced, 0x5A, 0xA5)))

    @classmethod
    def behind(cls, mapped: Guti, signature: bytes) -> "Ptmsi":
        """The P-TMSI that a GUTI was mapped from (2.8.2.2.3)."""
        value, rac = _swap_third_octet(mapped.m_tmsi, mapped.mme_code)
        return cls(Rai(Tai(mapped.plmn, mapped.mme_group), rac), value, signature)

    @property
    def mapped_guti(self) -> Guti:
        """2.8.2.2.2"""
        m_tmsi, nri = _swap_third_octet(self.value, self.rai.rac)
        return Guti(self.rai.lai.plmn, self.rai.lai.tac, nri, m_tmsi)

    @property
    def foreign_tlli(self) -> int:
        """2.6"""
        return self.value & 0xBFFFFFFF
