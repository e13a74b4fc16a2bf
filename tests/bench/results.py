"""What a suite records: runs, figures with their targets, and faults. Each is printed at once."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean

FORMAT = 1
MEGABYTE = 2**20
RELATIONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt}
ROW = "{:26} {:15} {:10} {:>9} {:>12} {:>9} {:>8} {:>9} {:>9}"
HEADINGS = "instance,contender,status,cost,branched,seconds,MB,time x,memory x".split(",")


@dataclass
class Run:
    """One process. `seconds` is what is compared; as a rule, the solver's own account."""

    seconds: float
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    instance: str = ""
    contender: str = ""
    status: str = ""
    stopped: str = "done"
    cost: float | None = None
    bound: float | None = None
    order: list[int] | None = None
    branched: int | None = None
    generated: int | None = None
    max_active: int | None = None

    @property
    def finished(self) -> bool:
        return self.stopped == "done" or self.status == "optimal"

    @property
    def megabytes(self) -> float:
        return self.peak_bytes / MEGABYTE

    @property
    def outcome(self) -> str:
        if self.finished:
            return self.status
        return "time-out" if self.stopped == "time" else f"{self.stopped} cap"


@dataclass(frozen=True)
class Value:
    """A number. If runs were cut short the truth is above it (>), below it (<) or unknown (?)."""

    number: float
    doubt: str = ""

    def __str__(self) -> str:
        digits = f"{self.number:,.0f}" if abs(self.number) >= 100 else f"{self.number:.3g}"
        return self.doubt + digits


@dataclass(frozen=True)
class Target:
    relation: str
    number: float

    def verdict(self, value: Value) -> str:
        holds = RELATIONS[self.relation](value.number, self.number)
        could_change = value.doubt == "?" or (
            value.doubt != "" and holds != (value.doubt == self.relation[0])
        )
        return "undecided" if could_change else "met" if holds else "MISSED"


def at_least(number: float) -> Target:
    return Target(">=", number)


def at_most(number: float) -> Target:
    return Target("<=", number)


def joint_doubt(doubts: Iterable[str]) -> str:
    kinds = set(doubts) - {""}
    return "?" if len(kinds) > 1 else "".join(kinds)


def time_of(run: Run) -> Value:
    return Value(run.seconds, "" if run.finished else ">")


def is_telling(ours: Run, peers: Run) -> bool:
    """Whether their ratio says more than how long each takes to start, or what the limit was."""
    return peers.seconds >= 1 and (ours.finished or peers.finished)


def time_ratio(run: Run, base: Run) -> Value:
    """How many times as long as `base` the run takes, which is `base`'s relative speed."""
    doubt = joint_doubt(["" if run.finished else ">", "" if base.finished else "<"])
    return Value(run.seconds / base.seconds, doubt)


def mean_ratio(ratios: Sequence[Value]) -> Value:
    return Value(geometric_mean(r.number for r in ratios), joint_doubt(r.doubt for r in ratios))


def longest_time(runs: Sequence[Run]) -> Value:
    return Value(max(run.seconds for run in runs), joint_doubt(time_of(run).doubt for run in runs))


@dataclass
class Figure:
    name: str
    value: Value
    unit: str
    target: Target | None
    verdict: str | None
    speeds: list[Value] = field(default_factory=list)  # on each instance, if this is their mean

    def __str__(self) -> str:
        line = f"{self.name:66} {self.value!s:>9} {self.unit:5}"
        if self.target:
            line += f" target {self.target.relation:2} {self.target.number:<5g} {self.verdict:9}"
        if len(self.speeds) > 1:
            ranked = sorted(self.speeds, key=lambda speed: speed.number)
            line += f" ({ranked[0]} to {ranked[-1]})"
        return line.rstrip()


@dataclass
class Section:
    title: str
    runs: list[Run] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: float = 0

    def add(self, instance: str, runs: dict[str, Run]) -> None:
        """Records the contenders' runs on one instance. Ratios are to the first."""
        if not self.runs:
            print(ROW.format(*HEADINGS))
        first = next(iter(runs.values()))
        for contender, run in runs.items():
            run.instance, run.contender = instance, contender
            self.runs.append(run)
            print(format_run(run, first), flush=True)

    def figure(
        self,
        name: str,
        value: Value | float,
        unit: str,
        target: Target | None = None,
        speeds: Sequence[Value] = (),
    ) -> None:
        value = value if isinstance(value, Value) else Value(value)
        verdict = target.verdict(value) if target else None
        self.figures.append(Figure(name, value, unit, target, verdict, list(speeds)))
        print(f"* {self.figures[-1]}", flush=True)

    def speed(self, name: str, speeds: Sequence[Value], target: Target | None) -> None:
        """Our speed over a rival's, in geometric mean. These figures are the plot's rows."""
        self.figure(name, mean_ratio(speeds), "x", target, speeds)

    def note(self, text: str) -> None:
        self.notes.append(text)
        print(text, flush=True)

    def skip(self, reason: str) -> None:
        self.skipped.append(reason)
        print(f"skipped: {reason}", flush=True)

    def fault(self, message: str) -> None:
        """A wrong answer or a failed command. Unlike a missed target, it fails the benchmark."""
        self.faults.append(message)
        print(f"FAULT: {message}", flush=True)

    def check_costs(self, runs: Iterable[Run], optimum: float | None = None) -> None:
        """No order, the published optimum included, may cost less than any run has proved."""
        runs = list(runs)
        orders = [(run.cost, run.contender) for run in runs if run.cost is not None]
        proofs = [(run.bound, run.contender) for run in runs if run.bound is not None]
        proofs += [(float("inf"), run.contender) for run in runs if run.status == "infeasible"]
        if optimum is not None:
            orders.append((optimum, "the published optimum"))
            proofs.append((optimum, "the published optimum"))
        if orders and proofs and min(orders)[0] < max(proofs)[0]:
            (cost, finder), (bound, prover) = min(orders), max(proofs)
            self.fault(f"{runs[0].instance}: {finder} has {cost}, below {bound} from {prover}")

    def check_same_tree(self, runs: Iterable[Run], branched: int | None) -> None:
        for run in runs:
            if run.finished and run.branched != branched:
                self.fault(
                    f"{run.instance}: {run.contender} branched {run.branched}, not {branched}"
                )


def format_run(run: Run, first: Run) -> str:
    is_first = run is first
    return ROW.format(
        run.instance if is_first else "",
        run.contender,
        run.outcome,
        "" if run.cost is None else f"{run.cost:.9g}",
        "" if run.branched is None else f"{run.branched:,}",
        f"{run.seconds:.4f}",
        f"{run.megabytes:.1f}",
        "" if is_first else str(time_ratio(run, first)),
        "" if is_first else str(Value(run.peak_bytes / first.peak_bytes)),
    ).rstrip()


def print_summary(sections: dict[str, Section]) -> None:
    print("\n== summary")
    for name, section in sections.items():
        lines = [str(figure) for figure in section.figures]
        lines += [f"skipped: {reason}" for reason in section.skipped]
        lines += [f"FAULT: {message}" for message in section.faults]
        for line in lines:
            print(f"{name:11}{line}")
