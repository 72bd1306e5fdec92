"""Runs the Windows build of the command under Wine, and holds it to the Linux build. scripts/test-wine sets that up.

Wine has no Wireshark, so the programs in wine/ stand in for tshark and for Wireshark's libraries.
"""

import json
import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import pytest

from command import EARLY_TAU, Run, emm_tau, report_of

pytestmark = pytest.mark.wine

HERE = Path(__file__).parent
INSTALLER_KEY = r"HKLM\Software\Microsoft\Windows\CurrentVersion\App Paths\Wireshark.exe"


class Windows:
    """A Wine prefix with the command, and a working folder whose name no single code page can spell."""

    def __init__(self, folder, build, libraries):
        self.drive = folder / "prefix/drive_c"
        self.programs, self.work = folder / "emm tau", folder / "Mätning på väg 測試"
        self.programs.mkdir()
        self.work.mkdir()
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "LC_ALL": "C.UTF-8", "TZ": "UTC",
                            "WINEPREFIX": str(self.drive.parent), "WINEDEBUG": "-all",
                            "WINEDLLOVERRIDES": "mscoree,mshtml=",
                            "WINEPATH": f"{libraries};/usr/x86_64-w64-mingw32/bin"}
        shutil.copy(build / "emm-tau.exe", self.programs)
        sdk = build / "sdk"
        for source, output in (("wsutil", "libwsutil.dll"), ("wiretap", "libwiretap.dll"), ("tshark", "stand-in.exe")):
            subprocess.run(["x86_64-w64-mingw32-gcc", "-D_UCRT", "-DHAVE_SSIZE_T", f"-specs={sdk}/ucrt.specs",
                            *(f"-I{sdk}/include/{name}" for name in ("", "glib-2.0", "wireshark")),
                            *["-shared"] * output.endswith(".dll"), HERE / f"wine/{source}.c", f"-L{sdk}/lib",
                            "-lglib-2.0", "-o", self.programs / output], check=True)
        self.run("wineboot", "--init")

    def run(self, *command):
        # Wine's server inherits the output and outlives the program, so a pipe would stay open.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            status = subprocess.run(["wine", *command], stdin=subprocess.DEVNULL, stdout=out, stderr=err, cwd=self.work,
                                    env=self.environment, timeout=900).returncode
            out.seek(0)
            err.seek(0)
            return Run(status, *(stream.read().decode().replace("\r\n", "\n") for stream in (out, err)))

    def emm_tau(self, *arguments):
        return self.run(self.programs / "emm-tau.exe", *arguments)

    def install_tshark(self, folder):
        (self.drive / folder).mkdir(parents=True)
        return Path(shutil.copy(self.programs / "stand-in.exe", self.drive / folder / "tshark.exe"))


@pytest.fixture(scope="module")
def windows(tmp_path_factory):
    windows = Windows(tmp_path_factory.mktemp("wine"), Path(os.environ["EMM_TAU_WINDOWS_BUILD"]),
                      os.environ["EMM_TAU_WINDOWS_DLLS"])
    yield windows
    subprocess.run(["wineserver", "--kill"], env=windows.environment)  # only the server of this prefix


@pytest.fixture(scope="module")
def capture(windows, product):
    name = "früher TAU 早.pcap"
    shutil.copy(EARLY_TAU, windows.work / name)
    (windows.work / f"{name}.feed").write_text(product.read(EARLY_TAU, "-q", "-z", "emm_tau,records"))
    return name


@pytest.mark.parametrize("arguments", [["--version"], ["--explain", "#22"], ["--explain", "07 4b 16 5f 01 25"],
                                       ["--explain", "neither"], ["--fail-on", "größer"]], ids=" ".join)
def test_it_answers_as_on_linux(windows, product, arguments):
    run = windows.emm_tau(*arguments)
    assert (run.out or run.err) and run == emm_tau(product, *arguments)


def test_help(windows):
    run = windows.emm_tau("--help")
    assert run.status == 0 and "--explain" in run.out


def test_reports_are_summed_and_written_under_any_name(windows, product):
    stored = product.stage(HERE / "0.1.0/report.json")
    shutil.copy(stored, windows.work / "Bericht für 東京.json")
    outputs = [word for kind in ("json", "csv", "html") for word in (f"--{kind}", f"Σ summe.{kind}")]
    run = windows.emm_tau("--sum", "Bericht für 東京.json", *outputs)
    assert run.status == 1 and run.verdict == emm_tau(product, "--sum", stored).verdict
    assert json.loads((windows.work / "Σ summe.json").read_text()) == report_of(product, "--sum", stored)
    assert (windows.work / "Σ summe.csv").read_bytes().decode() == emm_tau(product, "--sum", "--csv", "-", stored).out
    assert "</html>" in (windows.work / "Σ summe.html").read_text()


def test_bad_input_is_named(windows):
    (windows.work / "kaputt ü.json").write_text('{"format": 1, "version": "0.1.0", "verdict": "", "findings": [{')
    (windows.work / "leer 空.pcap").touch()
    with zipfile.ZipFile(windows.work / "пакет.zip", "w") as archive:
        archive.writestr("notes.txt", "no capture")
    for arguments in (["--sum", "kaputt ü.json"], ["leer 空.pcap"], ["fehlt ñ.pcap"], ["пакет.zip"]):
        run = windows.emm_tau(*arguments)
        assert run.status == 2 and arguments[-1] in run.out + run.err


def test_a_report_never_replaces_the_capture(windows, capture):
    assert windows.emm_tau("--json", capture.replace("TAU", "tau"), capture).status == 2
    assert (windows.work / capture).read_bytes() == EARLY_TAU.read_bytes()


def test_tshark_is_found_where_its_installer_puts_it(windows, product, capture):
    verdict = emm_tau(product, product.stage(EARLY_TAU)).verdict
    run = windows.emm_tau(capture)
    assert run.status == 2 and "give --tshark" in run.out + run.err

    tshark = windows.install_tshark("Program Files/Wireshark")
    run = windows.emm_tau(capture)
    assert (run.status, run.verdict, run.err) == (1, verdict, "")

    tshark.unlink()
    windows.install_tshark("Outils réseau/Wireshark")
    windows.run("reg", "add", INSTALLER_KEY, "/v", "Path", "/d", r"C:\Outils réseau\Wireshark", "/f")
    run = windows.emm_tau(capture)
    assert (run.status, run.verdict, run.err) == (1, verdict, "")
