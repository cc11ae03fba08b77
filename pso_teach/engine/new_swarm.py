"""Building a swarm: for a run, or by hand."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pso_teach import algorithms, problems
from pso_teach.engine.plan import Plan
from pso_teach.machinery import BEST, ITERATION, NUMBER_OF_COUNTS, PAUSE, PROGRESS, Machinery, checks
from pso_teach.machinery.points import Array
from pso_teach.machinery.topology import LINKS, OWN, TOPOLOGIES
from pso_teach.machinery.walls import WALLS
from pso_teach.problems import Problem
from pso_teach.search import evaluate_all, spread_news, update_bests
from pso_teach.swarm import Swarm


def new_swarm(plan: Plan, objective: Callable[[Array, Array], float], seed: int) -> Swarm:
    """A swarm before its first scattering: all its arrays are there, and nothing is evaluated."""
    problem, options = plan.problem, plan.options
    n, dims = options.particles, problem.dims
    topology = TOPOLOGIES.index(options.topology) if plan.links is None else OWN
    counts = np.zeros(NUMBER_OF_COUNTS)
    counts[ITERATION] = -1
    counts[PAUSE] = math.inf
    counts[BEST] = math.inf
    schedule = plan.schedule
    if plan.stepwise:  # the run writes to its table of settings
        schedule = schedule._replace(table=schedule.table.copy())
    recorded_particles = n if options.record else 0
    machinery = Machinery(
        rng=np.random.default_rng(seed),
        schedule=schedule,
        counts=counts,
        states={},
        objective=objective,
        placement=problem.placement,
        probe=np.zeros(dims),
        best_x=np.zeros(dims),
        last_bad_x=np.zeros(dims),
        history=np.zeros(plan.length + 1),
        spent=np.zeros(plan.length + 1, np.int64),
        measured=np.full((n, dims), math.nan),
        vmax=plan.vmax,
        walls=WALLS.index(options.walls),
        floor=plan.floor,
        ceiling=plan.ceiling,
        topology=topology,
        links=np.zeros((n, LINKS[topology]), np.int64) if plan.links is None else plan.links,
        guide=np.zeros(n, np.int64),
        leader=np.zeros(1, np.int64),
        recording=options.record,
        terms=np.full((recorded_particles, dims, 5), math.nan),
    )
    return Swarm(
        particles=n,
        dims=dims,
        x=np.zeros((n, dims)),
        v=np.zeros((n, dims)),
        value=np.full(n, math.inf),
        pbest=np.zeros((n, dims)),
        pbest_value=np.full(n, math.inf),
        gbest=np.zeros(dims),
        lower=problem.lower.copy(),
        upper=problem.upper.copy(),
        optimum=plan.optimum,
        role=np.zeros(n, np.int64),
        memory=np.zeros((n, dims)),
        machinery=machinery,
    )


def toy_swarm(
    x: Any, v: Any = 0.0, pbest: Any = None, problem: Problem | None = None, progress: float = 0.5, **options: Any
) -> Swarm:
    """A small swarm in the middle of a run, for trying one step by hand.

    `x`, `v` and `pbest` have a row for each particle. By default the particles are at rest on their own bests, and
    the `problem` is the sphere within ±1000. `progress` is t/T. The `options` are `run`'s, such as `walls` and `vmax`.

    >>> import numpy as np
    >>> from pso_teach import algorithms, toy_swarm
    >>> swarm = toy_swarm([[4], [2]], v=[[1], [-1]])
    >>> algorithms.pso(swarm, np.random.default_rng(0), w=0.5, c1=0, c2=0)
    >>> swarm.x.tolist()
    [[4.5], [1.5]]

    An algorithm only moves the particles. Before a second step, finish the iteration as the search loop does.
    The iteration's number and `progress` stay as they are.

    >>> from pso_teach.search import evaluate_all, spread_news, update_bests
    >>> swarm.gbest.tolist()
    [2.0]
    >>> evaluate_all(swarm)
    >>> update_bests(swarm)
    >>> spread_news(swarm)
    >>> swarm.gbest.tolist()
    [1.5]
    """
    if np.ndim(x) != 2:
        raise ValueError(f"x={x!r} does not have a row for each particle. Give a list of points, as in [[4], [2]].")
    progress = checks.number("progress", progress, 0, 1)
    problem = problem or problems.sphere(len(x[0]), bounds=(-1000, 1000))
    plan = Plan(algorithms.pso, problem, {"particles": len(x), **options})
    swarm = new_swarm(plan, problem.cost, seed=0)
    counts = swarm.machinery.counts

    # The particles visit their bests first, as if in iteration 0.
    counts[ITERATION] = 0
    swarm.x[:] = x if pbest is None else pbest
    evaluate_all(swarm)
    update_bests(swarm)
    spread_news(swarm)

    swarm.x[:] = x
    swarm.v[:] = v
    evaluate_all(swarm)
    counts[ITERATION] = 1
    counts[PROGRESS] = progress
    return swarm
