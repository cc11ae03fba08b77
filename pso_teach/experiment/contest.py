"""`compare`: several algorithms on several problems, on equal terms."""

import secrets
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pso_teach import checks
from pso_teach.experiment.batch import run_all
from pso_teach.experiment.plan import OPTIONS, Plan, split
from pso_teach.experiment.rival import Rival
from pso_teach.experiment.run_and_repeat import seeds_from, workers_from
from pso_teach.experiment.runs import Runs
from pso_teach.experiment.settings import settings_of, unwrap
from pso_teach.problems.problem import Problem

DEFAULT_BUDGET = 3000


class Contest:
    """`runs[algorithm, problem]` holds each pairing's runs, by name. `a | b` joins two contests."""

    def __init__(self, runs: Mapping[tuple[str, str], Runs]) -> None:
        self.runs = dict(runs)
        self.algorithms = list(dict.fromkeys(name for name, _ in runs))
        self.problems = list(dict.fromkeys(name for _, name in runs))

    def __or__(self, other: "Contest") -> "Contest":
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
        rows = []
        for name in self.algorithms:
            shared = [p for p in self.problems if name != baseline and {name, baseline} <= self.on(p).keys()]
            pairs = [(self.runs[name, p], self.runs[baseline, p]) for p in shared]
            tests = [rank_test(a.problem.sign * a.fun, b.problem.sign * b.fun) for a, b in pairs]
            corrected = holm([p for p, _ in tests])
            for problem, (a, b), (p, effect), p_holm in zip(shared, pairs, tests, corrected, strict=True):
                outcome = "tie" if p_holm >= alpha else "win" if effect > 0.5 else "loss"
                rows.append((name, problem, np.median(a.fun), np.median(b.fun), effect, p, p_holm, outcome))
        columns = ["algorithm", "problem", "median", "baseline median", "effect", "p", "p (Holm)", "outcome"]
        return Table(rows, columns=columns).set_index(columns[:2])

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
        """Each algorithm's rank by median on each problem (1 is best), and its mean rank.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.ranks()["mean rank"].to_dict()
        {'calm': 1.0, 'wild': 2.0}
        """
        from pso_teach.experiment.table import Table

        medians = {p: {k: r.problem.sign * np.median(r.fun) for k, r in self.on(p).items()} for p in self.problems}
        ranks = Table(medians).rank()
        return ranks.assign(**{"mean rank": ranks.mean(axis=1)}).sort_values("mean rank", kind="stable")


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
    if not isinstance(entries, Mapping) or not entries or not all(isinstance(name, str) for name in entries):
        raise TypeError(f"entries={checks.brief(entries)} names no algorithms. Give a dict: {{'PSO': algorithms.pso}}.")
    field = list(problems) if isinstance(problems, Iterable) and not isinstance(problems, str) else [problems]
    if not field:
        raise ValueError("problems=[] is empty. Give at least one problem.")
    runs = checks.whole("runs", runs, 1)
    if keywords.get("evaluations") is None and keywords.get("iterations") is None:
        keywords["evaluations"] = DEFAULT_BUDGET
    seed = secrets.randbits(32) if seed is None else checks.whole("seed", seed, 0)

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
    results = run_all([(plan, seeds_from(seed, runs)) for plan in plans.values()], workers_from(workers))
    return Contest({key: Runs(batch, seed) for key, batch in zip(plans, results, strict=True)})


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
