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
        length, particles, dims = self.x.shape
        return saved or new_state(kind, particles, dims, length)


class Recorder:
    """Copies a swarm's arrays after each iteration, into room for `length` frames."""

    def __init__(self, swarm: Swarm, length: int) -> None:
        self.swarm = swarm
        fields = swarm._asdict() | swarm.machinery._asdict()
        self.live = {name: fields[name] for name in Frames._fields if name != "states"}
        room = {name: np.empty((length, *array.shape), array.dtype) for name, array in self.live.items()}
        self.saved = Frames(**room, states={})
        self._copies = [(room[name], array) for name, array in self.live.items() if array.size]

    def save(self) -> None:
        """Keep the swarm as it stands, as the frame of its present iteration."""
        t = iteration(self.swarm)
        for frames, array in self._copies:
            frames[t] = array
        for kind, state in self.swarm.machinery.states.items():
            self.saved.states[kind] = self.saved.state(kind)  # this makes room for a state that is new
            for frames, array in zip(self.saved.states[kind], state, strict=True):
                frames[t] = array
        self.swarm.machinery.terms.fill(math.nan)  # the next iteration may not call `steer`

    def frames(self, sign: float) -> Frames:
        """The frames that were filled. `sign` turns the minimised values back into the problem's own."""
        end = iteration(self.swarm) + 1
        arrays = {name: getattr(self.saved, name)[:end] for name in self.live}
        arrays["value"] = sign * arrays["value"]
        arrays["pbest_value"] = sign * arrays["pbest_value"]
        states = {}
        for kind, state in self.saved.states.items():
            states[kind] = kind._make(array[:end] for array in state)
        return Frames(**arrays, states=states)
