"""A run's arguments, checked and complete: everything but the seed."""

import inspect
import math
import secrets
from dataclasses import dataclass, fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from pso_teach import checks
from pso_teach.about import about, name_of
from pso_teach.experiment.rival import Rival
from pso_teach.experiment.settings import Tuning, settings_of, unwrap
from pso_teach.machinery import Schedule
from pso_teach.machinery.points import FAR, Array
from pso_teach.machinery.topology import TOPOLOGIES
from pso_teach.machinery.walls import WALLS
from pso_teach.problems.problem import Problem


@dataclass
class Options:
    """The keywords of `run` that are not an algorithm's settings."""

    particles: int = 30
    iterations: int | None = None
    evaluations: int | None = None
    seed: int | None = None
    target: float | None = None
    vmax: float | None = None
    start_speed: float = 0.0
    start: Any = None
    walls: str = "absorb"
    topology: str = "global"
    record: bool = False
    compiled: bool | None = None

    def __post_init__(self) -> None:
        self.particles = checks.whole("particles", self.particles, 1)
        for name, lowest in ("iterations", 0), ("evaluations", 1), ("seed", 0):
            if getattr(self, name) is not None:
                setattr(self, name, checks.whole(name, getattr(self, name), lowest))
        if self.target is not None:
            self.target = checks.number("target", self.target)
        if self.vmax is not None:
            self.vmax = checks.number("vmax", self.vmax, 0)
        self.start_speed = checks.number("start_speed", self.start_speed, 0, FAR)
        checks.choice("walls", self.walls, WALLS)
        checks.choice("topology", self.topology, TOPOLOGIES)
        self.record = checks.flag("record", self.record)
        if self.compiled is not None:
            self.compiled = checks.flag("compiled", self.compiled)


OF_A_PROBLEM = ("bounds", "dims", "maximize", "optimum")
OPTIONS = tuple(field.name for field in fields(Options))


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
        self.options = options = Options(**{k: v for k, v in keywords.items() if k not in self.tuning.values})
        self.seed = secrets.randbits(32) if options.seed is None else options.seed

        n, budget = options.particles, options.evaluations
        iterations = 100 if options.iterations is None else options.iterations
        by_budget = budget is not None and options.iterations is None
        if budget is not None and by_budget:
            iterations = (budget - 1) // n
        self.length = iterations if budget is None else min(iterations, (budget - 1) // n)  # at most
        self.evaluations = min(budget or 2**62, n * (iterations + 1))  # if the algorithm makes no extra ones
        self._check_size()

        # Under a budget, nobody knows the progress of an iteration until it begins.
        self.stepwise = by_budget and self.tuning.follows_functions
        ticks = range(1, max(1, self.length) + 1) if self.tuning.follows_functions and not by_budget else [0]
        self.move = self.tuning.move()
        self.schedule = Schedule(
            start=self._start(),
            start_speed=options.start_speed,
            iterations=min(iterations, 2**62),
            budget=float(self.evaluations if self.rival else min(budget or FAR, FAR)),
            span=max(1.0, float(budget or 0) - n) * by_budget,
            target=-math.inf if options.target is None else problem.sign * options.target,
            table=np.array([self.tuning.row(t / max(1, iterations)) for t in ticks]),
            slope=self.tuning.slope,
        )
        room = np.where(problem.lower < problem.upper, math.inf if options.walls == "none" else 0, 0)
        self.floor, self.ceiling = np.maximum(problem.lower - room, -FAR), np.minimum(problem.upper + room, FAR)
        self.optimum = math.nan if problem.optimum is None else problem.sign * problem.optimum
        self._check_needs()

    @property
    def seconds_interpreted(self) -> float:
        """A rough guess, from the size alone, so that the same call always takes the same path."""
        return self.runs * self.evaluations * (6 + 2.5 * self.problem.dims + 0.2 * len(self.problem.placement)) * 1e-6

    def _start(self) -> Array:
        problem, start = self.problem, self.options.start
        if start is None:
            return np.array([problem.lower, problem.upper])
        corners = checks.box("start", start, problem.dims)
        if self.options.walls != "none" and not all(map(problem.contains, corners)):
            raise ValueError(
                f"start={checks.brief(start)} reaches outside the box. Keep it inside, or give walls='none'."
            )
        return corners

    def _check_size(self) -> None:
        options, dims = self.options, self.problem.dims
        one_swarm = 8 * options.particles * (9 * dims + 14)
        curves = 16 * (self.length + 1) + 1000
        frames = one_swarm * (self.length + 1) * options.record
        sizes = {"runs": self.runs, "particles": options.particles, "dims": dims, "iterations": options.iterations}
        sizes |= {"evaluations": options.evaluations, "record": options.record}
        self.memory = one_swarm + self.runs * (curves + frames)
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
