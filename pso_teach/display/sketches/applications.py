"""What the answers to lesson 11's three problems look like."""

from collections.abc import Callable, Mapping
from itertools import combinations

import numpy as np

from pso_teach.display import style
from pso_teach.display.style import COLOURS, GREY, Picture, canvas, pen
from pso_teach.swarm import Array

BOND = 1.3  # atoms closer than this are joined; a lone pair rests at 1.12


def draw_fit(times: Array, data: Array, model: Callable[..., Array], fits: Mapping[str, Array]) -> Picture:
    """Draw measurements as dots, and fitted curves over them.

    times  the time of each measurement
    data   the measured values
    model  a function `model(t, *parameters)` that computes a curve for an array of times
    fits   a dict from each curve's name to its parameters

    Returns a matplotlib figure.

    >>> import numpy as np
    >>> from pso_teach.display.sketches.applications import draw_fit
    >>> figure = draw_fit([0, 1, 2, 3], [2, 1.1, -0.8, -2], lambda t, a: a * np.cos(t), {"low": [1], "good": [2]})
    >>> figure.alt
    'Noisy measurements of a swing, with these curves: low, good.'
    """
    picture, (ax,) = canvas(f"Noisy measurements of a swing, with these curves: {', '.join(fits)}.", size=(9, 3.4))
    t = np.linspace(min(times), max(times), 600)
    samples = ax.plot(times, data, "o", color="black", markersize=3.5, zorder=3)
    for k, parameters in enumerate(fits.values()):
        samples += ax.plot(t, model(t, *parameters), linewidth=1.8, **pen(k))
    ax.set(xlabel="time t (s)", ylabel="position y (cm)")
    style.legend(picture, samples, ["measured", *fits])
    return picture


def draw_cluster(x: Array) -> Picture:
    """Draw a cluster of atoms from the side and from above, and join the atoms that are close.

    `x` is one flat list, with three coordinates for each atom. Returns a matplotlib figure.

    >>> from pso_teach.display.sketches.applications import draw_cluster
    >>> figure = draw_cluster([0, 0, 0, 1.1, 0, 0, 0, 1.1, 0])
    >>> figure.alt
    '3 atoms joined by 2 bonds, in two views.'
    """
    atoms = _laid_flat(np.reshape(x, (-1, 3)))
    bonds = []
    for i, j in combinations(range(len(atoms)), 2):
        if np.linalg.norm(atoms[i] - atoms[j]) < BOND:
            bonds.append([i, j])

    tilts = {"From the side": 1.25, "From above": 0.2}  # in radians
    picture, axes = canvas(f"{len(atoms)} atoms joined by {len(bonds)} bonds, in two views.", tilts, size=(7.5, 3.5))
    radius = np.linalg.norm(atoms, axis=1).max() + 0.25
    for ax, tilt in zip(axes, tilts.values(), strict=True):
        tilted = _turned(atoms, from_axis=1, to_axis=2, angle=tilt)
        for bond in bonds:  # zorder is depth, so that near things hide far ones
            right, up, near = tilted[bond].T
            ax.plot(right, up, color=GREY, linewidth=3, zorder=near.min() - 0.01)
        for right, up, near in tilted:
            size = 24 + 5 * near / radius
            ax.plot(right, up, "o", color=COLOURS[0], markersize=size, mec="white", mew=1.5, zorder=near)
        ax.set(xlim=(-radius, radius), ylim=(-radius, radius), aspect="equal")
        ax.axis("off")
    return picture


def _laid_flat(atoms: Array) -> Array:
    """The cluster, centred and turned so that it looks much the same however it lay."""
    atoms = atoms - atoms.mean(axis=0)
    _, _, directions = np.linalg.svd(atoms)
    atoms = atoms @ directions.T  # the cluster's flattest direction becomes z
    outermost = np.argmax(np.hypot(atoms[:, 0], atoms[:, 1]))
    x, y, _ = atoms[outermost]
    return _turned(atoms, from_axis=0, to_axis=1, angle=0.17 - np.arctan2(y, x))  # that atom ends near the x axis


def _turned(points: Array, from_axis: int, to_axis: int, angle: float) -> Array:
    """The points, turned by `angle` radians from one axis toward another."""
    a = points[:, from_axis]
    b = points[:, to_axis]
    turned = points.copy()
    turned[:, from_axis] = np.cos(angle) * a - np.sin(angle) * b
    turned[:, to_axis] = np.sin(angle) * a + np.cos(angle) * b
    return turned


def draw_vessels(designs: Mapping[str, Array]) -> Picture:
    """Draw pressure vessels side by side, all at the same scale.

    `designs` is a dict from a name to four numbers: the shell's thickness, the head's thickness, the radius
    and the length. Returns a matplotlib figure.

    >>> from pso_teach.display.sketches.applications import draw_vessels
    >>> figure = draw_vessels({"long": [0.8, 0.4, 40, 200], "wide": [1.2, 0.6, 60, 40]})
    >>> figure.alt
    'Pressure vessels drawn to one scale: long; wide.'
    """
    picture, (ax,) = canvas(f"Pressure vessels drawn to one scale: {'; '.join(designs)}.", size=(9, 3))
    tallest = max(radius for _, _, radius, _ in designs.values())
    left = 0.0
    for name, (shell, head, radius, length) in designs.items():
        width = max(length + 2 * radius, 110)  # room for the labels
        middle = left + width / 2
        x, y = _vessel_outline(radius, length)
        ax.fill(middle + x, y, facecolor=COLOURS[0] + "22", edgecolor=COLOURS[0], linewidth=2.5)
        ax.vlines([middle - length / 2, middle + length / 2], -radius, radius, color=COLOURS[0], linewidth=1)
        ax.text(middle, tallest + 6, name, ha="center", fontsize=12, parse_math=False)
        sizes = f"radius {radius:.1f}, length {length:.0f}\nshell {shell:.2f}, head {head:.2f}"
        ax.text(middle, -tallest - 6, sizes, ha="center", va="top", fontsize=11)
        left += width + 15
    ax.set(xlim=(-5, left), ylim=(-tallest - 30, tallest + 20), aspect="equal")
    ax.axis("off")
    return picture


def _vessel_outline(radius: float, length: float) -> Array:
    """The x and the y values around a cylinder with two round heads, seen from the side and centred on (0, 0)."""
    angle = np.linspace(-np.pi / 2, np.pi / 2, 50)
    right_head = np.array([length / 2 + radius * np.cos(angle), radius * np.sin(angle)])
    left_head = -right_head
    return np.hstack([right_head, left_head])
