"""Whole loops, as a student writes them: right ones in several styles, and the edits that make them wrong."""

import textwrap

SIGNATURE = "def my_pso(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):"

ROWS = """
rng = np.random.default_rng(seed)
x = rng.uniform(low, high, (n, dims))
v = np.zeros((n, dims))
pbest = x.copy()
pbest_value = [f(point) for point in x]
for _ in range(100):
    gbest = pbest[np.argmin(pbest_value)].copy()
    for i in range(n):
        r1 = rng.random(dims)
        r2 = rng.random(dims)
        v[i] = w * v[i] + c1 * r1 * (pbest[i] - x[i]) + c2 * r2 * (gbest - x[i])
        x[i] = np.clip(x[i] + v[i], low, high)
        value = f(x[i])
        if value < pbest_value[i]:
            pbest[i] = x[i]
            pbest_value[i] = value
return pbest[np.argmin(pbest_value)]
"""

WHOLE_SWARM = """
np.random.seed(seed)
x = low + (high - low) * np.random.rand(n, dims)
v = np.random.uniform(-1, 1, (n, dims)) * (high - low)
pbest = x.copy()
pbest_value = f(x)
gbest = x[pbest_value.argmin()].copy()
gbest_value = pbest_value.min()
history = []
for _ in range(100):
    r1, r2 = np.random.rand(2, n, dims)
    v = w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x)
    v = np.clip(v, -0.2 * (high - low), 0.2 * (high - low))
    x = np.clip(x + v, low, high)
    values = f(x)
    better = values < pbest_value
    pbest[better] = x[better]
    pbest_value[better] = values[better]
    if values.min() < gbest_value:
        gbest = x[values.argmin()].copy()
        gbest_value = values.min()
    history.append(gbest_value)
return gbest, gbest_value, history
"""

OBJECTS = """
rng = random.Random(seed)

class Particle:
    def __init__(self):
        self.x = [rng.uniform(low, high) for _ in range(dims)]
        self.v = [rng.uniform(-1, 1) for _ in range(dims)]
        self.best = None
        self.best_value = float("inf")

swarm = [Particle() for _ in range(n)]
gbest = None
gbest_value = float("inf")
for _ in range(100):
    for p in swarm:
        value = f(p.x)
        if value < p.best_value:
            p.best = list(p.x)
            p.best_value = value
        if value < gbest_value:
            gbest = list(p.x)
            gbest_value = value
    for p in swarm:
        for d in range(dims):
            p.v[d] = w * p.v[d] + c1 * rng.random() * (p.best[d] - p.x[d]) + c2 * rng.random() * (gbest[d] - p.x[d])
            p.x[d] = min(max(p.x[d] + p.v[d], low), high)
return tuple(gbest)
"""

ASKS_AGAIN = """
rng = np.random.RandomState(seed)
x = rng.uniform(low, high, (n, dims))
v = np.zeros((n, dims))
pbest = x.copy()
gbest = min(pbest, key=f).copy()
for _ in range(100):
    for i in range(n):
        v[i] = w * v[i] + c1 * rng.rand(dims) * (pbest[i] - x[i]) + c2 * rng.rand(dims) * (gbest - x[i])
        x[i] = np.clip(x[i] + v[i], low, high)
        if f(x[i]) < f(pbest[i]):
            pbest[i] = x[i]
            if f(pbest[i]) < f(gbest):
                gbest = pbest[i].copy()
return gbest
"""

STYLES = {"rows": ROWS, "whole swarm": WHOLE_SWARM, "objects": OBJECTS, "asks again": ASKS_AGAIN}


def loop(body, *edits):
    """The function with this body, after each edit of (old, new)."""
    source = f"import random\nimport numpy as np\n{SIGNATURE}{textwrap.indent(body, '    ')}"
    for old, new in edits:
        assert old in source, old
        source = source.replace(old, new)
    names = {"__name__": "student"}
    exec(source, names)
    return names["my_pso"]
