"""Run routeweave, PyVRP, VROOM and HGS-CVRP on the same instances, at equal time, on one core each.

Every plan must pass `routeweave check`. Gaps are to the best.csv files of the data
folder, whose layout docs/experiments.md describes. The tables go to standard output.
"""

import argparse
import csv
import json
import os
import queue
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tables import OURS, PEERS, Outcome, Race, Score, report

HERE = Path(__file__).resolve().parent
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "GOMAXPROCS": "1"}
PEER_FLAGS = dict(zip(("pyvrp", "vroom", "hgs"), PEERS, strict=True))


@dataclass(frozen=True)
class Suite:
    folder: str
    pattern: str
    seconds: float
    peers: tuple[str, ...] = ("PyVRP", "VROOM")
    fleet_first: bool = False


LIMITS = {
    "VROOM": "it has no limit on a route's duration with waiting, and no choice between locations",
    "HGS-CVRP": "it solves only the CVRP",
}
SUITES = {
    "solomon": Suite("solomon", ".", 3),
    "homberger-200": Suite("homberger", "_2_", 10),
    "homberger-1000": Suite("homberger", "_10_", 30),
    "x": Suite("cvrp", "^X", 30, PEERS),
    "lilim": Suite("lilim", ".", 5, fleet_first=True),
    "cordeau": Suite("cordeau", ".", 15, ("PyVRP",)),
    "vrprdl": Suite("vrprdl", r"_[12]?\d-|v1", 2, ("PyVRP",)),
    "vrprdl-120": Suite("vrprdl", r"_3\d-", 6, ("PyVRP",)),
}


class RunError(Exception):
    """A command failed or its plan was refused."""


def call(command: list[object], timeout: float | None = None) -> str:
    words = [str(word) for word in command]
    try:
        done = subprocess.run(
            words, capture_output=True, text=True, timeout=timeout, check=False, env=os.environ | ONE_THREAD
        )
    except subprocess.TimeoutExpired as error:
        raise RunError(f"killed after {timeout:.0f} s") from error
    if done.returncode:
        said = done.stderr.strip().splitlines()[-1:] or [" ".join(done.stdout.split())[:200]]
        raise RunError(f"exit status {done.returncode}: {said[0]}")
    return done.stdout


def solve(solver: str, problem: Path, seconds: float, args: argparse.Namespace) -> tuple[dict[str, Any], float]:
    if solver == OURS:
        flags = ["--time", f"{seconds:.3f}s", "--threads", 1, "--seed", args.seed, "--bound", "none"]
        started = time.monotonic()
        text = call([args.binary, "solve", problem, "--json", *flags], 2 * seconds + 60)
        return json.loads(text), time.monotonic() - started
    if solver == "VROOM" and args.vroom_unlimited:
        seconds = 0
    command = [sys.executable, "-B", HERE / "solvers.py", solver, problem, seconds, args.seed, args.vroom_level]
    answer = json.loads(call(command, 10 * seconds + 300 if seconds else None))
    return answer["plan"], answer["seconds"]


def run(solver: str, suite: Suite, problem: Path, args: argparse.Namespace) -> Outcome:
    def score(vehicles: int, cost: float) -> Score:
        return Score(vehicles if suite.fleet_first else 0, cost)

    try:
        plan, took = solve(solver, problem, max(suite.seconds * args.scale, 0.001), args)
        path = problem.with_name("plan.json")
        path.write_text(json.dumps(plan))
        verdict = json.loads(call([args.binary, "check", problem, path, "--json"]))
    except RunError as error:
        return Outcome(fault=str(error))
    final = score(len(plan["routes"]), verdict["cost"])
    complete = [point for point in plan.get("trace", []) if point["vehicles"] and not point.get("unassigned")]
    trace = [(point["seconds"], score(point["vehicles"], point["cost"])) for point in complete]
    return Outcome(final, took, trace=[*trace, (took, final)])


def race(suite: Suite, source: Path, row: dict[str, str], args: argparse.Namespace) -> Race:
    """The solvers take turns on one core, so that a busy spell hits them alike."""
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "problem.json")
        call([args.binary, "convert", source, "-o", problem])
        solvers = [OURS, *(peer for peer in suite.peers if peer in args.peers)]
        outcomes = {solver: run(solver, suite, problem, args) for solver in solvers}
    best = Score(int(row["vehicles"]) if suite.fleet_first else 0, float(row["cost"]))
    result = Race(row["instance"], best, outcomes)
    said = [f"{solver} {o.fault or gap_text(result, solver)} in {o.seconds:.2f} s" for solver, o in outcomes.items()]
    print(f"{result.instance}: {'; '.join(said)}", file=sys.stderr, flush=True)
    return result


def gap_text(result: Race, solver: str) -> str:
    score, gap = result.outcomes[solver].score, result.gap(solver)
    return f"{score.vehicles - result.best.vehicles:+} vehicles" if score and gap is None else f"{gap:z.3f}%"


def instances(suite: Suite, args: argparse.Namespace) -> list[tuple[Path, dict[str, str]]]:
    folder = args.data / suite.folder
    with open(folder / "best.csv", encoding="utf-8-sig", newline="") as table:
        rows = list(csv.DictReader(table))
    found = []
    for row in rows:
        name = row["instance"]
        if re.search(suite.pattern, name) and re.search(args.only, name):
            found += [(path, row) for end in (".txt", ".vrp") if (path := folder / (name + end)).exists()][:1]
    return found[:: args.every]


def contested(name: str, peers: list[str]) -> bool:
    """Whether any of the peers can run the suite. Says which cannot."""
    unfit = [peer for peer in peers if peer not in SUITES[name].peers]
    for peer in unfit:
        print(f"{name}: skipped for {peer}, as {LIMITS[peer]}", file=sys.stderr)
    return unfit != peers


def pin(cores: "queue.SimpleQueue[int]") -> None:
    """Bind this thread, and so the processes that it starts, to a core of its own."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {cores.get()})


def parse(cores: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="run.sh", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of instance files")
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--peers", nargs="+", choices=PEER_FLAGS, default=list(PEER_FLAGS))
    parser.add_argument("--binary", default=HERE.parents[1] / "bin" / "routeweave")
    parser.add_argument("--only", default=".", help="a regular expression on instance names")
    parser.add_argument("--every", type=int, default=1, help="take every Nth instance")
    parser.add_argument("--scale", type=float, default=1, help="multiply the time limits")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=cores, help="instances at a time (default: one per core)")
    parser.add_argument("--vroom-level", type=int, choices=range(6), default=5, help="VROOM's exploration level")
    parser.add_argument("--vroom-unlimited", action="store_true", help="let VROOM finish, however long it takes")
    args = parser.parse_args()
    if args.every < 1 or not args.scale > 0 or not 1 <= args.jobs <= cores:
        parser.error(f"--every and --scale must be positive, and --jobs from 1 to {cores}")
    args.peers = [peer for flag, peer in PEER_FLAGS.items() if flag in args.peers]
    return args


def main() -> None:
    usable = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
    args = parse(len(usable))
    cores: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in usable:
        cores.put(core)
    suites = [name for name in args.suites if contested(name, args.peers)]
    if not suites:
        raise RunError("these peers can run none of these suites")
    work = {name: found for name in suites if (found := instances(SUITES[name], args))}
    if not work:
        raise RunError(f"no instance of these suites is in {args.data}")
    workers = ThreadPoolExecutor(args.jobs, initializer=pin, initargs=(cores,))
    try:
        started = {
            name: [workers.submit(race, SUITES[name], path, row, args) for path, row in found]
            for name, found in work.items()
        }
        print(report({name: [future.result() for future in futures] for name, futures in started.items()}))
    finally:
        workers.shutdown(cancel_futures=True)
    limit = "no time limit" if args.vroom_unlimited else "the same time limit"
    versions = {
        "PyVRP": f"PyVRP {version('pyvrp')}",
        "VROOM": f"pyvroom {version('pyvroom')} at level {args.vroom_level} with {limit}",
        "HGS-CVRP": f"HGS-CVRP from hygese {version('hygese')}",
    }
    print(f"\n{'; '.join(versions[peer] for peer in args.peers)}.")
    print(f"Seed {args.seed}, time scaled by {args.scale:g}, one instance in {args.every}.")


if __name__ == "__main__":
    try:
        main()
    except (OSError, RunError, re.error) as failure:
        sys.exit(f"peers: {failure}")
    except KeyboardInterrupt:
        sys.exit("peers: interrupted")
