"""The keywords of `run` that are not an algorithm's settings, each checked by itself."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pso_teach.machinery import checks
from pso_teach.machinery.points import FAR, Array, Integers
from pso_teach.machinery.topology import TOPOLOGIES
from pso_teach.machinery.walls import WALLS


@dataclass
class Options:
    """The docstring of `run` says what each one means."""

    particles: int = 30
    iterations: int | None = None
    evaluations: int | None = None
    seed: int | None = None
    target: float | None = None
    patience: int | None = None
    seconds: float | None = None
    stop_after: int | None = None
    callback: Callable[[Any], Any] | None = None
    vmax: Any = None
    x0: Any = None
    start_speed: float = 0.0
    start: Any = None
    walls: str = "absorb"
    topology: Any = "global"
    record: bool = False
    compiled: bool | None = None

    def __post_init__(self) -> None:
        self.particles = checks.whole("particles", self.particles, 1)
        for name, lowest in ("iterations", 0), ("evaluations", 1), ("seed", 0), ("patience", 1), ("stop_after", 0):
            if getattr(self, name) is not None:
                setattr(self, name, checks.whole(name, getattr(self, name), lowest))
        if self.target is not None:
            self.target = checks.number("target", self.target)
        if self.seconds is not None:
            self.seconds = checks.number("seconds", self.seconds)
            if self.seconds <= 0:
                raise ValueError(f"seconds={self.seconds:g} leaves no time. Give a number above 0.")
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback={checks.brief(self.callback)} cannot be called. Pass f itself, not f(result).")
        if is_listed(self.vmax):
            self.vmax = [checks.number(f"vmax[{d}]", limit, 0) for d, limit in enumerate(self.vmax)]
        elif self.vmax is not None:
            self.vmax = checks.number("vmax", self.vmax, 0)
        self.start_speed = checks.number("start_speed", self.start_speed, 0, FAR)
        checks.choice("walls", self.walls, WALLS)
        if is_listed(self.topology):
            self.topology = _neighbours(self.topology, self.particles)
        else:
            checks.choice("topology", self.topology, TOPOLOGIES)
        self.record = checks.flag("record", self.record)
        if self.compiled is not None:
            self.compiled = checks.flag("compiled", self.compiled)

    def speed_limits(self, dims: int) -> Array:
        """Vmax for each coordinate."""
        if is_listed(self.vmax) and (len(self.vmax) != dims or not all(self.vmax)):
            raise ValueError(
                f"vmax={checks.brief(self.vmax)} is not a positive limit for each of {dims} coordinates. "
                "Give that many, or one number for all."
            )
        vmax = math.inf if self.vmax is None else self.vmax
        return np.minimum(np.full(dims, vmax), FAR)

    def guesses(self, dims: int) -> Array:
        """The points of `x0`, one in each row."""
        if self.x0 is None:
            return np.empty((0, dims))
        noun = "numbers" if dims > 1 else "number"
        wanted = f"one point of {dims} {noun}, or a list of such points"
        points = np.atleast_2d(checks.floats("x0", self.x0, wanted))
        if points.shape[1:] != (dims,):
            raise ValueError(f"x0={checks.brief(self.x0)} does not fit dims={dims}. Give {wanted}.")
        if len(points) > self.particles:
            raise ValueError(f"x0 holds {len(points)} points, but particles={self.particles}. Give more particles.")
        return np.ascontiguousarray(points)

    def links(self) -> Integers:
        """Whom each particle informs, under a topology of one's own. Short rows are filled with the particle itself."""
        told: list[list[int]] = [[] for _ in self.topology]
        for i, heard in enumerate(self.topology):
            for j in heard:
                told[j].append(i)
        width = max(map(len, told))
        for j, row in enumerate(told):
            row += [j] * (width - len(row))
        return np.array(told, np.int64)


OPTIONS = tuple(field.name for field in fields(Options))


def is_listed(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _neighbours(topology: Any, particles: int) -> list[list[int]]:
    """Check a topology of one's own, and give it as lists of ints."""
    wanted = "Give each particle a list of the numbers of those that it hears from, as in [[1, 2], [0], [0]]."
    if len(topology) != particles:
        raise ValueError(f"topology has {len(topology)} lists, but particles={particles}. {wanted}")
    lists = []
    for i, row in enumerate(topology):
        heard: list[Any] = list(row) if isinstance(row, Iterable) else [None]
        are_particles = all(checks.is_number(j) and j in range(particles) for j in heard)
        # Repeats are refused, or a table of zeros and ones would pass for lists of the particles 0 and 1.
        if not are_particles or len(set(heard)) < len(heard):
            raise ValueError(
                f"topology[{i}]={checks.brief(row)} is not a list of different particles from 0 to {particles - 1}. "
                + wanted
            )
        lists.append([int(j) for j in heard])
    return lists
