"""The judges of 04_perturbed_best, in that lesson's words.

pPSA is `perturbed_pso`. The blur is the noise that it adds to gbest, and the pits are local minima.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from pso_teach import algorithms, repeat
from pso_teach.course.exercises.judges import exercise
from pso_teach.course.exercises.tools import (
    PITS,
    Function,
    PitCounts,
    Wrong,
    alike,
    close,
    draws,
    expect,
    number,
    pit_counts,
)
from pso_teach.experiment.runs import Runs
from pso_teach.swarm import Array

GBEST = (3.0, -1.0)
GOOD = {"sigma_min": 0.0, "alpha": 0.5, "sigma_max": 1.0}  # one answer to 4.2
NEEDED = 18  # of 25 seeds, in 4.2
IF_TOO_LOW = {
    "alpha": "The early blur ends too soon: raise α.",
    "sigma_max": "The early blur seldom reaches the next pit: raise σ max.",
}
IF_TOO_HIGH = {
    "sigma_min": "Even a small late blur limits the precision in the ending of the run: set σ min to 0.",
    "alpha": "Too few iterations are left for the ending of the run, when the swarm settles: lower α.",
    "sigma_max": "The early blur scatters the swarm too far: lower σ max.",
}
PITS_WIDTH = 10.24


def _on_pits(**settings: float) -> Runs:
    """25 runs of a small and greedy pPSA swarm on the pits."""
    return repeat(algorithms.perturbed_pso, PITS, runs=25, seed=0, particles=12, w=0.4, c1=1, c2=1, **settings)


def _counts(settings: dict[str, float]) -> PitCounts:
    """How many seeds end in the deepest pit, however roughly, and how many reach 1e-10."""
    return pit_counts(_on_pits(**settings), target=1e-10)


def _advice_on(name: str, value: float) -> str:
    """The sentence that sends one setting toward its good value."""
    if value > GOOD[name]:
        return IF_TOO_HIGH[name]
    return IF_TOO_LOW[name]


def _advice(settings: dict[str, float], count_of: Callable[[PitCounts], int]) -> str:
    """The fewest changes that make one of the two counts high enough. Each is tried, so the advice is known to help."""
    differing = [name for name in GOOD if settings[name] != GOOD[name]]
    for size in range(1, len(differing) + 1):
        count_after = {}
        for names in combinations(differing, size):
            changes = {name: GOOD[name] for name in names}
            count_after[names] = count_of(_counts(settings | changes))
        best = max(count_after, key=lambda names: count_after[names])
        if count_after[best] >= NEEDED:
            return " ".join(_advice_on(name, settings[name]) for name in best)
    return ""


def _outcomes(function: Function, shape: tuple[int, ...]) -> Array:
    """Many results of function(gbest, rng), which must leave gbest alone."""

    def once(rng: np.random.Generator) -> Any:
        gbest = np.array(GBEST)
        result = function(gbest, rng)
        if not close(gbest, GBEST):
            raise Wrong(f"gbest was [3, -1], and is {gbest.round(2)} after the call: the global best is overwritten.")
        if np.shape(result) != shape:
            raise Wrong(f"For gbest = [3, -1] the result should have the shape {shape}, not {np.shape(result)}.")
        return result

    got = draws(once)
    again = draws(once, count=5)
    if not np.array_equal(got[:5], again, equal_nan=True):
        raise Wrong("The same seed gave different points. Take every random number from rng.")
    return got


def _is_normal(got: Array, mean: Any, sigma: float) -> bool:
    """Whether each column holds its own normal draws, with this mean and standard deviation."""
    has_tails = np.abs(got - mean).max() > 2.5 * sigma  # `alike` alone accepts a uniform draw with the same sd
    expected = np.random.default_rng(1).normal(mean, sigma, got.shape)
    return bool(has_tails) and alike(got, expected)


@exercise("4.1")
def _(new_x: float) -> str:
    """One step toward a perturbed best, worked by hand."""
    common_mistakes = {
        2.0: "Plain PSO would stay at 2. This particle aims at the perturbed best instead.",
        1.4: "1.4 is the perturbed best. The particle goes only the share c2·r2 of the way there.",
        1.775: "σ is a standard deviation: multiply z by σ, not by σ².",
    }
    expect(new_x, 1.55, common_mistakes, f"{new_x:g} is not right. First find the perturbed best, by Eq. 4.")
    return "It aims at 1.4, and goes three quarters of the way there. So a swarm that had stopped moves again."


@exercise("4.2")
def _(sigma_max: float, sigma_min: float, alpha: float) -> str:
    """Settings with which enough seeds find the deepest pit, and then reach 1e-10."""
    settings = {"sigma_max": sigma_max, "sigma_min": sigma_min, "alpha": alpha}
    found, reached = _counts(settings)
    if reached >= NEEDED:
        return f"{reached} of 25 runs reach 1e-10. A large blur finds the pit, and then the swarm settles without it."
    if found < NEEDED:
        next_try = _advice(settings, count_of=lambda counts: counts.found)
        raise Wrong(f"Only {found} of 25 seeds find the deepest pit. {next_try}")
    next_try = _advice(settings, count_of=lambda counts: counts.reached)
    raise Wrong(f"{found} of 25 seeds find the deepest pit, but only {reached} reach 1e-10. {next_try}")


def _why_not_normal(got: Array, sigma: float, other_sigma: float) -> str:
    """What is wrong with points that should be normal about gbest. `other_sigma` is that of the run's other phase."""
    sd = got.std(axis=0).mean()
    centre_error = np.abs(got.mean(axis=0) - GBEST).max()
    offsets = got - GBEST
    if centre_error > 0.2 * max(sd, sigma):
        return "The points are not centred on gbest"
    if close(offsets[:, 0], offsets[:, 1]) and sd > 0:
        return "Both coordinates get the same random number"
    if abs(sd / other_sigma - 1) < 0.1:
        return "That is the σ for the other phase of the run"
    if abs(sd / sigma - 1) < 0.08:
        return "The sd is about right, but each coordinate should be its own normal draw"
    return f"The points should be normal with sd {sigma:g}, and their sd is {sd:.3g}"


@exercise("4.3")
def _(aim: Function) -> str:
    """The perturbed best: a normal draw about gbest, with σ max until the progress α, and with σ min after it."""
    sigma_max = 2.0
    sigma_min = 0.1

    def check_at(progress: float, alpha: float, sigma: float, other_sigma: float) -> None:
        got = _outcomes(lambda gbest, rng: aim(gbest, progress, sigma_max, sigma_min, alpha, rng), shape=(2,))
        if not _is_normal(got, GBEST, sigma):
            why = _why_not_normal(got, sigma, other_sigma)
            raise Wrong(f"{why}, for gbest = [3, -1], progress = {progress}, σ from 2 to 0.1 and alpha = {alpha}.")

    check_at(progress=0.2, alpha=0.5, sigma=sigma_max, other_sigma=sigma_min)
    check_at(progress=0.7, alpha=0.5, sigma=sigma_min, other_sigma=sigma_max)
    check_at(progress=0.7, alpha=0.8, sigma=sigma_max, other_sigma=sigma_min)
    return "That is all that pPSA adds to PSO."


def _blurs_add_up(xs: Array) -> bool:
    """Whether each particle's blur is added to that of the one before. `xs` has a column for each particle."""
    first = xs[:, 0]
    last = xs[:, -1]
    growth_of_sd = np.diff(xs.std(axis=0))
    if not (growth_of_sd > 0.05 * first.std()).all():
        return False
    return bool(np.corrcoef(first, last)[0, 1] > 0.2)


@exercise("4.4")
def _(aims: Function) -> str:
    """A perturbed best for each of four particles, each drawn by itself."""
    # Each outcome becomes one row: x and y of the first particle, then of the second, and so on.
    got = _outcomes(lambda gbest, rng: aims(gbest, 0.5, 4, rng), shape=(4, 2))
    if _is_normal(got, mean=np.tile(GBEST, 4), sigma=0.5):
        return "Each perturbed best is used only once. The real global best stays where its value was measured."
    first_point = got[:, :2]
    if close(got, np.tile(first_point, 4)):
        raise Wrong("With 4 particles and σ = 0.5, all get the same point. Each needs its own.")
    xs = got[:, ::2]
    if _blurs_add_up(xs):
        last_sd = xs[:, -1].std()
        raise Wrong(f"With σ = 0.5, the fourth particle's sd is {last_sd:.1f}: the blurs of the particles add up.")
    raise Wrong("With gbest = [3, -1] and σ = 0.5, each entry should be its own normal draw about gbest, with sd σ.")


@exercise("4.5")
def _(choose_sigma: Function) -> str:
    """A rule that gives σ from the box's width, and works in any units."""
    wins_by_sigma: dict[float, int] = {}
    for scale in 1, 100, 0.01:
        width = PITS_WIDTH * scale
        sigma = number(choose_sigma(width))
        if not 0 <= sigma < np.inf:
            raise Wrong(f"For a width of {width:g}, σ is {sigma:g}. It must be finite, and not negative.")
        # Stretching the problem and σ together changes nothing. So keep the problem, and divide σ by the scale.
        unscaled_sigma = round(sigma / scale, 9)
        if unscaled_sigma not in wins_by_sigma:
            runs = _on_pits(sigma_max=unscaled_sigma, sigma_min=unscaled_sigma / 1000)
            wins_by_sigma[unscaled_sigma] = runs.reached(0.5).sum()
        wins = wins_by_sigma[unscaled_sigma]
        if wins < 15:
            fault = "small" if unscaled_sigma < 1 else "large"
            raise Wrong(
                f"With the pits stretched to a width of {width:g}, σ = {sigma:g} finds the deepest in only "
                f"{wins} of 25 runs, and 15 are needed. The pits are then {scale:g} apart, so σ is too {fault}."
            )
    return "Your rule finds the deepest pit in all three units. Now try it on landscapes of other shapes."
