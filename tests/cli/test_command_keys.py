"""emm-tau --keys: a key file as people write it."""

import pytest

from command import BACKOFF, emm_tau, write, write_story

IMSI = "001010000000042"
K, OPC = "a1b2c3d4e5f60718293a4b5c6d7e8f90", "0f1e2d3c4b5a69788796a5b4c3d2e1f0"
KASME = K[::-1] + OPC[::-1]
SPY = b"""#!/bin/sh
exec >seen.txt
echo tshark "$@" "$EMM_TAU_KEY_TABLE"
stat -c %a "$EMM_TAU_KEY_TABLE"
cat "$EMM_TAU_KEY_TABLE"
"""


def spaced(key, separator):
    return separator.join(key[at:at + 2] for at in range(0, len(key), 2))


@pytest.fixture(scope="module")
def folder(product):
    """Two ciphered captures, and a tshark that prints its arguments and its key table."""
    folder = product.new_folder("keys")
    write_story(folder / "sim.pcap", f"ue ue1 eea=2 imsi={IMSI} k={K} opc={OPC}\n{BACKOFF}")
    write_story(folder / "kasme.pcap", f"ue ue1 eea=2 imsi={IMSI} kasme={KASME}\n{BACKOFF}")
    write(folder / "tshark", SPY).chmod(0o755)
    return folder


@pytest.mark.parametrize("capture, line", [("sim.pcap", f"{IMSI},{K},{OPC}"), ("kasme.pcap", f"{IMSI} {KASME}")])
def test_a_key_opens_the_capture_and_stays_out_of_the_reports(product, folder, capture, line):
    reports = [folder / f"report.{kind}" for kind in ("json", "csv", "html")]
    run = emm_tau(product, "--keys", write(folder / "keys.txt", line.encode()), folder / capture,
                  *(f"--{path.suffix[1:]}={path}" for path in reports))
    assert (run.status, run.verdict) == (1, "1 violation.")
    everything = (run.out + run.err + "".join(path.read_text() for path in reports)).lower()
    assert not any(key[:16] in everything for key in (K, OPC, KASME))


SIM_ROW, KASME_ROW = f'"{IMSI}","","{K}","{OPC}"', f'"{IMSI}","{KASME}","",""'
FORMS = {
    "header in another order": (f"Name,OPc,Ki,IMSI\nlab 1,{OPC},{K},{IMSI}\n".encode(), SIM_ROW),
    "Excel's Unicode text": (f"IMSI\tKASME\r\n'{IMSI}\t{KASME.upper()}\r\n".encode("utf-16"), KASME_ROW),
    "title and semicolons": (f'Clés;;\r\n;;\r\n="{IMSI}";"{spaced(K, ":")}";0x{OPC};\r\n'.encode("cp1252"), SIM_ROW),
    "comments": (f"# lab, shelf 2\n\n{IMSI}  {K}\t{OPC} # spare, unused\n".encode("utf-8-sig"), SIM_ROW),
    "spaces in a key": (f"{IMSI}, {spaced(KASME, ' ')}".encode(), KASME_ROW),
    "spaces everywhere": (f"{IMSI} {spaced(K + OPC, ' ')}".encode(), f'"{IMSI}","{K + OPC}","{K}","{OPC}"'),
    "Wireshark's table": (f"# Generated\n{KASME_ROW}\n{SIM_ROW}\n".encode(), f"{KASME_ROW}\n{SIM_ROW}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(product, folder, form):
    content, expected = FORMS[form]
    emm_tau(product, "--tshark", folder / "tshark", "--keys", write(folder / "keys.txt", content), folder / "sim.pcap")
    arguments, mode, table = (product.folder / "seen.txt").read_text().split("\n", 2)
    assert table == expected + "\n"
    assert K not in arguments and KASME not in arguments
    assert mode == "600" and not (product.folder / arguments.split()[-1]).exists()


@pytest.mark.parametrize("content, complaint", [
    (f"# lab\n{IMSI},{K},{OPC}\n{IMSI},{K[:-2]},{OPC}", "line 3: K has 15 bytes"),
    (f"{IMSI},{K}", "line 1: KASME has 16 bytes"),
    (f"IMSI,K,OP\n{IMSI},{K},{OPC}", "line 2: Give either KASME, or both K and OPc"),
    (f"1.01E+12,{KASME}", "line 1: An IMSI has"),
    (f"{int(IMSI)},{KASME}", "leading zeros"),
    ("IMSI,KASME\n", "holds no key"),
    ("PK\3\4\0\0", "not text"),
])
def test_a_bad_key_file_is_named_without_its_keys(product, folder, content, complaint):
    run = emm_tau(product, "--keys", write(folder / "keys.txt", content.encode()), folder / "sim.pcap")
    assert (run.status, run.out) == (2, "")
    assert complaint in run.err
    assert K[:16] not in run.err and KASME[:16] not in run.err
