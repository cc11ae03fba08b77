"""A run's arguments, checked and complete: everything but the seed."""

import inspect
import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from pso_teach.algorithms.about import about
from pso_teach.engine.options import OPTIONS, Options, is_listed
from pso_teach.engine.result import Terms
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import Tuning, settings_of, unwrap
from pso_teach.machinery import Schedule, checks
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.points import FAR, Array
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Swarm, iteration

OF_A_PROBLEM = ("bounds", "dims", "lower", "upper", "integrality", "maximize", "optimum")
FOR_A_GUESS = "`start` is a box to scatter the particles in. For a first guess, give x0=[...] instead."


def split(algorithm: Any, keywords: dict[str, Any], own: tuple[str, ...]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part a caller's `own` keywords from the rest. An algorithm's parameter wins a clash of names."""
    function, fixed = (algorithm, {}) if isinstance(algorithm, Rival) else unwrap(algorithm)
    settings = {} if isinstance(function, Rival) else settings_of(function)
    keywords = fixed | keywords
    for name, value in keywords.items():
        if name not in (known := (*settings, *OPTIONS, *own)):
            raise TypeError(
                f"{name}={checks.brief(value)} is neither an option nor a setting of {name_of(function)}. "
                + (
                    "It belongs in Problem(f, bounds=..., dims=...)."
                    if name in OF_A_PROBLEM
                    else checks.suggest(name, known)
                )
            )
    taken = {name: keywords.pop(name) for name in own if name in keywords and name not in settings}
    return taken, keywords


class Plan:
    """What to run, on what, and for how long. Building one raises every error that the arguments can cause."""

    def __init__(self, algorithm: Any, problem: Problem, keywords: dict[str, Any], runs: int = 1) -> None:
        _, keywords = split(algorithm, keywords, ())
        if not isinstance(problem, Problem):
            raise TypeError(
                f"problem={checks.brief(problem)} is not a Problem. "
                "Give one such as problems.sphere(), or wrap your function: Problem(f, bounds=[(0, 1), (0, 1)])."
            )
        self.problem, self.runs = problem, runs
        self.rival = algorithm if isinstance(algorithm, Rival) else None
        function = _no_move if self.rival else unwrap(algorithm)[0]
        self.about, self.name = about(function), name_of(self.rival.fn if self.rival else function)
        self.tuning = Tuning(function, keywords)
        given = {k: v for k, v in keywords.items() if k not in self.tuning.values}
        if is_listed(given.get("topology")) and len(given["topology"]):
            given.setdefault("particles", len(given["topology"]))
        self.options = options = Options(**given)
        self.warnings = self.tuning.warnings  # about arguments that can be read in two ways
        self.whole_work = 0.0  # `seconds_interpreted` of a larger job that this is part of
        self.seed = checks.seed(options.seed)

        n, budget = options.particles, options.evaluations
        iterations = 100 if options.iterations is None else options.iterations
        by_budget = budget is not None and options.iterations is None
        if budget is not None and by_budget:
            iterations = (budget - 1) // n
        self.terms = Terms(budget, None if by_budget else iterations, options.target)
        self.length = iterations if budget is None else min(iterations, (budget - 1) // n)  # at most
        self.evaluations = min(budget or 2**62, n * (iterations + 1))  # if the algorithm makes no extra ones
        # Under a budget, nobody knows the progress of an iteration until it begins.
        self.stepwise = by_budget and self.tuning.follows_functions
        ticks = range(1, max(1, self.length) + 1) if self.tuning.follows_functions and not by_budget else [0]
        table = np.dtype((float, len(self.tuning.numbers)))
        self._check_size(table.itemsize * len(ticks))
        rows = (self.tuning.row(t / max(1, iterations)) for t in ticks)
        self.move = self.tuning.move()
        self.schedule = Schedule(
            start=self._start(),
            start_speed=options.start_speed,
            guesses=self._guesses(),
            iterations=min(iterations, 2**62),
            budget=float(self.evaluations if self.rival else min(budget or FAR, FAR)),
            span=max(1.0, float(budget or 0) - n) * by_budget,
            target=-math.inf if options.target is None else problem.sign * options.target,
            patience=min(options.patience or 0, 2**62),
            table=np.fromiter(rows, table, len(ticks)) if table.itemsize else np.empty((1, 0)),
            slope=self.tuning.slope,
        )
        self.vmax = options.speed_limits(problem.dims)
        self.links = options.links() if is_listed(options.topology) else None
        room = np.where(problem.lower < problem.upper, math.inf if options.walls == "none" else 0, 0)
        self.floor, self.ceiling = np.maximum(problem.lower - room, -FAR), np.minimum(problem.upper + room, FAR)
        self.optimum = math.nan if problem.optimum is None else problem.sign * problem.optimum
        self._check_needs()

    @property
    def seconds_interpreted(self) -> float:
        """A rough guess, from the size alone, so that the same call always takes the same path."""
        return self.runs * self.evaluations * (6 + 2.5 * self.problem.dims + 0.2 * len(self.problem.placement)) * 1e-6

    def first_move(self, swarm: Swarm) -> None:
        """`move`, which in the first iteration also makes sure that the algorithm does not just return its work."""
        before = swarm.x.copy() if iteration(swarm) == 1 else None
        given = self.move(swarm)
        if before is not None and isinstance(given, np.ndarray | list | tuple) and np.array_equal(before, swarm.x):
            own = any(given is part for part in (swarm, *swarm))
            if not own and not (len(given) == len(before) and all(map(np.array_equal, given, before))):
                raise TypeError(
                    f"{self.name} returns its new positions, so the swarm never moves. "
                    "Change the swarm's arrays in place instead, as in swarm.x[:] = new_x."
                )

    def _start(self) -> Array:
        problem, start = self.problem, self.options.start
        if start is None:
            return np.array([problem.lower, problem.upper])
        try:
            corners = checks.box("start", start, problem.dims)
        except ValueError as error:
            error.add_note(FOR_A_GUESS)
            raise
        self._check_inside("start", start, corners)
        if np.all(corners[0] == corners[1]) and np.any(problem.lower < problem.upper) and not self.options.start_speed:
            self.warnings.append(f"start={checks.brief(start)} puts every particle at rest on one point. {FOR_A_GUESS}")
        elif isinstance(start, list | np.ndarray) and np.shape(start) == (problem.dims,):
            read = (
                f"start={checks.brief(start)} is read as the range {tuple(corners[:, 0].tolist())} in each coordinate"
            )
            self.warnings.append(f"{read}. {FOR_A_GUESS} For a range, write a tuple.")
        return corners

    def _guesses(self) -> Array:
        points = self.options.guesses(self.problem.dims)
        self._check_inside("x0", self.options.x0, points)
        return points

    def _check_inside(self, name: str, given: Any, points: Array) -> None:
        if self.options.walls != "none" and not all(map(self.problem.contains, points)):
            raise ValueError(
                f"{name}={checks.brief(given)} reaches outside the box. Keep it inside, or give walls='none'."
            )

    def _check_size(self, table: int) -> None:
        options, dims = self.options, self.problem.dims
        one_swarm = 8 * options.particles * (9 * dims + 14)
        curves = 16 * (self.length + 1) + 1000
        frames = one_swarm * (self.length + 1) * options.record
        sizes = {"runs": self.runs, "particles": options.particles, "dims": dims, "iterations": options.iterations}
        sizes |= {"evaluations": options.evaluations, "record": options.record}
        self.memory = one_swarm + table + self.runs * (curves + frames)
        checks.fits(self.memory, **{k: v for k, v in sizes.items() if v})

    def _check_needs(self) -> None:
        """What an algorithm needs beyond each setting's own range, all through the run."""
        if needs := self.about.needs:
            swarm = SimpleNamespace(particles=self.options.particles, dims=self.problem.dims, optimum=self.optimum)
            names = list(inspect.signature(needs).parameters)[1:]
            steps = max(1, self.length) if any(callable(self.tuning.values[name]) for name in names) else 1
            for t in range(steps + 1):
                needs(swarm, *(self.tuning.at(name, t / steps) for name in names))


def _no_move(swarm: Any, rng: Any) -> None:
    """Stands in for the algorithm when a Rival does its own moving."""
