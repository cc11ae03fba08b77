"""The band behind an explorer's curve: what the same settings do on other seeds."""

import contextlib
from collections.abc import Iterable, Iterator

import numpy as np

from pso_teach.display.demo import Demo, State
from pso_teach.display.quiet import quiet
from pso_teach.display.scene import Scene
from pso_teach.engine.compiling import choose
from pso_teach.engine.execute import execute
from pso_teach.engine.one_run import Report
from pso_teach.engine.result import Result, error_of
from pso_teach.experiment.run_and_repeat import seeds_from
from pso_teach.experiment.runs import Runs

SOLVED = 1e-3  # the error that counts as a success, unless `success` gives a value


def seeded_runs(demo: Demo, state: State, report: Report = lambda done: None) -> dict[str, Runs]:
    """What `repeat(..., runs=demo.runs, seed=0)` makes, for the baseline if there is one, and for the algorithm."""
    return by_swarm(each_run(demo, state, report))


def each_run(demo: Demo, state: State, report: Report = lambda done: None) -> Iterator[tuple[str, Result]]:
    """Yield the band's runs one at a time, each with its swarm's label, so that a page can do other work between."""
    for label, plan in demo.plans(state, record=False):
        engine, _ = choose(plan)
        may_print = not engine.shipped or plan.options.callback
        for run_number, seed in enumerate(seeds_from(0, demo.runs)):  # the first run gets all the spot checks
            with quiet() if may_print else contextlib.nullcontext():
                result = execute(plan, engine, seed, report, run_number)
            yield label, result


def by_swarm(runs: Iterable[tuple[str, Result]]) -> dict[str, Runs]:
    found: dict[str, list[Result]] = {}
    for label, result in runs:
        found.setdefault(label, []).append(result)
    return {label: Runs(results, 0) for label, results in found.items()}


def success_of(demo: Demo, state: State, runs: Runs) -> tuple[int | None, str]:
    """The percentage of runs that succeed, and what that means. Another landscape must be solved just as closely."""
    if demo.success is not None and not state.landscape:
        sign = "≥" if runs.problem.maximize else "≤"
        return round(100 * runs.success(demo.success)), f"f {sign} {demo.success:g}"
    if runs.problem.optimum is None:
        return None, ""

    own = demo.problem
    if demo.success is None:
        allowed = SOLVED
    elif own.optimum is None:  # nobody knows how close `success` is, so no error here means the same
        return None, f"No success rate, since {demo.success:g} is a goal only for {own.name}"
    else:
        allowed = own.sign * (demo.success - own.optimum)
    return round(100 * float(np.mean(runs.error <= allowed))), f"error ≤ {allowed:g}"


def typical_seed(found: dict[str, Runs], twin: bool) -> int:
    """The seed whose run ends nearest the middle of its own band, in every swarm on view. It favours none."""
    shown = list(found.values())
    if not twin:
        shown = shown[-1:]
    off_middle = []
    for runs in shown:
        higher_or_lower = np.sign(runs.fun[:, None] - runs.fun)  # +1 or -1 for each pair of runs
        off_middle.append(np.abs(higher_or_lower.sum(axis=1)))
    in_worst_swarm = np.max(off_middle, axis=0)
    return shown[0][int(in_worst_swarm.argmin())].seed


def band(demo: Demo, state: State, report: Report = lambda done: None) -> Scene:
    return band_of(demo, state, seeded_runs(demo, state, report))


def band_of(demo: Demo, state: State, found: dict[str, Runs]) -> Scene:
    """The median and the middle half of the runs, and where each ended."""
    bands = []
    goal = ""
    for colour, (label, runs) in enumerate(found.items()):
        errors = error_of(runs.history, runs.problem)
        low, median, high = np.quantile(errors, [0.25, 0.5, 0.75], axis=0, method="nearest")
        rate, goal = success_of(demo, state, runs)
        curves = {"low": low, "median": median, "high": high, "ends": runs.fun}
        bands.append({"label": label, "colour": colour, "rate": rate} | curves)
    return {"bands": bands, "seeds": demo.runs, "goal": goal, "typical": typical_seed(found, state.twin)}
