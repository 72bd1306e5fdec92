"""All our captures in few files, and damaged copies of them, for the checks that need no story's expectations."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from callflow.capture import Capture
from callflow.carriers import CARRIERS
from callflow.carriers.base import Carrier
from callflow.play import Performance
from callflow.suite import Suite
from harness import REAL_CAPTURES, REPOSITORY, HarnessError, Wireshark

# What Wireshark needs to read the carriers that use a user DLT.
_DLT_ROWS = dict.fromkeys(carrier.preferences.get("uat:user_dlts") for carrier in CARRIERS.values())
USER_DLTS = [word for row in _DLT_ROWS if row for word in ("-o", f"uat:user_dlts:{row}")]

# TAU requests, accepts, completes and rejects, counted with stock tshark
REAL_COUNTS = {
    "phone-drive.pcap": (32, 29, 6, 3),
    "phone-dual-sim.pcap": (22, 18, 18, 0),
    "phone-reject-10.pcap": (3, 1, 1, 1),
    "oai-reject-10.pcapng": (1, 0, 0, 1),
    "oai-no-answer.pcapng": (2, 0, 0, 0),
    "open5gs-attach-tau.pcapng": (2, 2, 0, 0),
    "open5gs-handover.pcapng": (3, 3, 0, 0),
    "open5gs-keys.pcapng": (0, 0, 0, 0),
    "magma-32-ues.pcapng": (0, 0, 0, 0),
    "ltesniffer-mac.pcap": (0, 0, 0, 0),
}


@cache
def suite() -> Suite:
    return Suite(sorted([*REPOSITORY.glob("tests/scenarios/**/*.flow"), *REPOSITORY.glob("captures/*.flow")]))


def generated(every: int = 1, only: str | None = None) -> list[Capture]:
    """A capture for each carrier, or only for the one named, of all the stories that run on it or of every nth."""
    stories: dict[Carrier, list[Performance]] = {}
    for case in suite().cases:
        if not case.strict and only in (None, case.carrier.name):
            stories.setdefault(case.carrier, []).append(case.performance)
    return [Capture(carrier, performances[::every]) for carrier, performances in stories.items()]


def real() -> list[Path]:
    """Empty where the real captures are absent."""
    return sorted(REAL_CAPTURES.glob("*.pcap*"))


def key_options(captures: Iterable[Capture]) -> list[str]:
    settings = dict.fromkeys(word for capture in captures for word in capture.tshark_options if "emm_tau_keys" in word)
    return [word for setting in settings for word in ("-o", setting)]


def write(wireshark: Wireshark, capture: Capture) -> Path:
    capture.write(path := wireshark.folder / f"corpus-{capture.carrier.name}.pcap")
    return path


def _tool(wireshark: Wireshark, *command: str | Path) -> None:
    result = wireshark.run(*command)
    if result.returncode:
        raise HarnessError(f"{command[0]} failed: {result.stderr.decode(errors='replace')}")


def join(wireshark: Wireshark, name: str, paths: Iterable[Path]) -> Path:
    """One capture after another in a single file, which saves starting tshark for each."""
    joined = wireshark.folder / f"{name}.pcapng"
    _tool(wireshark, "mergecap", "-a", "-w", joined, *map(wireshark.stage, paths))
    return joined


def _edited(wireshark: Wireshark, path: Path, label: str, *options: str) -> Path:
    copy = wireshark.folder / f"{path.stem}-{label}.pcapng"
    _tool(wireshark, "editcap", *options, wireshark.stage(path), copy)
    return copy


def damaged(wireshark: Wireshark, path: Path, rates: Sequence[float], seed: int = 1) -> Iterator[Path]:
    """For each rate, a copy in which that share of the octets is spoiled."""
    return (_edited(wireshark, path, f"damaged-{rate}", "-E", str(rate), "--seed", str(seed)) for rate in rates)


def cut(wireshark: Wireshark, path: Path, lengths: Sequence[int]) -> Iterator[Path]:
    """For each snap length, a copy with the same frame numbers."""
    return (_edited(wireshark, path, f"cut-{length}", "-s", str(length)) for length in lengths)
