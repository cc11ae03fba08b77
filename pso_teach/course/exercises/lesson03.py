"""Checks for 03_random_activation."""

from functools import partial
from typing import Any

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.advice import advice, how_it_fails, merit
from pso_teach.course.exercises.tools import ROUNDING, Function, Wrong, alike, close, draws, expect, number
from pso_teach.engine.settings import Tuning

USE_RNG = "Draw from `rng`, so that a seed replays the run."


def exercise_1(early: float, late: float) -> str:
    slips = {0.58: "0.58 would bring w down to 0.1 at the switch. Eq. 3 divides t by the whole length T."}
    expect(early, 0.74, slips, f"early is not {early:g}. Put the progress 40/200 into Eq. 3.", tolerance=1e-5)
    slips = {0.3: "0.3 is what Eq. 3 would give at t = 150, but by then Eq. 4 has taken over."}
    expect(
        late, 0.7, slips, f"late is not {late:g}. Eq. 4 stretches R so that it spans w_min to w_max.", tolerance=1e-5
    )
    return "Three quarters of the way through, w is almost back where it was at t = 40. PSO-LDW would have 0.3."


def exercise_2(start: float, end: float) -> str:
    valley, far = problems.activation_rosenbrock(), {"c1": 1, "c2": 1, "start": (7, 10), "walls": "none", "vmax": 0.5}
    journey = partial(repeat, algorithms.pso, valley, runs=25, seed=0, **far)
    runs = journey(w=(start, end), record=True)
    if (wins := runs.reached(1e-6).sum()) > 12:
        return f"{wins} of 25 seeds get there, with no random w at all."
    given, good = {"start": start, "end": end}, {"start": 0.9, "end": 0.5}
    step = advice(given, good, lambda start, end: merit(journey(w=(start, end)), 1e-6))
    raise Wrong(f"{how_it_fails(runs, 1e-6)} {step}")


def _spread_of(values: Any) -> str:
    low, first, third, high = np.quantile(values, [0, 0.25, 0.75, 1])
    return f"It ran from {low:.2f} to {high:.2f}, and half of its values lay from {first:.2f} to {third:.2f}."


def exercise_3(inertia: Function) -> str:
    def tries(s: float, w_max: float, w_min: float) -> Any:
        return draws(lambda rng: number(inertia(s, w_max, w_min, rng)))

    for w_max, w_min in (0.9, 0.1), (1.0, 0.6):
        for s in 0.1, 0.4, 0.5, 0.51, 1.0:
            got, line = tries(s, w_max, w_min), w_max + (w_min - w_max) * s
            where = f"At s={s}, with w_max={w_max} and w_min={w_min},"
            if s <= 0.5:
                if np.ptp(got):
                    raise Wrong(f"{where} w is random. Eq. 3 holds up to and including s = 0.5.")
                if not close(got[0, 0], line, ROUNDING):
                    raise Wrong(f"{where} w is {got[0, 0]:.4g}, but Eq. 3 gives {line:.4g}.")
            elif not np.ptp(got):
                raise Wrong(f"{where} w is always {got[0, 0]:.3g}. Eq. 4 draws a new R from rng in every call.")
            elif not np.array_equal(got, tries(s, w_max, w_min)):
                raise Wrong(f"{where} the same seed gives other values of w. {USE_RNG}")
            elif not alike(got, np.random.default_rng(1).uniform(w_min, w_max, got.shape)):
                raise Wrong(f"{where} w is not evenly spread from w_min to w_max. {_spread_of(got)}")
    return "Those few lines are all that separates MPSO-RA from plain PSO."


def _flight(ws: list[float], rng: np.random.Generator) -> list[float]:
    x, v, path = 0.0, 0.0, []
    for w in ws:
        v = w * v + rng.random() * (1 - x) + rng.random() * (3 - x)
        x += v
        path.append(x)
    return path


def exercise_4(flight: Function) -> str:
    path = np.array(flight([0.5] * 200, np.random.default_rng(0)), dtype=float)
    if path.shape != (200,):
        raise Wrong("Given 200 values of w, flight should return a list of 200 positions.")
    if np.ptp(path[-20:]) < 1e-6:
        if close(path[-1], 1) or close(path[-1], 3):
            why = "only one of the two pulls acts"
        elif close(path[-1], 2):
            why = "the same number scales both pulls"
        else:
            why = "r1 and r2 are drawn once for the run" if 1 < path[-1] < 3 else "it is not pulled toward 1 and 3"
        raise Wrong(f"With w = 0.5 the particle comes to rest at {path[-1]:.3g}, as it does when {why}.")
    if not np.array_equal(path, flight([0.5] * 200, np.random.default_rng(0)), equal_nan=True):
        raise Wrong(f"It keeps moving, but the same seed gives another path each time. {USE_RNG}")
    ws = [0.9, 0.7, 0.5, 0.3, 0.1, 0.1]
    if not alike(draws(lambda rng: flight(ws, rng), 4000), draws(lambda rng: _flight(ws, rng), 4000, seed=1)):
        raise Wrong(
            f"It keeps moving, but with ws={ws} its paths are not those of Eq. 1. "
            "That has w times v, and two pulls with both numbers fresh in every iteration."
        )
    return "Fresh numbers keep shifting the point where the pulls balance, so the particle keeps searching."


def exercise_5(schedule: Any) -> str:
    settings = {"c1": 1, "c2": 1, "particles": 5, "walls": "none"}
    search = partial(repeat, algorithms.pso, problems.activation_sphere(), runs=100, seed=0, **settings)
    runs = search(w=schedule, record=True)
    if (wins := runs.reached(1e-12).sum()) >= 90:
        caution = "You tuned it on these seeds and this bowl, so try others before you trust it."
        return f"{wins} of 100 runs succeed. {caution}"

    w_at = partial(Tuning(algorithms.pso, {"w": schedule}).at, "w")

    def changed(early: float, late: float) -> tuple[float, float]:
        return merit(search(w=lambda s: w_at(s) + (early if s <= 0.5 else late)), 1e-12)

    tried = {
        f"A w that is 0.1 {way} {when} does better.": changed(step * early, step * late)
        for way, step in (("higher", 0.1), ("lower", -0.1))
        for when, early, late in (("in the first half", 1, 0), ("in the second half", 0, 1), ("throughout", 1, 1))
    }
    best = max(tried, key=tried.__getitem__)
    step = best if tried[best] > merit(runs, 1e-12) else "Try a few constants from 0 to 1 first."
    raise Wrong(f"{how_it_fails(runs, 1e-12)} {step}")
