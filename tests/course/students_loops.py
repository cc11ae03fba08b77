"""Whole PSO programs in the styles of many students: right ones, ones with one mistake, and sound variants.

The loops were written by a model, without sight of `diagnose`.
"""

import copy
import itertools
import math
import random
from collections import namedtuple
from dataclasses import dataclass

import numpy as np

# Right loops


def textbook_arrays(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros((n, dims))
    p, fp = x.copy(), f(x)
    for _ in range(100):
        g = p[fp.argmin()]
        v = w * v + c1 * rng.random((n, dims)) * (p - x) + c2 * rng.random((n, dims)) * (g - x)
        x = np.clip(x + v, low, high)
        fx = f(x)
        better = fx < fp
        p[better], fp[better] = x[better], fx[better]
    return p[fp.argmin()]


def three_nested_loops(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    random.seed(seed)
    pos = [[random.uniform(low, high) for d in range(dims)] for i in range(n)]
    vel = [[0.0] * dims for i in range(n)]
    pb = [p[:] for p in pos]
    pbv = [f(p) for p in pos]
    gbv = min(pbv)
    gb = pb[pbv.index(gbv)][:]
    for _ in range(60):
        for i in range(n):
            for d in range(dims):
                vel[i][d] = (
                    w * vel[i][d]
                    + c1 * random.random() * (pb[i][d] - pos[i][d])
                    + c2 * random.random() * (gb[d] - pos[i][d])
                )
                pos[i][d] = max(low, min(high, pos[i][d] + vel[i][d]))
            val = f(pos[i])
            if val < pbv[i]:
                pb[i], pbv[i] = pos[i][:], val
            if val < gbv:
                gb, gbv = pos[i][:], val
    return gb, gbv


def dicts_evaluated_first(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    swarm = [
        {"x": np.random.uniform(low, high, dims), "v": np.random.uniform(-1, 1, dims), "score": math.inf}
        for _ in range(n)
    ]
    best, score = None, math.inf
    for _ in range(80):
        for p in swarm:
            y = f(p["x"])
            if y < p["score"]:
                p["best"], p["score"] = p["x"].copy(), y
            if y < score:
                best, score = p["x"].copy(), y
        for p in swarm:
            p["v"] = (
                w * p["v"]
                + c1 * np.random.rand(dims) * (p["best"] - p["x"])
                + c2 * np.random.rand(dims) * (best - p["x"])
            )
            p["x"] = np.clip(p["x"] + p["v"], low, high)
    return best, score


def particle_class(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rnd = random.Random(seed)

    class Particle:
        def __init__(self):
            self.x = [rnd.uniform(low, high) for _ in range(dims)]
            self.v = [rnd.uniform(-1, 1) for _ in range(dims)]
            self.best, self.err = list(self.x), f(self.x)

        def move(self, g):
            for d in range(dims):
                cognitive = c1 * rnd.random() * (self.best[d] - self.x[d])
                social = c2 * rnd.random() * (g[d] - self.x[d])
                self.v[d] = w * self.v[d] + cognitive + social
                self.x[d] += self.v[d]
                if self.x[d] > high:
                    self.x[d], self.v[d] = high, 0
                elif self.x[d] < low:
                    self.x[d], self.v[d] = low, 0

        def evaluate(self):
            err = f(self.x)
            if err < self.err:
                self.best, self.err = list(self.x), err

    swarm = [Particle() for _ in range(n)]
    for _ in range(50):
        g = min(swarm, key=lambda p: p.err).best
        for p in swarm:
            p.move(g)
        for p in swarm:
            p.evaluate()
    return min(swarm, key=lambda p: p.err).best


@dataclass
class Bird:
    x: np.ndarray
    v: np.ndarray
    p: np.ndarray
    fp: float


def dataclass_with_vmax(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.RandomState(seed)
    vmax = 0.2 * (high - low)
    birds = [Bird(x, rng.uniform(-vmax, vmax, dims), x.copy(), f(x)) for x in rng.uniform(low, high, (n, dims))]
    leader = copy.deepcopy(min(birds, key=lambda b: b.fp))
    for _ in range(100):
        for b in birds:
            b.v = np.clip(
                w * b.v + c1 * rng.rand(dims) * (b.p - b.x) + c2 * rng.rand(dims) * (leader.p - b.x), -vmax, vmax
            )
            b.x = np.clip(b.x + b.v, low, high)
            y = f(b.x)
            if y < b.fp:
                b.p, b.fp = b.x.copy(), y
                if y < leader.fp:
                    leader = copy.deepcopy(b)
    return leader.p, leader.fp


def endless_generator(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)

    def steps():
        x = low + (high - low) * rng.random((n, dims))
        v, p, fp = 0 * x, x, f(x)
        while True:
            r1, r2 = rng.random((2, n, dims))
            v = w * v + c1 * r1 * (p - x) + c2 * r2 * (p[np.argmin(fp)] - x)
            x = (x + v).clip(low, high)
            y = f(x)
            p = np.where((y < fp)[:, None], x, p)
            fp = np.minimum(y, fp)
            yield p[np.argmin(fp)]

    return list(itertools.islice(steps(), 150))[-1]


def helpers_and_mirror_walls(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)

    def evaluate(points):
        return np.array([f(q) for q in points])

    def pull(c, target, x):
        return rng.uniform(0, c, x.shape) * (target - x)

    def bounce(x, v):
        out = (x < low) | (x > high)
        x = np.where(x < low, 2 * low - x, np.where(x > high, 2 * high - x, x))
        return np.clip(x, low, high), np.where(out, -v, v)

    x = rng.uniform(low, high, (n, dims))
    v = rng.normal(0, 0.1, x.shape)
    p, fp = x.copy(), evaluate(x)
    for _ in range(70):
        v = w * v + pull(c1, p, x) + pull(c2, p[fp.argmin()], x)
        x, v = bounce(x + v, v)
        for i, y in enumerate(evaluate(x)):
            if y <= fp[i]:
                p[i], fp[i] = x[i], y
    return p[fp.argmin()], fp.min()


def calls_f_on_bests_again(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    X = np.random.uniform(low, high, (n, dims))
    V = np.zeros_like(X)
    P = X.copy()
    G = min(P, key=f).copy()
    for _ in range(40):
        for i in range(n):
            V[i] = w * V[i] + c1 * np.random.rand(dims) * (P[i] - X[i]) + c2 * np.random.rand(dims) * (G - X[i])
            X[i] = np.clip(X[i] + V[i], low, high)
            if f(X[i]) < f(P[i]):
                P[i] = X[i]
                if f(P[i]) < f(G):
                    G = P[i].copy()
    return G, f(G)


def whole_swarm_of_bests_again(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros_like(x)
    p = x.copy()
    for _ in range(50):
        g = p[np.argmin(f(p))]
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x = np.clip(x + v, low, high)
        mask = f(x) < f(p)
        p[mask] = x[mask]
    return p[np.argmin(f(p))]


def prints_and_keeps_history(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0, iterations=200):
    np.random.seed(seed)
    x = np.random.rand(n, dims) * (high - low) + low
    v = np.random.randn(n, dims) * 0.1
    p, fp = np.copy(x), np.apply_along_axis(f, 1, x)
    g, history = np.copy(p[fp.argmin()]), []
    for t in range(iterations):
        v *= w
        v += c1 * np.random.rand(n, dims) * (p - x)
        v += c2 * np.random.rand(n, dims) * (g - x)
        x += v
        np.clip(x, low, high, out=x)
        y = np.apply_along_axis(f, 1, x)
        p[y < fp] = x[y < fp]
        fp = np.minimum(fp, y)
        g = np.copy(p[fp.argmin()])
        history.append(f(g))
        if t % 20 == 0:
            print(f"Iteration {t}: best = {f(g):.4f}")
    return g, history[-1], history


def stops_when_stuck(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0, patience=20):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros_like(x)
    p, fp = x.copy(), f(x)
    stuck = t = 0
    while stuck < patience and t < 500:
        before = fp.min()
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = np.minimum(np.maximum(x + v, low), high)
        y = f(x)
        idx = np.where(y < fp)[0]
        p[idx], fp[idx] = x[idx], y[idx]
        stuck = stuck + 1 if before - fp.min() < 1e-8 else 0
        t += 1
    return p[fp.argmin()], t


def stops_at_a_target(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0, tol=1e-6):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = rng.uniform(-1, 1, (n, dims))
    p, fp, g, fg = x.copy(), [np.inf] * n, None, np.inf
    for _ in range(300):
        for i in range(n):
            y = f(x[i])
            if y < fp[i]:
                p[i], fp[i] = x[i], y
            if y < fg:
                g, fg = x[i].copy(), y
        if fg < tol:
            break
        v = w * v + c1 * rng.random((n, dims)) * (p - x) + c2 * rng.random((n, dims)) * (g - x)
        x = np.clip(x + v, low, high)
    return g


def wraps_round(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros_like(x)
    p, fp = x.copy(), f(x)
    for _ in range(120):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = low + (x + v - low) % (high - low)
        y = f(x)
        for i in np.flatnonzero(y < fp):
            p[i], fp[i] = x[i], y[i]
    return tuple(p[fp.argmin()]), fp.min()


def redraws_outside(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rnd = random.Random(seed)
    xs = [[rnd.uniform(low, high) for _ in range(dims)] for _ in range(n)]
    vs = [[0] * dims for _ in xs]
    bests = [(f(x), list(x)) for x in xs]
    for _ in range(90):
        g = min(bests)[1]
        for i, (x, v) in enumerate(zip(xs, vs, strict=True)):
            for d in range(dims):
                v[d] = w * v[d] + rnd.uniform(0, c1) * (bests[i][1][d] - x[d]) + rnd.uniform(0, c2) * (g[d] - x[d])
                x[d] += v[d]
                if not low <= x[d] <= high:
                    x[d] = rnd.uniform(low, high)
            bests[i] = min(bests[i], (f(x), list(x)))
    return min(bests)[1]


def skips_those_outside(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros_like(x)
    p, fp = x.copy(), np.array([f(q) for q in x])
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = x + v
        for i in range(n):
            if np.all(x[i] >= low) and np.all(x[i] <= high):
                y = f(x[i])
                if y < fp[i]:
                    p[i], fp[i] = x[i], y
    return p[fp.argmin()]


def particles_in_columns(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    X = np.random.uniform(low, high, (dims, n))
    V = np.random.randn(dims, n) * 0.1
    P, obj = X.copy(), f(X.T)
    for _ in range(1000):
        G = P[:, [obj.argmin()]]
        V = w * V + c1 * np.random.rand(dims, n) * (P - X) + c2 * np.random.rand(dims, n) * (G - X)
        X = np.clip(X + V, low, high)
        new = f(X.T)
        P[:, obj >= new] = X[:, obj >= new]
        obj = np.array([obj, new]).min(axis=0)
    return P[:, obj.argmin()]


State = namedtuple("State", "x v p fp")


def tuples_only(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    u = random.Random(seed).uniform

    def step(s, g):
        v = tuple(w * s.v[d] + u(0, c1) * (s.p[d] - s.x[d]) + u(0, c2) * (g[d] - s.x[d]) for d in range(dims))
        x = tuple(sorted([low, s.x[d] + v[d], high])[1] for d in range(dims))
        y = f(x)
        return State(x, v, x, y) if y < s.fp else State(x, v, s.p, s.fp)

    starts = [tuple(u(low, high) for _ in range(dims)) for _ in range(n)]
    swarm = [State(x, (0,) * dims, x, f(x)) for x in starts]
    for _ in range(30):
        g = min(swarm, key=lambda s: s.fp).p
        swarm = [step(s, g) for s in swarm]
    return list(min(swarm, key=lambda s: s.fp).p)


def swarm_class_moves_first(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    class Swarm:
        def __init__(self):
            self.rng = np.random.default_rng(seed)
            self.x = self.rng.uniform(low, high, (n, dims))
            self.v = (self.rng.uniform(low, high, (n, dims)) - self.x) / 2
            self.p, self.fp = self.x.copy(), f(self.x)

        @property
        def g(self):
            return self.p[self.fp.argmin()]

        def step(self):
            self.x = np.clip(self.x + self.v, low, high)
            y = f(self.x)
            m = y < self.fp
            self.p[m], self.fp[m] = self.x[m], y[m]
            r = self.rng.random((2, n, dims))
            self.v = w * self.v + c1 * r[0] * (self.p - self.x) + c2 * r[1] * (self.g - self.x)

    swarm = Swarm()
    for _ in range(100):
        swarm.step()
    return swarm.g


def evaluates_then_moves_each(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = list(rng.uniform(low, high, (n, dims)))
    v = [np.zeros(dims)] * n
    p, fp, g, fg = x[:], [1e30] * n, x[0], 1e30
    for _ in range(75):
        for i in range(n):
            y = f(x[i])
            if y < fp[i]:
                p[i], fp[i] = x[i], y
            if y < fg:
                g, fg = x[i], y
            v[i] = w * v[i] + c1 * rng.random(dims) * (p[i] - x[i]) + c2 * rng.random(dims) * (g - x[i])
            x[i] = np.clip(x[i] + v[i], low, high)
    return g, fg


def counts_evaluations(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0, budget=4000):
    rng = np.random.Generator(np.random.MT19937(seed))
    x = rng.uniform(low, high, (n, dims))
    v = rng.uniform(low - high, high - low, (n, dims))
    p, fp = x.copy(), np.array(list(map(f, x)))
    for k in range(n, budget):
        i = k % n
        v[i] = w * v[i] + c1 * rng.random(dims) * (p[i] - x[i]) + c2 * rng.random(dims) * (p[fp.argmin()] - x[i])
        x[i] += v[i]
        v[i, (x[i] < low) | (x[i] > high)] *= -0.5
        x[i] = x[i].clip(low, high)
        if (y := f(x[i])) < fp[i]:
            p[i], fp[i] = x[i], y
    return p[fp.argmin()]


def works_in_the_unit_box(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    u = rng.random((n, dims))
    v = np.zeros_like(u)
    p, fitness = u.copy(), -f(low + u * (high - low))
    for _ in range(100):
        v = w * v + c1 * rng.random(u.shape) * (p - u) + c2 * rng.random(u.shape) * (p[fitness.argmax()] - u)
        v = v.clip(-0.1, 0.1)
        u = (u + v).clip(0, 1)
        new = -f(low + u * (high - low))
        p[new > fitness] = u[new > fitness]
        fitness = np.maximum(new, fitness)
    return low + p[fitness.argmax()] * (high - low)


def bests_from_the_history(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    path = [rng.uniform(low, high, (n, dims))]
    values = [f(path[0])]
    v = 0
    for _ in range(40):
        x = path[-1]
        p = np.array(path)[np.argmin(values, axis=0), np.arange(n)]
        g = p[np.min(values, axis=0).argmin()]
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        path.append(np.clip(x + v, low, high))
        values.append(f(path[-1]))
    return np.vstack(path)[np.argmin(values)], path


def halfway_to_the_wall(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng()
    x = np.column_stack([rng.uniform(low, high, n) for _ in range(dims)])
    v = np.zeros_like(x)
    p, fp = x.copy(), f(x)
    for _ in range(250):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[np.argsort(fp)[0]] - x)
        new = x + v
        x = np.where(new > high, (x + high) / 2, np.where(new < low, (x + low) / 2, new))
        y = f(x)
        p[y < fp] = x[y < fp]
        fp[y < fp] = y[y < fp]
    return p[fp.argmin()].tolist()


def takes_turns_in_random_order(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = {i: np.random.uniform(low, high, dims) for i in range(n)}
    v = {i: np.zeros(dims) for i in x}
    p, fp = dict(x), {i: f(x[i]) for i in x}
    for _ in range(60):
        for i in np.random.permutation(n):
            g = p[min(fp, key=fp.get)]
            v[i] = w * v[i] + c1 * np.random.rand(dims) * (p[i] - x[i]) + c2 * np.random.rand(dims) * (g - x[i])
            x[i] = np.clip(x[i] + v[i], low, high)
            y = f(x[i])
            if y < fp[i]:
                p[i], fp[i] = x[i], y
    return p[min(fp, key=fp.get)]


# Wrong loops


def pbest_is_the_array(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v = np.zeros_like(x)
    p = x
    fp = f(x)
    g, fg = x[fp.argmin()].copy(), fp.min()
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x += v
        np.clip(x, low, high, out=x)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
        if y.min() < fg:
            g, fg = x[y.argmin()].copy(), y.min()
    return g


def pbest_is_the_list(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    random.seed(seed)
    swarm = [{"x": [random.uniform(low, high) for _ in range(dims)], "v": [0] * dims, "fp": math.inf} for _ in range(n)]
    g, fg = None, math.inf
    for _ in range(60):
        for s in swarm:
            y = f(s["x"])
            if y < s["fp"]:
                s["p"], s["fp"] = s["x"], y
            if y < fg:
                g, fg = list(s["x"]), y
        for s in swarm:
            x, v = s["x"], s["v"]
            for d in range(dims):
                v[d] = w * v[d] + c1 * random.random() * (s["p"][d] - x[d]) + c2 * random.random() * (g[d] - x[d])
                x[d] = min(high, max(low, x[d] + v[d]))
    return g, fg


def gbest_is_a_row(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    X = np.random.uniform(low, high, (n, dims))
    V = np.random.uniform(-1, 1, (n, dims))
    P, FP = X.copy(), [f(x) for x in X]
    G, FG = X[np.argmin(FP)], min(FP)
    for _ in range(100):
        for i in range(n):
            V[i] = w * V[i] + c1 * np.random.rand(dims) * (P[i] - X[i]) + c2 * np.random.rand(dims) * (G - X[i])
            X[i] = np.clip(X[i] + V[i], low, high)
            y = f(X[i])
            if y < FP[i]:
                P[i], FP[i] = X[i], y
            if y < FG:
                G, FG = X[i], y
    return G, FG


def pbest_always_replaced(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, np.zeros(dims), x.copy(), f(x)) for x in rng.uniform(low, high, (n, dims))]
    first = min(birds, key=lambda b: b.fp)
    g, fg = first.p.copy(), first.fp
    for _ in range(80):
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + b.v, low, high)
            y = f(b.x)
            if y < b.fp:
                b.fp = y
            b.p = b.x.copy()
            if y < fg:
                g, fg = b.x.copy(), y
    return g


def pbest_value_forgotten(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = np.zeros_like(x), x.copy(), f(x)
    g, fg = x[fp.argmin()].copy(), fp.min()
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p[y < fp] = x[y < fp]
        if y.min() < fg:
            g, fg = x[y.argmin()].copy(), y.min()
    return g, fg


def pbest_point_forgotten(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rnd = random.Random(seed)
    pos = [[rnd.uniform(low, high) for _ in range(dims)] for _ in range(n)]
    vel = [[0] * dims for _ in pos]
    best, scores = copy.deepcopy(pos), [math.inf] * n
    g, fg = None, math.inf
    for _ in range(50):
        for i, y in enumerate(map(f, pos)):
            if y < scores[i]:
                scores[i] = y
            if y < fg:
                g, fg = pos[i][:], y
        for i, d in itertools.product(range(n), range(dims)):
            vel[i][d] = (
                w * vel[i][d] + c1 * rnd.random() * (best[i][d] - pos[i][d]) + c2 * rnd.random() * (g[d] - pos[i][d])
            )
            pos[i][d] = min(max(pos[i][d] + vel[i][d], low), high)
    return g


def gbest_found_once(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = np.zeros_like(x), x.copy(), f(x)
    g = p[fp.argmin()].copy()
    for _ in range(200):
        v = w * v + c1 * np.random.rand(n, dims) * (p - x) + c2 * np.random.rand(n, dims) * (g - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def gbest_of_this_iteration(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = rng.uniform(-1, 1, x.shape), x.copy(), np.full(n, np.inf)
    for _ in range(100):
        y = np.array([f(q) for q in x])
        p[y < fp] = x[y < fp]
        fp = np.minimum(y, fp)
        g = x[y.argmin()].copy()
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x = np.clip(x + v, low, high)
    return p[fp.argmin()]


def gbest_is_the_last_to_improve(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    g = min(birds, key=lambda b: b.fp).p
    for _ in range(70):
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + b.v, low, high)
            y = f(b.x)
            if y < b.fp:
                b.p, b.fp = b.x, y
                g = b.x
    return min(birds, key=lambda b: b.fp).p


def one_number_for_all_coordinates(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    random.seed(seed)
    x = [np.array([random.uniform(low, high) for _ in range(dims)]) for _ in range(n)]
    v = [np.zeros(dims) for _ in x]
    p, g = list(x), min(x, key=f)
    for _ in range(50):
        for i in range(n):
            v[i] = w * v[i] + c1 * random.random() * (p[i] - x[i]) + c2 * random.random() * (g - x[i])
            x[i] = np.clip(x[i] + v[i], low, high)
            if f(x[i]) < f(p[i]):
                p[i] = x[i]
            if f(x[i]) < f(g):
                g = x[i]
    return g


def one_row_for_all_particles(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = np.zeros_like(x), x.copy(), f(x)
    for _ in range(100):
        r1, r2 = rng.random(dims), rng.random(dims)
        v = w * v + c1 * r1 * (p - x) + c2 * r2 * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p, fp = np.where((y < fp)[:, None], x, p), np.minimum(y, fp)
    return p[fp.argmin()]


def two_numbers_an_iteration(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    X = np.random.uniform(low, high, (n, dims))
    V = np.random.randn(n, dims) * 0.1
    P, obj = X.copy(), f(X)
    for _ in range(50):
        r1, r2 = np.random.rand(2)
        V = w * V + c1 * r1 * (P - X) + c2 * r2 * (P[obj.argmin()] - X)
        X = np.clip(X + V, low, high)
        new = f(X)
        P[obj >= new] = X[obj >= new]
        obj = np.minimum(obj, new)
    return P[obj.argmin()], obj.min()


def numbers_drawn_before_the_loop(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    r1, r2 = rng.random((n, dims)), rng.random((n, dims))
    v, p, fp = np.zeros_like(x), x.copy(), [f(q) for q in x]
    for _ in range(100):
        v = w * v + c1 * r1 * (p - x) + c2 * r2 * (p[np.argmin(fp)] - x)
        x = np.clip(x + v, low, high)
        for i in range(n):
            y = f(x[i])
            if y < fp[i]:
                p[i], fp[i] = x[i], y
    return p[np.argmin(fp)]


def seeds_in_the_helper(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    def velocity(x, v, p, g):
        rng = np.random.default_rng(seed)
        return w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)

    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = np.random.uniform(-1, 1, x.shape), x.copy(), f(x)
    for _ in range(60):
        v = velocity(x, v, p, p[fp.argmin()])
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def one_number_for_both_pulls(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rnd = random.Random(seed)
    xs = [[rnd.uniform(low, high) for _ in range(dims)] for _ in range(n)]
    vs = [[0] * dims for _ in xs]
    bests = [(f(x), x[:]) for x in xs]
    for _ in range(80):
        g = min(bests)[1]
        for i, x in enumerate(xs):
            for d in range(dims):
                r = rnd.random()
                vs[i][d] = w * vs[i][d] + c1 * r * (bests[i][1][d] - x[d]) + c2 * r * (g[d] - x[d])
                x[d] = max(low, min(high, x[d] + vs[i][d]))
            bests[i] = min(bests[i], (f(x), x[:]))
    return min(bests)[1]


def no_random_numbers(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    x = np.random.default_rng(seed).uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * (p - x) + c2 * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p[y < fp] = x[y < fp]
        fp = np.minimum(y, fp)
    return p[fp.argmin()]


def randn_for_rand(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * np.random.randn(n, dims) * (p - x) + c2 * np.random.randn(n, dims) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p[y < fp] = x[y < fp]
        fp = np.minimum(y, fp)
    return p[fp.argmin()]


def social_sign(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(50):
        g = min(birds, key=lambda b: b.fp).p
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (b.x - g)
            b.x = np.clip(b.x + b.v, low, high)
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
    return min(birds, key=lambda b: b.fp).p


def cognitive_sign(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.RandomState(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = rng.uniform(-1, 1, x.shape), x.copy(), f(x)
    for _ in range(100):
        cognitive = c1 * rng.rand(n, dims) * (x - p)
        social = c2 * rng.rand(n, dims) * (p[fp.argmin()] - x)
        v = w * v + cognitive + social
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def steps_against_the_velocity(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(40):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = np.clip(x - v, low, high)
        y = f(x)
        p, fp = np.where((y < fp)[:, None], x, p), np.minimum(y, fp)
    return p[fp.argmin()]


def velocity_not_stored(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(100):
        for b in birds:
            g = min(birds, key=lambda q: q.fp).p
            v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + v, low, high)
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
    return min(birds, key=lambda b: b.fp).p


def w_forgotten(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v += c1 * np.random.rand(n, dims) * (p - x) + c2 * np.random.rand(n, dims) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def velocity_added_twice(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), [f(q) for q in x]
    for _ in range(60):
        for i in range(n):
            v[i] += w * v[i] + c1 * rng.random(dims) * (p[i] - x[i]) + c2 * rng.random(dims) * (p[np.argmin(fp)] - x[i])
            x[i] = np.clip(x[i] + v[i], low, high)
            y = f(x[i])
            if y < fp[i]:
                p[i], fp[i] = x[i], y
    return p[np.argmin(fp)]


def higher_is_fitter(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    random.seed(seed)
    xs = [[random.uniform(low, high) for _ in range(dims)] for _ in range(n)]
    vs = [[random.uniform(-1, 1) for _ in range(dims)] for _ in xs]
    bests = [(f(x), x[:]) for x in xs]
    for _ in range(50):
        g = max(bests)[1]
        for i, x in enumerate(xs):
            for d in range(dims):
                vs[i][d] = (
                    w * vs[i][d]
                    + random.uniform(0, c1) * (bests[i][1][d] - x[d])
                    + random.uniform(0, c2) * (g[d] - x[d])
                )
                x[d] = max(low, min(high, x[d] + vs[i][d]))
            bests[i] = max(bests[i], (f(x), x[:]))
    return max(bests)[1]


def follows_the_worst(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        g = p[np.argmax(fp)]
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[np.argmin(fp)]


def no_walls(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(100):
        g = min(birds, key=lambda b: b.fp).p
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = b.x + b.v
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
    return min(birds, key=lambda b: b.fp).p


def clip_thrown_away(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * np.random.rand(n, dims) * (p - x) + c2 * np.random.rand(n, dims) * (p[fp.argmin()] - x)
        x += v
        np.clip(x, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def returns_a_position(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(100):
        g = min(birds, key=lambda b: b.fp).p
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + b.v, low, high)
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
    return min(birds, key=lambda b: b.fp).x


def returns_the_value_first(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(50):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p, fp = np.where((y < fp)[:, None], x, p), np.minimum(y, fp)
    return fp.min(), p[fp.argmin()]


def return_inside_the_loop(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
        return p[fp.argmin()]


def one_velocity_list(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    random.seed(seed)
    pos = [[random.uniform(low, high) for _ in range(dims)] for _ in range(n)]
    vel = [[0.0] * dims] * n
    pb, pbv = [x[:] for x in pos], [f(x) for x in pos]
    for _ in range(60):
        g = pb[pbv.index(min(pbv))]
        for i, x in enumerate(pos):
            for d in range(dims):
                vel[i][d] = (
                    w * vel[i][d] + c1 * random.random() * (pb[i][d] - x[d]) + c2 * random.random() * (g[d] - x[d])
                )
                x[d] = max(low, min(high, x[d] + vel[i][d]))
            y = f(x)
            if y < pbv[i]:
                pb[i], pbv[i] = x[:], y
    return pb[pbv.index(min(pbv))]


def best_values_start_at_zero(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), np.zeros(n)
    for _ in range(100):
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
    return p[fp.argmin()]


def elif_for_the_gbest(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    first = min(birds, key=lambda b: b.fp)
    g, fg = first.p, first.fp
    for _ in range(60):
        for b in birds:
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + b.v, low, high)
            y = f(b.x)
            if y < b.fp:
                b.p, b.fp = b.x, y
            elif y < fg:
                g, fg = b.x, y
    return g, fg


def pbest_in_both_pulls(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = np.random.uniform(-1, 1, x.shape), x.copy(), f(x)
    for _ in range(100):
        cognitive = c1 * np.random.rand(n, dims) * (p - x)
        social = c2 * np.random.rand(n, dims) * (p - x)
        v = w * v + cognitive + social
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def compares_with_the_last_value(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    g, fg = x[fp.argmin()].copy(), fp.min()
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (g - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p[y < fp] = x[y < fp]
        fp = y
        if y.min() < fg:
            g, fg = x[y.argmin()].copy(), y.min()
    return g


def starts_in_the_unit_box(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.rand(n, dims)
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * np.random.rand(n, dims) * (p - x) + c2 * np.random.rand(n, dims) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p, fp = np.where((y < fp)[:, None], x, p), np.minimum(y, fp)
    return p[fp.argmin()]


# Variants


def ring(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(150):
        local = p[[min((i - 1) % n, i, (i + 1) % n, key=fp.__getitem__) for i in range(n)]]
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (local - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        p, fp = np.where((y < fp)[:, None], x, p), np.minimum(y, fp)
    return p[fp.argmin()]


def constriction(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(100):
        g = min(birds, key=lambda b: b.fp).p
        for b in birds:
            b.v = w * (b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x))
            b.x = np.clip(b.x + b.v, low, high)
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
    return min(birds, key=lambda b: b.fp).p


def falling_inertia(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    np.random.seed(seed)
    x = np.random.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for inertia in np.linspace(0.9, 0.4, 100):
        v = inertia * v + c1 * np.random.rand(n, dims) * (p - x) + c2 * np.random.rand(n, dims) * (p[fp.argmin()] - x)
        x = np.clip(x + v, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def mutation(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(low, high, (n, dims))
    v, p, fp = 0 * x, x.copy(), f(x)
    for _ in range(100):
        v = w * v + c1 * rng.random(x.shape) * (p - x) + c2 * rng.random(x.shape) * (p[fp.argmin()] - x)
        kick = (rng.random(x.shape) < 0.05) * rng.normal(0, 0.1 * (high - low), x.shape)
        x = np.clip(x + v + kick, low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def bare_bones(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    p = rng.uniform(low, high, (n, dims))
    fp = f(p)
    for _ in range(100):
        g = p[fp.argmin()]
        x = np.clip(rng.normal((p + g) / 2, abs(p - g)), low, high)
        y = f(x)
        m = y < fp
        p[m], fp[m] = x[m], y[m]
    return p[fp.argmin()]


def damped_inertia(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0):
    rng = np.random.default_rng(seed)
    birds = [Bird(x, 0 * x, x, f(x)) for x in rng.uniform(low, high, (n, dims))]
    for _ in range(100):
        for b in birds:
            g = min(birds, key=lambda q: q.fp).p
            b.v = w * b.v + c1 * rng.random(dims) * (b.p - b.x) + c2 * rng.random(dims) * (g - b.x)
            b.x = np.clip(b.x + b.v, low, high)
            if (y := f(b.x)) < b.fp:
                b.p, b.fp = b.x, y
        w *= 0.99
    return min(birds, key=lambda b: b.fp).p


RIGHT = [
    textbook_arrays,
    three_nested_loops,
    dicts_evaluated_first,
    particle_class,
    dataclass_with_vmax,
    endless_generator,
    helpers_and_mirror_walls,
    calls_f_on_bests_again,
    whole_swarm_of_bests_again,
    prints_and_keeps_history,
    stops_when_stuck,
    stops_at_a_target,
    wraps_round,
    redraws_outside,
    skips_those_outside,
    particles_in_columns,
    tuples_only,
    swarm_class_moves_first,
    evaluates_then_moves_each,
    counts_evaluations,
    works_in_the_unit_box,
    bests_from_the_history,
    halfway_to_the_wall,
    takes_turns_in_random_order,
]
WRONG = {
    pbest_is_the_array: "personal bests are a second name for the positions",
    pbest_is_the_list: "a personal best is a second name for the position",
    gbest_is_a_row: "the global best is a second name for a position",
    pbest_always_replaced: "personal bests are always replaced",
    pbest_value_forgotten: "the value of a personal best is never updated",
    pbest_point_forgotten: "personal bests are never updated",
    gbest_found_once: "the global best is never updated",
    gbest_of_this_iteration: "the global best is only this iteration's best",
    gbest_is_the_last_to_improve: "the global best is replaced by every new personal best",
    one_number_for_all_coordinates: "random numbers are shared between coordinates",
    one_row_for_all_particles: "random numbers are shared between particles",
    two_numbers_an_iteration: "random numbers are shared between particles and coordinates",
    numbers_drawn_before_the_loop: "random numbers are shared between iterations",
    seeds_in_the_helper: "random numbers are shared between iterations: seeded again each time",
    one_number_for_both_pulls: "the two pulls share their random numbers",
    no_random_numbers: "the pulls have no random numbers",
    randn_for_rand: "normal random numbers in place of uniform ones",
    social_sign: "the social pull has the wrong sign",
    cognitive_sign: "the cognitive pull has the wrong sign",
    steps_against_the_velocity: "the velocity is subtracted, so both pulls have the wrong sign",
    velocity_not_stored: "no inertia: the new velocity is never stored",
    w_forgotten: "the old velocity is not multiplied by w",
    velocity_added_twice: "+= for =, so the inertia is 1 + w",
    higher_is_fitter: "maximises",
    follows_the_worst: "the global best is the worst personal best: argmax",
    no_walls: "leaves the box",
    clip_thrown_away: "leaves the box: the result of clip is not kept",
    returns_a_position: "returns the best particle's position, not its personal best",
    returns_the_value_first: "returns the best value first, not the point",
    return_inside_the_loop: "returns after one iteration",
    one_velocity_list: "all particles share one velocity list",
    best_values_start_at_zero: "the best values start at zero, so no best is updated",
    elif_for_the_gbest: "the global best is never updated: elif for if",
    pbest_in_both_pulls: "no social pull: the personal best is in both",
    compares_with_the_last_value: "a personal best is replaced whenever the particle beats its last value",
    starts_in_the_unit_box: "starts between 0 and 1, not in the whole box",
}
VARIANTS = [ring, constriction, falling_inertia, mutation, bare_bones, damped_inertia]
