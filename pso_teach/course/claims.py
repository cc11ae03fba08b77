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
    """An explorer with its controls in one position. Its numbers are the algorithm's; `twin` has the baseline's."""

    demo: Demo
    state: State
    swarm: int = -1  # its place among the demo's plans: the baseline is first, and the algorithm is last

    def __call__(self, landscape: str | None = None, **positions: Any) -> "Screen":
        """The screen once these controls are moved. A position that a mouse cannot reach is refused."""
        knobs = {knob.key: knob for knob in self.demo.knobs}
        for key, value in positions.items():
            checks.choice("control", key, knobs)
            if value not in knobs[key].positions():
                raise ValueError(f"A mouse cannot put {key} at {value!r}. List that value in `controls`.")
        moved = replace(self.state, values=self.state.values | positions)
        if landscape is not None:
            checks.choice("landscape", landscape, LANDSCAPES)
            moved = replace(moved, landscape=landscape)
        return replace(self, state=moved)

    @cached_property
    def _band_runs(self) -> dict[str, Runs]:
        """The runs behind each swarm's band, by its label."""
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
            other._band_runs = self._band_runs  # the same runs, which need not be made again
        return other

    @cached_property
    def typical(self) -> "Screen":
        """The screen after a click on Typical run."""
        seed = typical_seed(self._band_runs, self.state.twin)
        other = replace(self, state=replace(self.state, seed=seed))
        other._band_runs = self._band_runs  # the band does not depend on the pictured seed
        return other

    @cached_property
    def run(self) -> Result:
        """The pictured run, with its frames."""
        _, plan = self.demo.plans(self.state, record=True)[self.swarm]
        job = (plan, [self.state.seed])
        (results,) = run_all([job], workers=1)
        return results[0]

    @property
    def runs(self) -> Runs:
        """The runs behind the band."""
        return list(self._band_runs.values())[self.swarm]

    @property
    def rate(self) -> Any:
        """The percentage under the chart."""
        rate, _ = success_of(self.demo, self.state, self.runs)
        return rate

    @property
    def luck(self) -> str:
        """The player's word for the pictured run: lucky, unlucky or ordinary."""
        sign = -1 if self.runs.problem.maximize else 1
        ends = sign * self.runs.fun
        end = sign * self.run.fun
        beaten = np.mean(end < ends) + np.mean(end == ends) / 2
        if beaten > 0.75:
            return "lucky"
        if beaten < 0.25:
            return "unlucky"
        return "ordinary"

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
