"""Drops frames from every story: a capture that lacks some must show no violation that the whole one lacks.

The choice of frames depends only on the story's name and the round. LOSS_ROUNDS=100 makes a longer sweep.
"""

import os
import random
import re
from pathlib import Path

import pytest

import corpus
from callflow.wire import pcap

ROUNDS = int(os.environ.get("LOSS_ROUNDS", "3"))
CARRIERS = ["s1ap", "rrc"] + ["nas"] * ("LOSS_ROUNDS" in os.environ)
EXEMPT = tuple(line for line in Path(__file__).with_name("lost_frames_exempt.txt").read_text().splitlines()
               if line and not line.startswith("#"))


def violations(product, capture, frames):
    """The story and the rule of each violation, in a capture of these frames."""
    path = product.folder / "holed.pcap"
    with path.open("wb") as out:
        pcap.write(out, capture.carrier.link_type, [capture.packets[frame - 1] for frame, _ in frames])
    lines = product.read(path, *corpus.key_options([capture]), "-Y", "emm_tau.violation").splitlines()
    return {(frames[int(line.split()[0]) - 1][1], rule) for line in lines
            for rule in re.findall(r"\[violation: (\w+)", line)}


def choose_losses(performance, lines, round_):
    """By turns: one frame, all the frames of one line, or each frame with a chance of one in five."""
    dice = random.Random(f"{performance.story.name} {round_}")
    frames = sorted({frame for line in lines for frame in line})
    if not frames:
        return set()
    if round_ % 3 == 0:
        return {dice.choice(frames)}
    if round_ % 3 == 1:
        return set(dice.choice([line for line in lines if line]))
    return {frame for frame in frames if dice.random() < 0.2}


def describe(performance, lines, lost, rule):
    holes = [f"{line.source.number} ({len(lost.intersection(frames))} of {len(frames)} frames)"
             for line, frames in zip(performance.story.lines, lines) if lost.intersection(frames)]
    return f"{rule} in {performance.story.name}, with losses from line {', '.join(holes)}"


@pytest.mark.parametrize("carrier", CARRIERS)
def test_lost_frames_raise_no_violation(product, carrier):
    capture, = corpus.generated(only=carrier)
    stories = {frame: performance for performance, lines in capture.frames.items() for line in lines for frame in line}
    whole = violations(product, capture, sorted(stories.items()))
    assert whole
    raised = []
    for round_ in range(ROUNDS):
        lost = set().union(*(choose_losses(*story, round_) for story in capture.frames.items()))
        kept = sorted((frame, story) for frame, story in stories.items() if frame not in lost)
        raised += [describe(story, capture.frames[story], lost, rule)
                   for story, rule in violations(product, capture, kept) - whole
                   if not story.story.name.startswith(EXEMPT)]
    assert not raised, "\n".join(sorted(set(raised)))
