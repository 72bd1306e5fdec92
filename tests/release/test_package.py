"""Installs emm-tau from its Debian package and from a clone, and checks a capture and a modem log as a plain user."""

import shutil
import stat
import subprocess
import tempfile
from pathlib import Path

import pytest

import harness
from command import BACKOFF, write_story

pytestmark = [pytest.mark.installed, pytest.mark.xdist_group("package")]

CAPTURE = harness.REPOSITORY / "captures" / "t3346-early-tau.pcap"
OLD_SETTINGS = Path(__file__).parent / "0.1.0" / "settings"
PROFILE = "profiles/EMM TAU"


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


def assert_checks_capture_and_modem_log(user, command):
    write_story(log := user.folder / "körning 1.qmdl", BACKOFF, "qmdl")
    for path in (user.stage(CAPTURE), log):
        assert_finds_early_tau(user.run(command, path), status=1)


def give_old_settings(user):
    """The preferences, keys and profile of a user of release 0.1.0. Returns their folder."""
    staged = shutil.copytree(OLD_SETTINGS, user.folder / "old settings")
    output("chmod", "-R", "a+rX", staged)
    user.run("mkdir", user.home / ".config")
    user.run("cp", "-R", staged, settings := user.home / ".config/wireshark")
    return settings


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_old_settings_apply(user, command):
    """Only the saved key shows this capture's violation."""
    result = user.run(command, user.stage(OLD_SETTINGS.parent / "ciphered.pcap"))
    assert result.returncode == 1 and b"Muted rules: loop" in result.stdout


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
    assert (root / "usr/share/doc/emm-tau/CHANGELOG.md").is_file()
    assert list(root.glob("usr/share/man/man1/emm-tau.1*"))
    completion = user.run("bash", "-c", '. "$1/share/bash-completion/completions/emm-tau"; COMP_CWORD=1;'
                          '_emm_tau "$1/bin/emm-tau" --s emm-tau; echo "${COMPREPLY[@]}"', "bash", root / "usr")
    assert set(completion.stdout.split()) == {b"--strict", b"--sum"}
    assert {path.stat().st_mode & (stat.S_IROTH | stat.S_IWOTH) for path in root.rglob("*")} == {stat.S_IROTH}

    user.environment["WIRESHARK_PLUGIN_DIR"] = str(plugins.parent)
    assert_checks_capture_and_modem_log(user, root / "usr/bin/emm-tau")

    # An upgrade can't touch anybody's settings: the package runs no script, and has files only under /usr.
    output("dpkg-deb", "--control", package, tmp_path / "control")
    assert {path.name for path in (tmp_path / "control").iterdir()} == {"control", "md5sums"}
    assert [path.name for path in root.iterdir()] == ["usr"]
    give_old_settings(user)
    assert_old_settings_apply(user, root / "usr/bin/emm-tau")


@pytest.fixture(scope="module")
def workshop():
    """Holds a git repository of the checkout as it stands, and a compiler cache, so that only one test compiles."""
    with tempfile.TemporaryDirectory(prefix="emm tau ") as name:
        (folder := Path(name)).chmod(0o777)
        git = ["git", "--git-dir", folder / "origin.git", "--work-tree", harness.REPOSITORY]
        output("git", "init", "--quiet", "--bare", folder / "origin.git")
        output(*git, "-C", harness.REPOSITORY, "add", "--all")
        output(*git, "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false",
               "commit", "--quiet", "--no-verify", "--message=Test")
        yield folder


@pytest.fixture
def clone(user, workshop):
    folder = workshop / "a clone"
    output("git", "clone", "--quiet", (workshop / "origin.git").as_uri(), folder)
    output("chmod", "-R", "a+rX", folder)
    # Without optimisation, the build takes half the time.
    user.environment.update(CMAKE_BUILD_TYPE="None", CMAKE_C_COMPILER_LAUNCHER="ccache",
                            CCACHE_DIR=str(workshop / "cache"))
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.mark.long
def test_quickstart_and_uninstall(user, clone):
    assert_finds_early_tau(user.run(clone / "scripts/quickstart", user.stage(CAPTURE).name), status=0)

    clone = clone.rename(user.folder / "moved away")
    assert_checks_capture_and_modem_log(user, user.home / ".local/bin/emm-tau")

    profile = user.home / ".config/wireshark" / PROFILE
    assert (profile / "preferences").is_file()
    users_own = profile / "io_graphs_of_mine"
    users_own.touch()
    assert user.run(clone / "scripts/uninstall").returncode == 0
    assert [path for path in user.home.rglob("*") if path.is_file()] == [users_own]


@pytest.mark.long
@pytest.mark.parametrize("is_profile_changed", [True, False])
def test_an_upgrade_keeps_the_settings(user, clone, is_profile_changed):
    """Only a profile that is still as it was installed gives way to the new one."""
    settings = give_old_settings(user)
    as_installed = 'cd "$1" && sha256sum ./* >.emm-tau.sha256 && echo "gui.geometry_main_x: 7" >recent'
    change = ' && echo "# my own" >>colorfilters' * is_profile_changed
    assert user.run("sh", "-c", as_installed + change, "sh", settings / PROFILE).returncode == 0
    expected = contents(settings)

    result = user.run(clone / "scripts/install")
    assert result.returncode == 0, result.stderr.decode()
    assert (b"keeping your own version" in result.stderr) == is_profile_changed
    found = contents(settings)
    if not is_profile_changed:
        expected |= {Path(PROFILE, name): (clone / "profile" / name).read_bytes()
                     for name in ("colorfilters", "dfilter_buttons", "preferences")}
        del expected[Path(PROFILE, ".emm-tau.sha256")], found[Path(PROFILE, ".emm-tau.sha256")]
    assert found == expected
    assert_old_settings_apply(user, user.home / ".local/bin/emm-tau")


def test_quickstart_names_a_missing_capture(user, clone):
    result = user.run(clone / "scripts/quickstart", "no such.pcap")
    assert result.returncode == 2
    assert b'can\'t read the capture "no such.pcap"' in result.stderr
    assert list(user.home.iterdir()) == []
