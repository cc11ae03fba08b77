"""`compare`: several algorithms on several problems, on equal terms."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from pso_teach.engine import file_format
from pso_teach.engine.batch import Batches, run_all
from pso_teach.engine.options import OPTIONS
from pso_teach.engine.plan import Plan, split_keywords
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import settings_of, unwrap
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.experiment.joining import faults_of_joining
from pso_teach.experiment.run_and_repeat import seeds_from, workers_from
from pso_teach.experiment.runs import Runs
from pso_teach.experiment.scores import easiest_target, median_cost, scores
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem

DEFAULT_BUDGET = 3000
MAX_FAULTS_SHOWN = 3  # in the warning of `a | b`
NOT_FOR_A_RIVAL = ("walls", "start", "record")  # it has no swarm, and keeps to the box whatever the swarms do

Pairings = dict[tuple[str, str], tuple[Plan, int]]  # a plan and its seed, by the names of the algorithm and the problem


class _VersusRow(NamedTuple):
    """One algorithm against the baseline, on one problem."""

    algorithm: str
    problem: str
    median: float
    baseline_median: float
    to_target: float  # the median evaluations; NaN if there is no target
    baseline_to_target: float
    effect: float
    p: float
    p_holm: float
    outcome: str


_VERSUS_COLUMNS = [  # the heading of each field of a _VersusRow
    "algorithm",
    "problem",
    "median",
    "baseline median",
    "to target",
    "baseline to target",
    "effect",
    "p",
    "p (Holm)",
    "outcome",
]


class Contest:
    """The runs of several algorithms on several problems.

    `runs[algorithm, problem]` holds each pairing's runs, by name. `a | b` joins two contests.
    """

    # pandas and scipy are slow to load, so each method imports what it needs of them.

    def __init__(self, runs: Mapping[tuple[str, str], Runs]) -> None:
        self.runs = dict(runs)
        # Each name once, in the order in which it first comes.
        self.algorithms = list(dict.fromkeys(algorithm for algorithm, _ in runs))
        self.problems = list(dict.fromkeys(problem for _, problem in runs))

    def __or__(self, other: "Contest") -> "Contest":
        if not isinstance(other, Contest):
            return NotImplemented
        faults: list[str] = []
        for problem in self.problems:
            if problem in other.problems:
                faults.extend(faults_of_joining(problem, self.on(problem), other.on(problem)))
        if faults:
            checks.warn(" ".join(faults[:MAX_FAULTS_SHOWN]))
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
        wanted = problem.name if isinstance(problem, Problem) else problem
        checks.choice("problem", wanted, self.problems)
        return {algorithm: runs for (algorithm, name), runs in self.runs.items() if name == wanted}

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
        rows = []
        for problem in self.problems:
            own_target = target.get(problem) if isinstance(target, Mapping) else target
            for algorithm, runs in self.on(problem).items():
                rows.append({"problem": problem, "algorithm": algorithm} | describe(runs, own_target))
        return Table(rows).set_index(["problem", "algorithm"])

    def versus(self, baseline: str, alpha: float = 0.05) -> Any:
        """Every other algorithm against the baseline, on each problem, by Mann–Whitney's rank test.

        `effect` is the chance that a run of the algorithm beats a run of the baseline. `p (Holm)` is corrected
        over all the problems of one algorithm, and the `outcome` is a win or a loss when that is below alpha.
        Where runs stop at a `target`, and two both reach it, the one with fewer evaluations is the better.

        >>> from functools import partial
        >>> from pso_teach import algorithms, compare, problems
        >>> entries = {"calm": algorithms.pso, "wild": partial(algorithms.pso, w=1.2)}
        >>> contest = compare(entries, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.versus("calm")["outcome"].tolist()
        ['loss']
        """
        from pso_teach.experiment.table import Table

        checks.choice("baseline", baseline, self.algorithms)
        checks.number("alpha", alpha, 0, 1)
        rows = []
        for algorithm in self.algorithms:
            if algorithm != baseline:
                rows += self._versus_rows(algorithm, baseline, alpha)
        table = Table(rows, columns=_VERSUS_COLUMNS).set_index(["algorithm", "problem"])
        has_target = any(not np.isnan(row.to_target) for row in rows)
        if not has_target:
            table = table.drop(columns=["to target", "baseline to target"])
        return table

    def _versus_rows(self, algorithm: str, baseline: str, alpha: float) -> list[_VersusRow]:
        """One algorithm against the baseline: a row for each problem on which both have runs."""
        from pso_teach.experiment.statistics import holm, rank_test

        pairs = {}
        for problem in self.problems:
            if (algorithm, problem) in self.runs and (baseline, problem) in self.runs:
                pairs[problem] = (self.runs[algorithm, problem], self.runs[baseline, problem])
        tests = [rank_test(*scores(pair)) for pair in pairs.values()]
        corrected = holm([p for p, _ in tests])

        rows = []
        for problem, (p, effect), p_holm in zip(pairs, tests, corrected, strict=True):
            runs, baseline_runs = pairs[problem]
            target = easiest_target([runs, baseline_runs])
            row = _VersusRow(
                algorithm=algorithm,
                problem=problem,
                median=np.median(runs.fun),
                baseline_median=np.median(baseline_runs.fun),
                to_target=median_cost(runs, target),
                baseline_to_target=median_cost(baseline_runs, target),
                effect=effect,
                p=p,
                p_holm=p_holm,
                outcome=_outcome(effect, p_holm, alpha),
            )
            rows.append(row)
        return rows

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
        flags = Table({"wins": outcomes == "win", "ties": outcomes == "tie", "losses": outcomes == "loss"})
        return Table(flags.groupby("algorithm", sort=False).sum())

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

        medians = {}
        for problem in self.problems:
            entries = self.on(problem)
            entry_scores = scores(list(entries.values()))
            medians[problem] = {name: np.median(own) for name, own in zip(entries, entry_scores, strict=True)}
        ranks = Table(medians).rank()
        ranks["mean rank"] = ranks.mean(axis=1)
        return ranks.sort_values("mean rank", kind="stable")

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a run, under the names of its algorithm and its problem.

        >>> from pso_teach import algorithms, compare, problems
        >>> contest = compare({"PSO": algorithms.pso}, problems.sphere(), runs=6, evaluations=900, seed=0)
        >>> contest.to_frame().groupby("algorithm")["nfev"].sum().to_dict()
        {'PSO': 5400}
        """
        import pandas as pd

        parts = []
        for (algorithm, problem), runs in self.runs.items():
            rows = runs.to_frame()
            labels = pd.DataFrame(self._labels(algorithm, problem), index=rows.index)
            parts.append(labels.join(rows))
        return pd.concat(parts, ignore_index=True)

    def _labels(self, algorithm: str, problem: str) -> dict[str, Any]:
        """The first columns of `to_frame` for one pairing. A sweep has its own."""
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
        """What a saved file says that it holds. A sweep has its own."""
        return {"kind": "contest"}


def _outcome(effect: float, p: float, alpha: float) -> str:
    if p >= alpha:
        return "tie"
    return "win" if effect > 0.5 else "loss"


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
    work = pairings(entries, problems, runs=runs, seed=seed, **keywords)
    return run_contest(work, workers=workers)


def pairings(entries: Any, problems: Any, *, runs: int, seed: int | None, **keywords: Any) -> Pairings:
    """The work that `compare` would do, checked but not begun."""
    _check_entries(entries)
    problems = _as_list(problems)
    if not problems:
        raise ValueError("problems=[] is empty. Give at least one problem.")
    runs = checks.whole("runs", runs, 1)
    if keywords.get("evaluations") is None and keywords.get("iterations") is None:
        keywords["evaluations"] = DEFAULT_BUDGET
    seed = checks.seed(seed)

    if all(isinstance(entry, Rival) for entry in entries.values()):
        # A rival's plan gets only the keywords that are known, so it would not notice a misspelt one.
        first_rival = next(iter(entries.values()))
        split_keywords(first_rival, keywords, ())

    plans = {}
    for problem in problems:
        for name, entry in entries.items():
            plan = Plan(entry, problem, _keywords_for(name, entry, keywords), runs)
            if (name, problem.name) in plans:
                raise ValueError(f"problems holds {problem.name!r} twice. Rename one with problem.named('...').")
            plans[name, problem.name] = plan
    memory = sum(plan.memory for plan in plans.values())
    checks.fits(memory, entries=len(entries), problems=len(problems), runs=runs)
    return {names: (plan, seed) for names, plan in plans.items()}


def run_contest(*parts: Pairings, workers: int | None = None, make: Callable[[Any], Any] = Contest) -> Any:
    """Do the work of several calls of `pairings` as one contest, under one progress bar. Their settings may differ.

    `make` builds the answer from a dict of runs. A sweep gives its own.
    """
    work: Pairings = {}
    for part in parts:
        work.update(part)

    def gather(batches: Batches) -> Contest:
        runs = {}
        for names, results in zip(work, batches, strict=True):
            _, seed = work[names]
            if results:  # after an error or a Stop, a pairing may have none
                runs[names] = Runs(results, seed)
        return make(runs)

    jobs = [(plan, seeds_from(seed, plan.runs)) for plan, seed in work.values()]
    batches = run_all(jobs, workers_from(workers), gather)
    return gather(batches)


def _check_entries(entries: Any) -> None:
    has_names = isinstance(entries, Mapping) and all(isinstance(name, str) for name in entries)
    if not has_names or not entries:
        raise TypeError(f"entries={checks.brief(entries)} names no algorithms. Give a dict: {{'PSO': algorithms.pso}}.")


def _as_list(problems: Any) -> list[Any]:
    """A list of the problems, which may be just one."""
    if isinstance(problems, Iterable) and not isinstance(problems, str):
        return list(problems)
    return [problems]


def _keywords_for(name: str, entry: Any, shared: dict[str, Any]) -> dict[str, Any]:
    """The keywords of one entry's runs: those that all share, and over them those that its `partial` fixes."""
    if isinstance(entry, Rival):
        return {key: value for key, value in shared.items() if key in OPTIONS and key not in NOT_FOR_A_RIVAL}

    function, fixed = unwrap(entry)
    settings = settings_of(function)
    for option in ("evaluations", "seed"):
        fixes_the_option = option in fixed and option not in settings
        if fixes_the_option and fixed[option] != shared.get(option):
            raise ValueError(f"{name!r} has its own {option}={fixed[option]}. Give that to compare, for all alike.")
    if "evaluations" in settings:
        raise ValueError(f"{name!r} has a setting called evaluations, which hides the budget. Rename the setting.")
    return shared | fixed
