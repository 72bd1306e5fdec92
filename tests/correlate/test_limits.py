"""A table that is full says so."""

import pytest

from command import report_of, write_story


@pytest.mark.parametrize("ues, caveats", [(64, 0), (66, 1)])
def test_too_many_ues_with_one_m_tmsi(product, ues, caveats):
    story = "\n".join(f"+1s ue{ue} tau_request guti=001-01-{ue}-1-0xc0000001" for ue in range(1, ues + 1))
    write_story(path := product.folder / f"pools{ues}.pcap", story)
    assert sum("one M-TMSI" in row["reason"] for row in report_of(product, path)["caveats"]) == caveats
