"""emm-tau --keys: a key file as people write it."""

import json

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from command import BACKOFF, SHARED_FILES, emm_tau, needs_shared, write, write_story

IMSI = "001010000000042"
# Test set 1 of TS 35.207
K, OP, OPC = "465b5ce8b199b49faa5f0a2ee238a6bc", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf"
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


@pytest.mark.parametrize("capture, line", [
    ("sim.pcap", f"{IMSI},{K},{OPC}"), ("sim.pcap", f"{IMSI},{K},{OP}"), ("kasme.pcap", f"{IMSI} {KASME}")])
def test_a_key_opens_the_capture_and_stays_out_of_the_reports(product, folder, capture, line):
    reports = [folder / f"report.{kind}" for kind in ("json", "csv", "html")]
    run = emm_tau(product, "--keys", write(folder / "keys.txt", line.encode()), folder / capture,
                  *(f"--{path.suffix[1:]}={path}" for path in reports))
    assert (run.status, run.ruling) == (1, "1 violation.")
    everything = (run.out + run.err + "".join(path.read_text() for path in reports)).lower()
    assert not any(key[:16] in everything for key in (K, OPC, KASME))


def opc_from(op):
    encrypted = Cipher(algorithms.AES(bytes.fromhex(K)), modes.ECB()).encryptor().update(bytes.fromhex(op))
    return f"{int.from_bytes(encrypted) ^ int(op, 16):032x}"


SIM_ROW, KASME_ROW = f'"{IMSI}","","{K}","{OPC}"', f'"{IMSI}","{KASME}","",""'
GUESS = f'"{IMSI}","","{K}","{opc_from(OPC)}"'  # where nothing says that the second key is no OP
UNNAMED = f"{SIM_ROW}\n{GUESS}"
SUBSCRIBER = {"_id": {"$oid": "0" * 24}, "security": {"k": spaced(K, " "), "amf": "8000", "op": None, "opc": OPC},
              "imsi": IMSI, "slice": [{"session": [{"name": "a } in a name"}]}]}
FORMS = {
    "header in another order": (f"Name,OPc,Ki,IMSI\nlab 1,{OPC},{K},{IMSI}\n".encode(), SIM_ROW),
    "Excel's Unicode text": (f"IMSI\tKASME\r\n'{IMSI}\t{KASME.upper()}\r\n".encode("utf-16"), KASME_ROW),
    "title and semicolons": (f'Clés;;\r\n;;\r\n="{IMSI}";"{spaced(K, ":")}";0x{OPC};\r\n'.encode("cp1252"), UNNAMED),
    "comments": (f"# lab, shelf 2\n\n{IMSI}  {K}\t{OPC} # spare, unused\n".encode("utf-8-sig"), UNNAMED),
    "spaces in a key": (f"{IMSI}, {spaced(KASME, ' ')}".encode(), KASME_ROW),
    "spaces everywhere": (f"{IMSI} {spaced(K + OPC, ' ')}".encode(), f'"{IMSI}","{K + OPC}","{K}","{OPC}"\n{GUESS}'),
    "Wireshark's table": (f"# Generated\n{KASME_ROW}\n{SIM_ROW}\n".encode(), f"{KASME_ROW}\n{UNNAMED}"),
    "OP": (f"IMSI,K,OP\n{IMSI},{K},{OP}".encode(), SIM_ROW),
    "OP or OPc in each row": (f"IMSI,K,OP,OPc\n{IMSI},{K},{OP},\n{IMSI},{K},,{OPC}".encode(), f"{SIM_ROW}\n{SIM_ROW}"),
    "a header in a comment": (f"# IMSI, OPc, K\n{IMSI}, {OPC}, {K}\n{IMSI}, {KASME}".encode(),
                              f"{SIM_ROW}\n{KASME_ROW}"),
    "srsRAN": (f"# Key: UE's key\nue1,xor,001010000000001,{OP},opc,{OP},9001,000000001234,7,dynamic\n"
               f"ue2,mil,{IMSI},{K},opc,{OPC},8000,000000001234,7,dynamic\n"
               f"ue3,mil,{IMSI},{K},op,{OP},8000,000000001234,7,10.45.0.3\n".encode(), f"{SIM_ROW}\n{SIM_ROW}"),
    "Open5GS as CSV": (f"imsi,security.k,security.op,security.opc\n{IMSI},{K},,{OPC}".encode(), SIM_ROW),
    "Open5GS as JSON lines": (2 * (json.dumps(SUBSCRIBER) + "\n").encode(), f"{SIM_ROW}\n{SIM_ROW}"),
    "Open5GS as a JSON array": (json.dumps([SUBSCRIBER], indent=2).encode(), SIM_ROW),
    "Open5GS in MongoDB's shell": (f"[{{ imsi: '{IMSI}', security: {{ k: '{K}', op: '{OP}', opc: null }} }}]".encode(),
                                   SIM_ROW),
    "notes with no header": (f'SIM #3; a|b,{IMSI},{K},{OPC},5" screen; IMEI,353490069873319\nIn all: 1'.encode(),
                             UNNAMED),
    "notes between the keys": (f'IMSI,Note,K,Link,OPc\n{IMSI},"a, ""b"";\r\nc",{K},//x#y,{OPC},é; ü\n'.encode(),
                               SIM_ROW),
    "a stray quote": (f'IMSI,KASME,Note\n{IMSI},{KASME},"old\n{IMSI},{KASME},5"\n'.encode(),
                      f"{KASME_ROW}\n{KASME_ROW}"),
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
    (f"IMSI,K,OP\n{IMSI},{K},", "line 2: Give either KASME, or both K and OPc"),
    (f"IMSI,K,OP\n{IMSI},{K},{OP[2:]}", "line 2: OP has 15 bytes"),
    (f"{IMSI},{K},{OPC[1:]},Pixel 7", "line 1: OPc has 31 hex digits"),
    (f"1.01E+12,{KASME}", "line 1: A spreadsheet has turned the IMSI into a number"),
    (f"{IMSI};1,11111E+31;{OPC}", "line 1: A spreadsheet has turned a key into a number"),
    (f"ue1,xor,{IMSI},{K},opc,{OPC},9001", "XOR algorithm"),
    (json.dumps([SUBSCRIBER, {"imsi": IMSI}]), "subscriber 2: Give either"),
    (json.dumps([SUBSCRIBER] * 2)[:-9], "subscriber 2: The file ends"),
    (f"{int(IMSI)},{KASME}", "leading zeros"),
    ("IMSI,KASME\n", "holds no key"),
    ("PK\3\4\0\0", "not text"),
])
def test_a_bad_key_file_is_named_without_its_keys(product, folder, content, complaint):
    run = emm_tau(product, "--keys", write(folder / "keys.txt", content.encode()), folder / "sim.pcap")
    assert (run.status, run.out) == (2, "")
    assert complaint in run.err
    assert K[:16] not in run.err and KASME[:16] not in run.err


def test_the_last_of_a_hundred_thousand_keys(product, folder):
    """In quadratic time, this would outlast the harness's patience."""
    rows = "".join(f"00102{number:010},{number:032x},{OPC}\n" for number in range(100_000))
    keys = write(folder / "many.csv", f"IMSI,K,OPc\n{rows}{IMSI},{K},{OPC}\n".encode())
    assert emm_tau(product, "--keys", keys, folder / "sim.pcap").ruling == "1 violation."


@needs_shared
@pytest.mark.parametrize("name", ["mongo", "note", "op_hdr", "semi", "user_db"])
def test_key_files_from_the_field(product, name):
    keys, capture = (product.stage(SHARED_FILES / "keys" / file) for file in (f"{name}.csv", "mil.pcap"))
    assert emm_tau(product, "--keys", keys, capture).ruling == "1 violation."
