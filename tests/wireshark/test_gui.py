"""Drives Wireshark's GUI under Xvfb: the profile, the statistics and the conversation filter."""

import re
import shutil
import subprocess
import time
from subprocess import DEVNULL, PIPE

import pytest

from command import EARLY_TAU, PATIENCE, install_profile, running

pytestmark = pytest.mark.installed

VIOLATION_COLOUR = bytes([0x20, 0x20, 0xb0])  # the profile's, as the screen stores it: blue, green, red


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class Screen:
    def __init__(self, product, display):
        self.product = product
        self.environment = product.environment | {"DISPLAY": f":{display}"}

    def wireshark(self, *arguments):
        return running(self.product, "wireshark", "-C", "EMM TAU", "-r", self.product.stage(EARLY_TAU), *arguments,
                       env=self.environment, stderr=DEVNULL)

    def xdotool(self, *arguments):
        return subprocess.run(["xdotool", *arguments], env=self.environment, stdout=PIPE, text=True, check=True,
                              timeout=PATIENCE).stdout

    def window(self, title):
        return self.xdotool("search", "--sync", "--onlyvisible", "--name", title).split()[0]

    def press(self, window, *keys):
        self.xdotool("windowraise", window, "mousemove", "--window", window, "300", "200",
                     "windowfocus", "--sync", window)
        self.xdotool("key", "--delay", "100", *keys)

    def shows_violation(self):
        """Whether a row has that colour. Xvfb keeps its pixels in a file."""
        return (self.product.home / "Xvfb_screen0").read_bytes().count(VIOLATION_COLOUR) > 2000


@pytest.fixture
def screen(product):
    if not all(map(shutil.which, ("wireshark", "Xvfb", "xdotool"))):
        pytest.skip("wireshark, Xvfb or xdotool is not installed")
    install_profile(product)
    server = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset",
              "-screen", "0", "1280x1024x24", "-fbdir", product.home]
    with running(product, *server, stdout=PIPE, stderr=DEVNULL) as xvfb:
        yield Screen(product, int(xvfb.stdout.readline()))


def test_profile_colours_the_violation_and_the_filter_hides_it_from_another_ue(screen):
    with screen.wireshark("-g", "52") as wireshark:
        window = screen.window(EARLY_TAU.name)
        wait_for(screen.shows_violation)
        screen.press(window, "alt+a", *["Down"] * 5, "Right", "Up", "Return")  # Analyze, Conversation Filter, the last
        wait_for(lambda: not screen.shows_violation())
        wait_for(lambda: screen.xdotool("key", "ctrl+q") or wireshark.poll() is not None)
        assert wireshark.returncode == 0
    history = (screen.product.home / ".config/wireshark/recent_common").read_text()
    assert re.findall("^recent.display_filter: (.*)", history, re.M) == ["emm_tau.ue == 2"]


def test_statistics_open(screen):
    with screen.wireshark("-z", "emm_tau,srt") as wireshark:
        screen.window("EMM TAU Service Response Time")
        screen.press(screen.window(f"^{EARLY_TAU.name}"), "alt+s", "Up", "Up", "Return")  # Statistics, the last but one
        screen.window("EMM TAU .{1,2} t3346")
        assert wireshark.poll() is None


def test_enabling_the_protocol_analyses_the_open_capture(screen):
    with screen.wireshark("--disable-protocol", "emm_tau", "-g", "52"):
        screen.press(screen.window(EARLY_TAU.name), "ctrl+shift+e")
        dialog = screen.window("Enabled Protocols")
        assert not screen.shows_violation()
        screen.press(dialog, *"EMM", "space", "T", "Tab", "Tab", "Tab", "Home", "space", "Return")  # find it, tick it
        wait_for(screen.shows_violation)
