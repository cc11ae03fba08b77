"""The firefly paper's experiment: Table 2 and Figure 2, read literally and fitted."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from pso_teach import algorithms, problems
from pso_teach.experiment.contest import Contest, Pairings, pairings, run_contest
from pso_teach.experiment.statistics import Table, readable
from pso_teach.papers.report import CANNOT_TELL, Finding, Report, findings_table, verdict

LESSON = 5
CITATION = (
    "Zhao Pengjun, Liu Sanyang and Cheng Guo, *Modified particle swarm optimization for optimization problems*, "
    "Journal of Theoretical and Applied Information Technology 46(2), 2012."
)
BASELINE, VARIANT = "PSO-TVIW", "MPSO"
ENTRIES = {BASELINE: partial(algorithms.firefly_pso, pa=1), VARIANT: partial(algorithms.firefly_pso, pa=0.9)}
PROBLEMS = {  # Table 1
    "Sphere": problems.sphere(30, bounds=(-5.12, 5.12)),
    "Rosenbrock": problems.rosenbrock(30),
    "Rastrigin": problems.rastrigin(30),
    "Griewank": problems.griewank(30),
}
RUNS = 50
PROTOCOL: dict[str, Any] = {"runs": RUNS, "iterations": 2000, "w": (0.9, 0.4), "walls": "none", "as_printed": True}
LITERAL = {"particles": 40, "c1": 2, "c2": 2, "alpha": 0.2, "per_coordinate": False}
FITTED = {"particles": 30, "c1": 1, "c2": 1, "alpha": 0.01, "per_coordinate": True}
CONTROLS = {
    "MPSO with r_gx": partial(ENTRIES[VARIANT], as_printed=False),
    "MPSO, no noise": partial(ENTRIES[VARIANT], alpha=0),
}
CONTROLLED = ("Sphere", "Rastrigin")  # one smooth function and one with pits
PUBLISHED = {  # Table 2, to six digits: mean, sd
    ("Sphere", BASELINE): (2.01555e-5, 1.35035e-4),
    ("Sphere", VARIANT): (3.27179e-6, 5.32115e-7),
    ("Rosenbrock", BASELINE): (100.030, 118.762),
    ("Rosenbrock", VARIANT): (70.6184, 110.822),
    ("Rastrigin", BASELINE): (72.2543, 18.3263),
    ("Rastrigin", VARIANT): (72.1946, 16.0409),
    ("Griewank", BASELINE): (0.101338, 0.176780),
    ("Griewank", VARIANT): (0.0687951, 0.144980),
}
NEAR = 3  # a mean within this factor of the published one counts as met
FASTER = ("Sphere", "Rosenbrock", "Griewank")  # where the paper calls MPSO clearly faster


def experiment(
    reading: Mapping[str, Any], entries: Mapping[str, Any] = ENTRIES, names: Iterable[str] = PROBLEMS
) -> Contest:
    """Run the paper's experiment at full size: 50 runs of 2,000 iterations, in 30 dimensions.

    reading  a dict of settings: LITERAL (as we read the text) or FITTED (chosen to come near its table)
    entries  a dict of algorithms by name; by default the paper's two
    names    a list of names from PROBLEMS; by default all four

    Returns a contest, as `compare` does. Vmax, which also limits the first velocity, is each box's upper bound.

    >>> from pso_teach.papers import firefly as paper
    >>> paper.experiment(paper.LITERAL, names=["Sphere", "Rastrigin"])
    <Contest of PSO-TVIW, MPSO on Sphere; Rastrigin>
    """
    return run_contest(*_protocol(reading, entries, names))


def _protocol(reading: Mapping[str, Any], entries: Mapping[str, Any], names: Iterable[str]) -> Iterator[Pairings]:
    for name in names:
        problem = PROBLEMS[name].named(name)
        vmax = problem.upper[0]
        yield pairings(entries, problem, seed=0, vmax=vmax, start_speed=vmax, **{**PROTOCOL, **reading})


def both_readings() -> tuple[Contest, Contest]:
    """Run `experiment(LITERAL)` and `experiment(FITTED)` under one progress bar.

    It takes no arguments. Returns the two contests, in that order.

    >>> from pso_teach.papers import firefly as paper
    >>> literal, fitted = paper.both_readings()
    >>> fitted.algorithms
    ['PSO-TVIW', 'MPSO']
    """
    apart = {f"{name}, fitted": entry for name, entry in ENTRIES.items()}  # a contest holds each name once
    runs = run_contest(*_protocol(LITERAL, ENTRIES, PROBLEMS), *_protocol(FITTED, apart, PROBLEMS)).runs
    keys = [(name, problem) for problem in PROBLEMS for name in ENTRIES]
    literal = Contest({key: runs[key] for key in keys})
    return literal, Contest({(name, problem): runs[f"{name}, fitted", problem] for name, problem in keys})


def controls(runs: int = RUNS) -> Contest:
    """Run two changed forms of MPSO under the literal reading. Each has one change.

    Each makes `runs` runs on each function. Returns a contest, as `compare` does.

    >>> from pso_teach.papers import firefly as paper
    >>> contest = paper.controls()
    >>> contest.algorithms, contest.problems
    (['MPSO with r_gx', 'MPSO, no noise'], ['Sphere', 'Rastrigin'])
    """
    return experiment(LITERAL | {"runs": runs}, CONTROLS, CONTROLLED)


def medians(contest: Contest) -> pd.DataFrame:
    """Make a table of the median final values on Sphere and Rastrigin.

    `contest` comes from `experiment` or `controls`. Returns a table with a row for each algorithm.

    >>> from pso_teach.papers import firefly as paper
    >>> table = paper.medians(paper.controls())
    >>> table.index.tolist(), table.columns.tolist()
    (['MPSO with r_gx', 'MPSO, no noise'], ['Sphere', 'Rastrigin'])
    """
    return Table({p: {name: np.median(runs.fun) for name, runs in contest.on(p).items()} for p in CONTROLLED})


def table(**readings: Contest) -> pd.DataFrame:
    """Make the paper's Table 2, with our means and standard deviations beside the published ones.

    `readings` are contests from `experiment`, each given as name=contest. The name becomes a heading.
    Returns a table with a row for each function and algorithm.

    >>> from pso_teach.papers import firefly as paper
    >>> table = paper.table(literal=paper.experiment(paper.LITERAL))
    >>> table.columns.tolist()
    [('published', 'mean'), ('published', 'sd'), ('literal', 'mean'), ('literal', 'sd')]
    """
    published = Table(PUBLISHED, index=["mean", "sd"]).T
    ours = {name: contest.summary().loc[published.index, published.columns] for name, contest in readings.items()}
    return Table(pd.concat({"published": published} | ours, axis=1))


def significance() -> pd.DataFrame:
    """Test whether the published gaps between the two algorithms could be luck, by Welch's t-test.

    It takes no arguments, and uses only the paper's own numbers. Returns a table with a row for each function:
    the gap in the means, its standard error, and p.

    >>> from pso_teach.papers import firefly as paper
    >>> paper.significance()["p"].round(2).to_dict()
    {'Sphere': 0.38, 'Rosenbrock': 0.2, 'Rastrigin': 0.99, 'Griewank': 0.32}
    """
    rows = {}
    for name in PROBLEMS:
        (plain, plain_sd), (variant, variant_sd) = PUBLISHED[name, BASELINE], PUBLISHED[name, VARIANT]
        test = stats.ttest_ind_from_stats(plain, plain_sd, RUNS, variant, variant_sd, RUNS, equal_var=False)
        noise = np.hypot(plain_sd, variant_sd) / np.sqrt(RUNS)
        rows[name] = {"gap in the means": plain - variant, "its standard error": noise, "p": test.pvalue}
    return Table.from_dict(rows, orient="index")


def misses(contest: Contest) -> pd.Series:
    """Compute how many times larger or smaller each of our means is than the published one.

    `contest` comes from `experiment`. Returns a pandas Series with a factor for each function and algorithm.
    A factor is 1 if the means are equal, and never less.

    >>> from pso_teach.papers import firefly as paper
    >>> factors = paper.misses(paper.experiment(paper.LITERAL))
    >>> factors.index[0], bool(factors.min() >= 1)
    (('Sphere', 'PSO-TVIW'), True)
    """
    means = table(ours=contest)
    ratio = means["ours", "mean"] / means["published", "mean"]
    return np.maximum(ratio, 1 / ratio)


def lead(contest: Contest, name: str) -> float:
    """Compute the share of the iterations in which MPSO is ahead of PSO-TVIW, as in the paper's Figure 2.

    `contest` comes from `experiment`, and `name` is the name of one of its functions.
    Returns a number from 0 to 1. Ahead means that the mean of the best values so far is lower.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.experiment.audit import random_search
    >>> from pso_teach.papers import firefly as paper
    >>> entries = {"PSO-TVIW": random_search, "MPSO": algorithms.firefly_pso}  # an easy rival, under the paper's name
    >>> contest = compare(entries, problems.sphere(5).named("Bowl"), runs=3, iterations=10, seed=0)
    >>> paper.lead(contest, "Bowl")
    1.0
    """
    plain, variant = (contest.runs[entry, name].history[:, 1:].mean(axis=0) for entry in ENTRIES)
    return float(np.mean(variant < plain))


def findings(literal: Contest, fitted: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims by our runs.

    literal  what `experiment(LITERAL)` returns; the verdicts come from this
    fitted   what `experiment(FITTED)` returns; it is only quoted

    Returns a table with a row for each claim: our `finding`, and the `evidence` for it.
    Table 2 is met if every mean is within a factor of NEAR. Better means a win by the rank test, with Holm's
    correction. Faster means a mean curve that is the lower one in nine iterations of ten.

    >>> from pso_teach.papers import firefly as paper
    >>> found = paper.findings(paper.experiment(paper.LITERAL), paper.experiment(paper.FITTED))
    >>> found.loc["The published gaps are more than luck", "finding"]
    'cannot be told from the text'
    """
    wins, ties, losses = literal.score(BASELINE).loc[VARIANT]
    score = "/".join(map(str, fitted.score(BASELINE).loc[VARIANT]))
    near = [int((misses(contest) <= NEAR).sum()) for contest in (literal, fitted)]
    leads = [lead(literal, name) for name in FASTER]
    p = significance()["p"]
    return findings_table(
        [
            Finding(
                "The means of Table 2",
                verdict(near[0] == len(PUBLISHED)),
                f"{near[0]} of 8 within a factor of {NEAR} (fitted: {near[1]})",
            ),
            Finding(
                "MPSO is better on all four functions",
                verdict(wins == len(PROBLEMS)),
                f"wins/ties/losses {wins}/{ties}/{losses} (fitted: {score})",
            ),
            Finding(
                f"MPSO is faster on {', '.join(FASTER)}",
                verdict(min(leads) >= 0.9),
                f"ahead in {min(leads):.1%} to {max(leads):.1%} of the iterations",
            ),
            Finding(
                "The published gaps are more than luck",
                verdict(True) if p.max() < 0.05 else CANNOT_TELL,
                f"Welch's p from Table 2 itself is {readable(p.min())} at best",
            ),
        ]
    )


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow.

    It takes no arguments. Returns a Report, with a `title`, a `citation`, the `protocol` in words,
    a table of `findings`, and a dict of other `tables` by caption.

    >>> from pso_teach.papers import firefly as paper
    >>> report = paper.report()
    >>> report.title, list(report.tables)[0]
    ('Firefly steps', 'Table 2: final values.')
    """
    literal, fitted = both_readings()
    protocol = (
        "50 runs of 2,000 iterations in 30-D, with w from 0.9 to 0.4, pa = 0.9, Eq. 5 as printed, and Vmax at the "
        "box's upper bound. Literal: 40 particles, c1 = c2 = 2, and our α = 0.2, no walls and a first velocity within "
        "±Vmax. Fitted: 30 particles, α = 0.01, a coin for each coordinate, and c1 = c2 = 1, which contradicts the "
        "text. The verdicts rest on the literal reading, which misses the published baseline too."
    )
    tables = {
        "Table 2: final values.": table(literal=literal, fitted=fitted),
        "Welch's test on the published numbers.": significance(),
        "Rank tests, literal reading.": literal.versus(BASELINE),
        "Rank tests, fitted reading.": fitted.versus(BASELINE),
        "Our controls, each one change to the literal MPSO: median final values.": medians(literal | controls()),
    }
    return Report("Firefly steps", CITATION, protocol, findings(literal, fitted), tables)
