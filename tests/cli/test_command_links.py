"""Signalling in a tunnel or on another port is read, or else named with the way to read it."""

import struct
from random import Random

import pytest

from callflow.wire import net, pcap
from command import BACKOFF, emm_tau, report_of, ruling_in, udp_frame, write_packets, write_story

ETHERNET_LENGTH, IP_LENGTH = 14, 20
ESP, SCTP, IP_IN_IP = 50, 132, 4
GATEWAYS = bytes([172, 16, 0, 1]), bytes([172, 16, 0, 2])
USER_DATA = net.ip(*GATEWAYS, net.UDP, net.udp(49999, 49998, bytes(40)))


def gtp_u(ip, options=b""):
    return udp_frame(2152, struct.pack(">BBHI", 0x36 if options else 0x30, 0xFF, len(options + ip), 7) + options + ip)


def esp(payload, protocol, check_length):
    padding = bytes(range(1, 1 + -(len(payload) + 2) % 4))
    return struct.pack(">II", 256, 1) + payload + padding + bytes([len(padding), protocol]) + bytes(check_length)


def resent(ip, protocol, payload):
    return net.ethernet(ip[12:16], ip[16:20], protocol, payload)


def on_port_5000(ip):
    """With no payload protocol identifier either."""
    sctp = ip[IP_LENGTH:]
    return resent(ip, SCTP, struct.pack(">HH", 5000, 5000) + sctp[4:24] + bytes(4) + sctp[28:])


WRAPPINGS = {
    "gtp-u": gtp_u,
    "gtp-u with an extension header": lambda ip: gtp_u(ip, bytes([0, 1, 0, 0xC0, 1, 0, 9, 0])),
    "gtp-u on raw ip": lambda ip: gtp_u(ip)[ETHERNET_LENGTH:],
    "null esp tunnel": lambda ip: net.ethernet(*GATEWAYS, ESP, esp(ip, IP_IN_IP, 12)),
    "null esp transport": lambda ip: resent(ip, ESP, esp(ip[IP_LENGTH:], SCTP, 16)),
    "port": on_port_5000,
}


@pytest.fixture(scope="module")
def story(product):
    return write_story(product.folder / "plain.pcap", BACKOFF).packets


def test_signalling_is_read_and_frames_keep_their_numbers(product, folder, story):
    for name, wrap in WRAPPINGS.items():
        is_raw = "raw" in name
        user_data = pcap.Packet(story[0].time, gtp_u(USER_DATA)[ETHERNET_LENGTH * is_raw:])
        write_packets(folder / name, [user_data, *(packet._replace(data=wrap(packet.data[ETHERNET_LENGTH:]))
                                                   for packet in story)], pcap.RAW_IPV4 if is_raw else pcap.ETHERNET)
    report = report_of(product, folder)
    assert [(finding["file"], finding["rule"], finding["frame"]) for finding in report["findings"]] == [
        (str(folder / name), "t3346_tau", len(story) - 2) for name in sorted(WRAPPINGS)]
    assert report["skipped"] == []
    assert [row["count"] for row in report["summary"]["caveats"] if "in Wireshark" in row["reason"]] == [2, 1]


@pytest.mark.parametrize("link_type, start", [(pcap.ETHERNET, 0), (pcap.RAW_IPV4, ETHERNET_LENGTH)])
def test_user_data_is_not_dissected(product, folder, story, link_type, start):
    frames = [gtp_u(USER_DATA), gtp_u(story[0].data[ETHERNET_LENGTH:])]
    path = write_packets(folder / "a.pcap", [pcap.Packet(0, frame[start:]) for frame in frames], link_type)
    emm_tau(product, path, "--", "-Y", "gtp", "-F", "pcap", "-w", folder / "dissected")
    dissected = (folder / "dissected").read_bytes()
    assert [frame[start:] in dissected for frame in frames] == [False, True]


def test_what_cannot_be_read_is_named(product, folder):
    """X2AP is framed as S1AP is, and must not be taken for it."""
    path = folder / "a.pcap"
    healthy = write_story(path, "attach\n").packets
    random = Random(1)
    x2_release = bytes.fromhex("0005400f000002000a00020001000900020002")
    frames = [net.ethernet(*GATEWAYS, ESP, random.randbytes(120)) for _ in range(2000)]
    frames += [udp_frame(4500, b"\1" + random.randbytes(99))]
    frames += [net.ethernet(*GATEWAYS, SCTP, net.sctp(40000, 5001, 1, net.data_chunk(tsn, tsn, 0, x2_release)))
               for tsn in range(3)]
    report = report_of(product, write_packets(path, healthy + [pcap.Packet(healthy[-1].time, data) for data in frames]))
    assert (report["exit_status"], ruling_in(report["verdict"])) == (
        0, "No violation in what could be read. Skipped: ESP packets (2001), SCTP packets of an unknown protocol (3).")
    assert [(row["kind"], row["frame"] - len(healthy)) for row in report["skipped"]] == [("link", 1), ("link", 2002)]
    assert "-d sctp.port==5001,s1ap" in report["skipped"][1]["reason"]


@pytest.mark.parametrize("carrier", ["s1ap", "s1ap-ipv6", "s1ap-vlan", "s1ap-multihomed", "s1ap-fragmented",
                                     "s1ap-one-address", "s1ap-retransmitted", "s1ap-two-taps"])
def test_skipping_the_transport_layers_changes_no_result(product, folder, carrier):
    """Any option for tshark turns the shortcut off."""
    path = folder / "a.pcap"
    write_story(path, BACKOFF + "+1m sctp_abort\ncell N rat=nr\n+10m @N register\n", carrier)
    short, whole = report_of(product, path), report_of(product, path, "--", "-n")
    assert [finding["rule"] for finding in short["findings"]] == ["t3346_tau"]
    assert short == whole
