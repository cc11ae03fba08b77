"""Static figures. Each returns a matplotlib figure, so `.savefig("name.svg")` writes PNG, SVG or PDF.

Where a figure takes `results`, give a result, a repeat's runs, a dict of either by name, or a contest.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, NullLocator

from pso_teach.display import style
from pso_teach.display.style import Picture, canvas, pen
from pso_teach.display.terrain import Terrain, view_of
from pso_teach.engine.result import Result, error_of
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

__all__ = ["convergence", "distribution", "histogram", "landscape", "lines", "success_rates"]
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _by_problem(results: Any) -> dict[str, dict[str, Runs]]:
    if isinstance(results, Contest):
        return {problem: results.on(problem) for problem in results.problems}
    grouped: dict[str, dict[str, Runs]] = {}
    for name, runs in (results if isinstance(results, Mapping) else {"": results}).items():
        runs = Runs([runs], runs.seed) if isinstance(runs, Result) else runs
        if not isinstance(runs, Runs):
            raise TypeError(f"results={checks.brief(runs)} cannot be drawn. Give what run, repeat or compare returns.")
        grouped.setdefault(runs.problem.name, {})[str(name)] = runs
    if not grouped:
        raise ValueError("results={} is empty. Give what run, repeat or compare returns.")
    return grouped


def _panels(results: Any, alt: str | None, what: str) -> tuple[Picture, list[str], list[Any]]:
    """A picture with a panel for each problem, the algorithms' names, and each panel's axes and runs."""
    grouped = _by_problem(results)
    names = list(dict.fromkeys(name for group in grouped.values() for name in group))
    picture, axes = canvas(alt or f"{what} of {', '.join(names) or 'the runs'} on {'; '.join(grouped)}.", grouped)
    return picture, names, list(zip(axes, grouped.values(), strict=True))


def _measure(group: dict[str, Runs]) -> str:
    return "value" if next(iter(group.values())).problem.optimum is None else "error"


def _key(picture: Picture, names: list[str]) -> None:
    if names != [""]:
        style.legend(
            picture, [picture.axes[0].plot([], [], linewidth=2, **pen(k))[0] for k in range(len(names))], names
        )


def log_floor(samples: Iterable[Any]) -> float | None:
    """Where a log axis shows an exact 0: a decade under the smallest other value. None if the axis must be linear."""
    values = np.concatenate([np.ravel(sample) for sample in samples])
    values = values[np.isfinite(values)]
    if not len(values) or values.min() < 0 or values.max() == 0:
        return None
    return max(float(values[values > 0].min()) / (10 if values.min() == 0 else 1), 1e-300)


def scale_for(ax: Axes) -> None:
    """A log scale, if the lines drawn so far span a power of ten. An exact 0 drops off the bottom."""
    if (floor := log_floor(line.get_ydata() for line in ax.lines)) and ax.dataLim.ymax > 10 * floor:
        ax.set_yscale("log")
        if ax.dataLim.ymax > 100 * floor:  # minor ticks and typeset labels would take most of the drawing time
            ax.yaxis.set_minor_locator(NullLocator())
            ax.yaxis.set_major_formatter(lambda y, _: "10" + f"{np.log10(y):.0f}".translate(RAISED))


def convergence(results: Any, *, x: str = "iterations", average: str = "median", alt: str | None = None) -> Picture:
    """Draw how the best value so far improves during the runs.

    results  what `run`, `repeat` or `compare` returns, or a dict of runs by name
    x        what the x axis counts: "iterations" or "evaluations"
    average  "median", with the middle half of the runs shaded, or "mean"
    alt      your own description, for a reader who cannot see the figure

    Returns a matplotlib figure, with a panel for each problem. It shows the error if the optimum is known.

    >>> from pso_teach import algorithms, figures, problems, repeat
    >>> runs = repeat(algorithms.pso, problems.sphere(), runs=5, iterations=20, seed=0)
    >>> figure = figures.convergence({"PSO": runs}, x="evaluations")
    >>> figure.alt
    'The median convergence curves of PSO on Sphere.'
    """
    checks.choice("x", x, ("iterations", "evaluations"))
    checks.choice("average", average, ("median", "mean"))
    picture, names, panels = _panels(results, alt, f"The {average} convergence curves")
    for ax, group in panels:
        for name, runs in group.items():
            if x == "iterations":
                curves = runs.history
                steps = np.unique(np.linspace(0, curves.shape[1] - 1, 400).astype(int))
                curves = curves[:, steps]
            else:
                steps = np.linspace(max(result.nfev_history[0] for result in runs), runs.nfev.max(), 400)
                curves = runs.best_after(steps)
            curves, look = error_of(curves, runs.problem), pen(names.index(name))
            with np.errstate(invalid="ignore"):
                low, median, high = np.quantile(curves, [0.25, 0.5, 0.75], axis=0)
            ax.plot(steps, median if average == "median" else curves.mean(axis=0), linewidth=2, **look)
            if average == "median" and len(runs) > 1 and len(group) <= 5:
                ax.fill_between(steps, low, high, color=look["color"], alpha=0.17, linewidth=0)
        scale_for(ax)
        ax.set(xlabel=x, ylabel=f"{average} {_measure(group)}" if len(runs) > 1 else f"{_measure(group)} of the best")
        ax.locator_params(axis="x", nbins=4 if len(panels) > 2 else 6)
    _key(picture, names)
    return picture


def _final_axis(ax: Axes, group: dict[str, Runs]) -> dict[str, Array]:
    floor = log_floor(runs.error for runs in group.values())
    if floor and max(runs.error.max() for runs in group.values()) < 10 * floor:
        floor = None  # a log axis within one decade has no labels worth reading
    zeros = bool(floor) and any((runs.error == 0).any() for runs in group.values())
    ax.set(xlabel=f"final {_measure(group)}" + " (0 is drawn leftmost)" * zeros, xscale="log" if floor else "linear")
    ax.xaxis.set_minor_formatter(NullFormatter())
    return {name: np.maximum(runs.error, floor) if floor else runs.error for name, runs in group.items()}


def histogram(results: Any, *, target: float | None = None, bins: int = 30, alt: str | None = None) -> Picture:
    """Draw a histogram of the runs' final errors (or final values, if the optimum is unknown).

    results  what `run`, `repeat` or `compare` returns, or a dict of runs by name
    target   a value to mark with a dashed line
    bins     the number of bars
    alt      your own description, for a reader who cannot see the figure

    Returns a matplotlib figure, with a panel for each problem.

    >>> from pso_teach import algorithms, figures, problems, repeat
    >>> runs = repeat(algorithms.pso, problems.rastrigin(), runs=10, iterations=10, seed=0)
    >>> figure = figures.histogram({"PSO": runs}, target=1, bins=5)
    >>> figure.alt
    'Histograms of the final results of PSO on Rastrigin.'
    """
    bins = checks.whole("bins", bins, 1)
    target = None if target is None else checks.number("target", target)
    picture, names, panels = _panels(results, alt, "Histograms of the final results")
    for ax, group in panels:
        errors = _final_axis(ax, group)
        if log := ax.get_xscale() == "log":
            errors = {name: np.log10(values) for name, values in errors.items()}
        edges = np.histogram_bin_edges(np.concatenate(list(errors.values())), bins)
        for name, values in errors.items():
            counts, colour = np.histogram(values, edges)[0], pen(names.index(name))["color"]
            ax.stairs(counts, 10**edges if log else edges, fill=True, facecolor=colour + "44", edgecolor=colour, lw=1.5)
        if target is not None:
            ax.axvline(float(error_of(np.array(target), group[name].problem)), color="black", linestyle="--", lw=1)
        ax.set_ylabel("runs")
    _key(picture, names)
    return picture


def distribution(results: Any, *, alt: str | None = None) -> Picture:
    """Draw each run's final error as a dot, and mark the median and the middle half of the runs.

    results  what `run`, `repeat` or `compare` returns, or a dict of runs by name
    alt      your own description, for a reader who cannot see the figure

    Returns a matplotlib figure, with a panel for each problem and a row for each name.

    >>> from pso_teach import algorithms, figures, problems, repeat
    >>> runs = repeat(algorithms.pso, problems.rastrigin(), runs=10, iterations=10, seed=0)
    >>> figure = figures.distribution({"PSO": runs})
    >>> figure.alt
    'The final result of each run of PSO on Rastrigin.'
    """
    picture, names, panels = _panels(results, alt, "The final result of each run")
    for ax, group in panels:
        for name, values in _final_axis(ax, group).items():
            row = names.index(name)
            jitter = np.linspace(-0.25, 0.25, len(values))
            ax.plot(values, row + jitter, "o", color=pen(row)["color"], markersize=3.5, alpha=0.5, markeredgewidth=0)
            low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
            ax.plot([low, high], [row, row], color="black", linewidth=1.5)
            ax.plot(median, row, "|", color="black", markersize=14, markeredgewidth=2.5)
        first = ax.get_subplotspec().is_first_col()
        ax.set_yticks(range(len(names)), names if first else [""] * len(names), parse_math=False)
        ax.set_ylim(len(names) - 0.5, -0.5)
    return picture


def success_rates(results: Any, target: float, *, label: str = "", alt: str | None = None) -> Picture:
    """Draw bars for the percentage of runs that reach a target, each with its 95% interval.

    results  what `run`, `repeat` or `compare` returns, or a dict of runs by name
    target   a run succeeds if it ends at this value, or at a better one
    label    the text under the x axis, which says what the names stand for
    alt      your own description, for a reader who cannot see the figure

    Returns a matplotlib figure, with a panel for each problem.

    >>> from pso_teach import algorithms, figures, problems, repeat
    >>> runs = {n: repeat(algorithms.pso, problems.sphere(), runs=5, iterations=n, seed=0) for n in (2, 40)}
    >>> figure = figures.success_rates(runs, 0.1, label="iterations")
    >>> [text.get_text() for text in figure.axes[0].texts]  # the numbers above the bars
    ['0%', '100%']
    """
    from pso_teach.experiment.statistics import success_interval

    picture, names, panels = _panels(results, alt, "The success rates")
    for ax, group in panels:
        for name, runs in group.items():
            k, rate = names.index(name), 100 * runs.success(target)
            low, high = 100 * np.array(success_interval(int(runs.reached(target).sum()), len(runs)))
            ax.bar(k, rate, 0.6, color=style.COLOURS[0], alpha=0.75)
            ax.plot([k, k], [low, high], color="black", marker="_")
            ax.text(k, high + 2, f"{rate:.0f}%", horizontalalignment="center")
        ax.set_xticks(range(len(names)), names, parse_math=False)
        ax.set(ylabel=f"% of runs that reach {target:g}", ylim=(0, 110))
        ax.set_xlabel(label, parse_math=False)
        ax.grid(False, axis="x")
    return picture


def lines(
    x: Any, curves: Mapping[str, Any], *, xlabel: str, ylabel: str, log: str = "", alt: str | None = None
) -> Picture:
    """Draw one or more curves of your own, with a legend.

    x       the x values, which all the curves share
    curves  a dict from each curve's name to its y values
    xlabel  the text on the x axis
    ylabel  the text on the y axis
    log     which axes are logarithmic: "x", "y" or "xy"; by default neither
    alt     your own description, for a reader who cannot see the figure

    Returns a matplotlib figure.

    >>> from pso_teach import figures
    >>> figure = figures.lines([1, 2, 3], {"squares": [1, 4, 9], "cubes": [1, 8, 27]}, xlabel="n", ylabel="size")
    >>> figure.alt
    'size against n, for squares, cubes.'
    """
    checks.choice("log", log, ("", "x", "y", "xy"))
    picture, (ax,) = canvas(alt or f"{ylabel} against {xlabel}, for {', '.join(curves)}.")
    for k, y in enumerate(curves.values()):
        ax.plot(x, y, linewidth=2, marker="o" if len(x) <= 15 else "", **pen(k))
    ax.set(xscale="log" if "x" in log else "linear", yscale="log" if "y" in log else "linear")
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    _key(picture, list(curves))
    return picture


def draw_terrain(ax: Axes, terrain: Terrain) -> None:
    x, y = np.linspace(terrain.view[0], terrain.view[1], len(terrain.shade)).T
    ax.contourf(x, y, terrain.shade, levels=np.linspace(0, 1.001, 11), cmap=style.TERRAIN)
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel="x₁", ylabel="x₂", facecolor="#BBBBBB")
    ax.set_box_aspect(1)
    ax.grid(False)


def landscape(
    problems: Problem | Iterable[Problem],
    *,
    points: Mapping[str, Any] | None = None,
    view: Any = None,
    alt: str | None = None,
) -> Picture:
    """Draw a map of a 2-D problem. Darker places have better values.

    problems  one Problem, or a list of them
    points    a dict from a name to a point, or to a list of points, to mark on the map
    view      the part of the plane to draw, given like bounds; by default the whole box
    alt       your own description, for a reader who cannot see the figure

    Returns a matplotlib figure, with a panel for each problem.

    >>> from pso_teach import figures, problems
    >>> figure = figures.landscape(problems.rastrigin(), points={"my guess": [1, 1]}, view=(-2, 2))
    >>> figure.alt
    'A map of Rastrigin: darker is better.'
    """
    field = list(problems) if isinstance(problems, Iterable) else [problems]
    if not field or not all(isinstance(problem, Problem) for problem in field):
        raise TypeError(f"problems={checks.brief(problems)} cannot be drawn. Give a Problem, or a list of them.")
    names = [problem.name for problem in field]
    alt = alt or f"A map of {'; '.join(names)}: darker is better."
    picture, axes = canvas(alt, names, 4, size=(min(9, 1.5 + 3.5 * len(field)), 4 if len(field) < 3 else 3.6))
    keys = {}
    for ax, problem in zip(axes, field, strict=True):
        if problem.dims != 2:
            raise ValueError(f"problems holds {problem.name!r}, with dims={problem.dims}. A map needs dims=2.")
        corners = (problem.lower, problem.upper) if view is None else checks.box("view", view, 2)
        draw_terrain(ax, Terrain(problem, view_of(corners)))
        for k, (name, where) in enumerate((points or {}).items()):
            look = {"color": pen(k)["color"], "markersize": 5, "markeredgecolor": "white", "markeredgewidth": 0.5}
            (keys[name],) = ax.plot(*np.reshape(where, (-1, 2)).T, "oDs^"[k % 4], **look)
        if problem.optimum_x is not None:
            (keys["optimum"],) = ax.plot(*problem.optimum_x, linestyle="", **style.CROSS_HAIR)
    if keys:
        style.legend(picture, keys.values(), keys)
    return picture
