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
from pso_teach.papers.report import CANNOT_TELL, REPRODUCED, SIGNIFICANT, Finding, Report, findings_table, verdict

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
CLEAR_LEAD = 0.9  # faster means ahead in this share of the iterations


def experiment(
    reading: Mapping[str, Any], entries: Mapping[str, Any] = ENTRIES, names: Iterable[str] = PROBLEMS
) -> Contest:
    """Run the paper's experiment at full size: 50 runs of 2,000 iterations, in 30 dimensions.

    `reading` is LITERAL (as we read the text) or FITTED (chosen to come near its table). `names` picks from PROBLEMS.

    >>> from pso_teach.papers import firefly as paper
    >>> paper.experiment(paper.LITERAL, names=["Sphere", "Rastrigin"])
    <Contest of PSO-TVIW, MPSO on Sphere; Rastrigin>
    """
    return run_contest(*_protocol(reading, entries, names))


def _protocol(reading: Mapping[str, Any], entries: Mapping[str, Any], names: Iterable[str]) -> Iterator[Pairings]:
    """The work on each function. Vmax, which also limits the first velocity, is the upper bound of its box."""
    settings = {**PROTOCOL, **reading}
    for name in names:
        problem = PROBLEMS[name].named(name)
        vmax = problem.upper[0]
        yield pairings(entries, problem, seed=0, vmax=vmax, start_speed=vmax, **settings)


def both_readings() -> tuple[Contest, Contest]:
    """Run `experiment(LITERAL)` and `experiment(FITTED)` under one progress bar, and give them in that order."""
    # They run as one contest, which holds each name once. So the fitted entries have other names while they run.
    renamed = {f"{name}, fitted": entry for name, entry in ENTRIES.items()}
    both = run_contest(*_protocol(LITERAL, ENTRIES, PROBLEMS), *_protocol(FITTED, renamed, PROBLEMS))
    literal = {}
    fitted = {}
    for problem in PROBLEMS:
        for name in ENTRIES:
            literal[name, problem] = both.runs[name, problem]
            fitted[name, problem] = both.runs[f"{name}, fitted", problem]
    return Contest(literal), Contest(fitted)


def controls(runs: int = RUNS) -> Contest:
    """Run two changed forms of MPSO under the literal reading. Each has one change."""
    return experiment(LITERAL | {"runs": runs}, CONTROLS, CONTROLLED)


def medians(contest: Contest) -> pd.DataFrame:
    """The median final values on Sphere and Rastrigin, with a row for each algorithm."""
    columns = {}
    for problem in CONTROLLED:
        columns[problem] = {name: np.median(runs.fun) for name, runs in contest.on(problem).items()}
    return Table(columns)


def table(**readings: Contest) -> pd.DataFrame:
    """The paper's Table 2, with our means and standard deviations beside the published ones.

    Give each contest as name=contest. The name becomes a heading.

    >>> from pso_teach.papers import firefly as paper
    >>> table = paper.table(literal=paper.experiment(paper.LITERAL))
    >>> table.columns.tolist()
    [('published', 'mean'), ('published', 'sd'), ('literal', 'mean'), ('literal', 'sd')]
    """
    published = Table(PUBLISHED, index=["mean", "sd"]).T
    ours = {name: contest.summary().loc[published.index, published.columns] for name, contest in readings.items()}
    return Table(pd.concat({"published": published} | ours, axis=1))


def compared(**readings: Contest) -> pd.DataFrame:
    """Only the means of `table`, with a column for each source."""
    return Table(table(**readings).xs("mean", axis=1, level=1))


def significance() -> pd.DataFrame:
    """Test whether the published gaps between the two algorithms could be luck, by Welch's t-test.

    It uses only the paper's own numbers.

    >>> from pso_teach.papers import firefly as paper
    >>> paper.significance()["p"].round(2).to_dict()
    {'Sphere': 0.38, 'Rosenbrock': 0.2, 'Rastrigin': 0.99, 'Griewank': 0.32}
    """
    rows = {}
    for name in PROBLEMS:
        plain, plain_sd = PUBLISHED[name, BASELINE]
        variant, variant_sd = PUBLISHED[name, VARIANT]
        test = stats.ttest_ind_from_stats(plain, plain_sd, RUNS, variant, variant_sd, RUNS, equal_var=False)
        standard_error = np.hypot(plain_sd, variant_sd) / np.sqrt(RUNS)
        rows[name] = {"gap in the means": plain - variant, "its standard error": standard_error, "p": test.pvalue}
    return Table.from_dict(rows, orient="index")


def misses(contest: Contest) -> pd.Series:
    """How many times larger or smaller each of our means is than the published one. 1 means that they are equal."""
    means = table(ours=contest)
    ratio = means["ours", "mean"] / means["published", "mean"]
    return np.maximum(ratio, 1 / ratio)


def lead(contest: Contest, name: str) -> float:
    """The share of the iterations in which MPSO is ahead of PSO-TVIW on one function, as in the paper's Figure 2.

    Ahead means that the mean of the best values so far is lower.
    """
    # Column 0 is the start, which is the same for both.
    plain = contest.runs[BASELINE, name].history[:, 1:].mean(axis=0)
    variant = contest.runs[VARIANT, name].history[:, 1:].mean(axis=0)
    return float(np.mean(variant < plain))


def findings(literal: Contest, fitted: Contest) -> pd.DataFrame:
    """Judge each of the paper's claims. The verdicts come from the `literal` runs; the `fitted` ones are only quoted.

    Table 2 is met if every mean is within a factor of NEAR. Better means a win by the rank test, with Holm's
    correction. Faster means a mean curve that is the lower one in nine iterations of ten.
    """
    return findings_table(
        [_means_finding(literal, fitted), _better_finding(literal, fitted), _faster_finding(literal), _luck_finding()]
    )


def _means_finding(literal: Contest, fitted: Contest) -> Finding:
    met = int((misses(literal) <= NEAR).sum())
    met_if_fitted = int((misses(fitted) <= NEAR).sum())
    evidence = f"{met} of 8 within a factor of {NEAR} (fitted: {met_if_fitted})"
    return Finding("The means of Table 2", verdict(met == len(PUBLISHED)), evidence)


def _better_finding(literal: Contest, fitted: Contest) -> Finding:
    wins, ties, losses = literal.score(BASELINE).loc[VARIANT]
    fitted_score = "/".join(str(count) for count in fitted.score(BASELINE).loc[VARIANT])
    evidence = f"wins/ties/losses {wins}/{ties}/{losses} (fitted: {fitted_score})"
    return Finding("MPSO is better on all four functions", verdict(wins == len(PROBLEMS)), evidence)


def _faster_finding(literal: Contest) -> Finding:
    leads = [lead(literal, name) for name in FASTER]
    evidence = f"ahead in {min(leads):.1%} to {max(leads):.1%} of the iterations"
    return Finding(f"MPSO is faster on {', '.join(FASTER)}", verdict(min(leads) >= CLEAR_LEAD), evidence)


def _luck_finding() -> Finding:
    p = significance()["p"]
    finding = REPRODUCED if p.max() < SIGNIFICANT else CANNOT_TELL
    evidence = f"Welch's p from Table 2 itself is {readable(p.min())} at best"
    return Finding("The published gaps are more than luck", finding, evidence)


def report() -> Report:
    """Run all our experiments for this paper at full size, and collect the results. This is slow."""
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
