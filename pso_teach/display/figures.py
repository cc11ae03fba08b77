"""Static figures. Each returns a matplotlib figure, so `.savefig("name.svg")` writes PNG, SVG or PDF.

Where a figure takes `results`, give a result, a repeat's runs, a dict of either by name, or a contest.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, NullLocator

from pso_teach.display import style
from pso_teach.display.landscapes import landscape, surface
from pso_teach.display.style import Picture, canvas, pen
from pso_teach.engine.result import Result, error_of
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.swarm import Array

__all__ = ["convergence", "distribution", "histogram", "landscape", "lines", "success_rates", "surface"]
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")  # for an exponent
CURVE_POINTS = 400  # a convergence curve is drawn through this many points at most
MOST_SHADED = 5  # with more curves in a panel, their shaded areas would hide each other
QUARTILES = (0.25, 0.5, 0.75)

Group = dict[str, Runs]  # the runs on one problem, by the algorithm's name


def _by_problem(results: Any) -> dict[str, Group]:
    """Any kind of `results`, as a group for each problem's name. Results without a name get an empty one."""
    if isinstance(results, Contest):
        return {problem: results.on(problem) for problem in results.problems}
    if not isinstance(results, Mapping):
        results = {"": results}
    groups: dict[str, Group] = {}
    for name, runs in results.items():
        if isinstance(runs, Result):
            runs = Runs([runs], runs.seed)
        if not isinstance(runs, Runs):
            raise TypeError(f"results={checks.brief(runs)} cannot be drawn. Give what run, repeat or compare returns.")
        group = groups.setdefault(runs.problem.name, {})
        group[str(name)] = runs
    if not groups:
        raise ValueError("results={} is empty. Give what run, repeat or compare returns.")
    return groups


def _panels(results: Any, alt: str | None, what: str) -> tuple[Picture, list[str], list[tuple[Any, Group]]]:
    """A picture with a panel for each problem, the algorithms' names, and each panel's axes and runs.

    Unless `alt` is given, the picture's description starts with `what`.
    """
    groups = _by_problem(results)
    names: list[str] = []
    for group in groups.values():
        names += [name for name in group if name not in names]
    if not alt:
        whose = ", ".join(names) or "the runs"
        alt = f"{what} of {whose} on {'; '.join(groups)}."
    picture, axes = canvas(alt, titles=groups)
    return picture, names, list(zip(axes, groups.values(), strict=True))


def _measure(group: Group) -> str:
    """What a panel shows: the "error" if the optimum is known, or else the "value"."""
    first_runs = next(iter(group.values()))
    return "value" if first_runs.problem.optimum is None else "error"


def _add_legend(picture: Picture, names: list[str]) -> None:
    """A legend with a line for each name. A single curve without a name needs none."""
    if names == [""]:
        return
    samples = []
    for k in range(len(names)):
        samples += picture.axes[0].plot([], [], linewidth=2, **pen(k))
    style.legend(picture, samples, names)


def log_floor(samples: Iterable[Any]) -> float | None:
    """The lowest value that a log axis must show; None if the axis must be linear.

    A log axis has no place for an exact 0, so that stands a power of ten under the smallest other value.
    """
    values = np.concatenate([np.ravel(sample) for sample in samples])
    values = values[np.isfinite(values)]
    if not len(values) or values.min() < 0 or values.max() == 0:
        return None
    floor = float(values[values > 0].min())
    if values.min() == 0:
        floor /= 10
    return max(floor, 1e-300)


def use_log_scale_if_wide(ax: Axes) -> None:
    """Make the y axis logarithmic, if the lines drawn so far span a power of ten. An exact 0 drops off the bottom."""
    floor = log_floor(line.get_ydata() for line in ax.lines)
    if floor is None:
        return
    highest = ax.dataLim.ymax
    if highest > 10 * floor:
        ax.set_yscale("log")
    if highest > 100 * floor:  # minor ticks and typeset labels would take most of the drawing time
        ax.yaxis.set_minor_locator(NullLocator())
        ax.yaxis.set_major_formatter(_power_of_ten)


def _power_of_ten(value: float, _position: Any) -> str:
    """A tick's label as plain text, such as 10⁻³."""
    exponent = f"{np.log10(value):.0f}"
    return "10" + exponent.translate(RAISED)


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
            steps, curves = _error_curves(runs, x)
            look = pen(names.index(name))
            if average == "mean":
                ax.plot(steps, curves.mean(axis=0), linewidth=2, **look)
            else:
                with np.errstate(invalid="ignore"):
                    low, median, high = np.quantile(curves, QUARTILES, axis=0)
                ax.plot(steps, median, linewidth=2, **look)
                if len(runs) > 1 and len(group) <= MOST_SHADED:
                    ax.fill_between(steps, low, high, color=look["color"], alpha=0.17, linewidth=0)
        use_log_scale_if_wide(ax)
        last_runs = list(group.values())[-1]
        if len(last_runs) > 1:
            ax.set(xlabel=x, ylabel=f"{average} {_measure(group)}")
        else:
            ax.set(xlabel=x, ylabel=f"{_measure(group)} of the best")
        ax.locator_params(axis="x", nbins=4 if len(panels) > 2 else 6)
    _add_legend(picture, names)
    return picture


def _error_curves(runs: Runs, x: str) -> tuple[Array, Array]:
    """Some places along the x axis, and a row for each run with the error of its best so far at those places."""
    if x == "iterations":
        history = runs.history
        last = history.shape[1] - 1
        steps = np.unique(np.linspace(0, last, CURVE_POINTS).astype(int))
        bests = history[:, steps]
    else:
        first = max(result.nfev_history[0] for result in runs)  # from here on, every run has a best
        steps = np.linspace(first, runs.nfev.max(), CURVE_POINTS)
        bests = runs.best_after(steps)
    return steps, error_of(bests, runs.problem)


def _set_up_final_axis(ax: Axes, group: Group) -> dict[str, Array]:
    """Set up the x axis for the runs' final errors, and return where each run stands on it, by name."""
    errors = {name: runs.error for name, runs in group.items()}
    label = f"final {_measure(group)}"
    floor = log_floor(errors.values())
    largest = max(values.max() for values in errors.values())
    if floor is None or largest < 10 * floor:  # a log axis within one power of ten has no labels worth reading
        ax.set(xlabel=label, xscale="linear")
    else:
        if any(0 in values for values in errors.values()):
            label += " (0 is drawn leftmost)"
        ax.set(xlabel=label, xscale="log")
        errors = {name: np.maximum(values, floor) for name, values in errors.items()}
    ax.xaxis.set_minor_formatter(NullFormatter())
    return errors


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
    if target is not None:
        target = checks.number("target", target)
    picture, names, panels = _panels(results, alt, "Histograms of the final results")
    for ax, group in panels:
        errors = _set_up_final_axis(ax, group)
        is_log = ax.get_xscale() == "log"
        if is_log:  # count the exponents, so that the bars look equally wide
            errors = {name: np.log10(values) for name, values in errors.items()}
        all_errors = np.concatenate(list(errors.values()))
        edges = np.histogram_bin_edges(all_errors, bins)
        edges_on_axis = 10**edges if is_log else edges
        for name, values in errors.items():
            counts, _ = np.histogram(values, edges)
            colour = pen(names.index(name))["color"]
            ax.stairs(counts, edges_on_axis, fill=True, facecolor=colour + "44", edgecolor=colour, linewidth=1.5)
        if target is not None:
            last_runs = list(group.values())[-1]
            target_error = float(error_of(np.array(target), last_runs.problem))
            ax.axvline(target_error, color="black", linestyle="--", linewidth=1)
        ax.set_ylabel("runs")
    _add_legend(picture, names)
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
        for name, values in _set_up_final_axis(ax, group).items():
            row = names.index(name)
            heights = row + np.linspace(-0.25, 0.25, len(values))  # so that equal errors do not hide each other
            ax.plot(values, heights, "o", color=pen(row)["color"], markersize=3.5, alpha=0.5, markeredgewidth=0)
            low, median, high = np.quantile(values, QUARTILES)
            ax.plot([low, high], [row, row], color="black", linewidth=1.5)
            ax.plot(median, row, "|", color="black", markersize=14, markeredgewidth=2.5)
        labels = names if ax.get_subplotspec().is_first_col() else [""] * len(names)
        ax.set_yticks(range(len(names)), labels, parse_math=False)
        ax.set_ylim(len(names) - 0.5, -0.5)  # the first name is at the top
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
            k = names.index(name)
            rate = 100 * runs.success(target)
            successes = int(runs.reached(target).sum())
            low, high = 100 * np.array(success_interval(successes, len(runs)))
            ax.bar(k, rate, width=0.6, color=style.COLOURS[0], alpha=0.75)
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
    marker = "o" if len(x) <= 15 else ""
    for k, y in enumerate(curves.values()):
        ax.plot(x, y, linewidth=2, marker=marker, **pen(k))
    ax.set_xscale("log" if "x" in log else "linear")
    ax.set_yscale("log" if "y" in log else "linear")
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel, parse_math=False)
    _add_legend(picture, list(curves))
    return picture
