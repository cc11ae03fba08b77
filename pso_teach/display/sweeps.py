"""`sweep`: one or two settings over a grid, shown as a curve or a heat map."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pso_teach.engine.options import is_listed
from pso_teach.engine.plan import Plan, split_keywords
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.experiment.contest import DEFAULT_BUDGET, Contest, run_contest
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.machinery.checks import name_of
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Array

if TYPE_CHECKING:  # the site has no matplotlib, and shows a sweep as a table
    from pso_teach.display.style import Picture

MOST_CELLS = 100_000  # each takes memory and time to set up, even before its runs


class Sweep(Contest):
    """A contest with an entry for each cell of a grid. `axes` holds each setting's values, in the order given.

    `found[0.4, 1]` is the runs of one cell. `medians` and `rates` have an axis for each setting.
    """

    def __init__(self, runs: Mapping[Any, Runs], axes: dict[str, list[Any]], success: float | None) -> None:
        super().__init__(runs)
        self.axes = axes
        self.success = success
        self._cell_by_name = {_cell_name(axes, cell): cell for cell in _cells(axes)}

    def __getitem__(self, values: Any) -> Runs:
        if len(self.axes) == 1:
            values = [values]
        cell = []
        for (name, axis), value in zip(self.axes.items(), values, strict=True):
            wanted = checks.choice(name, _plain(value), axis)
            cell.append(axis[axis.index(wanted)])  # as the axis writes it, since 1 and 1.0 give different names
        return self.runs[_cell_name(self.axes, cell), self.problems[0]]

    def _measure_cells(self, measure: Callable[[Runs], Any]) -> Array:
        """`measure(runs)` of each cell, with an axis for each setting. NaN where an interrupted sweep has no run."""
        numbers = []
        for cell in _cells(self.axes):
            runs = self.runs.get((_cell_name(self.axes, cell), self.problems[0]))
            numbers.append(measure(runs) if runs else math.nan)
        shape = [len(values) for values in self.axes.values()]
        return np.reshape(numbers, shape)

    @property
    def medians(self) -> Array:
        """Each cell's median error; its median value, if the optimum is unknown."""
        return self._measure_cells(lambda runs: np.median(runs.error))

    @property
    def rates(self) -> Array:
        """The percentage of each cell's runs that reach `success`."""
        return self._measure_cells(lambda runs: 100 * runs.success(checks.number("success", self.success)))

    @property
    def measure(self) -> str:
        """What its picture shows, in words."""
        if self.success is not None:
            return f"% of runs that reach {self.success:g}"
        problem = next(iter(self.runs.values())).problem
        return "median value" if problem.optimum is None else "median error"

    def _quantiles(self, share: float) -> Array:
        """The error that this share of each cell's runs stay under."""
        return self._measure_cells(lambda runs: np.quantile(runs.error, share))

    def _labels(self, algorithm: str, problem: str) -> dict[str, Any]:
        """The columns of `to_frame` that tell which cell a run is from: one for each setting."""
        cell = self._cell_by_name[algorithm]
        run_count = len(self.runs[algorithm, problem])
        return {name: [value] * run_count for name, value in zip(self.axes, cell, strict=True)}

    def _header(self) -> dict[str, Any]:
        return {"kind": "sweep", "axes": self.axes, "success": self.success}

    def __repr__(self) -> str:
        return f"<Sweep of {' and '.join(self.axes)} on {self.problems[0]}>"

    def _repr_mimebundle_(self, **_: Any) -> Any:
        return self.figure()._repr_mimebundle_()

    def figure(self, alt: str | None = None) -> "Picture":
        """The curve or the heat map, as a matplotlib figure. `alt` describes it for a reader who cannot see it.

        >>> from pso_teach import algorithms, problems, sweep
        >>> sweep(algorithms.pso, problems.sphere(), w=[0.4, 0.9], runs=3, iterations=5).figure().alt
        'median error against w, on Sphere.'
        """
        from pso_teach.display import sweep_figures
        from pso_teach.display.figures import QUARTILES
        from pso_teach.display.style import canvas

        problem = next(iter(self.runs.values())).problem
        is_rate = self.success is not None
        label = self.measure
        alt = alt or f"{label} against {' and '.join(self.axes)}, on {problem.name}."
        picture, (ax,) = canvas(alt, [problem.name])
        first_name, first_values = next(iter(self.axes.items()))
        ax.set_xlabel(first_name, parse_math=False)

        if len(self.axes) > 1:
            numbers = self.rates if is_rate else self.medians
            higher_is_better = is_rate or (problem.maximize and problem.optimum is None)
            image = sweep_figures.draw_heat_map(
                ax, self.axes, numbers, is_rate=is_rate, higher_is_better=higher_is_better
            )
            picture.colorbar(image, label=label)
        elif is_rate:
            sweep_figures.draw_rate_curve(ax, first_values, self.rates, label)
        else:
            quartiles = np.array([self._quantiles(share) for share in QUARTILES])
            sweep_figures.draw_median_curve(ax, first_values, self.medians, quartiles, label)
        return picture


def _plain(value: Any) -> Any:
    """The value as a saved file can hold it: a number, a text or None."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.12g}")  # np.linspace's 0.30000000000000004 goes by the name 0.3
    if is_listed(value):
        items = tuple(_plain(item) for item in value)
        return str(items).replace("'", "")
    if isinstance(value, str | int | None):
        return value
    return name_of(value)


def _cells(axes: Mapping[str, Any]) -> Iterable[tuple[Any, ...]]:
    """Every cell of the grid. A cell is a tuple with one value for each setting."""
    return itertools.product(*axes.values())


def _cell_name(axes: Mapping[str, Any], cell: Any) -> str:
    """The cell's name as an entry of the contest, such as "w=0.4, c1=1"."""
    return ", ".join(f"{name}={value}" for name, value in zip(axes, cell, strict=True))


def _is_swept(name: str, value: Any) -> bool:
    """Whether a keyword gives an axis of the grid. A list does, unless one value of this option is itself a list."""
    if not isinstance(value, list | range | np.ndarray) or name in ("x0", "start"):
        return False
    if name == "topology":  # a list of names is swept, but a list of each particle's neighbours is one topology
        return any(isinstance(item, str) for item in value)
    return True


def _find_grid(keywords: dict[str, Any], problem: Problem) -> dict[str, list[Any]]:
    """The one or two keywords to sweep, each with its values."""
    grid = {}
    for name, value in keywords.items():
        if _is_swept(name, value):
            grid[name] = list(itertools.islice(value, MOST_CELLS + 1))  # a range may be too long to list
    if len(grid) > 1 and "vmax" in grid:
        dims = getattr(problem, "dims", None)  # if this is no Problem, `Plan` will say so
        is_limit_per_coordinate = len(grid["vmax"]) == dims and None not in grid["vmax"]
        if is_limit_per_coordinate:
            del grid["vmax"]
            checks.warn(
                f"vmax={checks.brief(keywords['vmax'])} is read as a limit for each coordinate, and is not swept. "
                "If you mean that, write a tuple. To sweep it, add one more value, such as None."
            )
    if len(grid) not in (1, 2):
        raise ValueError(
            f"sweep takes one or two settings as lists, as in w=[0.4, 0.7], and got {', '.join(grid) or 'none'}. "
            "A tuple is not swept."
        )
    if math.prod(len(values) for values in grid.values()) > MOST_CELLS:
        given = ", ".join(f"{name}={checks.brief(keywords[name])}" for name in grid)
        raise ValueError(f"{given} would make over {MOST_CELLS:,} cells. Give fewer values.")
    return grid


def _plain_axes(grid: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """The grid with `_plain` values, which name its cells. So they must all differ."""
    axes = {}
    for name, given in grid.items():
        values = [_plain(value) for value in given]
        has_repeats = len(set(values)) < len(values)
        if name == "seed" or not values or has_repeats:
            raise ValueError(f"{name}={checks.brief(values)} cannot be swept. List different values of a setting.")
        axes[name] = values
    return axes


@short_tracebacks
def sweep(algorithm: Any, problem: Problem, **keywords: Any) -> Sweep:
    """Repeat an algorithm for every value of one setting, or for every pair of values of two.

    Give each of those settings as a list, a range or an array. A tuple stays a schedule. Beside another list, a `vmax`
    with a number for each coordinate stays one value too. The other keywords are those of `repeat`, with `runs=25` in
    each cell. All cells get the same seeds. If `particles` is swept, they get the same `evaluations` too (3,000, as in
    `compare`), unless you give `iterations`.

    As the last line of a cell, it shows the median error as a curve or a heat map. With `success=`, or else with a
    `target`, it shows the percentage of runs that reach that value. It has all that a contest has, such as `save`.

    >>> from pso_teach import algorithms, problems, sweep
    >>> found = sweep(algorithms.pso, problems.sphere(), w=[0.6, 1.2], runs=5, success=0.001, seed=0)
    >>> found.rates.tolist(), len(found[0.6])
    ([100.0, 0.0], 5)
    """
    sweep_keywords, keywords = split_keywords(algorithm, keywords, ("runs", "workers", "success"))
    grid = _find_grid(keywords, problem)
    axes = _plain_axes(grid)
    runs = checks.whole("runs", sweep_keywords.get("runs", 25), 1)
    cell_count = math.prod(len(values) for values in grid.values())
    seed = checks.seed(keywords.get("seed"))
    if "particles" in grid and keywords.get("evaluations") is None and keywords.get("iterations") is None:
        keywords["evaluations"] = DEFAULT_BUDGET  # with equal iterations, a larger swarm would get more tries

    plans = {}
    for given_cell, plain_cell in zip(_cells(grid), _cells(axes), strict=True):
        cell_keywords = dict(zip(grid, given_cell, strict=True))
        plan = Plan(algorithm, problem, keywords | cell_keywords, runs)
        checks.fits(cell_count * plan.memory, cells=cell_count, runs=runs)
        plans[_cell_name(axes, plain_cell), problem.name] = (plan, seed)

    shared_target = None if "target" in grid else plan.options.target
    success = sweep_keywords.get("success", shared_target)
    if success is not None:
        success = checks.number("success", success)
    return run_contest(plans, workers=sweep_keywords.get("workers"), make=lambda found: Sweep(found, axes, success))
