"""Arithmetic in GF(2^n), from which SNOW 3G and ZUC derive their tables."""


def multiply(left: int, right: int, modulus: int) -> int:
    """The modulus includes its leading term: 0x11B is x^8 + x^4 + x^3 + x + 1."""
    product = 0
    while right:
        product ^= left * (right & 1)
        left = min(left << 1, left << 1 ^ modulus)
        right >>= 1
    return product


def power(base: int, exponent: int, modulus: int) -> int:
    result = 1
    for bit in f"{exponent:b}":
        result = multiply(result, result, modulus)
        if bit == "1":
            result = multiply(result, base, modulus)
    return result


def rotate(value: int, distance: int, width: int) -> int:
    return (value << distance | value >> width - distance) & (1 << width) - 1
