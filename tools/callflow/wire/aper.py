"""The frame that S1AP and RANAP PDUs share, in aligned PER."""

INITIATING, SUCCESSFUL, UNSUCCESSFUL = 0x00, 0x20, 0x40
REJECT, IGNORE = 0x00, 0x40


def open_type(value: bytes) -> bytes:
    """A length determinant and its value (X.691 11.9)."""
    length = len(value)
    return (length.to_bytes(1) if length < 128 else (0x8000 | length).to_bytes(2)) + value


def ie(ie_id: int, criticality: int, value: bytes) -> bytes:
    return (ie_id << 8 | criticality).to_bytes(3) + open_type(value)


def pdu(outcome: int, procedure: int, criticality: int, *ies: bytes) -> bytes:
    """A PDU of the IEs that are not empty."""
    count = len(ies) - ies.count(b"")
    return bytes((outcome, procedure, criticality)) + open_type(count.to_bytes(3) + b"".join(ies))
