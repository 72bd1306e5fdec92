"""An S1 handover is followed by the container that the MME passes on."""

import pytest

from command import write_packets, write_story

# These eNodeB ids give both UEs the same container.
TWO_HANDOVERS = """
        ue1 attach
        ue2 attach
+1m     ue1 service_request enb_id=5
        ue2 service_request enb_id=4101
+1s     ue1 @B s1_handover
        ue2 @B s1_handover
"""
REQUIRED, REQUEST = (f"s1ap.procedureCode == {code} && s1ap.initiatingMessage_element" for code in (0, 1))


@pytest.mark.parametrize("overlap, ues", [(False, ["1", "2"]), (True, ["", ""])])
def test_a_container_that_two_ues_send_at_once_identifies_neither(product, overlap, ues):
    path = product.folder / "handovers.pcap"
    packets = list(write_story(path, TWO_HANDOVERS).packets)
    if overlap:
        first, second = map(int, product.read(path, "-Y", REQUIRED, "-T", "fields", "-e", "frame.number").split())
        packets.insert(first, packets.pop(second - 1)._replace(time=packets[first - 1].time))
    write_packets(path, packets)
    assert product.read(path, "-Y", REQUEST, "-T", "fields", "-e", "emm_tau.ue").splitlines() == ues
