"""Tests the plugin with random stories of a conforming UE and MME.

Run it in tools/, with EMM_TAU_BUILD set to the CMake build folder unless that is build/. It exits with 0 if the plugin
judged every story rightly, 1 if not, and 2 if it could not be run.
"""

import argparse
import gc
import sys
import tempfile
from pathlib import Path

from callflow.carriers import CARRIERS

from . import report, trial
from .faults import FAULTS
from .fivegs.case import Case5gs
from .fivegs.faults import FAULTS as FAULTS_5GS
from .story import Liberty

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests"))
import harness  # noqa: E402

SYSTEMS = {"eps": (trial.Case, FAULTS), "5gs": (Case5gs, FAULTS_5GS)}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m simulator", description=__doc__)
    parser.add_argument("--stories", type=int, default=1000, metavar="N", help="how many (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, metavar="S",
                        help="the seed of the first story; the others count on from it (default: %(default)s)")
    parser.add_argument("--system", choices=SYSTEMS, default="eps",
                        help="eps: LTE alone; 5gs: 5G, and the moves between it and LTE (default: %(default)s)")
    parser.add_argument("--mode", choices=[mode.value for mode in trial.Mode], default="conforming",
                        help="conforming: damaged captures; strict: complete ones, read with emm_tau.strict; "
                             "faults: one fault in each story (default: %(default)s)")
    parser.add_argument("--carrier", choices=[name for name, carrier in CARRIERS.items() if carrier.has_addresses],
                        metavar="NAME", help="capture every story this way: %(choices)s (default: a mix)")
    parser.add_argument("--without", action="append", default=[], choices=[liberty.value for liberty in Liberty],
                        metavar="LIBERTY", help="leave this out of the stories: %(choices)s")
    parser.add_argument("--fault", metavar="NAME",
                        help="with --mode faults, plant this one wherever the carrier can show it")
    parser.add_argument("--show", type=int, metavar="SEED", help="print this one story as a call flow")
    parser.add_argument("--write", type=Path, metavar="PCAP", help="with --show, also write its capture")
    arguments = parser.parse_args()
    if arguments.stories < 1:
        parser.error("--stories must be at least 1")
    if arguments.write and arguments.show is None:
        parser.error("--write needs --show")
    if arguments.fault and arguments.mode != trial.Mode.FAULTS.value:
        parser.error("--fault needs --mode faults")
    names = [fault.name for fault in SYSTEMS[arguments.system][1]]
    if arguments.fault not in (None, *names):
        parser.error(f"--fault must be one of {', '.join(names)}")
    return arguments


def _show(product: harness.Product, plan: trial.Plan, seed: int, path: Path | None) -> bool:
    case = SYSTEMS[plan.system][0](plan, seed)
    if path:
        trial.write_capture(path, [case])
    trial.examine(product.read, product.folder / "story.pcap", plan.mode, [case])
    failures = [f"Failure: {failure.rule}, {failure.problem}" for failure in case.failures()]
    print(*(case.scenario() if isinstance(case, Case5gs) else report.call_flow(case)), *failures, sep="\n")
    return not failures


def _run(product: harness.Product, plan: trial.Plan, seeds: range) -> bool:
    gc.set_threshold(100_000)  # A batch keeps its objects to its end, so looking for garbage sooner is wasted.
    figures = trial.run(product.read, product.folder, plan, seeds, SYSTEMS[plan.system][0])
    if figures.packets and not figures.messages_read:
        raise harness.HarnessError("the plugin read no NAS message at all")
    print(*report.summary(plan, figures), sep="\n")
    return not figures.failures


def main() -> int:
    arguments = _arguments()
    plan = trial.Plan(trial.Mode(arguments.mode), arguments.carrier, frozenset(map(Liberty, arguments.without)),
                      arguments.fault, arguments.system)
    try:
        with tempfile.TemporaryDirectory(prefix="emm-tau-") as folder:
            product = harness.Product(Path(folder), harness.build_folder())
            if arguments.show is not None:
                passed = _show(product, plan, arguments.show, arguments.write)
            else:
                passed = _run(product, plan, range(arguments.seed, arguments.seed + arguments.stories))
    except (harness.HarnessError, OSError) as error:
        print(f"simulator: {error}", file=sys.stderr)
        return 2
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
