"""A run's arguments, checked and complete: everything but the seed."""

import inspect
import math
import pickle
import random
from types import SimpleNamespace
from typing import Any

import numpy as np

from pso_teach.algorithms.about import about
from pso_teach.engine import whole_loop
from pso_teach.engine.options import OPTIONS, Options, is_listed
from pso_teach.engine.result import Terms
from pso_teach.engine.rival import Rival
from pso_teach.engine.settings import Tuning, settings_of, unwrap
from pso_teach.machinery import Schedule, checks
from pso_teach.machinery.checks import name_of
from pso_teach.machinery.points import FAR, Array
from pso_teach.problems.problem import Problem
from pso_teach.swarm import Swarm, iteration

OF_A_PROBLEM = ("bounds", "dims", "lower", "upper", "integrality", "names", "maximize", "optimum")
FOR_PARTICLES = ("population", "population_size", "popsize", "pop_size", "swarm_size")  # what other programs say
USUAL_ITERATIONS = 100
LARGEST_COUNT = 2**62  # it fits in compiled code's integers
FOR_A_GUESS = "`start` is a box to scatter the particles in. For a first guess, give x0=[...] instead."


def split_keywords(
    algorithm: Any, keywords: dict[str, Any], own: tuple[str, ...]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Separate a caller's `own` keywords, such as `runs`, from those for a Plan. Refuse any that nobody knows.

    The keywords that a `partial` fixes are included. An algorithm's parameter wins a clash of names.
    """
    function = algorithm
    settings = {}
    if not isinstance(algorithm, Rival):
        function, fixed = unwrap(algorithm)
        settings = settings_of(function)
        keywords = fixed | keywords
        if whole_loop.is_whole_loop(function):
            keywords = whole_loop.with_options(function, keywords)

    known = (*settings, *OPTIONS, *own)
    for_caller = {}
    for_plan = {}
    for name, value in keywords.items():
        if name not in known:
            advice = checks.suggest(name, known)
            if name in OF_A_PROBLEM:
                advice = "It belongs in Problem(f, bounds=..., dims=...)."
            elif name in FOR_PARTICLES:
                advice = "The size of a swarm or a population is particles=."
            raise TypeError(
                f"{name}={checks.brief(value)} is neither an option nor a setting of {name_of(function)}. {advice}"
            )
        if name in own and name not in settings:
            for_caller[name] = value
        else:
            for_plan[name] = value
    return for_caller, for_plan


class Plan:
    """What to run, on what, and for how long. Building one raises every error that the arguments can cause."""

    def __init__(self, algorithm: Any, problem: Problem, keywords: dict[str, Any], runs: int = 1) -> None:
        _, keywords = split_keywords(algorithm, keywords, own=())
        if not isinstance(problem, Problem):
            raise TypeError(
                f"problem={checks.brief(problem)} is not a Problem. "
                "Give one such as problems.sphere(), or wrap your function: Problem(f, bounds=[(0, 1), (0, 1)])."
            )
        self.problem = problem
        self.runs = runs

        self.rival: Rival | None = None
        function: Any
        if isinstance(algorithm, Rival):
            self.rival = algorithm
            self.name = name_of(algorithm.fn)
            function = _no_move
        else:
            function, _ = unwrap(algorithm)
            self.name = name_of(function)
        self.is_whole_loop = whole_loop.is_whole_loop(function)
        self.about = about(function)
        self.tuning = Tuning(function, keywords)
        self.options = _options_from(keywords, self.tuning)
        self.warnings = self.tuning.warnings  # about arguments that can be read in two ways
        self.seed = checks.seed(self.options.seed)

        if self.is_whole_loop:
            self._refuse_schedules()
        self._set_limits()
        self._check_size()
        self.move = self.tuning.move()
        self.schedule = self._schedule()
        self.vmax = self.options.speed_limits(problem.dims)
        self.links = self.options.links() if is_listed(self.options.topology) else None
        self.floor, self.ceiling = self._walls()
        self.optimum = math.nan if problem.optimum is None else problem.sign * problem.optimum
        self._check_needs()

    @property
    def seconds_interpreted(self) -> float:
        """A rough guess of the time in Python, from the size alone."""
        microseconds_each = 6 + 2.5 * self.problem.dims + 0.2 * len(self.problem.placement)
        one_run = self.expected_evaluations * microseconds_each * 1e-6
        return self.runs * min(one_run, self.options.seconds or math.inf)

    def checked_move(self, swarm: Swarm) -> None:
        """Call `move`. In the first iteration, look for two usual mistakes of a student's algorithm."""
        if iteration(swarm) != 1:
            self.move(swarm)
            return
        before = swarm.x.copy()
        generators = global_generators()
        returned = self.move(swarm)
        if global_generators() != generators:
            checks.warn(f"{self.name} draws from a global generator, so no seed replays its runs. Draw from `rng`.")
        # It may return its positions, and set none.
        if not isinstance(returned, np.ndarray | list | tuple) or not np.array_equal(before, swarm.x):
            return
        if any(returned is part for part in (swarm, *swarm)):  # such as `return swarm.x`, which does no harm
            return
        if len(returned) == len(before) and all(map(np.array_equal, returned, before)):  # it meant to stand still
            return
        raise TypeError(
            f"{self.name} returns its new positions, so the swarm never moves. "
            "Change the swarm's arrays in place instead, as in swarm.x[:] = new_x."
        )

    def _refuse_schedules(self) -> None:
        """A whole loop gets its settings once, so only the loop itself can change them during the run."""
        for name, value in self.tuning.values.items():
            expects_a_number = checks.is_number(self.tuning.settings[name].default)
            if expects_a_number and (callable(value) or isinstance(value, tuple)):
                raise TypeError(
                    f"{name}={checks.brief(value)} is a schedule, but {self.name} runs its own loop. "
                    "Give one number, and change it inside your loop."
                )

    def _set_limits(self) -> None:
        """Work out how long the run is, from `iterations`, `evaluations`, both or neither."""
        options = self.options
        budget = options.evaluations
        self._by_budget = budget is not None and options.iterations is None  # then progress follows the evaluations
        # Progress reaches 1 in this iteration, though a budget may end the run sooner.
        usual = whole_loop.MOST_ITERATIONS if self.is_whole_loop else USUAL_ITERATIONS  # a loop ends by itself
        self._planned_iterations = usual if options.iterations is None else options.iterations
        self.length = self._planned_iterations  # the most iterations that the run can make
        if budget is not None:
            affordable = (budget - 1) // options.particles
            if self._by_budget:
                self._planned_iterations = affordable
            self.length = min(self._planned_iterations, affordable)
        # The limits as the caller gave them. A contest compares them, to see that it is fair.
        has_no_usual_length = self._by_budget or self.is_whole_loop
        iterations = options.iterations if has_no_usual_length else self._planned_iterations
        self.terms = Terms(budget, iterations, options.target)
        # The algorithm may make extra evaluations, beyond these.
        self.expected_evaluations = min(budget or LARGEST_COUNT, options.particles * (self._planned_iterations + 1))
        # A setting that is a function of progress is usually put in a table, which all the runs share. It is worked
        # out step by step under a budget, where progress is unknown beforehand, and if each run must draw its own.
        self.stepwise = self.tuning.has_function_settings and (self._by_budget or self.tuning.is_random())

    def _schedule(self) -> Schedule:
        """How the run starts and ends, in the plain numbers that the search loop reads."""
        options = self.options
        budget = self.expected_evaluations if self.rival else min(options.evaluations or FAR, FAR)
        progress_span = 0.0  # the evaluations in which progress goes from 0 to 1; 0 if it follows the iterations
        if self._by_budget:
            progress_span = max(1.0, float(options.evaluations or 0) - options.particles)
        return Schedule(
            start=self._start(),
            start_speed=options.start_speed,
            guesses=self._guesses(),
            iterations=min(self._planned_iterations, LARGEST_COUNT),
            budget=float(budget),
            span=progress_span,
            target=-math.inf if options.target is None else self.problem.sign * options.target,
            patience=min(options.patience or 0, LARGEST_COUNT),
            table=self._settings_table(),
            slope=self.tuning.slope,
        )

    def _tabled_iterations(self) -> range:
        """The iterations that get a row of settings: each one if a setting is a function, and otherwise only 0."""
        if self.tuning.has_function_settings and not self.stepwise:
            return range(1, max(1, self.length) + 1)
        return range(1)

    def _settings_table(self) -> Array:
        if not self.tuning.numbers:
            return np.empty((1, 0))
        iterations = self._tabled_iterations()
        table = np.empty((len(iterations), len(self.tuning.numbers)))
        for row, t in enumerate(iterations):
            table[row] = self.tuning.row(t / max(1, self._planned_iterations))
        return table

    def _walls(self) -> tuple[Array, Array]:
        """The lowest and the highest value of each coordinate. A fixed coordinate stays fixed, even without walls."""
        lower, upper = self.problem.lower, self.problem.upper
        if self.options.walls == "none":
            free = lower < upper
            return np.where(free, -FAR, lower), np.where(free, FAR, upper)
        return np.maximum(lower, -FAR), np.minimum(upper, FAR)

    def _start(self) -> Array:
        """The low and the high corner of the box to start in. Warns if `start` looks like a first guess."""
        problem, start = self.problem, self.options.start
        if start is None:
            return np.array([problem.lower, problem.upper])
        try:
            corners = checks.box("start", start, problem.dims)
        except ValueError as error:
            error.add_note(FOR_A_GUESS)
            raise
        self._check_inside("start", start, corners)

        given = f"start={checks.brief(start)}"
        is_one_point = np.all(corners[0] == corners[1]) and np.any(problem.lower < problem.upper)
        if is_one_point and not self.options.start_speed:
            self.warnings.append(f"{given} puts every particle at rest on one point. {FOR_A_GUESS}")
        elif isinstance(start, list | np.ndarray) and np.shape(start) == (problem.dims,):
            low, high = corners[:, 0].tolist()
            reading = f"{given} is read as the range {(low, high)} in each coordinate."
            self.warnings.append(f"{reading} {FOR_A_GUESS} For a range, write a tuple.")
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

    def _check_size(self) -> None:
        """Work out `memory`, in bytes, and refuse work that needs too much."""
        options, dims = self.options, self.problem.dims
        one_swarm = 8 * options.particles * (9 * dims + 14)
        table = 8 * len(self.tuning.numbers) * len(self._tabled_iterations())
        one_result = 16 * (self.length + 1) + 1000
        if options.record:
            one_result += one_swarm * (self.length + 1)
        self.memory = one_swarm + table + self.runs * one_result
        sizes = {
            "runs": self.runs,
            "particles": options.particles,
            "dims": dims,
            "iterations": options.iterations,
            "evaluations": options.evaluations,
            "record": options.record,
        }
        checks.fits(self.memory, **{name: size for name, size in sizes.items() if size})

    def _check_needs(self) -> None:
        """Let the algorithm's `needs` refuse the settings, at each value that they take from progress 0 to 1."""
        needs = self.about.needs
        if needs is None:
            return
        swarm = SimpleNamespace(particles=self.options.particles, dims=self.problem.dims, optimum=self.optimum)
        _, *names = inspect.signature(needs).parameters
        steps = 1  # a number or a straight line has its extremes at the two ends
        if any(callable(self.tuning.values[name]) for name in names):
            steps = max(1, self.length)
        for t in range(steps + 1):
            values = [self.tuning.at(name, t / steps) for name in names]
            needs(swarm, *values)


def global_generators() -> bytes:
    """The state of `random` and of `np.random`, to compare."""
    return pickle.dumps((random.getstate(), np.random.get_state()))


def _options_from(keywords: dict[str, Any], tuning: Tuning) -> Options:
    """The keywords that are not the algorithm's settings. A topology of one's own also sets `particles`."""
    given = {name: value for name, value in keywords.items() if name not in tuning.values}
    topology: Any = given.get("topology")
    if is_listed(topology) and len(topology) > 0:
        given.setdefault("particles", len(topology))
    return Options(**given)


def _no_move(swarm: Any, rng: Any) -> None:
    """Stands in for the algorithm when a Rival does its own moving."""
