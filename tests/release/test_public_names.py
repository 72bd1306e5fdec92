"""Users' filters and scripts rely on the names in public_names.txt. More may come, but none may go or change its type.

To add the new ones to the list:

    PIN_NEW_NAMES=1 scripts/test tests/release/test_public_names.py
"""

import json
import os
import re
import subprocess

from harness import REPOSITORY, build_folder

PINNED = REPOSITORY / "tests" / "public_names.txt"
JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "list", dict: "object"}
PREFERENCE_TYPES = {"true or false": "boolean", "number": "number", "string": "string", "case-insensitive": "choice"}


def wireshark_names(product):
    for _, _, name, kind, *_ in (row.split("\t") for row in product.tshark("-G", "fields").splitlines()
                                 if re.match(r"F\t[^\t]*\temm_tau\.", row)):
        yield f"expert {name}" if name.startswith(("emm_tau.rule.", "emm_tau.expert.")) else f"field {name} {kind}"
        if name.startswith("emm_tau.rule."):
            yield f"rule {name.split('.')[2]}"
    for kind, name in re.findall(r"\n# (.*)\n#?(emm_tau\.\w+):", product.tshark("-G", "defaultprefs")):
        yield f"preference {name} " + next(PREFERENCE_TYPES[words] for words in PREFERENCE_TYPES
                                           if words in kind.lower())
    key = f'uat:emm_tau_keys:"","{"0" * 64}","",""'
    if product.run("tshark", "-o", key, "-r", bundled(product)[0]).returncode == 0:
        yield "table emm_tau_keys"
    listing = product.run("tshark", "-z", "help")
    for name in re.findall(r"emm_tau,\w+", (listing.stdout + listing.stderr).decode()):
        if name != "emm_tau,records":  # private to the command
            yield f"statistic {name}"


def reference_names(folder):
    """The ids of actions and triggers, fresh from the plugin's tables."""
    subprocess.run([build_folder() / "emm_tau_reference", folder], check=True)
    for kind, page, heading in (("action", "causes.md", "## Actions"), ("action", "causes.md", "### ESM actions"),
                                ("trigger", "rules.md", "## Triggers")):
        section = (folder / page).read_text().split(heading)[1].split("\n## ")[0]
        yield from (f"{kind} {name}" for name in re.findall(r"^\| `(\w+)`", section, re.MULTILINE))


def bundled(product):
    return [product.stage(path) for path in sorted(REPOSITORY.glob("captures/*.pcap"))]


def json_names(value, path=""):
    if path:
        yield f"json {path}"
        if value is not None:
            yield f"json {path} {JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from json_names(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from json_names(member, f"{path}[]")


def command_names(product):
    def output(*arguments):
        return product.run(product.command, *arguments).stdout.decode("utf-8-sig")

    for short, flag in re.findall(r"^ +(?:(-\w), )?(--[\w-]+)", output("--help"), re.MULTILINE):
        yield from (f"flag {name}" for name in (short, flag) if name)
    # A capture that is cut short fills in the keys that tell of problems.
    captures = bundled(product)
    (cut := product.folder / "cut-short.pcap").write_bytes(captures[0].read_bytes()[:-10])
    yield from json_names(json.loads(output("--json", "-", *captures, product.stage(cut))))
    yield from (f"csv {name}" for name in re.findall(r"\w+", output("--csv", "-", captures[0]).splitlines()[0]))


def test_no_public_name_has_gone(product, tmp_path):
    present = {*wireshark_names(product), *reference_names(tmp_path), *command_names(product)}
    pinned = set(PINNED.read_text().splitlines())
    if os.environ.get("PIN_NEW_NAMES"):
        pinned |= present
        PINNED.write_text("".join(f"{name}\n" for name in sorted(pinned)))
    assert pinned and sorted(pinned - present) == []
