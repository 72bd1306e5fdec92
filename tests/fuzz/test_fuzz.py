"""A short run of each fuzzer, from a fixed seed. scripts/fuzz does the long one."""

import re

import pytest

from fuzz import campaign
from harness import build_folder

RUNS = {"nas": 20_000, "engine": 4_000, "modem": 4_000}
# The edges that each fuzzer must reach. Seeds that the analysis refused would leave it far below.
COVERAGE = {"nas": 250, "engine": 2_500, "modem": 300}


# One test for all, so that only one process builds them.
@pytest.mark.long
def test_fuzzers_find_nothing(tmp_path):
    programs = build_folder() / "fuzz"
    campaign.build(programs)
    campaign.write_seeds(tmp_path, every=3)
    for fuzzer in campaign.FUZZERS:
        result = campaign.run(programs, tmp_path, fuzzer, "-seed=1", f"-runs={RUNS[fuzzer]}")
        assert result.returncode == 0, result.stderr[-6000:]
        assert int(re.search(r"INITED cov: (\d+)", result.stderr)[1]) > COVERAGE[fuzzer]
