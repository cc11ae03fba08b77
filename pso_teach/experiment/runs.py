"""Many runs of one algorithm on one problem, and their statistics."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pso_teach.engine import file_format
from pso_teach.engine.result import Result, error_of
from pso_teach.machinery import checks
from pso_teach.swarm import Array


class Runs(Sequence[Result]):
    """`runs[k]` is a result. `fun`, `error` and `nfev` are arrays with an entry for each run."""

    def __init__(self, results: Sequence[Result], seed: int) -> None:
        self._results = list(results)
        self.seed = seed
        self.problem = results[0].problem
        self.fun = np.array([result.fun for result in results])
        self.error = error_of(self.fun, self.problem)
        self.nfev = np.array([result.nfev for result in results])

    def __len__(self) -> int:
        return len(self._results)

    def __getitem__(self, k: Any) -> Any:
        return self._results[k]

    def __repr__(self) -> str:
        return f"<{len(self)} runs on {self.problem.name!r}: median {np.median(self.fun):.4g}>"

    @property
    def history(self) -> Array:
        """The best value so far, a row a run. A run that stopped early keeps its last value."""
        longest = max(result.nit for result in self)
        rows = np.empty((len(self), longest + 1))
        for row, result in zip(rows, self, strict=True):
            row[: result.nit + 1] = result.history
            row[result.nit :] = result.fun
        return rows

    def best_after(self, evaluations: Any) -> Array:
        """The best value known after each count in `evaluations`, a row a run; NaN before the first iteration ends.

        >>> from pso_teach import algorithms, problems, repeat
        >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
        >>> runs.best_after([30, 630])[0].round(2).tolist()
        [114.15, 0.2]
        """
        rows = []
        for result in self:
            # The last iteration that had ended by then, or -1.
            t = np.searchsorted(result.nfev_history, evaluations, side="right") - 1
            rows.append(np.where(t < 0, np.nan, result.history[t]))
        return np.array(rows)

    def reached(self, target: float) -> NDArray[np.bool_]:
        """Which runs ended at the target value, or beyond it.

        >>> from pso_teach import algorithms, problems, repeat
        >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
        >>> runs.reached(0.1).tolist()
        [False, True, True, True]
        """
        target = checks.number("target", target)
        sign = self.problem.sign
        return sign * self.fun <= sign * target

    def success(self, target: float) -> float:
        """The share of runs that reached the target.

        >>> from pso_teach import algorithms, problems, repeat
        >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
        >>> runs.success(0.1)
        0.75
        """
        return float(self.reached(target).mean())

    def evaluations_to(self, target: float) -> Array:
        """What each run had spent by the end of the iteration that reached the target; inf if none did.

        >>> from pso_teach import algorithms, problems, repeat
        >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
        >>> runs.evaluations_to(0.1).tolist()
        [inf, 240.0, 510.0, 300.0]
        """
        sign = self.problem.sign
        spent = []
        for result in self:
            has_reached = sign * result.history <= sign * target
            t = np.argmax(has_reached)  # the first iteration in which it has
            spent.append(result.nfev_history[t])
        return np.where(self.reached(target), spent, np.inf)

    def summary(self, target: float | None = None) -> Any:
        """Mean, sd, median, best and worst; with a target, the success rate and what a success costs.

        >>> from pso_teach import algorithms, problems, repeat
        >>> runs = repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0)
        >>> runs.summary(target=0.1)["success %"].tolist()
        [75.0]
        """
        from pso_teach.experiment.statistics import Table, describe

        return Table([describe(self, target)], index=[self.problem.name])

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row a run: its seed, value, cost, why it stopped, and its best point.

        >>> from pso_teach import algorithms, problems, repeat
        >>> repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0).to_frame().columns.tolist()
        ['run', 'seed', 'fun', 'error', 'nfev', 'nit', 'compiled', 'message', 'x[0]', 'x[1]']
        """
        import pandas as pd

        columns: dict[str, Any] = {
            "run": range(len(self)),
            "seed": [result.seed for result in self],
            "fun": self.fun,
            "error": np.nan if self.problem.optimum is None else self.error,
        }
        for name in ("nfev", "nit", "compiled", "message"):
            columns[name] = [getattr(result, name) for result in self]
        points = np.array([result.x for result in self])
        for key, coordinate in zip(self.problem.names or range(self.problem.dims), points.T, strict=True):
            columns[f"x[{key}]"] = coordinate
        return pd.DataFrame(columns)

    def save(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the runs to the file `path`, for `pso_teach.load`. Only `overwrite=True` replaces another file.

        >>> from pso_teach import algorithms, load, problems, repeat
        >>> repeat(algorithms.pso, problems.sphere(), runs=4, iterations=20, seed=0).save("four.npz")
        >>> len(load("four.npz"))
        4
        """
        group = ({"seed": self.seed}, self)
        file_format.write(path, {"kind": "runs"}, [group], overwrite)
