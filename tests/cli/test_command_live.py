"""emm-tau on a pipe and on an interface: each finding as it happens, and the verdict on Ctrl-C."""

import os
import signal
import socket
import subprocess
from subprocess import PIPE

import pytest

from command import EARLY_TAU, PATIENCE, read_until, report_of, running, violations, write_story

HEADERS = 14 + 20 + 8  # Ethernet, IPv4 and UDP


def test_a_pipe_to_its_end(product):
    assert violations(report_of(product, "-", stdin=EARLY_TAU.read_bytes())) == ["t3346_tau"]


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the command", "to tshark too, as from a terminal"])
def test_a_pipe_that_stays_open(product, send):
    with running(product, product.command, "--redact", "-", stdin=PIPE, stdout=PIPE, process_group=0) as process:
        process.stdin.write(EARLY_TAU.read_bytes())
        live = read_until(process.stdout.fileno(), b"ruled out")
        assert b"frame 47, UE 1 (IMSI imsi-1)" in live and b"TAU attempts" not in live
        send(process.pid, signal.SIGINT)
        assert process.wait(PATIENCE) == 1
        assert b"1 violation." in process.stdout.read()


def capturing_user(product):
    """How to run as somebody who may capture. Root, whose tshark ignores our plugin, lends nobody that right."""
    prefix = []
    if os.geteuid() == 0:
        prefix = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups",
                  "--inh-caps=+net_raw", "--ambient-caps=+net_raw"]
    if subprocess.run([*prefix, "dumpcap", "-L", "-i", "lo"], capture_output=True).returncode:
        pytest.skip("this user may not capture on the loopback interface")
    return prefix


@pytest.mark.installed
def test_gsmtap_on_loopback(product):
    """The network's fault here needs no timer, so the packets' own pace doesn't matter."""
    flow = "attach\n@B tau_request\ntau_accept bearers=none\nrelease\n"
    story = write_story(product.folder / "live.pcap", flow, "rrc")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.bind(("127.0.0.1", 0))
        port = link.getsockname()[1]
        command = [*capturing_user(product), product.command, "-i", "lo",
                   "--", "-p", "-f", f"udp port {port}", "-d", f"udp.port=={port},gsmtap"]
        with running(product, *command, stdout=PIPE, user=None, group=None) as process:
            live = b""
            for _ in range(PATIENCE):  # until the capture has started
                for packet in story.packets:
                    link.sendto(packet.data[HEADERS:], link.getsockname())
                live += read_until(process.stdout.fileno(), b"violation bearer_status", timeout=1)
                if b"violation bearer_status" in live:
                    break
            assert b"violation bearer_status" in live and b"TAU attempt" not in live
            process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == 1
            assert b"TAU attempt" in process.stdout.read()
