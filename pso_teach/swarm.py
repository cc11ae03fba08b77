"""The swarm, and the moves that every algorithm is made of.

PSO looks for the lowest value of a function, the objective, inside a box: a range for each coordinate. Each particle
is a guess that moves. The edges of the box are its walls. Eq. 1 gives a particle its velocity, and Eq. 2 moves it.

Read `Swarm`, `steer` and `fly`, then the loop in search.py, then algorithms/plain.py. That is all of PSO.
The rest of this file is for writing a variant.
"""

import math
from typing import NamedTuple, TypeVar

from numpy.random import Generator

from pso_teach.machinery import ITERATION, PROGRESS, Machinery, bookkeeping, topology, walls
from pso_teach.machinery.points import Array, Integers, copy_point, distance, pick  # noqa: F401 (yours to import)
from pso_teach.machinery.state import kept, new_state  # noqa: F401

State = TypeVar("State")


class Swarm(NamedTuple):
    """Everything that an algorithm reads and changes. Row i of an array belongs to particle i.

    `run` makes the swarm and hands it to the algorithm. To try something by hand, use `toy_swarm`:

    >>> from pso_teach import toy_swarm
    >>> swarm = toy_swarm([[3, 4], [1, 0]])
    >>> swarm.value.tolist(), swarm.gbest.tolist()
    ([25.0, 1.0], [1.0, 0.0])
    """

    particles: int  # how many there are
    dims: int  # how many coordinates each has
    x: Array  # positions
    v: Array  # velocities
    value: Array  # the objective at each position; lower is always better
    pbest: Array  # personal bests: the best position that each particle has visited
    pbest_value: Array
    gbest: Array  # the global best, which is the best of those: one point
    lower: Array  # the corners of the box
    upper: Array
    optimum: float  # the lowest value there is, or NaN if nobody knows it
    role: Integers  # yours to set: the player colours each particle by it
    memory: Array  # yours to use: zeros shaped like x, kept between iterations
    machinery: Machinery  # the package's own: walls, topology and counts


def steer(
    swarm: Swarm, rng: Generator,
    i: int, gbest: Array, w: float, c1: float, c2: float,
) -> None:
    """Particle i's new velocity: inertia, plus a random pull toward each best.

    `w` is the share of its velocity that the particle keeps. `c1` scales the cognitive pull, toward its personal
    best. `c2` scales the social pull, toward `gbest`, which may be any point. `rng` gives the random numbers.
    The particle does not move yet.

    >>> import numpy as np
    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import steer
    >>> swarm = toy_swarm([[3, 4]], v=[[2, 0]])
    >>> steer(swarm, np.random.default_rng(0), 0, swarm.gbest, w=0.5, c1=1, c2=1)
    >>> swarm.v.tolist()  # it stands on both bests, so only inertia is left
    [[1.0, 0.0]]
    """
    x, v, pbest = swarm.x, swarm.v, swarm.pbest
    for d in range(swarm.dims):
        inertia = w * v[i, d]
        cognitive = c1 * rng.random() * (pbest[i, d] - x[i, d])
        social = c2 * rng.random() * (gbest[d] - x[i, d])
        v[i, d] = inertia + cognitive + social  # Eq. 1
        if swarm.machinery.recording:  # for the arrows in the picture
            swarm.machinery.terms[i, d] = inertia, cognitive, social, gbest[d], w


def fly(swarm: Swarm, i: int) -> None:
    """Move particle i by its velocity, within Vmax and the walls.

    Vmax is the speed limit in each coordinate. `run(..., vmax=2)` sets it, or `vmax=[2, 50]` one for each.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import fly
    >>> swarm = toy_swarm([[0, 0]], v=[[1, 5]], vmax=2)
    >>> fly(swarm, 0)
    >>> swarm.x.tolist()
    [[1.0, 2.0]]
    """
    x, v, vmax = swarm.x, swarm.v, swarm.machinery.vmax
    for d in range(swarm.dims):
        if abs(v[i, d]) > vmax[d]:
            v[i, d] = math.copysign(vmax[d], v[i, d])
        x[i, d] += v[i, d]  # Eq. 2
    confine(swarm, i)


def best_known(swarm: Swarm, i: int) -> Array:
    """The best position that particle i has heard of.

    In plain PSO that is gbest. A run may instead have a topology, which says who hears from whom: in a "ring",
    particle i hears only from particles i − 1 and i + 1.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import best_known
    >>> swarm = toy_swarm([[1], [7], [8], [9]], topology="ring")
    >>> best_known(swarm, 1).tolist(), best_known(swarm, 2).tolist()
    ([1.0], [7.0])
    """
    return swarm.pbest[swarm.machinery.guide[i]] if swarm.machinery.topology else swarm.gbest


def neighbours(swarm: Swarm, i: int) -> Integers:
    """The numbers of the particles that particle i hears from, without itself. In plain PSO that is all the others.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import neighbours
    >>> neighbours(toy_swarm([[1], [7], [8], [9]], topology="ring"), 0).tolist()
    [1, 3]
    """
    return topology.informants(swarm.machinery, i)


def leader(swarm: Swarm) -> int:
    """The number of the particle whose pbest is gbest.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import leader
    >>> leader(toy_swarm([[5], [1], [3]]))
    1
    """
    return int(swarm.machinery.leader[0])


def evaluate(swarm: Swarm, point: Array) -> float:
    """The objective at a point.

    Every call counts toward the budget: the number of evaluations that the run may make. Past the budget or a wall,
    the answer is inf.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import evaluate
    >>> swarm = toy_swarm([[6, 8]])
    >>> evaluate(swarm, swarm.x[0] / 2)
    25.0
    """
    return bookkeeping.counted_value(swarm.machinery, point)


def update_best(swarm: Swarm, i: int) -> None:
    """Evaluate particle i now and update the bests, so that the next particle hears of it in this same iteration.

    Unless the particle moves again, the loop does not evaluate it a second time.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import update_best
    >>> swarm = toy_swarm([[5], [3]])
    >>> swarm.x[0] = 1
    >>> update_best(swarm, 0)
    >>> swarm.gbest.tolist()
    [1.0]
    """
    confine(swarm, i)
    swarm.value[i] = evaluate(swarm, swarm.x[i])
    copy_point(swarm.x[i], swarm.machinery.measured[i])
    if swarm.value[i] < swarm.pbest_value[i]:
        if swarm.value[i] < swarm.pbest_value[leader(swarm)]:
            swarm.machinery.leader[0] = i
            copy_point(swarm.x[i], swarm.gbest)
        swarm.pbest_value[i] = swarm.value[i]
        copy_point(swarm.x[i], swarm.pbest[i])
        topology.tell(swarm.machinery, swarm.pbest_value, i)


def confine(swarm: Swarm, i: int) -> None:
    """Bring particle i back if it has gone through a wall, by the rule that the run's `walls` names.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import confine
    >>> swarm = toy_swarm([[0]], walls="reflect")  # the walls stand at ±1000
    >>> swarm.x[0] = 1003
    >>> confine(swarm, 0)
    >>> swarm.x.tolist()
    [[997.0]]
    """
    walls.bring_back(swarm.machinery, swarm.x, swarm.v, i)


def within_walls(swarm: Swarm, d: int, x: float) -> float:
    """The nearest value to x that coordinate d may take.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import within_walls
    >>> float(within_walls(toy_swarm([[0]]), 0, 1003))  # the walls stand at ±1000
    1000.0
    """
    return min(max(x, swarm.machinery.floor[d]), swarm.machinery.ceiling[d])


def iteration(swarm: Swarm) -> int:
    """The number t of this iteration. The scattering at the start is 0, and the first move is 1.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import iteration
    >>> iteration(toy_swarm([[0]]))
    1
    """
    return int(swarm.machinery.counts[ITERATION])


def progress(swarm: Swarm) -> float:
    """How far the run has come: t/T, which reaches 1 in the last of the T iterations.

    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import progress
    >>> float(progress(toy_swarm([[0]], progress=0.25)))
    0.25
    """
    return swarm.machinery.counts[PROGRESS]


def own_state(swarm: Swarm, kind: type[State]) -> State:
    """The arrays that an algorithm keeps from one iteration to the next. No other algorithm touches them.

    `kind` is a NamedTuple class that names the arrays, each with a `kept(...)` as its default.

    >>> from typing import NamedTuple
    >>> from pso_teach import toy_swarm
    >>> from pso_teach.swarm import Array, kept, own_state
    >>> class Counts(NamedTuple):
    ...     failures: Array = kept("particles")
    >>> swarm = toy_swarm([[1], [2]])
    >>> own_state(swarm, Counts).failures[1] += 1
    >>> own_state(swarm, Counts).failures.tolist()
    [0.0, 1.0]
    """
    if kind not in swarm.machinery.states:
        swarm.machinery.states[kind] = new_state(kind, swarm.particles, swarm.dims)
    return swarm.machinery.states[kind]
