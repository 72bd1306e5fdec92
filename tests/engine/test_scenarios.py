"""Every story in scenarios/ and captures/, on each of its carriers, through the plugin. See docs/scenarios.md."""

from collections import Counter

import pytest

import corpus
from callflow.capture import Capture
from callflow.verdict import MALFORMED
from runner import Runner

SUITE = corpus.suite()
SMALL_BATCH = 10  # cases; below this, most of the time goes into starting tshark


@pytest.fixture(scope="module")
def runner(request, product):
    """Only the cases that were selected are written and run."""
    items = (item for item in request.session.items if getattr(item, "function", None) is test_story)
    return Runner(product, [item.callspec.params["case"] for item in items])


@pytest.mark.parametrize("path", SUITE.errors, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_file_has_no_mistake(path):
    if SUITE.errors[path]:
        pytest.fail("\n".join(SUITE.errors[path]), pytrace=False)


def is_long(case, batch_size):
    """Each story always runs on its reference carrier, and those about carriers and rules run on QMDL too."""
    if case.carrier is case.reference or case.performance.story.name.startswith("carriers/t3346"):
        return False
    if case.carrier.name == "qmdl":
        return batch_size < SMALL_BATCH or not case.performance.story.name.startswith(("carriers/", "rules/"))
    return batch_size < SMALL_BATCH


def in_batches(cases):
    """The cases of one batch go to one worker, which alone then runs tshark for them."""
    sizes = Counter(case.batch for case in cases)
    groups = {batch: pytest.mark.xdist_group(f"batch{number}") for number, batch in enumerate(sizes)}
    return [pytest.param(case, id=case.name,
                         marks=[groups[case.batch], *[pytest.mark.long] * is_long(case, sizes[case.batch])])
            for case in cases]


@pytest.mark.parametrize("case", in_batches(SUITE.cases))
def test_story(runner, case):
    if problems := runner.problems(case):
        pytest.fail("\n".join(problems), pytrace=False)


@pytest.mark.long
@pytest.mark.parametrize("carrier", dict.fromkeys(case.carrier for case in SUITE.cases), ids=lambda each: each.name)
def test_stock_wireshark_finds_nothing_malformed(stock, product, carrier):
    stock = product if carrier.name.startswith("qmdl") else stock  # only the plugin opens a modem's log
    performances = list(dict.fromkeys(case.performance for case in SUITE.cases if case.carrier is carrier))
    capture = Capture(carrier, performances)
    capture.write(path := stock.folder / "stories.pcap")
    options = [word for name, value in carrier.preferences.items() for word in ("-o", f"{name}:{value}")]
    malformed = set(map(int, stock.read(path, "-Y", MALFORMED, "-T", "fields", "-e", "frame.number", *options).split()))
    assert [f"{line.source.path}:{line.source.number}" for performance in performances
            for index, line in enumerate(performance.story.lines) if index not in performance.may_be_malformed
            and malformed.intersection(capture.frames[performance][index])] == []
