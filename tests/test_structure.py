"""Dependencies point one way: from a folder to those below it, and in no circle of files. They are read from the
#include lines, and a .c file counts as one with its header."""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent

# Lowest first. The folders of one layer are independent of each other, and "" is what lies in plugin/ itself.
LAYERS = [[""], ["codec"], ["spec"], ["ue"], ["procedure", "correlate"], ["rules"], ["diagnose"], ["engine"],
          ["report"], ["wireshark"], ["cli"]]
HEIGHT = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}

INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.+)[">]', re.MULTILINE)
PACKET_API = ("epan/", "wiretap/")


def read_sources():
    """The text of each C file, by the name under which it would be included."""
    return {path.relative_to(base).as_posix(): path.read_text(encoding="utf-8")
            for base, top in ((ROOT / "plugin", "."), (ROOT, "cli")) for path in (base / top).rglob("*.[ch]")}


def folder_of(name):
    return name.split("/")[0] if "/" in name else ""


def includes(sources, name):
    """Our own headers, whether named from the top or from the file's folder."""
    for header in INCLUDE.findall(sources[name]):
        beside = (ROOT / name).parent.joinpath(header).resolve().relative_to(ROOT.resolve()).as_posix()
        yield from [each for each in (beside, header) if each in sources][:1]


def wrong_directions(sources):
    for name in sorted(sources):
        own = folder_of(name)
        if own not in HEIGHT:
            yield f"{own} is in no layer"
            continue
        for header in includes(sources, name):
            if folder_of(header) != own and HEIGHT.get(folder_of(header), 0) >= HEIGHT[own]:
                yield f"{name} includes {header}"
        for header in INCLUDE.findall(sources[name]):
            if header.startswith(PACKET_API) and HEIGHT[own] < HEIGHT["wireshark"]:
                yield f"{name} includes {header}"


def circle(sources):
    """The files of one circle in the plugin, or an empty set."""
    graph = TopologicalSorter()
    for name in (name for name in sources if folder_of(name) != "cli"):
        graph.add(name[:-2], *{header[:-2] for header in includes(sources, name)} - {name[:-2]})
    try:
        graph.prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def with_include(name, header):
    sources = read_sources()
    return sources | {name: f'{sources.get(name, "")}\n#include "{header}"\n'}


def test_each_folder_depends_only_on_lower_ones():
    assert list(wrong_directions(read_sources())) == []


def test_no_files_form_a_circle():
    assert circle(read_sources()) == set()


@pytest.mark.parametrize("name, header", [
    ("correlate/directory.c", "engine/results.h"),
    ("correlate/directory.c", "procedure/machine.h"),
    ("procedure/machine.c", "correlate/links.h"),
    ("correlate/log/rrc.c", "../../rules/rule.h"),
    ("engine/pipeline.c", "epan/packet.h"),
])
def test_a_wrong_direction_is_found(name, header):
    (found,) = wrong_directions(with_include(name, header))
    assert found == f"{name} includes {header.replace('../', '')}"


def test_a_new_folder_needs_a_layer():
    assert list(wrong_directions(with_include("new/file.c", "basics.h"))) == ["new is in no layer"]


def test_a_circle_is_found():
    assert circle(with_include("engine/pipeline.c", "engine/deadlines.h")) == {"engine/pipeline", "engine/deadlines"}
