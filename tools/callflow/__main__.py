"""Write the capture of a scenario, and list the frames that each line wrote."""

import argparse
import shlex
import sys
from pathlib import Path

from . import script
from .capture import Capture
from .carriers import CARRIERS, select
from .play import play


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="callflow", description=__doc__)
    parser.add_argument("scenario", type=Path, help="a .flow file")
    parser.add_argument("-c", "--carrier", choices=CARRIERS, metavar="CARRIER",
                        help=f"one of {', '.join(CARRIERS)} (default: the story's first)")
    parser.add_argument("-s", "--story", default="", metavar="TEXT",
                        help="only the story with this title, or else those whose title contains it")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the pcap file to write")
    return parser.parse_args()


def _list_frames(capture: Capture) -> None:
    for performance, frames in capture.frames.items():
        print(performance.story.name)
        for line, numbers in zip(performance.story.lines, frames):
            span = "-".join(map(str, dict.fromkeys(numbers[:1] + numbers[-1:])))
            print(f"{span:>9}  {line.source.text}")
    if capture.tshark_options:
        print("Read it with", shlex.join(capture.tshark_options))


def main() -> None:
    arguments = _arguments()
    try:
        if arguments.output.resolve() == arguments.scenario.resolve():
            raise script.ScenarioError("the output would overwrite the scenario")
        stories = script.load(arguments.scenario)
        stories = ([story for story in stories if story.title == arguments.story]
                   or [story for story in stories if arguments.story in story.title])
        if not stories:
            raise script.ScenarioError(f"no story's title contains '{arguments.story}'")
        carrier = select([arguments.carrier] if arguments.carrier else stories[0].carriers)[0]
        capture = Capture(carrier, [play(story, slot) for slot, story in enumerate(stories)])
        capture.write(arguments.output)
    except (OSError, ValueError, script.ScenarioError) as error:
        sys.exit(f"callflow: {error}")
    _list_frames(capture)


if __name__ == "__main__":
    main()
