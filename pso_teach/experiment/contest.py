"""`compare`: several algorithms on several problems, on equal terms."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np

from pso_teach.engine import file_format
from pso_teach.engine.batch import Batches, run_all
from pso_teach.engine.mistakes import short_tracebacks
from pso_teach.engine.options import OPTIONS
from pso_teach.engine.plan import Plan, split
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import settings_of, unwrap
from pso_teach.experiment.run_and_repeat import seeds_from, workers_from
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem, not_saved
from pso_teach.swarm import Array

DEFAULT_BUDGET = 3000
Pairings = dict[tuple[str, str], tuple[Plan, int]]  # a plan and its seed, by the names of the algorithm and the problem


class Contest:
    """`runs[algorithm, problem]` holds each pairing's runs, by name. `a | b` joins two contests."""

    def __init__(self, runs: Mapping[tuple[str, str], Runs]) -> None:
        self.runs = dict(runs)
        self.algorithms = list(dict.fromkeys(name for name, _ in runs))
        self.problems = list(dict.fromkeys(name for _, name in runs))

    def __or__(self, other: "Contest") -> "Contest":
        if not isinstance(other, Contest):
            return NotImplemented
        if faults := list(_faults_of_joining(self, other)):
            checks.warn(" ".join(faults[:3]))
        return Contest(self.runs | other.runs)

    def __repr__(self) -> str:
        return f"<Contest of {', '.join(self.algorithms)} on {'; '.join(self.problems)}>"

    def on(self, problem: str | Problem) -> dict[str, Runs]:
        """Each algorithm's runs on one problem, which is given as itself or by its name.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> len(contest.on("Sphere")["calm"])
        6
        """
        name = checks.choice("problem", problem.name if isinstance(problem, Problem) else problem, self.problems)
        return {algorithm: runs for (algorithm, place), runs in self.runs.items() if place == name}

    def summary(self, target: float | Mapping[str, float] | None = None) -> Any:
        """A row for each problem and algorithm. `target` is one value, or one for each problem's name.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.summary(target=0.1)["success %"].round().tolist()
        [100.0, 17.0]
        """
        from pso_teach.experiment.statistics import Table, describe

        if isinstance(target, Mapping):
            for name in target:
                checks.choice("target", name, self.problems)
        rows = [
            {"problem": problem, "algorithm": name}
            | describe(runs, target.get(problem) if isinstance(target, Mapping) else target)
            for problem in self.problems
            for name, runs in self.on(problem).items()
        ]
        return Table(rows).set_index(["problem", "algorithm"])

    def versus(self, baseline: str, alpha: float = 0.05) -> Any:
        """Every other algorithm against the baseline, on each problem, by Mann–Whitney's rank test.

        `effect` is the chance that a run of the algorithm beats a run of the baseline. `p (Holm)` is corrected
        over all the problems of one algorithm, and the `outcome` is a win or a loss when that is below alpha.
        Where runs stop at a `target`, of two that reach it the cheaper one is the better.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.versus("calm")["outcome"].tolist()
        ['loss']
        """
        from pso_teach.experiment.statistics import Table, holm, rank_test

        checks.choice("baseline", baseline, self.algorithms)
        checks.number("alpha", alpha, 0, 1)
        rows, costs = [], []
        for name in self.algorithms:
            shared = [p for p in self.problems if name != baseline and {name, baseline} <= self.on(p).keys()]
            pairs = [(self.runs[name, p], self.runs[baseline, p]) for p in shared]
            tests = [rank_test(*_standings(a, b)) for a, b in pairs]
            corrected = holm([p for p, _ in tests])
            for problem, (a, b), (p, effect), p_holm in zip(shared, pairs, tests, corrected, strict=True):
                outcome = "tie" if p_holm >= alpha else "win" if effect > 0.5 else "loss"
                rows.append((name, problem, np.median(a.fun), np.median(b.fun), effect, p, p_holm, outcome))
                costs.append([math.nan if (goal := _goal(a, b)) is None else _cost(one, goal) for one in (a, b)])
        columns = ["algorithm", "problem", "median", "baseline median", "effect", "p", "p (Holm)", "outcome"]
        table = Table(rows, columns=columns).set_index(columns[:2])
        for k, column in enumerate(["to target", "baseline to target"] * (not np.isnan(costs).all())):
            table.insert(2 + k, column, np.array(costs)[:, k])
        return table

    def score(self, baseline: str, alpha: float = 0.05) -> Any:
        """The wins, ties and losses against the `baseline`, counted for each algorithm. `alpha` is as in `versus`.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.score("wild").loc["calm"].to_dict()
        {'wins': 1, 'ties': 0, 'losses': 0}
        """
        from pso_teach.experiment.table import Table

        outcomes = self.versus(baseline, alpha)["outcome"]
        counts = {"wins": outcomes == "win", "ties": outcomes == "tie", "losses": outcomes == "loss"}
        return Table(Table(counts).groupby("algorithm", sort=False).sum())

    def ranks(self) -> Any:
        """Each algorithm's rank by median on each problem (1 is best), and its mean rank. `versus` explains targets.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.ranks()["mean rank"].to_dict()
        {'calm': 1.0, 'wild': 2.0}
        """
        from pso_teach.experiment.table import Table

        groups = {problem: self.on(problem) for problem in self.problems}
        medians = {p: dict(zip(g, map(np.median, _standings(*g.values())), strict=True)) for p, g in groups.items()}
        ranks = Table(medians).rank()
        return ranks.assign(**{"mean rank": ranks.mean(axis=1)}).sort_values("mean rank", kind="stable")

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a run, under the names of its algorithm and its problem.

        >>> from pso_teach import algorithms, compare, problems
        >>> contest = compare({"PSO": algorithms.pso}, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.to_frame().groupby("algorithm")["nfev"].sum().to_dict()
        {'PSO': 5400}
        """
        import pandas as pd

        parts = {key: runs.to_frame() for key, runs in self.runs.items()}
        labelled = [pd.DataFrame(self._labels(*key), part.index).join(part) for key, part in parts.items()]
        return pd.concat(labelled, ignore_index=True)

    def _labels(self, algorithm: str, problem: str) -> dict[str, Any]:
        return {"algorithm": algorithm, "problem": problem}

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the contest to the file `path`, for `pso_teach.load`. Only `overwrite=True` replaces another file.

        >>> from pso_teach import algorithms, compare, load, problems
        >>> compare({"PSO": algorithms.pso}, problems.sphere(), runs=6, evaluations=900, seed=0).save("week3.npz")
        >>> load("week3.npz")
        <Contest of PSO on Sphere>
        """
        groups = [({"names": names, "seed": runs.seed}, runs) for names, runs in self.runs.items()]
        file_format.write(path, self._header(), groups, overwrite)

    def _header(self) -> dict[str, Any]:
        return {"kind": "contest"}


def _goal(*sides: Runs) -> float | None:
    """The easiest target at which any of them stopped. Beyond it, their values cannot be compared."""
    targets = [runs[0].terms.target for runs in sides if runs[0].terms.target is not None]
    return max(targets, key=lambda target: sides[0].problem.sign * target, default=None)


def _cost(runs: Runs, goal: float) -> float:
    return float(np.median(runs.evaluations_to(goal)))


def _standings(*sides: Runs) -> list[Array]:
    """A number for each run, lower for a better one: its value; with a target, its cost, and the failures last."""
    values = [runs.problem.sign * runs.fun for runs in sides]
    if (goal := _goal(*sides)) is None:
        return values
    order, beyond = np.unique(np.concatenate(values)), 1 + max(runs.nfev.max() for runs in sides)
    failures = [beyond + np.searchsorted(order, value) for value in values]
    return [np.minimum(runs.evaluations_to(goal), last) for runs, last in zip(sides, failures, strict=True)]


def _faults_of_joining(a: Contest, b: Contest) -> Iterator[str]:
    for name in filter(b.problems.__contains__, a.problems):
        ours, theirs = a.on(name), b.on(name)
        left, right = (next(iter(side.values())) for side in (ours, theirs))
        if not (_fits(left, right.problem) and _fits(right, left.problem)):
            yield f"The two contests have different problems called {name!r}. Give each its own, with .named('...')."
        budgets = [{runs[0].terms[:2] for runs in side.values()} for side in (ours, theirs)]
        if not budgets[0] & budgets[1]:
            one, other = (_in_words(*runs[0].terms[:2]) for runs in (left, right))
            yield f"On {name!r}, one contest had {one} and the other {other}. Give both the same budget."
        for entry in filter(theirs.__contains__, ours):
            if not np.array_equal(ours[entry].fun, theirs[entry].fun):
                yield f"Both contests have {entry!r} on {name!r}, and only the second's runs are kept. Rename one."


def _in_words(evaluations: int | None, iterations: int | None) -> str:
    limits = {"evaluations": evaluations, "iterations": iterations}
    return " or ".join(f"{limit:,} {name}" for name, limit in limits.items() if limit is not None)


def _fits(runs: Runs, problem: Problem) -> bool:
    """Whether these runs could have been made on the problem. Functions can be told apart only by their values."""
    own = runs.problem
    if (own.bounds, own.maximize) != (problem.bounds, problem.maximize):
        return False
    if own.function is problem.function or problem.function is not_saved:
        return problem.function is not_saved or np.array_equal(own.placement, problem.placement)
    trials = [(runs[0].x, runs[0].fun)]
    if own.function is not not_saved:  # different functions often share their optimum
        trials.append((x := own.lower + (own.upper - own.lower) * np.linspace(0.29, 0.83, own.dims), own(x)))
    return all(np.isclose(problem(x), value, 1e-9, 0, equal_nan=True) for x, value in trials)


@short_tracebacks
def compare(
    entries: Mapping[str, Any],
    problems: Problem | Iterable[Problem],
    *,
    runs: int = 30,
    seed: int | None = None,
    workers: int | None = None,
    **keywords: Any,
) -> Contest:
    """Run every entry on every problem, with the same seeds and the same budget of `evaluations` (default 3,000).

    `entries` is a dict of names, each for an algorithm, a `partial` of one, or a `Rival`. `problems` is one problem
    or a list. The other keywords are those of `run`; they go to every entry, unless its `partial` says otherwise.
    `iterations` in place of `evaluations` makes the iterations equal, which favours an algorithm that evaluates more.

    Each entry makes `runs` runs on each problem, from seeds that `seed` gives, on `workers` cores (default: all).

    >>> from functools import partial
    >>> from pso_teach import algorithms, compare, problems
    >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
    >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
    >>> contest
    <Contest of calm, wild on Sphere>
    """
    return run_contest(pairings(entries, problems, runs=runs, seed=seed, **keywords), workers=workers)


def pairings(entries: Any, problems: Any, *, runs: int, seed: int | None, **keywords: Any) -> Pairings:
    """The work that `compare` would do, checked but not begun."""
    if not isinstance(entries, Mapping) or not entries or not all(isinstance(name, str) for name in entries):
        raise TypeError(f"entries={checks.brief(entries)} names no algorithms. Give a dict: {{'PSO': algorithms.pso}}.")
    field = list(problems) if isinstance(problems, Iterable) and not isinstance(problems, str) else [problems]
    if not field:
        raise ValueError("problems=[] is empty. Give at least one problem.")
    runs = checks.whole("runs", runs, 1)
    if keywords.get("evaluations") is None and keywords.get("iterations") is None:
        keywords["evaluations"] = DEFAULT_BUDGET
    seed = checks.seed(seed)

    if all(isinstance(entry, Rival) for entry in entries.values()):
        split(next(iter(entries.values())), keywords, ())  # nobody else would notice a misspelt keyword

    plans = {}
    for problem in field:
        for name, entry in entries.items():
            plan = Plan(entry, problem, _keywords_for(name, entry, keywords), runs)  # type: ignore[arg-type]
            if (name, plan.problem.name) in plans:
                raise ValueError(f"problems holds {plan.problem.name!r} twice. Rename one with problem.named('...').")
            plans[name, plan.problem.name] = plan
    checks.fits(sum(plan.memory for plan in plans.values()), entries=len(entries), problems=len(field), runs=runs)
    return {key: (plan, seed) for key, plan in plans.items()}


def run_contest(*parts: Pairings, workers: int | None = None, make: Callable[[Any], Any] = Contest) -> Any:
    """One contest, under one progress bar, from parts whose settings differ."""
    every = {key: job for part in parts for key, job in part.items()}

    def gather(batches: Batches) -> Contest:
        return make({key: Runs(batch, every[key][1]) for key, batch in zip(every, batches, strict=True) if batch})

    jobs = [(plan, seeds_from(seed, plan.runs)) for plan, seed in every.values()]
    return gather(run_all(jobs, workers_from(workers), gather))


def _keywords_for(name: str, entry: Any, shared: dict[str, Any]) -> dict[str, Any]:
    if isinstance(entry, Rival):  # it keeps to the box, whatever the swarms do
        return {k: v for k, v in shared.items() if k in OPTIONS and k not in ("walls", "start", "record")}
    function, fixed = unwrap(entry)
    for option in {"evaluations", "seed"} - settings_of(function).keys():
        if option in fixed and fixed[option] != shared.get(option):
            raise ValueError(f"{name!r} has its own {option}={fixed[option]}. Give that to compare, for all alike.")
    if "evaluations" in settings_of(function):
        raise ValueError(f"{name!r} has a setting called evaluations, which hides the budget. Rename the setting.")
    return shared | fixed
