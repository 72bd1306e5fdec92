"""Real modem logs. The counts are SCAT's, or those of a separate reading of the records where SCAT decodes none."""

from collections import Counter
from typing import NamedTuple

import pytest

from harness import REAL_MODEM_LOGS


class Sample(NamedTuple):
    lte_rrc: int
    lte_nas: int
    gprs_nas: int
    serving_cells: int
    states: int
    nr_rrc: int
    ues: int
    messages: tuple[int, int, int, int, int]  # each once: TAU Requests, Accepts, Rejects; Attach Requests, Rejects


SAMPLES = {
    "rayhunter-tau-reject.qmdl.gz": Sample(1659, 232, 0, 0, 0, 0, 1, (32, 29, 3, 17, 7)),
    "tau-reject-2g3g.mi2log": Sample(4342, 95, 27, 62, 155, 0, 1, (3, 1, 1, 3, 1)),
    "dual-sim-5g-nsa.mi2log": Sample(548, 58, 0, 40, 58, 133, 2, (22, 18, 0, 0, 0)),
    "attach-events.qmdl": Sample(18, 14, 0, 1, 5, 0, 1, (0, 0, 0, 1, 0)),
    "switch-off.dlf": Sample(181, 27, 0, 12, 41, 0, 1, (0, 0, 0, 1, 0)),
    "nb-iot.mi2log": Sample(15, 11, 0, 1, 4, 0, 1, (0, 0, 0, 1, 0)),
}
TAU_REQUEST = 0x48
MESSAGES = (TAU_REQUEST, 0x49, 0x4B, 0x41, 0x44)
FIELDS = ["modem.code", "modem.sim", "modem.event", "modem.state", "modem.record", "message", "ue", "trigger", "state",
          "violation", "suspect", "unreadable", "copy_of", "frame.protocols"]

pytestmark = pytest.mark.skipif(not REAL_MODEM_LOGS.is_dir(), reason=f"{REAL_MODEM_LOGS} is absent")


@pytest.fixture(scope="module")
def logs(product):
    return {name: product.fields(REAL_MODEM_LOGS / name, FIELDS, ["-2"]) for name in SAMPLES}


def values(frames, name):
    return [value for frame in frames.values() for value in frame.get(name, ())]


@pytest.mark.parametrize("name", SAMPLES)
def test_counts(logs, name):
    codes = Counter(int(code, 16) for code in values(logs[name], "modem.code"))
    nas = sum(codes[code] for code in (*range(0xB0E0, 0xB0E4), *range(0xB0EA, 0xB0EE)))
    messages = Counter(int(number, 0) for number in values(logs[name], "message"))
    assert Sample(codes[0xB0C0], nas, codes[0x713A], codes[0xB0C2], codes[0xB0EE], codes[0xB821],
                  len(set(values(logs[name], "ue"))), tuple(messages[each] for each in MESSAGES)) == SAMPLES[name]


@pytest.mark.parametrize("name", SAMPLES)
def test_nobody_is_accused(logs, name):
    assert values(logs[name], "violation") + values(logs[name], "suspect") == []


def test_at_most_15_percent_of_the_triggers_are_not_visible(logs):
    for name, sample in SAMPLES.items():
        triggers = [frame.get("trigger", ["not_visible"])[0] for frame in logs[name].values()
                    if frame.get("message") == [str(TAU_REQUEST)]]
        assert len(triggers) == sample.messages[0]
        assert not sample.serving_cells or triggers.count("not_visible") <= 0.15 * len(triggers), name


def is_nas_message(frame):
    return "nas-eps" in frame["frame.protocols"][0] and not frame.keys() & {"copy_of", "unreadable"}


def main_state(values):
    return values[0].split(".")[0]


def test_our_state_agrees_with_the_modems_on_99_percent_of_the_messages(product, logs):
    """Ours is worked out from a copy of the log that lacks the state records."""
    pairs = []
    for name in (name for name, sample in SAMPLES.items() if sample.states):
        product.read(REAL_MODEM_LOGS / name, "-Y", "emm_tau.modem.record != 3", "-w", "withheld.pcapng")
        blind = product.fields(product.folder / "withheld.pcapng", ["state", "modem.state"], ["-2"])
        assert values(blind, "modem.state") == []
        told = [frame for frame in logs[name].values() if frame["modem.record"] != ["3"]]
        pairs += [(main_state(ours["state"]), main_state(theirs["modem.state"]))
                  for ours, theirs in zip(blind.values(), told, strict=True)
                  if is_nas_message(theirs) and "modem.state" in theirs]
    assert len(pairs) > 150
    assert sum(ours == theirs for ours, theirs in pairs) >= 0.99 * len(pairs), Counter(pairs)


def test_events(logs):
    assert len(values(logs["attach-events.qmdl"], "modem.event")) == 156


def test_scats_gsmtap_version_3(product):
    frames = product.fields(REAL_MODEM_LOGS / "dual-sim-gsmtap-v3.pcap", ["frame.protocols", "modem.arfcn",
                                                                          "ue", "_ws.malformed"])
    assert set(values(frames, "ue")) == {"1", "2"}
    assert sum("lte_rrc" in protocols for protocols in values(frames, "frame.protocols")) == 548
    assert (len(values(frames, "modem.arfcn")), values(frames, "_ws.malformed")) == (221, [])
