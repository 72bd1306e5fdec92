"""The GMM messages of a GPRS attach and a routeing area update (TS 24.008 9.4)."""

from .nas import DOWN, HALF, LV, UP, V, Ie, Message, Value, encode_ies

DRX = bytes.fromhex("0a00")
MS_NETWORK_CAPABILITY = bytes.fromhex("e5e034")
RADIO_ACCESS_CAPABILITY = bytes.fromhex("12d3430600")

_SIGNATURE = Ie("signature", V, 0x19)
_PTMSI = Ie("ptmsi", LV, 0x18)
_STANDBY = Ie("force_to_standby", HALF)
_ADDITIONAL = (Ie("additional_ptmsi", LV, 0x1A), Ie("additional_rai", LV, 0x1B))
_PTMSI_TYPE = Ie("ptmsi_type", HALF, 0xE)
_LOW_PRIORITY = Ie("low_priority", HALF, 0xD)
_ACCEPT_TAIL = (Ie("rai", V), _SIGNATURE, _PTMSI, Ie("eplmns", LV, 0x4A))
_REJECT_TIMERS = (Ie("t3302", LV, 0x2A), Ie("t3346", LV, 0x3A))

MESSAGES = {
    "gprs_attach_request": Message(0x01, UP, (
        Ie("ms_capability", LV), Ie("type", HALF), Ie("cksn", HALF), Ie("drx", V), Ie("id", LV), Ie("rai", V),
        Ie("radio_capability", LV), _SIGNATURE, *_ADDITIONAL, _LOW_PRIORITY, _PTMSI_TYPE)),
    "gprs_attach_accept": Message(0x02, DOWN, (
        Ie("result", HALF), _STANDBY, Ie("t3312", V), Ie("radio_priorities", V), *_ACCEPT_TAIL)),
    "gprs_attach_complete": Message(0x03, UP),
    "gprs_attach_reject": Message(0x04, DOWN, (Ie("cause", V), *_REJECT_TIMERS)),
    "rau_request": Message(0x08, UP, (
        Ie("type", HALF), Ie("cksn", HALF), Ie("rai", V), Ie("radio_capability", LV), _SIGNATURE, Ie("drx", V, 0x27),
        _PTMSI, Ie("ms_capability", LV, 0x31), *_ADDITIONAL, _PTMSI_TYPE, _LOW_PRIORITY)),
    "rau_accept": Message(0x09, DOWN, (_STANDBY, Ie("result", HALF), Ie("t3312", V), *_ACCEPT_TAIL)),
    "rau_complete": Message(0x0A, UP),
    "rau_reject": Message(0x0B, DOWN, (Ie("cause", V), _STANDBY, Ie("spare", HALF), *_REJECT_TIMERS)),
}


def encode(name: str, /, **values: Value) -> bytes:
    return bytes((8, MESSAGES[name].type)) + encode_ies(name, MESSAGES[name].ies, values)
