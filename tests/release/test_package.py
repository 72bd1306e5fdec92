"""Installs emm-tau from its Debian package and from a checkout, and runs the main job as an ordinary user."""

import shutil
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

import harness

CAPTURE = harness.REPOSITORY / "captures" / "t3346-early-tau.pcap"


@pytest.fixture
def user():
    """An ordinary user with an empty home, who has no plugin yet."""
    with tempfile.TemporaryDirectory(prefix="emm tau ") as folder:
        yield harness.Wireshark(Path(folder))


def output(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def global_folder(user, name):
    """One of the folders of the installed Wireshark, relative to the root."""
    listing = user.run("env", "-u", "WIRESHARK_PLUGIN_DIR", "tshark", "-G", "folders").stdout.decode()
    folders = dict(line.split(":", 1) for line in listing.splitlines())
    return Path(folders[f"Global {name}"].strip()).relative_to("/")


def assert_finds_early_tau(result, status):
    assert result.returncode == status, result.stderr.decode()
    assert b"T3346" in result.stdout.upper()


def test_debian_package(user, tmp_path):
    output("cpack", "--config", harness.build_folder() / "CPackConfig.cmake", "-B", tmp_path)
    package, = tmp_path.glob("emm-tau_*.deb")

    major, minor = map(int, user.version.split("."))
    depends = output("dpkg-deb", "--field", package, "Depends")
    assert f"tshark (>= {major}.{minor}), tshark (<< {major}.{minor + 1})" in depends
    assert "libwireshark" in depends and "libarchive" in depends

    root = user.new_folder("root")
    output("dpkg-deb", "--extract", package, root)
    plugins = root / global_folder(user, "Plugins")
    assert (plugins / "epan/emm_tau.so").is_file()
    assert (plugins / "wiretap/emm_tau_modem.so").is_file()
    assert (root / global_folder(user, "configuration") / "profiles/EMM TAU/preferences").is_file()
    assert (root / "usr/share/doc/emm-tau/copyright").is_file()
    assert list(root.glob("usr/share/man/man1/emm-tau.1*"))
    completion = user.run("bash", "-c", '. "$1/share/bash-completion/completions/emm-tau"; COMP_CWORD=1;'
                          '_emm_tau "$1/bin/emm-tau" --s emm-tau; echo "${COMPREPLY[@]}"', "bash", root / "usr")
    assert set(completion.stdout.split()) == {b"--strict", b"--sum"}
    assert {path.stat().st_mode & (stat.S_IROTH | stat.S_IWOTH) for path in root.rglob("*")} == {stat.S_IROTH}

    user.environment["WIRESHARK_PLUGIN_DIR"] = str(plugins.parent)
    assert_finds_early_tau(user.run(root / "usr/bin/emm-tau", user.stage(CAPTURE)), status=1)


def copy_checkout(user):
    checkout = user.folder / "a checkout"
    shutil.copytree(harness.REPOSITORY, checkout, ignore=lambda folder, names: [
        name for name in names if Path(folder) == harness.REPOSITORY and name.startswith((".", "build"))])
    output("chmod", "-R", "a+rX", checkout)
    return checkout


def test_quickstart_and_uninstall(user):
    checkout = copy_checkout(user)
    capture = user.stage(CAPTURE).name
    assert_finds_early_tau(user.run(checkout / "scripts/quickstart", capture), status=0)

    checkout = checkout.rename(user.folder / "moved away")
    assert_finds_early_tau(user.run(user.home / ".local/bin/emm-tau", capture), status=1)

    assert len(list(user.home.rglob("wiretap/emm_tau_modem.so"))) == 1
    profile = user.home / ".config/wireshark/profiles/EMM TAU"
    assert (profile / "preferences").is_file()
    users_own = profile / "io_graphs_of_mine"
    users_own.touch()
    assert user.run(checkout / "scripts/uninstall").returncode == 0
    assert [path for path in user.home.rglob("*") if path.is_file()] == [users_own]


def test_quickstart_names_a_missing_capture(user):
    result = user.run(copy_checkout(user) / "scripts/quickstart", "no such.pcap")
    assert result.returncode == 2
    assert b'can\'t read the capture "no such.pcap"' in result.stderr
    assert list(user.home.iterdir()) == []
