"""Maps of w against c1 + c2, and the paths of a lone particle. `c` is c1 + c2."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pso_teach.display import style
from pso_teach.display.arena import draw_arena
from pso_teach.display.scene import Scene
from pso_teach.display.still import pictured_iteration
from pso_teach.display.style import ACCENT, COLOURS, GREY, Picture, canvas
from pso_teach.display.terrain import Terrain
from pso_teach.experiment import stability as theory

BLUE = COLOURS[0]
ORANGE = COLOURS[1]
INK = COLOURS[6]
ALONG = np.linspace(0, 1 - 1e-9, 101)  # the values of w along a border; at 1 itself, the mean's border drops to 0
MOST_DIGITS = 30  # the colours of `digit_maps` end here


def _draw_regions(ax: Axes, tint: float = 0.15, c_most: float = theory.C_MOST) -> dict[str, Any]:
    """Draw the regions where the mean and the variance settle, and return their borders' entries for a legend."""
    outer = theory.mean_limit(ALONG)
    inner = theory.variance_limit(ALONG)
    ax.fill_between(ALONG, inner, outer, color=ORANGE, alpha=tint, linewidth=0)
    ax.fill_between(ALONG, 0, inner, color=BLUE, alpha=tint, linewidth=0)
    ax.set(xlim=(-0.025, theory.W_MOST + 0.025), ylim=(0, c_most + 0.125), xlabel="w", ylabel="c₁ + c₂")
    (mean_border,) = ax.plot([*ALONG, 1], [*outer, 0], "--", color=ORANGE, linewidth=2)
    (variance_border,) = ax.plot(ALONG, inner, color=BLUE, linewidth=2)
    return {"the mean's border": mean_border, "the variance's border": variance_border}


def modes(settings: Mapping[str, tuple[float, float]]) -> Picture:
    """Draw the two eigenvalues of each setting and, below them, the mean path of a lone particle.

    `settings` is a dict from a name to a pair (w, c), where c is c1 + c2. Returns a matplotlib figure.

    >>> from pso_teach.display.sketches.stability import modes
    >>> figure = modes({"swings": (0.8, 1), "explodes": (0.2, 5)})
    >>> figure.alt
    'Eigenvalues against the unit circle, and the mean position by iteration: swings, explodes.'
    """
    count = len(settings)
    alt = f"Eigenvalues against the unit circle, and the mean position by iteration: {', '.join(settings)}."
    titles = [f"{name}\nw = {w:g}, c = {c:g}" for name, (w, c) in settings.items()]
    picture, axes = canvas(alt, titles + [""] * count, columns=count, size=(9, 4.1))
    top_row = axes[:count]
    bottom_row = axes[count:]
    circle = np.exp(2j * np.pi * ALONG)
    for (w, c), above, below in zip(settings.values(), top_row, bottom_row, strict=True):
        roots = theory.eigenvalues(w, c)
        above.fill(circle.real, circle.imag, facecolor=BLUE + "22", edgecolor=GREY)
        above.plot(roots.real, roots.imag, "o", color=INK)
        above.set(xlim=(-1.5, 1.5), ylim=(-1.1, 1.1), aspect=1, xlabel="real part of λ", yticks=[-1, 0, 1])
        below.plot(theory.mean_path(w, c, 25), ".-", color=ORANGE)
        below.set_xlabel("iteration")
    top_row[0].set_ylabel("imaginary part")
    bottom_row[0].set_ylabel("mean position")
    return picture


def rate_map() -> Picture:
    """Draw a map of how fast a lone particle's mean position settles, for each w and c1 + c2.

    It takes no arguments, and returns a matplotlib figure. Words on the map say how the mean moves there.

    >>> from pso_teach.display.sketches.stability import rate_map
    >>> figure = rate_map()
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['creeps', 'swings', 'zigzags', 'explodes']
    """
    alt = "The larger |λ| over the map. It is below 1 for w under 1 and c1 + c2 under 4(1 + w), and 0 at (0, 2)."
    picture, (ax,) = canvas(alt, size=(7.2, 3.8))
    w, c = np.meshgrid(np.linspace(0, theory.W_MOST, 300), np.linspace(0, theory.C_MOST, 300))
    rate = np.abs(theory.eigenvalues(w, c)).max(axis=0)
    shades = ax.contourf(w, c, rate, levels=np.linspace(0, 1, 11), cmap="Oranges_r", vmin=-0.8, vmax=1.1)
    picture.colorbar(shades, label="the larger |λ|: lower is faster")
    ax.plot([0, 1, 1], [4, 8, 0], "--", color=ORANGE, linewidth=2)  # the mean's border
    for sign in (1, -1):  # between these the eigenvalues are complex
        ax.plot(ALONG**2, 2 * (1 + sign * ALONG) ** 2, ":", color=INK)
    words = [  # each one's place, and its angle in degrees
        ("creeps", 0.075, 0.25, 0),
        ("swings", 0.55, 2.8, 0),
        ("zigzags", 0.085, 3.75, 20),
        ("explodes", 0.25, 6.6, 0),
    ]
    for text, x, y, angle in words:
        ax.text(x, y, text, ha="center", fontsize=11, rotation=angle, rotation_mode="anchor")
    ax.set(xlabel="w", ylabel="c₁ + c₂")
    return picture


def paths(settings: list[tuple[float, float]], count: int = 20, iterations: int = 40) -> Picture:
    """Draw the random paths of lone particles, and their exact mean path.

    settings    a list of pairs (w, c), where c is c1 + c2
    count       the number of particles for each pair
    iterations  the length of each path

    Returns a matplotlib figure, with a panel for each pair.

    >>> from pso_teach.display.sketches.stability import paths
    >>> figure = paths([(0.7, 3), (0.9, 4)], count=5)
    >>> [len(panel.lines) for panel in figure.axes]  # five paths and their mean
    [6, 6]
    """
    titles = [f"w = {w:g}, c = {c:g}" for w, c in settings]
    picture, axes = canvas(f"{count} paths of a lone particle, and the mean path, at {settings}.", titles)
    for ax, (w, c) in zip(axes, settings, strict=True):
        lone = ax.plot(theory.lone_paths(w, c, iterations, count), color=BLUE, linewidth=0.8, alpha=0.45)
        mean = ax.plot(theory.mean_path(w, c, iterations), color=ORANGE, linewidth=2.5)
        ax.set(xlabel="iteration", ylabel="position", ylim=(-8, 8))
    style.legend(picture, [lone[0], mean[0]], [f"{count} lone particles", "the mean of all possible paths"])
    return picture


def settled_maps(surveys: Mapping[str, theory.Survey]) -> Picture:
    """Draw the stability map, with a dot at each setting where a real run settled.

    `surveys` is a dict from a name to what `survey` returns. Returns a matplotlib figure, with a map for each.

    >>> from pso_teach.display.sketches.stability import settled_maps
    >>> from pso_teach.experiment.stability import survey
    >>> figure = settled_maps({"lone particles": survey(iterations=50, steps=(4, 4))})
    >>> figure.alt
    'Dots mark where lone particles settled, over the regions of the mean and the variance.'
    """
    alt = f"Dots mark where {' and '.join(surveys)} settled, over the regions of the mean and the variance."
    picture, axes = canvas(alt, surveys, size=(9, 3.9))
    for ax, survey in zip(axes, surveys.values(), strict=True):
        legend = _draw_regions(ax)
        w = survey.w[survey.settled]
        c = survey.c[survey.settled]
        (legend["measured: it settled"],) = ax.plot(w, c, ".", color=INK, markersize=4)
        ax.label_outer()
    style.legend(picture, legend.values(), legend.keys())
    return picture


def digit_maps(surveys: Mapping[str, theory.Survey]) -> Picture:
    """Draw the stability map, coloured by how many digits of accuracy a real run gained at each setting.

    `surveys` is a dict from a name to what `survey` returns. Returns a matplotlib figure, with a map for each.

    >>> from pso_teach import problems
    >>> from pso_teach.display.sketches.stability import digit_maps
    >>> from pso_teach.experiment.stability import survey
    >>> figure = digit_maps({"a bowl": survey(problems.sphere(), iterations=50, steps=(4, 4))})
    >>> figure.alt
    "The digits of accuracy gained at each setting, in a bowl, with the theory's borders."
    """
    alt = f"The digits of accuracy gained at each setting, in {' and '.join(surveys)}, with the theory's borders."
    picture, axes = canvas(alt, surveys, size=(9, 3.9))
    for ax, survey in zip(axes, surveys.values(), strict=True):
        most = survey.digits.max()
        shades = ax.pcolormesh(survey.w, survey.c, survey.digits, cmap="Greens", vmin=0, vmax=min(MOST_DIGITS, most))
        picture.colorbar(shades, label="digits gained", extend="max" if most > MOST_DIGITS else "neither")
        legend = _draw_regions(ax, tint=0)
    style.legend(picture, legend.values(), legend.keys())
    return picture


def settings_map(settings: Mapping[str, tuple[Any, float]]) -> Picture:
    """Draw the stability map, and mark your own settings on it.

    `settings` is a dict from a name to a pair (w, c), where c is c1 + c2. If w is a number, it is drawn as a point.
    A tuple (start, end) is drawn as an arrow, and an array as a row of marks. Returns a matplotlib figure.

    >>> from pso_teach.display.sketches.stability import settings_map
    >>> figure = settings_map({"fixed w": (0.7, 3), "falling w": ((0.9, 0.4), 4)})
    >>> figure.alt
    'The stability map, with these settings on it: fixed w; falling w.'
    """
    picture, (ax,) = canvas(f"The stability map, with these settings on it: {'; '.join(settings)}.", size=(9, 3.9))
    legend = _draw_regions(ax, tint=0.1, c_most=5)
    colours = (INK, COLOURS[2], ACCENT, COLOURS[3], GREY)
    markers = "oPDsoX"
    for k, (name, (w, c)) in enumerate(settings.items()):
        legend[name] = _mark_setting(ax, w, c, colour=colours[k % len(colours)], marker=markers[k % len(markers)])
    picture.legend(legend.values(), legend.keys(), loc="outside right center", frameon=False, labelspacing=1)
    return picture


def _mark_setting(ax: Axes, w: Any, c: float, colour: str, marker: str) -> Any:
    """Mark one setting of `settings_map`, and return its sample for the legend."""
    if isinstance(w, tuple):
        start, end = w[:2]
        arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 2, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 16}
        ax.annotate("", xy=(end, c), xytext=(start, c), arrowprops=arrow)
        (sample,) = ax.plot([start], [c], "-", marker=marker, markersize=8, color=colour, linewidth=2)
        return sample
    look: dict[str, Any]
    if np.ndim(w) == 0:
        look = {"marker": marker, "markersize": 11, "markeredgecolor": "white"}
    else:
        look = {"marker": "|", "markersize": 12}
    (sample,) = ax.plot(w, np.full(np.shape(w), c), linestyle="", color=colour, zorder=4, **look)
    return sample


def live_still(scene: Scene, terrain: Terrain | None) -> Picture:
    """The picture that stands for the live map in a saved notebook: the map, the swarm, and the lone particle."""
    stability_map = scene["extra"]
    panel = scene["panels"][-1]
    shows_distance = scene["chart"] == "distance"
    lone_chart = panel["charts"]["distance" if shows_distance else "lone"]
    titles = [stability_map["title"], lone_chart["label"]]
    if terrain:
        titles.insert(1, "")  # the arena writes its own
    picture, axes = canvas(stability_map["status"], titles, size=(9, 3.7))
    map_ax = axes[0]
    lone_ax = axes[-1]

    legend = _draw_regions(map_ax)
    map_ax.plot(*stability_map["point"], "o", color=ACCENT, markersize=9, markeredgecolor="white")
    if terrain:
        draw_arena(axes[1], scene, panel, terrain, t=pictured_iteration(scene))
    for path, colour in zip(lone_chart["lines"].values(), COLOURS, strict=False):
        lone_ax.plot(path, color=colour)
    lone_ax.set(xlabel="iteration", ylabel="position")
    if shows_distance:
        lone_ax.set(ylabel="distance from the bests", yscale="log")
    for ax in (map_ax, lone_ax):
        ax.set_box_aspect(1)
    style.legend(picture, legend.values(), legend.keys())
    return picture
