"""The judges of 09_hidden_settings."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pso_teach import algorithms, compare, problems
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import Function, Wrong, close, number
from pso_teach.machinery import checks

HIDDEN = ("walls", "vmax", "start", "start_speed", "particles", "topology")


@exercise("9.1")
def _(share: float) -> str:
    """The share of a 30-D box that is clear of every wall by a tenth of its width."""
    inside = 0.8**30
    if close(share, inside, tolerance=0.05) or share == round(inside, 3):
        return "About one point in 800. In thirty dimensions, nearly every point is near a wall."
    slips = {
        0.8: "That is right in one dimension. A point must be clear of the walls in all 30 coordinates at once.",
        0.9**30: "Each coordinate has two walls, and each takes a tenth of its range.",
        1 - inside: "That is the share near a wall. The question asks for the rest.",
        100 * inside: "That is a percentage. Give a share from 0 to 1.",
    }
    for value, why in slips.items():
        rounded = float(f"{value:.3g}")
        # The tolerance is tight, since a guess nearby is no such slip.
        if close(share, rounded, tolerance=5e-4) or close(share, value, tolerance=5e-4):
            raise Wrong(why)
    side = "high" if share > inside else "low"
    raise Wrong(f"{share:g} is too {side}. Find the chance for one coordinate, then for two.")


@exercise("9.2")
def _(angle: float) -> str:
    """The angle that turns one of the swarm's axes along a valley."""
    valley = problems.ellipsoid().rotated(seed=2)

    def height_toward(degrees: float) -> float:
        radians = math.radians(degrees)
        return valley([math.cos(radians), math.sin(radians)])

    along_valley = min(np.arange(0, 180, 0.1), key=height_toward)
    miss = abs((angle - along_valley + 45) % 90 - 45)  # either axis will do, so 90° more is the same
    if miss < 1:
        return "One of the swarm's axes now runs along the valley. In 30-D there would be 435 angles to find."
    if miss < 5:
        raise Wrong(f"{angle:g}° is close, within 5°. Move a degree at a time, and see where the median ends lowest.")
    raise Wrong(f"At {angle:g}° both of the swarm's axes cross the valley. Look at the angle of the dark band.")


@exercise("9.3")
def _(reflect: Function) -> str:
    """A wall that reflects: the new position and velocity of one coordinate."""
    # (x, v, low, high): (the new x, the new v)
    cases = {
        (5.5, 2.0, -5.0, 5.0): (4.5, -2.0),
        (0.25, -3.0, 1.0, 8.0): (1.75, 3.0),
        (2.0, 3.0, 1.0, 8.0): (2.0, 3.0),
        (-2.0, -1.0, -5.0, 5.0): (-2.0, -1.0),
        (10.0, 4.0, 1.0, 8.0): (6.0, -4.0),
        (-6.5, -2.0, -5.0, 5.0): (-3.5, 2.0),
    }
    for inputs, expected in cases.items():
        x, v, low, high = inputs
        right_x, _ = expected
        got = reflect(*inputs)
        if np.shape(got) != (2,):
            raise Wrong(f"reflect{inputs} gave {checks.brief(got)}. Return two numbers: the position and the velocity.")
        new_x = number(got[0], "The position")
        new_v = number(got[1], "The velocity")
        if close((new_x, new_v), expected, tolerance=1e-5):
            continue
        if low < x < high:
            why = "Inside the box nothing should change"
        elif not low <= new_x <= high:
            why = "The particle is still outside"
        elif new_x in (low, high):
            why = "The particle is left on the wall, but should come back as far as it went through"
        elif not close(new_x, right_x, tolerance=1e-5):
            why = "That is not the mirror image"
        elif new_v * v < 0:
            why = "The position and the direction are right, but the speed must stay the same"
        else:
            why = "The position is right, but the velocity must change its sign"
        raise Wrong(f"{why}: reflect{inputs} gave ({new_x:g}, {new_v:g}), not {expected}.")
    return "This rule keeps the particle moving, so no coordinate stays on the wall."


class _Guide(NamedTuple):
    """One call of `guide(i, values)`, and what it gave."""

    i: int
    values: list[float]
    got: float

    def ring(self, steps: tuple[int, ...] = (-1, 0, 1)) -> list[int]:
        """The particles that i hears, the best first."""
        heard = [(self.i + step) % len(self.values) for step in steps]
        return sorted(heard, key=lambda j: self.values[j])

    def best(self) -> int:
        """The right answer."""
        return self.ring()[0]

    def is_right(self) -> bool:
        """A number that counts from the end, as Python's indexes may, is right too."""
        return self.got in (self.best(), self.best() - len(self.values))


def _why_wrong_guide(calls: list[_Guide], wrong: list[_Guide]) -> str:
    """What is wrong with the first of the wrong calls."""
    # One of these three causes is named only if it explains every answer.
    if all(call.got == call.values[call.best()] for call in calls):
        return "That is the best value, but the task asks for the particle's number"
    if all(call.got == call.ring()[-1] for call in calls):
        return "That particle has the highest value of the three, and the best is the lowest"
    if all(call.got == call.ring(steps=(-1, 1))[0] for call in calls):
        return "A particle also knows its own best"

    first = wrong[0]
    particles = len(first.values)
    if first.got not in range(-particles, particles):
        return f"The particles are numbered from 0 to {particles - 1}"
    if first.got % particles not in first.ring():
        return "That particle is not a neighbour"
    wrong_only_across_the_ends = all(abs(call.best() - call.i) > 1 for call in wrong)
    if wrong_only_across_the_ends:
        return "The first particle and the last are neighbours too"
    if first.best() == first.i:
        return "The particle's own best has a lower value"
    return "Another neighbour has a lower value"


@exercise("9.4")
def _(guide: Function) -> str:
    """The number of the best particle that particle i hears on a ring."""
    swarms = [[5.0, 4.0, 2.0, 3.0, 6.0, 1.0], [1.0, 6.0, 3.0, 2.0, 4.0, 5.0], [3.5, 7.5, 6.5, 1.5, 5.5, 4.5, 0.5, 2.5]]
    calls = []
    for values in swarms:
        for i in range(len(values)):
            got = number(guide(i, np.array(values)))
            calls.append(_Guide(i, values, got))

    wrong = [call for call in calls if not call.is_right()]
    if wrong:
        first = wrong[0]
        why = _why_wrong_guide(calls, wrong)
        raise Wrong(f"{why}: guide({first.i}, {first.values}) gave {first.got:g}, not {first.best()}.")
    return "The ring is now closed. Before, news from the first particle had to pass all the others to reach the last."


def _require_win(options: Any, winner: str, loser: str) -> None:
    """Require one of the two values of w to beat the other on a 10-D bowl, with these options."""
    if not isinstance(options, dict) or not set(options) <= set(HIDDEN):
        raise Wrong(f"{checks.brief(options)} should be a dict with no keys but {', '.join(HIDDEN)}.")
    bowl = problems.sphere(10, bounds=(-5, 5)).shifted(1.7)
    entries = {f"w = {w}": partial(algorithms.pso, w=w) for w in (0.5, 0.8)}
    contest = compare(entries, bowl, evaluations=3000, runs=25, seed=0, **options)
    row = contest.versus(loser).iloc[0]
    said = f"With {options}, {winner} does not win by the rank test"
    if row["outcome"] == "tie":
        raise Wrong(f"{said}. It is a tie: p is {row['p']:.2g}, and a win needs less than 0.05.")
    if row["outcome"] == "loss":
        raise Wrong(f"{said}. It loses, so these options suit the study in which {loser} wins.")


@exercise("9.5")
def _(low_w_wins: Any, high_w_wins: Any) -> str:
    """Hidden settings with which a low w wins, and others with which a high w does."""
    _require_win(low_w_wins, winner="w = 0.5", loser="w = 0.8")
    _require_win(high_w_wins, winner="w = 0.8", loser="w = 0.5")
    return "Two honest studies now disagree. They differ only in settings that papers often do not report."
