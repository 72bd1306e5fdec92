"""128-EEA3 and 128-EIA3 (TS 35.221, TS 35.222).

They are written out so that the tests share no library with the plugin.
"""

from collections.abc import Iterator
from functools import cache, reduce
from itertools import islice
from operator import xor as bitwise_xor

from .galois import power, rotate
from .milenage import xor

_WORD = 0xFFFFFFFF
_PRIME = (1 << 31) - 1
_D = (0x44D7, 0x26BC, 0x626B, 0x135E, 0x5789, 0x35E2, 0x7135, 0x09AF,
      0x4D78, 0x2F13, 0x6BC4, 0x1AF1, 0x5E26, 0x3C4D, 0x789A, 0x47AC)

# S0 is a Feistel network of three 4-bit functions; S1 is an affine map, given by its columns, of the inverse.
_P1, _P2, _P3 = ([int(digit, 16) for digit in row]
                 for row in ("9f0eff2a040c7539", "8d6570c4b1eaf392", "26a60daf33d509cd"))
_M = (0x97, 0x3E, 0x6D, 0xCB, 0xEE, 0xDD, 0xBB, 0x77)


@cache
def _s0(octet: int) -> int:
    first = octet >> 4 ^ _P1[octet & 15]
    second = octet & 15 ^ _P2[first]
    return rotate((first ^ _P3[second]) << 4 | second, 5, 8)


@cache
def _s1(octet: int) -> int:
    inverse = power(octet, 254, 0x18B)
    return reduce(bitwise_xor, (column for bit, column in enumerate(_M) if inverse >> bit & 1), 0x55)


def _register(word: int, distances: tuple[int, ...]) -> int:
    """The S-box applied to the linear transform L1 or L2."""
    a, b, c, d = reduce(bitwise_xor, (rotate(word, distance, 32) for distance in distances), word).to_bytes(4)
    return int.from_bytes((_s0(a), _s1(b), _s0(c), _s1(d)))


def _words(key: bytes, iv: bytes) -> Iterator[int]:
    s = [k << 23 | d << 8 | i for k, d, i in zip(key, _D, iv)]
    r1 = r2 = clock = 0
    while True:
        x0 = s[15] >> 15 << 16 | s[14] & 0xFFFF
        x1, x2, x3 = ((s[low] & 0xFFFF) << 16 | s[high] >> 15 for low, high in ((11, 9), (7, 5), (2, 0)))
        w, w1, w2 = (x0 ^ r1) + r2 & _WORD, r1 + x1 & _WORD, r2 ^ x2
        r1 = _register(w1 << 16 & _WORD | w2 >> 16, (2, 10, 18, 24))
        r2 = _register(w2 << 16 & _WORD | w1 >> 16, (8, 14, 22, 30))
        if clock > 32:
            yield w ^ x3
        feedback = (s[15] << 15) + (s[13] << 17) + (s[10] << 21) + (s[4] << 20) + 257 * s[0]
        s = s[1:] + [(feedback + (w >> 1 if clock < 32 else 0)) % _PRIME or _PRIME]
        clock += 1


def _keystream(key: bytes, iv: bytes, length: int) -> bytes:
    return b"".join(word.to_bytes(4) for word in islice(_words(key, iv), (length + 3) // 4))


def eea3(key: bytes, count: int, bearer: int, direction: int, message: bytes) -> bytes:
    return xor(message, _keystream(key, (count << 32 | bearer << 27 | direction << 26).to_bytes(8) * 2, len(message)))


def eia3(key: bytes, count: int, bearer: int, direction: int, message: bytes, bits: int | None = None) -> bytes:
    """`bits` is the length of a message that does not fill its last octet."""
    bits = 8 * len(message) if bits is None else bits
    half = count << 32 | bearer << 27
    stream = _keystream(key, (half << 64 | half ^ direction << 63 ^ direction << 15).to_bytes(16), (bits + 7) // 8 + 8)
    number, last = int.from_bytes(stream), 8 * len(stream) - 32
    ones = [index for index in range(bits) if message[index // 8] << index % 8 & 0x80]
    return (reduce(bitwise_xor, (number >> last - index for index in (*ones, bits, last))) & _WORD).to_bytes(4)
