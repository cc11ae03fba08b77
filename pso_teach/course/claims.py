"""What an explorer shows, as numbers, so that a lesson can assert its text on the very runs that its reader sees."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pso_teach.display.band import seeded_runs, success_of, typical_seed
from pso_teach.display.demo import LANDSCAPES, Demo, State
from pso_teach.engine.batch import run_all
from pso_teach.engine.result import Result
from pso_teach.experiment.runs import Runs
from pso_teach.machinery import checks
from pso_teach.problems.problem import Problem


@dataclass
class Screen:
    """An explorer with its controls in one position. It speaks of the algorithm, and `twin` of its baseline."""

    demo: Demo
    state: State
    swarm: int = -1

    def __call__(self, landscape: str | None = None, **positions: Any) -> "Screen":
        """The screen once these controls are moved. A position that a mouse cannot reach is refused."""
        knobs = {knob.key: knob for knob in self.demo.knobs}
        for key, value in positions.items():
            if value not in knobs[checks.choice("control", key, knobs)].positions():
                raise ValueError(f"A mouse cannot put {key} at {value!r}. List that value in `controls`.")
        if landscape is not None:
            checks.choice("landscape", landscape, LANDSCAPES)
        values = self.state.values | positions
        return replace(self, state=replace(self.state, values=values, landscape=landscape or self.state.landscape))

    @cached_property
    def _found(self) -> dict[str, Runs]:
        if not self.demo.has_band:
            raise ValueError("This explorer has band=False, so it shows one run only.")
        return seeded_runs(self.demo, self.state)

    @cached_property
    def twin(self) -> "Screen":
        """The same screen, read for the baseline."""
        if not self.demo.baseline:
            raise ValueError("This explorer shows one algorithm only. Give it `against`.")
        other = replace(self, swarm=0)
        if self.demo.has_band:
            other._found = self._found
        return other

    @cached_property
    def typical(self) -> "Screen":
        """The screen after a click on Typical run."""
        other = replace(self, state=replace(self.state, seed=typical_seed(self._found, self.state.twin)))
        other._found = self._found
        return other

    @cached_property
    def run(self) -> Result:
        """The pictured run, with its frames."""
        _, plan = self.demo.plans(self.state, record=True)[self.swarm]
        return run_all([(plan, [self.state.seed])], 1)[0][0]

    @property
    def runs(self) -> Runs:
        """The runs behind the band."""
        return list(self._found.values())[self.swarm]

    @property
    def rate(self) -> Any:
        """The percentage under the chart."""
        return success_of(self.demo, self.state, self.runs)[0]

    @property
    def median(self) -> float:
        """Where the dashed curve ends."""
        return float(np.quantile(self.runs.error, 0.5, method="nearest"))


def on_screen(algorithm: Any, problem: Problem, **keywords: Any) -> Screen:
    """Give what `explore` shows for the same arguments: `algorithm`, `problem` and `keywords` are its own.

    Call the screen to move its controls. It has the pictured `run`, the band's `runs`, their `rate` and `median`.

    >>> from pso_teach import algorithms, problems
    >>> from pso_teach.course.claims import on_screen
    >>> screen = on_screen(algorithms.pso, problems.sphere(), controls=["w"])
    >>> screen.rate, screen(w=1.2).rate
    (100, 0)
    """
    demo = Demo(algorithm, problem, keywords)
    return Screen(demo, demo.start)
