"""NAS integrity protection and ciphering (TS 24.301 4.4, TS 33.401 annex B)."""

from collections.abc import Callable

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from .milenage import kdf
from .snow3g import eea1, eia1
from .zuc import eea3, eia3

# Security header types (9.3.1)
PLAIN, PROTECTED, CIPHERED, NEW_CONTEXT, NEW_CONTEXT_CIPHERED, PARTLY_CIPHERED = range(6)

# (key, COUNT, BEARER, DIRECTION, message) to the ciphertext or the MAC
Algorithm = Callable[[bytes, int, int, int, bytes], bytes]


def _prefix(count: int, bearer: int, direction: int) -> bytes:
    return (count << 32 | bearer << 27 | direction << 26).to_bytes(8)


def eea2(key: bytes, count: int, bearer: int, direction: int, message: bytes) -> bytes:
    counter = modes.CTR(_prefix(count, bearer, direction) + bytes(8))
    return Cipher(algorithms.AES(key), counter).encryptor().update(message)


def eia2(key: bytes, count: int, bearer: int, direction: int, message: bytes) -> bytes:
    cmac = CMAC(algorithms.AES(key))
    cmac.update(_prefix(count, bearer, direction) + message)
    return cmac.finalize()[:4]


EEA: dict[int, Algorithm] = {0: lambda *inputs: inputs[-1], 1: eea1, 2: eea2, 3: eea3}
EIA: dict[int, Algorithm] = {0: lambda *inputs: bytes(4), 1: eia1, 2: eia2, 3: eia3}


class Context:
    """An EPS security context, as UE and MME share it. Each message that it protects uses up a NAS COUNT."""

    def __init__(self, kasme: bytes, ksi: int = 0, eea: int = 0, eia: int = 2) -> None:
        self.kasme = kasme
        self.ksi = ksi
        self.counts = {True: 0, False: 0}  # the next NAS COUNT, by "is uplink"
        self.select(eea, eia)

    def select(self, eea: int, eia: int) -> None:
        """Derive the NAS keys for these algorithms (TS 33.401 A.7)."""
        if eea not in EEA or eia not in EIA:
            raise ValueError(f"there is no EEA{eea} with EIA{eia}")
        self.eea = eea
        self.eia = eia
        self._ciphering_key = kdf(self.kasme, 0x15, b"\x01", bytes((eea,)))[16:]
        self._integrity_key = kdf(self.kasme, 0x15, b"\x02", bytes((eia,)))[16:]

    def cipher(self, uplink: bool, data: bytes) -> bytes:
        """Cipher with the NAS COUNT of the next message."""
        return EEA[self.eea](self._ciphering_key, self.counts[uplink], 0, not uplink, data)

    def protect(self, uplink: bool, header: int, message: bytes) -> bytes:
        """A SECURITY PROTECTED NAS MESSAGE (8.2.23)."""
        if header in (CIPHERED, NEW_CONTEXT_CIPHERED):
            message = self.cipher(uplink, message)
        numbered = bytes((self.counts[uplink] & 0xFF,)) + message
        return bytes((header << 4 | 7,)) + self._sign(uplink, numbered) + numbered

    def service_request(self, ksi: int | None = None) -> bytes:
        """A SERVICE REQUEST (8.2.25), with its short sequence number and short MAC (9.9.3.28)."""
        start = bytes((0xC7, (self.ksi if ksi is None else ksi) << 5 | self.counts[True] & 0x1F))
        return start + self._sign(True, start)[2:]

    def kenb(self) -> bytes:
        """The eNodeB's key, from the NAS COUNT of the next uplink message (TS 33.401 A.3)."""
        return kdf(self.kasme, 0x11, self.counts[True].to_bytes(4))

    def _sign(self, uplink: bool, data: bytes) -> bytes:
        count = self.counts[uplink]
        self.counts[uplink] = count + 1 & 0xFFFFFF
        return EIA[self.eia](self._integrity_key, count, 0, not uplink, data)
