"""The keys of 5G AKA, the protection of 5GS NAS, and the contexts that one system maps from the other (TS 33.501)."""

from .milenage import Vector, kdf
from .nas5gs import MOBILITY_MANAGEMENT
from .security import EEA, EIA, Context

ABBA = bytes(2)

_BEARER = 1  # the NAS connection identifier of 3GPP access (6.4.2.2)


def for_5gs(vector: Vector, plmn: str, imsi: str) -> Vector:
    """The vector with RES* for its RES, and KAMF for its KASME (A.2, A.4, A.6, A.7)."""
    mcc, mnc = plmn.split("-")
    network = f"5G:mnc{mnc:0>3}.mcc{mcc}.3gppnetwork.org".encode()
    kseaf = kdf(kdf(vector.ck + vector.ik, 0x6A, network, vector.autn[:6]), 0x6C, network)
    return vector._replace(res=kdf(vector.ck + vector.ik, 0x6B, network, vector.rand, vector.res)[16:],
                           kasme=kdf(kseaf, 0x6D, imsi.encode(), ABBA))


class Context5gs(Context):
    """A 5G NAS security context. Its `kasme` is KAMF, and its algorithms are the same as in EPS."""

    mapped = False

    def select(self, eea: int, eia: int) -> None:
        """A.8"""
        super().select(eea, eia)
        self._ciphering_key = kdf(self.kasme, 0x69, b"\x01", bytes((eea,)))[16:]
        self._integrity_key = kdf(self.kasme, 0x69, b"\x02", bytes((eia,)))[16:]

    def cipher(self, uplink: bool, data: bytes) -> bytes:
        return EEA[self.eea](self._ciphering_key, self.counts[uplink], _BEARER, not uplink, data)

    def protect(self, uplink: bool, header: int, message: bytes) -> bytes:
        """TS 24.501 8.2.28"""
        return bytes((MOBILITY_MANAGEMENT, header)) + super().protect(uplink, header, message)[1:]

    def _sign(self, uplink: bool, data: bytes) -> bytes:
        count = self.counts[uplink]
        self.counts[uplink] = count + 1 & 0xFFFFFF
        return EIA[self.eia](self._integrity_key, count, _BEARER, not uplink, data)

    @classmethod
    def mapped_from(cls, eps: Context) -> "Context5gs":
        """After the TAU Request inside a Registration Request has used its NAS COUNT (8.6.2, A.15.1)."""
        context = cls(kdf(eps.kasme, 0x75, (eps.counts[True] - 1).to_bytes(4)), eps.ksi, eps.eea, eps.eia)
        context.mapped = True
        return context


class MappedEpsContext(Context):
    """An EPS context mapped from a 5G one (8.6.1, A.14). From idle mode, 5G's keys sign the first message (8.5.2)."""

    def __init__(self, source: Context5gs, handover: bool = False) -> None:
        key = kdf(source.kasme, 0x74 if handover else 0x73, source.counts[not handover].to_bytes(4))
        super().__init__(key, source.ksi, source.eea, source.eia)
        source.counts[False] += handover
        self.counts = dict(source.counts)
        self._first_signer = None if handover else source

    def _sign(self, uplink: bool, data: bytes) -> bytes:
        mac = super()._sign(uplink, data)
        signer, self._first_signer = self._first_signer, None
        return signer._sign(uplink, data) if signer else mac
