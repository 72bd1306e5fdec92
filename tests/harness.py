"""Runs the real tshark with the built plugin loaded."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
REAL_CAPTURES = REPOSITORY.parent / "shared" / "captures"
REAL_MODEM_LOGS = REPOSITORY.parent / "shared" / "modem-logs"

# Popen's own way to change the user needs a full fork(), which is slow in a process that holds all the scenarios.
AS_PLAIN_USER = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] if os.geteuid() == 0 else []

_TIMEOUT = 300
_BOOLEANS = {"False": "0", "True": "1"}  # Wireshark 4.0 prints the digits, and 4.4 the words

Frames = dict[int, dict[str, list[str]]]


class HarnessError(Exception):
    """The tools under test could not be run."""


def build_folder() -> Path:
    return REPOSITORY / os.environ.get("EMM_TAU_BUILD", "build")


class Wireshark:
    """Stock tshark, with a home folder of its own.

    As root, Wireshark ignores WIRESHARK_PLUGIN_DIR without a word, so root runs it as nobody. Whatever it has to read
    or write must then be in `folder`: see `stage`.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.chmod(0o777)
        self.home = self.new_folder("home")
        self.plugins = self.new_folder("plugins")
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(self.home), "LC_ALL": "C.UTF-8", "TZ": "UTC",
                            "WIRESHARK_PLUGIN_DIR": str(self.plugins)}
        if shutil.which("tshark") is None:
            raise HarnessError("tshark is not installed")

    def new_folder(self, name: str) -> Path:
        path = self.folder / name
        path.mkdir(exist_ok=True)
        path.chmod(0o777)
        return path

    def stage(self, path: Path) -> Path:
        """A path to this file that tshark may read."""
        if not path.is_relative_to(self.folder):
            path = Path(shutil.copyfile(path, self.folder / path.name))
        path.chmod(0o755)
        return path

    def run(self, *command: str | Path, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        """Run any program the way tshark is run."""
        return subprocess.run([*AS_PLAIN_USER, *command], input=stdin, capture_output=True, env=self.environment,
                              cwd=self.folder, timeout=_TIMEOUT)

    def tshark(self, *arguments: str | Path) -> str:
        result = self.run("tshark", *arguments)
        if result.returncode:
            raise HarnessError(f"tshark exited with {result.returncode}: {result.stderr.decode(errors='replace')}")
        return result.stdout.decode(errors="replace")

    def read(self, capture: Path, *arguments: str) -> str:
        return self.tshark("-n", "-r", self.stage(capture), *arguments)

    def fields(self, capture: Path, names: Iterable[str], options: Sequence[str] = ()) -> Frames:
        """The values of these fields in each frame, under the names asked for. See `field_name`."""
        actual = {name: self.field_name(name) for name in names}
        selection = [argument for name in sorted({"frame.number", *actual.values()}) for argument in ("-e", name)]
        packets = json.loads(self.read(capture, "-T", "json", *selection, *options))
        layers = (packet["_source"]["layers"] for packet in packets)
        return {int(layer["frame.number"][0]): {name: [_BOOLEANS.get(value, value) for value in layer[key]]
                                                for name, key in actual.items() if key in layer}
                for layer in layers}

    def field_name(self, name: str) -> str:
        """The full name of a field of ours, or this version's name for one of Wireshark's."""
        for candidate in (f"emm_tau.{name}", f"emm_tau.finding.{name}", name, name.replace("nas_", "nas-", 1),
                          name.replace("nas-", "nas_", 1)):
            if candidate in self.known_fields:
                return candidate
        raise HarnessError(f"neither the plugin nor Wireshark has a field '{name}'")

    @cached_property
    def known_fields(self) -> frozenset[str]:
        return frozenset(row.split("\t", 3)[2] for row in self.tshark("-G", "fields").splitlines() if "\t" in row)

    @cached_property
    def version(self) -> str:
        """Major and minor version, which also name the plugin folder."""
        words = self.tshark("--version").split()
        return ".".join(next(word for word in words if word[0].isdigit()).split(".")[:2])


class Product(Wireshark):
    """tshark with the two plugins from a build folder, and the emm-tau command beside them."""

    def __init__(self, folder: Path, build: Path) -> None:
        super().__init__(folder)
        self._build = build
        self.new_folder(f"plugins/{self.version}")
        self.plugin = self._install(build / "emm_tau.so", "epan")
        self.reader = self._install(build / "emm_tau_modem.so", "wiretap")
        listing = self.run("tshark", "-G", "plugins")
        for plugin in (self.plugin, self.reader):
            if os.fsencode(plugin) not in listing.stdout:
                raise HarnessError(f"tshark did not load {plugin.name}: {listing.stderr.decode(errors='replace')}")

    def _install(self, plugin: Path, kind: str) -> Path:
        if not plugin.exists():
            raise HarnessError(f"{plugin} is missing: build it, or set EMM_TAU_BUILD to the CMake build folder")
        copy = Path(shutil.copyfile(plugin, self.new_folder(f"plugins/{self.version}/{kind}") / plugin.name))
        copy.chmod(0o755)
        return copy

    @cached_property
    def command(self) -> Path:
        return self.stage(self._build / "emm-tau")
