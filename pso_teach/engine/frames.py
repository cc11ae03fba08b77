"""A record of the swarm after every iteration."""

import math
from typing import Any, NamedTuple

import numpy as np

from pso_teach.machinery.state import new_state
from pso_teach.swarm import Array, Integers, State, Swarm, iteration


class Frames(NamedTuple):
    """The swarm after every iteration; index 0 is the start. Values are the problem's own, also when maximising."""

    x: Array
    v: Array
    value: Array
    pbest: Array
    pbest_value: Array
    gbest: Array
    role: Integers
    memory: Array
    links: Integers
    guide: Integers
    terms: Array  # [t, i, d] holds inertia, cognitive, social, the best aimed at, and w; NaN without `steer`
    states: dict[Any, Any]

    @property
    def spread(self) -> Array:
        """The particles' mean distance from their centroid, at each iteration."""
        return np.linalg.norm(self.x - self.x.mean(axis=1, keepdims=True), axis=2).mean(axis=1)

    @property
    def best_known(self) -> Array:
        """The best position that each particle had heard of, at each iteration."""
        if not self.links.size:
            return np.broadcast_to(self.gbest[:, None], self.pbest.shape)
        return np.take_along_axis(self.pbest, self.guide[..., None], axis=1)

    def state(self, kind: type[State]) -> State:
        """What `own_state(swarm, kind)` held after each iteration.

        >>> from pso_teach import algorithms, problems, run
        >>> frames = run(algorithms.perturbed_pso, problems.sphere(), iterations=4, record=True).frames
        >>> frames.state(algorithms.perturbed.Blur).sigma[1:, 0].tolist()
        [0.15, 0.001, 0.001, 0.001]
        """
        saved = self.states.get(kind) or self.states.get(kind.__name__)  # a loaded file knows only the name
        return saved or new_state(kind, self.x.shape[1], self.x.shape[2], len(self.x))


class Recorder:
    def __init__(self, swarm: Swarm, length: int) -> None:
        fields = swarm._asdict() | swarm.machinery._asdict()
        self.swarm, self.live = swarm, [fields[name] for name in Frames._fields[:-1]]
        self.saved = Frames._make([*(np.empty((length, *part.shape), part.dtype) for part in self.live), {}])

    def save(self) -> None:
        pairs: list[Any] = list(zip(self.saved, self.live, strict=False))
        for kind, state in self.swarm.machinery.states.items():
            self.saved.states[kind] = self.saved.state(kind)
            pairs += zip(self.saved.states[kind], state, strict=True)
        for saved, live in pairs:
            saved[iteration(self.swarm)] = live
        self.swarm.machinery.terms.fill(math.nan)

    def frames(self, sign: float) -> Frames:
        *arrays, states = self.saved
        end = iteration(self.swarm) + 1
        states = {kind: kind._make(part[:end] for part in state) for kind, state in states.items()}
        frames = Frames._make([*(part[:end] for part in arrays), states])
        return frames._replace(value=sign * frames.value, pbest_value=sign * frames.pbest_value)
