"""`diagnose`: it passes right loops, names each classic mistake, and says when it cannot tell."""

import random
import warnings

import numpy as np
import pytest

from pso_teach import diagnose
from pso_teach.course import diagnosis
from tests.course.loops import ASKS_AGAIN, OBJECTS, ROWS, STYLES, WHOLE_SWARM, loop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # a student would see it under the reply

CLIP = "x[i] = np.clip(x[i] + v[i], low, high)"
MOVE = "x[i] += v[i]; "
OUT = "(x[i] < low) | (x[i] > high)"
GBEST = "gbest = pbest[np.argmin(pbest_value)].copy()"
EQ1 = "v[i] = w * v[i] + c1 * r1 * (pbest[i] - x[i]) + c2 * r2 * (gbest - x[i])"
ANSWER = "return pbest[np.argmin(pbest_value)]"
LOOP = "    for _ in range(100):"
R1, R2 = "r1 = rng.random(dims)", "r2 = rng.random(dims)"
MOVING = ("v = np.zeros((n, dims))", "v = rng.uniform(low - high, high - low, (n, dims))")
DRAWS = "np.random.rand(2, n, dims)"

RIGHT = {name: [body] for name, body in STYLES.items()} | {
    "reflect": [ROWS, (CLIP, MOVE + "x[i] = np.where(x[i] > high, 2 * high - x[i], low + abs(x[i] - low))")],
    "wrap": [ROWS, (CLIP, "x[i] = low + (x[i] + v[i] - low) % (high - low)")],
    "redraw": [ROWS, MOVING, (CLIP, MOVE + f"x[i] = np.where({OUT}, rng.uniform(low, high, dims), x[i])")],
    "restart": [ROWS, MOVING, (CLIP, MOVE + f"x[i] = rng.uniform(low, high, dims) if any({OUT}) else x[i]")],
    "not evaluated outside": [ROWS, (CLIP, MOVE), ("= f(x[i])", f"= np.inf if any({OUT}) else f(x[i])")],
    "no best outside": [ROWS, (CLIP, MOVE), ("= f(x[i])", f"= f(x[i]) + 1e9 * any({OUT})")],
    "tight Vmax": [ROWS, (CLIP, f"v[i] = np.clip(v[i], -0.05, 0.05); {CLIP}")],
    "gbest is a view": [ROWS, (GBEST, GBEST.removesuffix(".copy()"))],
    "stale answer": [ROWS, (ANSWER, "return gbest")],
    "start not evaluated": [ROWS, ("[f(point) for point in x]", "[np.inf] * n")],
    "random first gbest": [ASKS_AGAIN, ("pbest = x.copy()", "f(rng.uniform(low, high, dims)); pbest = x.copy()")],
    "min with a key": [ASKS_AGAIN, ("f(x[i]) < f(pbest[i])", "min(list(pbest[i]), list(x[i]), key=f) == list(x[i])")],
    "moves first": [ROWS, MOVING, (EQ1, ""), ("value[i] = value", f"value[i] = value\n{' ' * 12}{GBEST}; {EQ1}")],
    "damped w": [ROWS, (GBEST, f"{GBEST}; w *= 0.99")],
    "falling w": [ROWS, ("w * v[i]", "(w - (w - 0.4) * _ / 100) * v[i]")],
    "twenty iterations": [ROWS, ("range(100)", "range(20)")],
    "prints": [ROWS, (GBEST, f"{GBEST}; print(gbest)")],
    "other names": [ROWS, ("low", "lb"), ("high", "ub"), ("dims", "d")],
}  # fmt: skip

WRONG = [
    ("second name", ROWS, ("pbest = x.copy()", "pbest = x")),
    ("second name", OBJECTS, ("p.best = list(p.x)", "p.best = p.x")),
    ("second name", ASKS_AGAIN, ("pbest = x.copy()", "pbest = x")),
    ("global best moves with the particle", OBJECTS, ("gbest = list(p.x)", "gbest = p.x")),
    ("gbest is a second name", ASKS_AGAIN, ("gbest = pbest[i].copy()", "gbest = x[i]")),
    ("global best moves with the particle", ROWS, (GBEST, "gbest = x[np.argmin(pbest_value)].copy()")),
    ("Most likely pbest is always replaced", ROWS, ("if value < pbest_value[i]:", "if True:")),
    ("always replaced", OBJECTS, ("p.best_value = value", "pass")),
    ("global best is always replaced", OBJECTS, ("gbest_value = value", "pass")),
    ("global best is always replaced", ASKS_AGAIN, (CLIP, f"{CLIP}; gbest = x[i].copy()"), ("f(gbest)", "0")),
    ("personal best is never updated", ROWS, ("if value < pbest_value[i]:", "if False:")),
    ("personal best is never updated", WHOLE_SWARM, ("pbest[better] = x[better]", "pass")),
    ("value is never updated", ROWS, ("pbest_value[i] = value", "pass")),
    ("replaced by a worse point", WHOLE_SWARM, ("pbest_value[better] = values[better]", "pbest_value = values")),
    ("global best is replaced by a worse", WHOLE_SWARM, ("gbest_value = values.min()", "pass")),
    ("global best is never updated", WHOLE_SWARM, ("values.min() < gbest_value", "False")),
    ("global best is never updated", ROWS, (GBEST, "gbest = pbest[0].copy()")),
    ("only this iteration's", WHOLE_SWARM, ("values.min() < gbest_value", "True")),
    ("only this iteration's", OBJECTS, (LOOP, f"{LOOP}\n        gbest_value = np.inf")),
    ("between coordinates", ROWS, ("rng.random(dims)", "rng.random()")),
    ("between coordinates", ROWS, (R1, "r1 = rng.random()")),
    ("so had the other particles", WHOLE_SWARM, (DRAWS, "np.random.rand(2)")),
    ("between particles", WHOLE_SWARM, (DRAWS, "np.random.rand(2, dims)")),
    ("between iterations", WHOLE_SWARM, (DRAWS, "np.random.default_rng(seed).random((2, n, dims))")),
    ("two pulls share", ROWS, (R2, "r2 = r1")),
    ("not random", ROWS, ("rng.random(dims)", "1")),
    ("social pull has the wrong sign", ROWS, ("(gbest - x[i])", "(x[i] - gbest)")),
    ("social pull has the wrong sign", WHOLE_SWARM, ("x + v", "x - v")),
    ("cognitive pull has the wrong sign", OBJECTS, ("(p.best[d] - p.x[d])", "(p.x[d] - p.best[d])")),
    ("inertia has the wrong sign", ROWS, ("w * v[i]", "-w * v[i]")),
    ("no inertia", ROWS, ("w * v[i] + ", "")),
    ("inertia is not w·v", WHOLE_SWARM, ("w * v", "v")),
    ("inertia is not w·v", ROWS, ("v[i] = w", "v[i] += w")),
    ("no inertia", WHOLE_SWARM, ("w * v + ", "")),
    ("not from 0 to 1", ROWS, ("rng.random(dims)", "rng.uniform(-1, 1, dims)")),
    ("no inertia", ROWS, (GBEST, f"{GBEST}; v[:] = 0")),
    ("not stored", WHOLE_SWARM, ("v = w *", "u = w *"), ("v = np.clip(v,", "u = np.clip(u,"), ("x + v", "x + u")),
    ("maximises", ROWS, ("value <", "value >"), ("argmin", "argmax")),
    ("maximises", ROWS, ("argmin", "argmax")),
    ("maximises", OBJECTS, ("value <", "value >"), ('float("inf")', '-float("inf")')),
    ("leave the box", ROWS, (CLIP, MOVE)),
    ("leave the box", ROWS, (CLIP, "x[i] = np.minimum(x[i] + v[i], high)")),
    ("leave the box", ROWS, (CLIP, MOVE), (ANSWER, "return np.clip(pbest[np.argmin(pbest_value)], low, high)")),
    ("not return the best", ROWS, (ANSWER, "return x[np.argmin(pbest_value)]")),
    ("not return the best", ROWS, (ANSWER, "return pbest[0]")),
    ("not return the best", ROWS, (ANSWER, "return min(pbest_value)")),
    ("not return the best", WHOLE_SWARM, ("return gbest, gbest_value", "return gbest_value, gbest")),
    ("returns None", ROWS, (ANSWER, "")),
    ("swapped", ROWS, ("c1 * r1", "c2 * r1"), ("c2 * r2", "c1 * r2")),
    ("no social pull", ROWS, ("c2 * r2", "c1 * r2")),
    ("no cognitive pull", ROWS, ("c1 * r1 * (pbest[i] - x[i]) + ", "")),
    ("No particle ever moves", ROWS, (CLIP, "")),
    ("raised NameError", ROWS, ("(gbest - x[i])", "(g - x[i])")),
    ("but dims=3", ROWS, ("rng = np", "dims = 2; rng = np")),
]  # fmt: skip

VARIANTS = {
    "ring": [ROWS, (R1, f"{R1}; gbest = pbest[min([i - 1, i, (i + 1) % n], key=lambda j: pbest_value[j])]")],
    "constriction": [ROWS, ("w * v[i] + c1", "w * (v[i] + c1"), ("(gbest - x[i])", "(gbest - x[i]))")],
    "noise": [ROWS, (CLIP, f"v[i] += rng.normal(0, 0.1, dims); {CLIP}")],
    "own w": [ROWS, (GBEST, f"{GBEST}; w = 0.9 - 0.005 * _")],
    "own w, moving": [WHOLE_SWARM, ("w * v", "(0.9 - 0.005 * _) * v")],
    "no seed": [ROWS, ("default_rng(seed)", "default_rng()")],
    "five iterations": [ROWS, ("range(100)", "range(5)")],
    "never ends": [ASKS_AGAIN, ("for _ in range(100)", "while True")],
}


@pytest.mark.parametrize("style", RIGHT)
def test_a_right_loop_passes(style, capsys):
    reply = diagnose(loop(*RIGHT[style]))
    assert reply, reply
    assert "But" not in reply.text
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("case", WRONG, ids=[case[0] for case in WRONG])
def test_a_classic_mistake_is_named(case):
    says, body, *edits = case
    reply = diagnose(loop(body, *edits))
    assert reply.status == "wrong", reply
    assert says in reply.text


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_is_not_blamed_and_does_not_pass(variant):
    reply = diagnose(loop(*VARIANTS[variant]))
    assert reply.status == "unsure", reply
    assert repr(reply).startswith("Cannot tell.")
    assert not reply


@pytest.mark.exhaustive
@pytest.mark.parametrize("style", RIGHT)
def test_a_right_loop_passes_whatever_numbers_it_draws(style):
    right = loop(*RIGHT[style])
    for offset in range(10, 200, 10):

        def shifted(f, low, high, dims, n, w, c1, c2, seed, offset=offset):
            return right(f, low, high, dims, n, w, c1, c2, seed + offset)

        reply = diagnose(shifted)
        assert reply, (offset, reply)


@pytest.mark.parametrize(
    ("remark", "body", "edit"),
    [
        ("`seed`", WHOLE_SWARM, ("np.random.seed(seed)", "pass")),
        ("`seed`", ROWS, ("default_rng(seed)", "default_rng(42)")),
        ("`n`", ROWS, ("rng = np", "n = 30; rng = np")),
    ],
)
def test_an_argument_that_is_not_used_gets_a_remark(remark, body, edit):
    reply = diagnose(loop(body, edit))
    assert reply, reply
    assert f"But {remark}" in reply.text


def test_the_global_generators_and_the_warning_filters_are_left_alone():
    before = random.getstate(), np.random.get_state()[1].tolist(), list(warnings.filters)
    diagnose(loop(WHOLE_SWARM))
    assert before == (random.getstate(), np.random.get_state()[1].tolist(), warnings.filters)


def test_another_signature_is_told_the_right_one():
    for wrong in lambda f, bounds: 0, lambda f, low, high, dims, n=30, seed=0: 0, 3:
        with pytest.raises(TypeError, match=r"\(f, low, high, dims, n=30, w=0.73, c1=1.5, c2=1.5, seed=0\)"):
            diagnose(wrong)


def test_a_blank_is_not_tried_yet():
    assert diagnosis.diagnose(loop("\nraise NotImplementedError")).status == "blank"
