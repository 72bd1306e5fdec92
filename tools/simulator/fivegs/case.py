"""A story through both systems, as a scenario and as the frames that callflow makes of it."""

from collections import defaultdict
from collections.abc import Iterator
from random import Random

from callflow import script
from callflow.capture import START
from callflow.play import play
from callflow.wire import pcap

from ..events import Step
from ..record import Damage, Frame, random_damage
from ..story import RULED_OUT_BY_STRICT, Liberty
from ..trial import Case, Mode, Plan
from . import faults
from .script import Script, text
from .walk import Walk, conforming_walk

_EEA2 = 2
_BETWEEN_FRAMES = pcap.SECOND // 1000
_LOSSES = frozenset({Liberty.RADIO_LOSS, Liberty.SILENT_LOSS, Liberty.ACCESS_FAILURE})


class Case5gs(Case):
    READ = "emm_tau.protection"

    def __init__(self, plan: Plan, seed: int, slot: int = 0) -> None:
        self.seed = seed
        self.carrier = plan.carrier_for(seed)
        self.fault = None
        self.offences = []
        self.walk = self._walk(plan)
        dice = Random(f"capture {seed}")
        self.damage = random_damage(dice) if plan.mode is Mode.CONFORMING else Damage()
        frames = list(self._record(slot))
        self.frames = [frame for frame in frames[int(len(frames) * self.damage.cut):]
                       if dice.random() >= self.damage.loss]
        self.findings = []
        self.messages_read = 0

    def _walk(self, plan: Plan) -> Walk:
        if plan.mode is Mode.FAULTS:
            plot, self.fault = faults.plant(self.seed, self.carrier.view, plan.fault)
            self.offences = plot.offences
            return plot
        ruled_out = RULED_OUT_BY_STRICT | _LOSSES if plan.mode is Mode.STRICT else frozenset()
        return conforming_walk(Script(self.seed, plan.without | ruled_out))

    def _declarations(self) -> Iterator[str]:
        profile = self.walk.ue.profile
        return self.walk.story.declarations({"home": profile.home, "dual": profile.dual, "conceals": profile.conceals,
                                             "supports": "n1_mode", "eea": _EEA2 if self.damage.ciphered else None})

    def _record(self, slot: int) -> Iterator[Frame]:
        events = [event for event in self.walk.story.events if event.step is Step.SCRIPT]
        lines = (text(event, self.carrier.view) for event in events)
        [story] = script.parse("\n".join((*self._declarations(), *lines)))
        recorder, time = self.carrier.recorder(slot), 0
        for moment in play(story, slot).moments:
            for data in () if moment.capturing.lost else recorder.frames([moment]):
                time = max(START + moment.time, time + _BETWEEN_FRAMES)
                yield Frame(pcap.Packet(time, data), events[moment.line])

    def scenario(self) -> Iterator[str]:
        """The story as a .flow file. Comments give each line's frames, and what the plugin found in them."""
        numbers: dict[int, list[int]] = defaultdict(list)
        for number, frame in enumerate(self.frames, 1):
            numbers[id(frame.event)].append(number)
        yield f"# Seed {self.seed}, {self.damage}, {self.walk.ue.profile}"
        yield f"carriers {self.carrier.name}"
        yield from self._declarations()
        for event in self.walk.story.events:
            own = numbers[id(event)]
            yield text(event, self.carrier.view) + (f"  # {','.join(map(str, own))}" if own else "")
            for finding in self.findings:
                if finding.frame in own:
                    doubts = f", unless {finding.unless}" if finding.level == "suspect" else ""
                    yield f"    # ^^^ {finding.level}: {finding.rule} in frame {finding.frame}{doubts}"
