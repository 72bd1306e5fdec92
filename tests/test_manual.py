"""The manual's examples print what it says, and its links lead somewhere.

An example is a block marked `console`. Each line after "$ " is a command, and the lines below it are its whole output,
in which "..." stands for any lines.
"""

import re
import shlex
import shutil

import pytest

from command import BUNDLED
from harness import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
PAGES_WITH_EXAMPLES = ["README.md", "docs/tutorial.md", "docs/tasks.md"]


def examples(page):
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S)
    return [example.split("\n", 1) for block in blocks for example in re.split(r"^\$ ", block, flags=re.M)[1:]]


def pattern_of(shown):
    return "".join(r"(?:.*\n)*" if line == "..." else re.escape(line) + r"\t*\n" for line in shown.splitlines())


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES_WITH_EXAMPLES)
def test_examples_print_what_the_page_shows(product, page):
    shutil.copytree(BUNDLED, product.folder / "captures", dirs_exist_ok=True)
    assert examples(REPOSITORY / page)
    for command, shown in examples(REPOSITORY / page):
        program, *arguments = shlex.split(command)
        result = product.run({"emm-tau": product.command, "tshark": "tshark"}[program], *arguments)
        printed = result.stdout.decode()
        assert result.returncode == bool(re.match(r"\d+ violation", printed)), result.stderr.decode()
        assert re.fullmatch(pattern_of(shown), printed), f"{command} prints:\n{printed}"


def test_no_example_goes_unrun():
    assert {page for page in PAGES if examples(page)} == {REPOSITORY / page for page in PAGES_WITH_EXAMPLES}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)\)", prose(PAGES[0])))
    assert listed == {page.name for page in PAGES[1:]}
