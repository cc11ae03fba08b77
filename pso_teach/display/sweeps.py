"""`sweep`: one or two settings over a grid, shown as a curve or a heat map."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm, Normalize

from pso_teach.display.figures import log_floor, scale_for
from pso_teach.display.style import COLOURS, Picture, canvas, legend
from pso_teach.engine.mistakes import short_tracebacks
from pso_teach.engine.options import is_listed
from pso_teach.engine.plan import Plan, split
from pso_teach.experiment.contest import Contest, run_contest
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array


class Sweep(Contest):
    """A contest with an entry for each cell of a grid. `axes` holds each setting's values, in the order given.

    `found[0.4, 1]` is the runs of one cell. `medians` and `rates` have an axis for each setting.
    """

    def __init__(self, runs: Mapping[Any, Runs], axes: dict[str, list[Any]], success: float | None) -> None:
        super().__init__(runs)
        self.axes, self.success = axes, success

    def __getitem__(self, values: Any) -> Runs:
        values = [values] if len(self.axes) == 1 else values
        places = zip(self.axes.items(), values, strict=True)
        cell = [axis[axis.index(checks.choice(name, _plain(value), axis))] for (name, axis), value in places]
        return self.runs[_name(self.axes, cell), self.problems[0]]

    def _map(self, measure: Any) -> Array:
        """NaN where an interrupted sweep has no run."""
        cells = (self.runs.get((_name(self.axes, cell), self.problems[0])) for cell in _cells(self.axes))
        return np.reshape([measure(runs) if runs else math.nan for runs in cells], list(map(len, self.axes.values())))

    @property
    def medians(self) -> Array:
        """Each cell's median error; its median value, if the optimum is unknown."""
        return self._map(lambda runs: np.median(runs.error))

    @property
    def rates(self) -> Array:
        """The percentage of each cell's runs that reach `success`."""
        return self._map(lambda runs: 100 * runs.success(checks.number("success", self.success)))

    def _labels(self, algorithm: str, problem: str) -> dict[str, Any]:
        cell = next(cell for cell in _cells(self.axes) if _name(self.axes, cell) == algorithm)
        return {name: [value] * len(self.runs[algorithm, problem]) for name, value in zip(self.axes, cell, strict=True)}

    def _header(self) -> dict[str, Any]:
        return {"kind": "sweep", "axes": self.axes, "success": self.success}

    def __repr__(self) -> str:
        return f"<Sweep of {' and '.join(self.axes)} on {self.problems[0]}>"

    def _repr_mimebundle_(self, **_: Any) -> Any:
        return self.figure()._repr_mimebundle_()

    def figure(self, alt: str | None = None) -> Picture:
        """The curve or the heat map, as a matplotlib figure. `alt` describes it for a reader who cannot see it.

        >>> from pso_teach import algorithms, problems, sweep
        >>> sweep(algorithms.pso, problems.sphere(), w=[0.4, 0.9], runs=3, iterations=5).figure().alt
        'median error against w, on Sphere.'
        """
        problem = next(iter(self.runs.values())).problem
        what = "median value" if problem.optimum is None else "median error"
        what = what if self.success is None else f"% of runs that reach {self.success:g}"
        picture, (ax,) = canvas(alt or f"{what} against {' and '.join(self.axes)}, on {problem.name}.", [problem.name])
        numbers, (name, values) = self.medians if self.success is None else self.rates, next(iter(self.axes.items()))
        ax.set_xlabel(name, parse_math=False)
        if len(self.axes) == 1:
            self._curve(ax, values, numbers, what)
        else:
            higher_is_better = self.success is not None or (problem.maximize and problem.optimum is None)
            picture.colorbar(self._heat(ax, numbers.T, higher_is_better), label=what)
        return picture

    def _curve(self, ax: Any, values: list[Any], numbers: Array, what: str) -> None:
        steps = np.diff(values) if all(map(checks.is_number, values)) else np.array([math.nan])
        to_scale = len(steps) and np.isfinite(steps).all() and 0 < steps.max() <= 20 * steps.min()
        x = values if to_scale else range(len(values))
        if self.success is None:
            rows = np.array([self._map(lambda runs, q=q: np.quantile(runs.error, q)) for q in (0.25, 0.5, 0.75)])
            if (floor := log_floor([numbers])) and np.nanmax(numbers) > 10 * floor:
                what, rows = what + " (0 is drawn lowest)" * (0 in numbers), np.maximum(rows, floor / 1.01)
            bars, numbers = ax.vlines(x, rows[0], rows[2], color=COLOURS[0], alpha=0.3, linewidth=5), rows[1]
            legend(ax.figure, [bars], ["the middle half of the runs"])
        ax.plot(x, numbers, "o-" if np.isfinite(steps).all() else "o", color=COLOURS[0], linewidth=2)
        if not to_scale:
            ax.set_xticks(x, map(_label, values), parse_math=False)
        ax.set_ylabel(what)
        if self.success is None:
            scale_for(ax)
        else:
            ax.set_ylim(-3, 103)

    def _heat(self, ax: Any, numbers: Array, higher_is_better: bool) -> Any:
        (_, across), (name, up) = self.axes.items()
        positive = numbers[numbers > 0]
        scale = Normalize() if self.success is None else Normalize(0, 100)
        if self.success is None and len(positive) and np.nanmin(numbers) >= 0 and positive.max() > 10 * positive.min():
            scale = LogNorm(positive.min(), positive.max())
        shades = np.maximum(numbers, positive.min()) if isinstance(scale, LogNorm) else numbers
        image = ax.imshow(shades, "Blues" if higher_is_better else "Blues_r", scale, origin="lower", aspect="auto")
        for ticks, values in (ax.set_xticks, across), (ax.set_yticks, up):
            every = math.ceil(len(values) / 12)
            ticks(range(0, len(values), every), map(_label, values[::every]), parse_math=False)
        ax.set_ylabel(name, parse_math=False)
        ax.grid(False)
        for (row, column), number in np.ndenumerate(numbers) if max(numbers.shape) <= 9 else ():
            text = "–" if math.isnan(number) else f"{number:.{2 if number < 0.1 else 3}g}"
            dark = sum(image.to_rgba(shades[row, column])[:3]) < 1.6 and text != "–"
            ax.text(column, row, text, ha="center", va="center", fontsize=9, color="white" if dark else "black")
        return image


def _plain(value: Any) -> Any:
    """The value as a saved file can hold it."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.12g}")  # np.linspace's 0.30000000000000004 goes by the name 0.3
    if is_listed(value):
        return str(tuple(map(_plain, value))).replace("'", "")
    return value if isinstance(value, str | int | None) else name_of(value)


def _label(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def _cells(axes: Mapping[str, Any]) -> Any:
    return itertools.product(*axes.values())


def _name(axes: Mapping[str, Any], cell: Any) -> str:
    return ", ".join(f"{name}={value}" for name, value in zip(axes, cell, strict=True))


def _is_axis(name: str, value: Any) -> bool:
    """A list is swept, unless one value of this option is itself such a list."""
    if not isinstance(value, list | range | np.ndarray) or name in ("x0", "start"):
        return False
    return name != "topology" or any(isinstance(item, str) for item in value)


@short_tracebacks
def sweep(algorithm: Any, problem: Problem, **keywords: Any) -> Sweep:
    """Repeat an algorithm for every value of one setting, or for every pair of values of two.

    Give each of those settings as a list, a range or an array. A tuple stays a schedule. Beside another list, a `vmax`
    with a number for each coordinate stays one value too. The other keywords are those of `repeat`, with `runs=25` in
    each cell. All cells get the same seeds.

    As the last line of a cell, it shows the median error as a curve or a heat map. With `success=`, or else with a
    `target`, it shows the percentage of runs that reach that value. It has all that a contest has, such as `save`.

    >>> from pso_teach import algorithms, problems, sweep
    >>> found = sweep(algorithms.pso, problems.sphere(), w=[0.6, 1.2], runs=5, success=0.001, seed=0)
    >>> found.rates.tolist(), len(found[0.6])
    ([100.0, 0.0], 5)
    """
    own, keywords = split(algorithm, keywords, ("runs", "workers", "success"))
    grid = {name: list(value) for name, value in keywords.items() if _is_axis(name, value)}
    if len(grid) > 1 and len(grid.get("vmax", ())) == getattr(problem, "dims", -1) and None not in grid["vmax"]:
        del grid["vmax"]
    if len(grid) not in (1, 2):
        raise ValueError(
            f"sweep takes one or two settings as lists, as in w=[0.4, 0.7], and got {', '.join(grid) or 'none'}. "
            "A tuple is not swept."
        )
    axes = {name: list(map(_plain, values)) for name, values in grid.items()}
    for name, values in axes.items():
        if name == "seed" or not values or len(set(values)) < len(values):
            raise ValueError(f"{name}={checks.brief(values)} cannot be swept. List different values of a setting.")
    runs, cells = checks.whole("runs", own.get("runs", 25), 1), math.prod(map(len, grid.values()))
    seed = checks.seed(keywords.get("seed"))

    plans = {}
    for values, cell in zip(_cells(grid), _cells(axes), strict=True):
        plan = Plan(algorithm, problem, keywords | dict(zip(grid, values, strict=True)), runs)
        checks.fits(cells * plan.memory, cells=cells, runs=runs)
        plan.whole_work = cells * plan.seconds_interpreted
        plans[_name(axes, cell), problem.name] = plan, seed
    success = own.get("success", None if "target" in grid else plan.options.target)
    success = None if success is None else checks.number("success", success)
    return run_contest(plans, workers=own.get("workers"), make=lambda runs: Sweep(runs, axes, success))
