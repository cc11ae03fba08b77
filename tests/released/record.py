"""What a release promises, as data: the names that it shows, with their arguments; its seeded results; and its lessons.

To record a release, copy this folder into a checkout of it and run `python -m tests.released.record` there.
The files beside this one are from commit 8ab519d. Add to them; never change a value to make a test pass.
"""

import ast
import hashlib
import importlib
import inspect
import itertools
import json
import math
import re
from functools import partial
from pathlib import Path

import nbformat
import numpy as np

from pso_teach import Problem, Rival, algorithms, compare, problems, repeat, run
from pso_teach.swarm import iteration

HERE = Path(__file__).parent
USER_DOCS = ["README.md", *(f"docs/{name}.md" for name in ("reference", "teaching", "marking", "bbob", "performance"))]
# Lessons only show the source of these, so their names count and their arguments do not.
SHOWN = [
    "pso_teach.algorithms.perturbed:perturb",
    "pso_teach.algorithms.firefly:firefly_step",
    "pso_teach.algorithms.gradient:descend",
    "pso_teach.algorithms.diffusion:shake",
    "pso_teach.algorithms.comprehensive:choose_exemplars",
    "pso_teach.algorithms.standard:draw_in_sphere",
]
WALLS = "absorb", "clamp", "reflect", "wrap", "random", "none"
TOPOLOGIES = "global", "ring", "von_neumann", "random"
BUSY = {  # settings under which each mechanism is at work in a short run
    "pso": {},
    "constriction_pso": {},
    "random_activation_pso": {},
    "perturbed_pso": {},
    "gcpso": {},
    "firefly_pso": {"pa": 0.5},
    "gradient_pso": {"r": 300},
    "molecular_pso": {"d_low": 0.1, "d_high": 0.2},
    "brownian_pso": {"crossover": 0.9, "delta": 1.5},
    "diffusion_pso": {},
}
CLASSICS = "bare_bones_pso", "fully_informed_pso", "comprehensive_pso", "standard_pso_2011"
READINGS = [
    ("random_activation_pso", {"per_particle": True}),
    ("perturbed_pso", {"model": "linear"}),
    ("perturbed_pso", {"model": "random"}),
    ("firefly_pso", {"pa": (0.2, 0.8), "as_printed": True}),
    ("firefly_pso", {"pa": 0.5, "per_coordinate": True}),
    ("gradient_pso", {"practical": True, "r": 1}),
    ("brownian_pso", {"anchor": "gbest"}),
    ("diffusion_pso", {"diffuse": False}),
    ("pso", {"w": (0.9, 0.4), "vmax": 0.3, "start": (1, 2)}),
    ("pso", {"target": 5.0}),
]
FRAMES = "x", "v", "value", "pbest", "pbest_value", "gbest", "role", "links", "guide", "terms"
DOCUMENTED = {  # the attributes that the reference or a lesson shows
    "problem": "name dims bounds lower upper optimum optimum_x maximize shifted rotated named",
    "result": "x fun nfev nit history nfev_history seed compiled message frames problem save",
    "frames": "x v value pbest pbest_value gbest role memory spread state",
    "swarm": "particles dims x v value pbest pbest_value gbest lower upper optimum role memory",
    "runs": "fun error nfev history success evaluations_to best_after summary to_frame save",
    "contest": "runs on summary versus score ranks to_frame save",
    "explorer": "controls code picture",
    "reply": "status",
}


def find(path):
    module, _, name = path.partition(":")
    found = importlib.import_module(module)
    for part in filter(None, name.split(".")):
        found = getattr(found, part)
    return found


def arguments(function):
    """Each parameter's name and kind, and its default where that is a plain value."""

    def default(value):
        plain = value is None or isinstance(value, str | int | float)
        return "required" if value is inspect.Parameter.empty else repr(value) if plain else "optional"

    return [[p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()]


def names_used_in(text):
    """The paths of what a lesson or a page imports from the package, and of what it reads from an imported module."""
    for line in re.findall(r"(?m)^from pso_teach.* import [^#\n]*", text):
        (statement,) = ast.parse(line).body
        for alias in statement.names:
            thing = getattr(__import__(statement.module, fromlist=[alias.name]), alias.name)
            if not inspect.ismodule(thing):
                yield f"{statement.module}:{alias.name}"
                continue
            for member in re.findall(rf"\b{alias.asname or alias.name}\.([A-Za-z]\w*)", text):
                if hasattr(thing, member) and not inspect.ismodule(getattr(thing, member)):
                    yield f"{thing.__name__}:{member}"


def interface(texts):
    """Path → arguments, or None for what only has to exist. `texts` are the lessons and the user docs."""
    paths = {path for text in texts for path in names_used_in(text)}
    for name in "pso_teach", "pso_teach.algorithms", "pso_teach.problems":
        paths |= {f"{name}:{member}" for member in find(name).__all__}
    for name in "pso_teach.swarm", "pso_teach.display.figures":
        module = find(name)
        functions = [member for member, thing in vars(module).items() if inspect.isfunction(thing)]
        paths |= {f"{name}:{member}" for member in functions if f"`{member}(" in "".join(texts)}
    found = {path: arguments(find(path)) if inspect.isfunction(find(path)) else None for path in paths}
    found |= {f"pso_teach:{name}": arguments(find(f"pso_teach:{name}")) for name in ("Problem", "Rival")}
    found |= dict.fromkeys(SHOWN)
    return dict(sorted(found.items()))


def objects():
    """One of each thing that the package hands out."""
    from pso_teach import check, explore

    problem, small, seen = problems.sphere(), {"particles": 3, "iterations": 2}, []
    result = run(lambda swarm, rng: seen.append(swarm), problem, record=True, **small)
    contest = compare({"PSO": algorithms.pso}, problem, runs=2, **small)
    made = {"problem": problem, "result": result, "frames": result.frames, "swarm": seen[0], "contest": contest}
    made |= {"runs": contest.runs["PSO", problem.name], "reply": check("1.1", 3)}
    return made | {"explorer": explore(algorithms.pso, problem, **small)}


def members():
    """Object → attribute → a method's arguments, or None."""
    found = {}
    for name, thing in objects().items():
        parts = {member: getattr(thing, member) for member in DOCUMENTED[name].split()}
        found[name] = {member: arguments(part) if inspect.ismethod(part) else None for member, part in parts.items()}
    return found


def mostly_infinite(x):
    return x[0] * x[0] + x[1] * x[1] if min(x[0], x[1]) > 1.5 else math.inf


def bowl(x):
    return (x[0] - 2.4) * (x[0] - 2.4) + x[1] * x[1]


def guess(objective, bounds, evaluations, seed):
    for point in np.random.default_rng(seed).uniform(-4, 4, (2 * evaluations, len(bounds))):
        objective(point)


def sometimes_practical(swarm, rng):
    algorithms.gradient_pso(swarm, rng, r=1e9, practical=iteration(swarm) % 2 == 1)


def falling(progress):
    return 1 - progress * progress


def cases():
    """Name → a call that gives a result, and takes `compiled`."""
    valley, made = problems.rosenbrock(3, bounds=(-3, 3)), {}

    def add(name, algorithm, problem=valley, **keywords):
        made[name] = partial(run, algorithm, problem, seed=7, record=True, **{"particles": 6} | keywords)

    for name, busy in (BUSY | dict.fromkeys(CLASSICS, {})).items():
        algorithm = getattr(algorithms, name)
        for walls, topology in itertools.product(WALLS, TOPOLOGIES):
            options = {"walls": walls, "topology": topology, "start_speed": 9, "iterations": 20}
            add(f"{name}, {walls}, {topology}", algorithm, **options, **busy)
        add(f"{name}, defaults", algorithm, problems.sphere().shifted(3).rotated(1), iterations=120)
        add(f"{name}, maximising", algorithm, problems.gradient_ripple(), evaluations=200)
        add(f"{name}, mostly infinite", algorithm, Problem(mostly_infinite, (-3, 3), 2, optimum=4.5), iterations=30)
    for name, settings in READINGS:
        add(f"{name}, {settings}", getattr(algorithms, name), evaluations=400, **settings)
    for limit in {"iterations": 30}, {"evaluations": 200}, {"iterations": 30, "evaluations": 100}:
        add(f"gradient_pso, w by a function, {limit}", algorithms.gradient_pso, w=falling, r=30, **limit)
    for name in sorted(set(problems.__all__) - {"Problem"}):
        add(f"pso, {name}", algorithms.pso, getattr(problems, name)(), iterations=10)
    add("pso, whole numbers", algorithms.pso, Problem(bowl, (-9, 9), 2, integrality=[True, False]), iterations=20)
    add("pso, first guess and patience", algorithms.pso, x0=[1, 1, 0], patience=5, vmax=[0.1, 0.5, 1])
    add("gradient_pso, sometimes practical", sometimes_practical, problems.step(), iterations=20)
    made["pso, repeated"] = lambda **how: repeat(algorithms.pso, valley, runs=3, seed=7, iterations=5, **how)[2]
    made["rival"] = partial(run, Rival(guess), valley, evaluations=100, seed=7)
    return made


def outcome(result):
    """The answer in full, and a digest of the whole way to it."""
    parts = [result.x, result.history, result.nfev_history]
    if frames := result.frames:
        sign = result.problem.sign  # the digests hold the minimised values, which that release wrongly gave
        frames = frames._replace(value=sign * frames.value, pbest_value=sign * frames.pbest_value)
        parts += [getattr(frames, name) for name in FRAMES]
    bits = b"".join(np.nan_to_num(np.asarray(part, float), nan=-1.0).tobytes() for part in parts)
    return [result.fun, result.nfev, result.nit, result.seed, hashlib.sha256(bits).hexdigest()[:16]]


def without_pictures(notebook):
    """The code, and the text that it gave."""
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in notebook.cells:
        cell.metadata = {}
        for output in cell.outputs:
            if "data" in output:
                output.data, output.metadata = {"text/plain": output.data["text/plain"]}, {}
    return notebook


def write(name, rows):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
    (HERE / name).write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    lessons = {path.name: nbformat.read(path, 4) for path in sorted(Path("notebooks").glob("*.ipynb"))}
    texts = ["\n".join(cell.source for cell in lesson.cells) for lesson in lessons.values()]
    texts += [Path(page).read_text(encoding="utf-8") for page in USER_DOCS]
    write("interface.json", interface(texts))
    write("members.json", members())
    write("results.json", {name: outcome(call(compiled=False)) for name, call in cases().items()})
    (HERE / "notebooks").mkdir(exist_ok=True)
    for name, lesson in lessons.items():
        nbformat.write(without_pictures(lesson), HERE / "notebooks" / name)
