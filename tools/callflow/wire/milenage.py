"""EPS authentication vectors from a test SIM's K and OPc (TS 35.206, TS 33.401 A.2)."""

import hmac
from typing import NamedTuple

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from .identity import plmn_octets


class Vector(NamedTuple):
    rand: bytes
    res: bytes
    autn: bytes
    ck: bytes
    ik: bytes
    kasme: bytes


def xor(left: bytes, right: bytes) -> bytes:
    """Combine as many octets as `left` has."""
    return (int.from_bytes(left) ^ int.from_bytes(right[:len(left)])).to_bytes(len(left))


def kdf(key: bytes, code: int, *parameters: bytes) -> bytes:
    """The key derivation function of TS 33.220 B.2."""
    return hmac.digest(key, bytes((code,)) + b"".join(p + len(p).to_bytes(2) for p in parameters), "sha256")


def vector(k: bytes, opc: bytes, rand: bytes, sqn: int, plmn: str, amf: bytes = b"\x80\x00") -> Vector:
    encrypt = Cipher(algorithms.AES(k), modes.ECB()).encryptor().update
    temp = encrypt(xor(rand, opc))

    def out(block: bytes, rotation: int, constant: bytes) -> bytes:
        masked = xor(block, opc)
        return xor(encrypt(xor(masked[rotation:] + masked[:rotation], constant)), opc)

    out1 = out((sqn.to_bytes(6) + amf) * 2, 8, temp)
    out2, ck, ik = (out(temp, 4 * n, (1 << n).to_bytes(16)) for n in range(3))
    concealed_sqn = xor(sqn.to_bytes(6), out2)
    kasme = kdf(ck + ik, 0x10, plmn_octets(plmn), concealed_sqn)
    return Vector(rand, out2[8:], concealed_sqn + amf + out1[:8], ck, ik, kasme)
