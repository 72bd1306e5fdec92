"""128-EEA1 and 128-EIA1 (TS 33.401 B.1.2 and B.2.2, TS 35.215, TS 35.216).

They are written out so that the tests share no library with the plugin.
"""

import struct
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import islice
from operator import xor as bitwise_xor

from .galois import multiply, power, rotate
from .milenage import xor

_WORD = 0xFFFFFFFF
_RIJNDAEL, _DICKSON, _LFSR_FIELD, _MAC_FIELD = 0x11B, 0x169, 0x1A9, 1 << 64 | 0x1B


@cache
def _s_r(octet: int) -> int:
    inverse = power(octet, 254, _RIJNDAEL)
    return reduce(bitwise_xor, (rotate(inverse, distance, 8) for distance in range(5)), 0x63)


@cache
def _s_q(octet: int) -> int:
    return reduce(bitwise_xor, (power(octet, n, _DICKSON) for n in (1, 9, 13, 15, 33, 41, 45, 47, 49)), 0x25)


@cache
def _column(octet: int, field: int) -> int:
    """What one octet of its input adds to the output of S1 or S2, before it is rotated into place."""
    value = _s_r(octet) if field == _RIJNDAEL else _s_q(octet)
    return int.from_bytes((multiply(value, 2, field), multiply(value, 3, field), value, value))


def _s_box(word: int, field: int) -> int:
    return reduce(bitwise_xor, (rotate(_column(octet, field), 32 - 8 * index, 32)
                                for index, octet in enumerate(word.to_bytes(4))))


@cache
def _alpha(octet: int, exponents: tuple[int, ...]) -> int:
    return int.from_bytes(multiply(octet, power(2, n, _LFSR_FIELD), _LFSR_FIELD) for n in exponents)


def _keystream(key: bytes, iv: Sequence[int]) -> Iterator[int]:
    """`iv` is IV3 to IV0."""
    k = list(reversed(struct.unpack(">4I", key)))
    inverted = [word ^ _WORD for word in k]
    s = inverted + k + inverted + k
    for position, word in zip((9, 10, 12, 15), iv):
        s[position] ^= word
    r1 = r2 = r3 = clock = 0
    while True:
        f = (s[15] + r1 & _WORD) ^ r2
        r1, r2, r3 = r2 + (r3 ^ s[5]) & _WORD, _s_box(r1, _RIJNDAEL), _s_box(r2, _DICKSON)
        if clock > 32:
            yield f ^ s[0]
        feedback = (s[0] << 8 & _WORD ^ _alpha(s[0] >> 24, (23, 245, 48, 239)) ^ s[2]
                    ^ s[11] >> 8 ^ _alpha(s[11] & 0xFF, (16, 39, 6, 64)))
        s = s[1:] + [feedback ^ f if clock < 32 else feedback]
        clock += 1


def eea1(key: bytes, count: int, bearer: int, direction: int, message: bytes) -> bytes:
    words = islice(_keystream(key, (count, bearer << 27 | direction << 26) * 2), len(message) // 4 + 1)
    return xor(message, b"".join(word.to_bytes(4) for word in words))


def eia1(key: bytes, count: int, bearer: int, direction: int, message: bytes) -> bytes:
    fresh = bearer << 27
    z = list(islice(_keystream(key, (count, fresh, count ^ direction << 31, fresh ^ direction << 15)), 5))
    total = 0
    for (block,) in struct.iter_unpack(">Q", message + bytes(-len(message) % 8)):
        total = multiply(total ^ block, z[0] << 32 | z[1], _MAC_FIELD)
    total = multiply(total ^ 8 * len(message), z[2] << 32 | z[3], _MAC_FIELD)
    return (total >> 32 ^ z[4]).to_bytes(4)
