"""Checks for 03_random_activation."""

from typing import Any

import numpy as np

from pso_teach import algorithms, problems, repeat
from pso_teach.course.exercises.tools import Function, Wrong, alike, close, draws, expect, number


def exercise_1(early: float, late: float) -> str:
    slips = {0.58: "0.58 would bring w down to 0.1 at the switch. Eq. 3 divides t by the whole length T."}
    expect(early, 0.74, slips, f"early is not {early:g}. Put the progress 40/200 into Eq. 3.")
    slips = {0.3: "0.3 is what Eq. 3 would give at t = 150, but by then Eq. 4 has taken over."}
    expect(late, 0.7, slips, f"late is not {late:g}. Eq. 4 stretches R so that it spans w_min to w_max.")
    return "Three quarters of the way through, w is almost back where it was at t = 40. PSO-LDW would have 0.3."


def exercise_2(start: float, end: float) -> str:
    w = start, end
    settings = {"w": w, "c1": 1, "c2": 1, "start": (7, 10), "walls": "none", "vmax": 0.5}
    runs = repeat(algorithms.pso, problems.activation_rosenbrock(), runs=25, seed=0, **settings)
    wins = runs.reached(1e-6).sum()
    if wins > 12:
        return f"{wins} of 25 seeds get there, with no random w at all."
    arrives = runs.success(0.1) > 0.8 or min(w) > 0.8
    why = "the swarm is too lively to settle" if arrives else "the swarm stalls on the way"
    raise Wrong(f"With w={w}, only {wins} of 25 seeds reach 1e-6: {why}.")


def exercise_3(inertia: Function) -> str:
    def tries(s: float, w_max: float, w_min: float) -> Any:
        return draws(lambda rng: number(inertia(s, w_max, w_min, rng)))

    for w_max, w_min in (0.9, 0.1), (1.0, 0.6):
        for s in 0.1, 0.4, 0.5, 0.55, 1.0:
            got, line = tries(s, w_max, w_min), w_max + (w_min - w_max) * s
            where = f"At s={s}, with w_max={w_max} and w_min={w_min},"
            if s <= 0.5:
                if np.ptp(got):
                    raise Wrong(f"{where} w is random. Eq. 3 holds up to and including s = 0.5.")
                if not close(got[0, 0], line):
                    raise Wrong(f"{where} w is {got[0, 0]:.3g}, but Eq. 3 gives {line:.3g}.")
            elif not np.ptp(got):
                raise Wrong(f"{where} w is always {got[0, 0]:.3g}. Draw R afresh from rng in every call.")
            elif not alike(got, np.random.default_rng(1).uniform(w_min, w_max, got.shape)):
                raise Wrong(f"{where} w ran from {got.min():.2f} to {got.max():.2f}, not evenly from w_min to w_max.")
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
        why = "the same number scales both pulls" if close(path[-1], 2) else "r1 and r2 are drawn once for the run"
        raise Wrong(f"With w = 0.5 the particle comes to rest at {path[-1]:.3g}, as it does when {why}.")
    ws = [0.9, 0.7, 0.5, 0.3, 0.1, 0.1]
    if not alike(draws(lambda rng: flight(ws, rng), 4000), draws(lambda rng: _flight(ws, rng), 4000, seed=1)):
        raise Wrong(f"It keeps moving, but with ws={ws} its paths are not those of Eq. 1. Are both numbers fresh?")
    return "Fresh numbers keep shifting the point where the pulls balance, so the particle keeps searching."


def exercise_5(schedule: Any) -> str:
    settings = {"w": schedule, "c1": 1, "c2": 1, "particles": 5, "walls": "none"}
    runs = repeat(algorithms.pso, problems.activation_sphere(), runs=100, seed=0, **settings)
    wins = runs.reached(1e-12).sum()
    if wins < 90:
        raise Wrong(f"Only {wins} of 100 runs reach 1e-12; the median is {np.median(runs.fun):.1g}.")
    return f"{wins} of 100 runs succeed. You tuned it on these seeds and this bowl, so try others before you trust it."
