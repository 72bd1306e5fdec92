"""A GMM message on Gb over IP: NS (TS 48.016), BSSGP (TS 48.018) and LLC (TS 44.064)."""

from .identity import Rai

PORT = 2157

_BVCI = 2
_QOS_PROFILE = bytes.fromhex("000020")
_CRC_24 = 0xAD85DD  # the polynomial of TS 44.064 5.5, lowest bit first


def _fcs(frame: bytes) -> bytes:
    crc = 0xFFFFFF
    for octet in frame:
        crc ^= octet
        for _ in range(8):
            crc = crc >> 1 ^ _CRC_24 * (crc & 1)
    return (crc ^ 0xFFFFFF).to_bytes(3, "little")


def llc(uplink: bool, number: int, message: bytes) -> bytes:
    """An unciphered UI frame on the SAPI of GMM."""
    frame = (b"\x01" if uplink else b"\x41") + (0xC001 | number % 512 << 2).to_bytes(2) + message
    return frame + _fcs(frame)


def _ie(iei: int, value: bytes) -> bytes:
    return bytes((iei, 0x80 | len(value))) + value


def _unitdata(kind: int, tlli: int, *ies: bytes) -> bytes:
    return _BVCI.to_bytes(4) + bytes((kind,)) + tlli.to_bytes(4) + _QOS_PROFILE + b"".join(ies)


def ul_unitdata(tlli: int, rai: Rai, cell_id: int, frame: bytes) -> bytes:
    return _unitdata(1, tlli, _ie(0x08, rai.octets() + cell_id.to_bytes(2)), _ie(0x0E, frame))


def dl_unitdata(tlli: int, frame: bytes) -> bytes:
    lifetime = _ie(0x16, (500).to_bytes(2))
    return _unitdata(0, tlli, lifetime, _ie(0x0E, frame))
