"""For the hidden settings: who informs whom, where a random pull can land, and a swarm whose axes can be turned."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator

from pso_teach import algorithms, problems, run
from pso_teach.experiment.contest import Contest
from pso_teach.machinery.topology import TOPOLOGIES
from pso_teach.swarm import Array, Swarm, fly

if TYPE_CHECKING:  # the site has no matplotlib, and flies `turned_pso`
    from pso_teach.display.style import Picture


def medians(contest: Contest, label: str | None = None) -> Any:
    """Make a table of median errors, with a row for each entry of the `contest` and a column for each problem.

    `label` is the heading of the rows.

    >>> from pso_teach import algorithms, compare, problems
    >>> from pso_teach.display.sketches.hidden import medians
    >>> contest = compare({"PSO": algorithms.pso}, problems.sphere(), runs=3, seed=0)
    >>> bool(medians(contest).loc["PSO", "Sphere"] < 0.001)
    True
    """
    from pso_teach.experiment.table import Table

    table = {}
    for problem in contest.problems:
        table[problem] = {name: np.median(runs.error) for name, runs in contest.on(problem).items()}
    return Table(table).rename_axis(index=label, columns="median error")


def turned_pso(swarm: Swarm, rng: Generator, angle: float = 0) -> None:
    """Plain PSO in 2-D, with a random number for each of two axes that are turned by `angle` degrees.

    `run` supplies `swarm` and `rng`, and calls this once in every iteration.

    >>> from pso_teach import problems, run
    >>> from pso_teach.display.sketches.hidden import turned_pso
    >>> run(turned_pso, problems.sphere(), angle=30, seed=0).fun < 0.001
    True
    """
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    x, v = swarm.x, swarm.v
    for i in range(swarm.particles):
        v[i, 0], v[i, 1] = 0.7298 * v[i, 0], 0.7298 * v[i, 1]
        for best in (swarm.pbest[i], swarm.gbest):
            for a, b in ((cos, sin), (-sin, cos)):  # the two turned axes
                gap = a * (best[0] - x[i, 0]) + b * (best[1] - x[i, 1])
                pull = 1.49618 * rng.random() * gap
                v[i, 0], v[i, 1] = v[i, 0] + a * pull, v[i, 1] + b * pull
        fly(swarm, i)


def topologies() -> "Picture":
    """Draw which particles share their bests in each topology, for a swarm of 16.

    It takes no arguments, and returns a matplotlib figure. The links come from a real run.

    >>> from pso_teach.display.sketches.hidden import topologies
    >>> figure = topologies()
    >>> [panel.get_title() for panel in figure.axes]
    ['global', 'ring', 'von_neumann', 'random']
    """
    from pso_teach.display.style import COLOURS, GOLD, GREY, canvas, legend

    alt = "Four networks of 16 particles. One particle informs all the others, two on a ring, four on a grid, or three."
    picture, axes = canvas(alt, TOPOLOGIES, columns=4, size=(9, 3))
    particles = 16
    finder = 5  # the particle that has found a good place
    for ax, topology in zip(axes, TOPOLOGIES, strict=True):
        links = _links(topology, particles)
        is_grid = topology == "von_neumann"
        places = _places_on_grid(side=4) if is_grid else _places_on_circle(particles)
        for i, hearers in enumerate(links):
            for j in hearers:
                wraps_round = is_grid and np.linalg.norm(places[i] - places[j]) >= 1
                if not wraps_round:  # such links would hide the grid
                    ax.plot(*places[[i, j]].T, color=GREY, linewidth=0.5, alpha=0.5)
        for j in links[finder]:
            ax.plot(*places[[finder, j]].T, color=COLOURS[1], linewidth=1.8)
        ax.plot(*places.T, "o", color=COLOURS[0])
        (squares,) = ax.plot(*places[links[finder]].T, "s", color=COLOURS[1], markersize=7)
        (star,) = ax.plot(*places[finder], "*", color=GOLD, markeredgecolor="black", markersize=17)
        ax.set(xlim=(-1.15, 1.15), ylim=(-1.15, 1.15), aspect="equal")
        ax.axis("off")
    legend(picture, [star, squares], ["has found a good place", "hears of it"])
    return picture


def _links(topology: str, particles: int) -> Any:
    """A row for each particle, with the numbers of the particles that it informs."""
    if topology == "global":  # a run records no links for it
        return np.tile(np.arange(particles), (particles, 1))
    sphere = problems.sphere()
    result = run(algorithms.pso, sphere, particles=particles, iterations=1, topology=topology, seed=0, record=True)
    assert result.frames is not None
    return result.frames.links[0]


def _places_on_circle(count: int) -> Array:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _places_on_grid(side: int) -> Array:
    """The points of a square grid, 0.6 apart, from the corner (-0.9, -0.9) on."""
    columns, rows = np.divmod(np.arange(side * side), side)
    return np.column_stack([columns, rows]) * 0.6 - 0.9


def pulls() -> "Picture":
    """Draw where the random pull r(g − x) can take a particle, when x and g are in a narrow valley.

    It takes no arguments, and returns a matplotlib figure. A panel's title says how r is drawn.

    >>> from pso_teach.display.sketches.hidden import pulls
    >>> figure = pulls()
    >>> [panel.get_title() for panel in figure.axes]
    ['per coordinate', 'per coordinate, valley turned', 'per particle']
    """
    from matplotlib.patches import Ellipse

    from pso_teach.display.style import COLOURS, GOLD, TERRAIN, canvas, legend

    alt = (
        "With a random number per coordinate, a pull stays in a valley that follows an axis, and spills out of a "
        "diagonal one. With one number per particle it stays on the line from x to g."
    )
    r = np.random.default_rng(0).random((150, 2))
    cases = {  # the valley's angle in degrees, and a row of random numbers for each pull
        "per coordinate": (3, r),
        "per coordinate, valley turned": (45, r),
        "per particle": (45, r[:40, :1]),
    }
    picture, axes = canvas(alt, cases)
    for ax, (angle, draws) in zip(axes, cases.values(), strict=True):
        radians = np.radians(angle)
        g = np.array([np.cos(radians), np.sin(radians)])
        x = -g
        valley = ax.add_patch(Ellipse((0, 0), 3, 0.45, angle=angle, color=TERRAIN(0.3)))
        pulled = x + draws * (g - x)
        (ends,) = ax.plot(*pulled.T, ".", color=COLOURS[1], markersize=4)
        (particle,) = ax.plot(*x, "o", color=COLOURS[0], markersize=9)
        (best,) = ax.plot(*g, "*", color=GOLD, markeredgecolor="black", markersize=15)
        ax.set(xlim=(-1.55, 1.55), ylim=(-1.2, 1.2), aspect="equal", xticks=[], yticks=[], xlabel="x₁", ylabel="x₂")
    legend(picture, [particle, best, ends, valley], ["particle", "global best", "end of a pull", "valley"])
    return picture
