"""Fixtures for all tests, and the closing line of counts."""

import gc
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

import harness


@pytest.fixture(scope="session")
def product() -> Iterator[harness.Product]:
    """tshark with the plugin. It is not under pytest's own temporary folder, which only its owner may enter."""
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as folder:
        product = harness.Product(Path(folder), harness.build_folder())
        product.environment["GLIBC_TUNABLES"] = "glibc.malloc.hugetlb=1"  # fewer page faults at each start
        yield product


@pytest.fixture(scope="session")
def stock() -> Iterator[harness.Wireshark]:
    """tshark without the plugin."""
    with tempfile.TemporaryDirectory(prefix="emm-tau-") as folder:
        yield harness.Wireshark(Path(folder))


@pytest.fixture(scope="session")
def real_capture() -> Callable[[str], Path]:
    """Finds a capture from a real phone or core, or skips the test."""
    def find(name: str) -> Path:
        if not harness.REAL_CAPTURES.is_dir():
            pytest.skip(f"{harness.REAL_CAPTURES} is absent")
        return harness.REAL_CAPTURES / name
    return find


def pytest_configure() -> None:
    """The scenarios are millions of objects that stay, so most searches for garbage are wasted."""
    gc.set_threshold(100_000)


def pytest_collection_finish() -> None:
    gc.freeze()


def pytest_unconfigure(config: pytest.Config) -> None:
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return

    def count(*outcomes: str) -> int:
        return sum(len(reporter.stats.get(outcome, ())) for outcome in outcomes)

    reporter.write_line(f"{count('passed', 'xpassed')} passed, {count('failed', 'error')} failed, "
                        f"{count('skipped', 'xfailed')} skipped")
