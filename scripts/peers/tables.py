"""Results of the comparison, and their Markdown tables."""

from dataclasses import dataclass, field
from statistics import mean, median

OURS = "routeweave"
PEERS = ("PyVRP", "VROOM", "HGS-CVRP")
SAME_COST = 1e-6  # relative


@dataclass(frozen=True, order=True)
class Score:
    """Ordered as the objective is: vehicles is 0 where the fleet does not count."""

    vehicles: int
    cost: float

    def matches(self, other: "Score") -> bool:
        """Whether this is at least as good."""
        return self <= Score(other.vehicles, other.cost * (1 + SAME_COST))


@dataclass
class Outcome:
    score: Score | None = None
    seconds: float = 0
    fault: str = ""
    trace: list[tuple[float, Score]] = field(default_factory=list)

    def matches(self, other: "Outcome") -> bool:
        return other.score is None or (self.score is not None and self.score.matches(other.score))

    def time_to(self, target: Score) -> float | None:
        return next((seconds for seconds, score in self.trace if score.matches(target)), None)


@dataclass
class Race:
    """Every solver's outcome on one instance."""

    instance: str
    best: Score
    outcomes: dict[str, Outcome]

    def gap(self, solver: str) -> float | None:
        """None where the fleets differ, as costs then do not compare."""
        score = self.outcomes[solver].score
        return 100 * (score.cost / self.best.cost - 1) if score and score.vehicles == self.best.vehicles else None


def gap_cell(races: list[Race], solver: str) -> str:
    if solver not in races[0].outcomes:
        return "n/a"
    gaps = [gap for race in races if (gap := race.gap(solver)) is not None]
    scores = [(score, race.best) for race in races if (score := race.outcomes[solver].score)]
    counts = {
        "extra vehicles": sum(max(0, score.vehicles - best.vehicles) for score, best in scores),
        "fewer vehicles": sum(max(0, best.vehicles - score.vehicles) for score, best in scores),
        "failed": len(races) - len(scores),
    }
    remarks = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    return (f"{mean(gaps):z.3f}" if gaps else "none") + (f" on {len(gaps)} ({remarks})" if remarks else "")


def record_cell(races: list[Race], peer: str) -> str:
    if peer not in races[0].outcomes:
        return "n/a"
    pairs = [(race.outcomes[OURS], race.outcomes[peer]) for race in races]
    won = sum(not theirs.matches(ours) for ours, theirs in pairs)
    lost = sum(not ours.matches(theirs) for ours, theirs in pairs)
    return f"{won} / {len(pairs) - won - lost} / {lost}"


def seconds_cell(races: list[Race], solvers: list[str]) -> str:
    def seconds(solver: str) -> str:
        times = [o.seconds for race in races if (o := race.outcomes.get(solver)) and o.score]
        return f"{mean(times):.1f}" if times else "n/a"

    return " / ".join(seconds(solver) for solver in solvers)


def vroom_row(races: list[Race]) -> list[str]:
    theirs, ours, costs = [], [], []
    for race in races:
        if (outcome := race.outcomes.get("VROOM")) and outcome.score:
            reached = race.outcomes[OURS].time_to(outcome.score)
            costs.append(outcome.score.cost)
            theirs.append(outcome.seconds)
            ours.append(float("inf") if reached is None else reached)
    if not costs:
        return []
    sooner = sum(a < b for a, b in zip(ours, theirs, strict=True))
    times = [f"{seconds:.3f}".replace("inf", "never") for seconds in (median(theirs), median(ours), max(ours))]
    return [f"{mean(costs):.1f}", *times, f"{sooner} of {len(ours)}", str(ours.count(float("inf")))]


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines)


def report(suites: dict[str, list[Race]]) -> str:
    peers = [peer for peer in PEERS if any(peer in races[0].outcomes for races in suites.values())]
    solvers = [OURS, *peers]
    header = ["suite", "instances", *(f"{solver} gap %" for solver in solvers)]
    header += [*(f"won / tied / lost to {peer}" for peer in peers), "mean seconds, " + " / ".join(solvers)]
    rows = [
        [name, str(len(races))]
        + [gap_cell(races, solver) for solver in solvers]
        + [record_cell(races, peer) for peer in peers]
        + [seconds_cell(races, solvers)]
        for name, races in suites.items()
    ]
    text = table(header, rows)
    if rows := [[name, *row] for name, races in suites.items() if (row := vroom_row(races))]:
        header = ["suite", "VROOM's mean final cost", "VROOM's median seconds", "our median seconds to its cost"]
        text += "\n\n" + table([*header, "our longest", "reached sooner", "never reached"], rows)
    return text
