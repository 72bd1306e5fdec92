"""The reference pages say what the plugin's tables say."""

import re
import subprocess

import pytest

from harness import REPOSITORY, build_folder


@pytest.mark.parametrize("page", ["causes.md", "causes-5g.md", "rules.md", "architecture.md"])
def test_page_is_current(tmp_path, page):
    subprocess.run([build_folder() / "emm_tau_reference", tmp_path], check=True)
    assert (REPOSITORY / "docs" / page).read_text().endswith((tmp_path / page).read_text()), \
        "rewrite it with: cmake --build build --target reference"


def test_each_rule_that_wireshark_knows_has_a_row(product):
    registered = {name.split(".")[2] for name in product.known_fields if name.startswith("emm_tau.rule.")}
    page = (REPOSITORY / "docs" / "rules.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| (?:UE|network|either) \|", page, re.MULTILINE)
    assert sorted(rows) == sorted(registered) != []
