"""The judges of 03_random_activation."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.advice import Merit, advice, how_it_fails, merit
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import ROUNDING, Function, Schedule, Wrong, alike, close, draws, expect, number
from pso_teach.engine.settings import Tuning
from pso_teach.swarm import Array

USE_RNG = "Draw from `rng`, so that the same seed gives the same run."


@exercise("3.1")
def _(early: float, late: float) -> str:
    """The value of w before the switch and after it, worked by hand."""
    slips = {0.58: "0.58 would bring w down to 0.1 at the switch. Eq. 3 divides t by the whole length T."}
    otherwise = f"early is not {early:g}. Put the progress 40/200 into Eq. 3."
    expect(early, 0.74, slips, otherwise, tolerance=1e-5)

    slips = {0.3: "0.3 is what Eq. 3 would give at t = 150, but that is after the switch, so Eq. 4 has taken over."}
    otherwise = f"late is not {late:g}. Put R into Eq. 4, which stretches R to the range from w_min to w_max."
    expect(late, 0.7, slips, otherwise, tolerance=1e-5)
    return "At t = 150, this random w is almost as high as w was at t = 40. PSO-LDW would have only 0.3."


@exercise("3.2")
def _(start: float, end: float) -> str:
    """A straight schedule for w, with which most of 25 seeds come from far away and reach 1e-6."""
    target = 1e-6
    valley = problems.activation_rosenbrock()
    settings = {"c1": 1, "c2": 1, "start": (7, 10), "walls": "none", "vmax": 0.5}
    journey = partial(repeat, algorithms.pso, valley, runs=25, seed=0, **settings)
    runs = journey(w=(start, end), record=True)
    wins = runs.reached(target).sum()
    if wins > 12:
        return f"{wins} of 25 runs reach 1e-6, and they need no random w."

    def merit_of(start: float, end: float) -> Merit:
        return merit(journey(w=(start, end)), target)

    next_try = advice(given={"start": start, "end": end}, good={"start": 0.9, "end": 0.5}, merit_of=merit_of)
    raise Wrong(f"{how_it_fails(runs, target)} {next_try}")


def _spread_of(values: Any) -> str:
    """The range of the values, and of their middle half, in a sentence."""
    low, first, third, high = np.quantile(values, [0, 0.25, 0.75, 1])
    return f"It ran from {low:.2f} to {high:.2f}, and half of its values lay from {first:.2f} to {third:.2f}."


def _check_inertia_at(inertia: Function, s: float, w_max: float, w_min: float) -> None:
    """At the progress s, require Eq. 3's line in the first half of the run, and Eq. 4's draws in the second."""

    def draw_many() -> Array:
        return draws(lambda rng: number(inertia(s, w_max, w_min, rng)))

    got = draw_many()
    first = got[0, 0]
    is_random = np.ptp(got) != 0
    where = f"At s={s}, with w_max={w_max} and w_min={w_min},"
    if s <= 0.5:
        on_the_line = w_max + (w_min - w_max) * s
        if is_random:
            raise Wrong(f"{where} w is random. Eq. 3 holds up to and including s = 0.5.")
        if not close(first, on_the_line, ROUNDING):
            raise Wrong(f"{where} w is {first:.4g}, but Eq. 3 gives {on_the_line:.4g}.")
        return

    if not is_random:
        raise Wrong(f"{where} w is always {first:.3g}. Eq. 4 draws a new R from rng in every call.")
    if not np.array_equal(got, draw_many()):
        raise Wrong(f"{where} the same seed gives other values of w. {USE_RNG}")
    evenly_spread = np.random.default_rng(1).uniform(w_min, w_max, got.shape)
    if not alike(got, evenly_spread):
        raise Wrong(f"{where} w is not evenly spread from w_min to w_max. {_spread_of(got)}")


@exercise("3.3")
def _(inertia: Function) -> str:
    """Eqs. 3 and 4 as one function, which gives w."""
    for w_max, w_min in (0.9, 0.1), (1.0, 0.6):
        for s in 0.1, 0.4, 0.5, 0.51, 1.0:
            _check_inertia_at(inertia, s, w_max, w_min)
    return "These few lines are the only difference between MPSO-RA and plain PSO."


def _flight(ws: list[float], rng: np.random.Generator) -> list[float]:
    """The right answer to exercise 4."""
    x = 0.0
    v = 0.0
    path = []
    for w in ws:
        v = w * v + rng.random() * (1 - x) + rng.random() * (3 - x)
        x += v
        path.append(x)
    return path


def _why_it_rests(x: float) -> str:
    """The mistake that lets the particle come to rest at x."""
    if close(x, 1) or close(x, 3):
        return "only one of the two pulls acts"
    if close(x, 2):
        return "the same number scales both pulls"
    if 1 < x < 3:
        return "r1 and r2 are drawn once for the run"
    return "it is not pulled toward 1 and 3"


@exercise("3.4")
def _(flight: Function) -> str:
    """The path of one particle whose bests stay at 1 and 3. It must never come to rest."""
    path = np.array(flight([0.5] * 200, np.random.default_rng(0)), dtype=float)
    if path.shape != (200,):
        raise Wrong("Given 200 values of w, flight should return a list of 200 positions.")
    if np.ptp(path[-20:]) < 1e-6:
        why = _why_it_rests(path[-1])
        raise Wrong(f"With w = 0.5 the particle comes to rest at {path[-1]:.3g}, as it does when {why}.")
    again = flight([0.5] * 200, np.random.default_rng(0))
    if not np.array_equal(path, again, equal_nan=True):
        raise Wrong(f"It keeps moving, but the same seed gives another path each time. {USE_RNG}")
    ws = [0.9, 0.7, 0.5, 0.3, 0.1, 0.1]
    got = draws(lambda rng: flight(ws, rng), count=4000)
    expected = draws(lambda rng: _flight(ws, rng), count=4000, seed=1)
    if not alike(got, expected):
        raise Wrong(
            f"It keeps moving, but with ws={ws} its paths are not those of Eq. 1. "
            "Eq. 1 has w times v, and two pulls. Draw r1 and r2 inside the loop, to keep both numbers fresh."
        )
    return "New random numbers keep moving the point where the two pulls cancel, so the particle keeps searching."


def _schedule_advice(schedule: Any, present: Merit, merit_of: Function) -> str:
    """Try a w that is a little higher or lower in each part of the run, and name the change that does best."""
    tuning = Tuning(algorithms.pso, {"w": schedule})

    def merit_with(early: float, late: float) -> Merit:
        def changed_w(s: float) -> float:
            change = early if s <= 0.5 else late
            return tuning.at("w", s) + change

        return merit_of(changed_w)

    merits = {}
    for way, step in ("higher", 0.1), ("lower", -0.1):
        merits[f"{way} in the first half"] = merit_with(early=step, late=0.0)
        merits[f"{way} in the second half"] = merit_with(early=0.0, late=step)
        merits[f"{way} throughout"] = merit_with(early=step, late=step)
    best = max(merits, key=lambda change: merits[change])
    if merits[best] > present:
        return f"A w that is 0.1 {best} does better."
    return "Try a few constants from 0 to 1 first."


@exercise("3.5")
def _(schedule: Schedule) -> str:
    """Any schedule for w, with which five particles reach 1e-12 on a bowl in 90 of 100 runs."""
    target = 1e-12
    settings = {"c1": 1, "c2": 1, "particles": 5, "walls": "none"}
    search = partial(repeat, algorithms.pso, problems.activation_sphere(), runs=100, seed=0, **settings)
    runs = search(w=schedule, record=True)
    wins = runs.reached(target).sum()
    if wins >= 90:
        caution = "You tuned it on these seeds and this bowl, so try others before you trust it."
        return f"{wins} of 100 runs succeed. {caution}"

    def merit_of(w: Function) -> Merit:
        return merit(search(w=w), target)

    next_try = _schedule_advice(schedule, present=merit(runs, target), merit_of=merit_of)
    raise Wrong(f"{how_it_fails(runs, target)} {next_try}")
