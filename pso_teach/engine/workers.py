"""Runs in other processes, which must see a student's code as it is now in the notebook, or not be used."""

import contextlib
import dis
import io
import math
import pickle
import random
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from pso_teach.engine.compiling import choose, interpreted
from pso_teach.engine.mistakes import execute
from pso_teach.engine.plan import Plan
from pso_teach.engine.result import Result

INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib"))


class StayHere(Exception):
    """Workers would not do as this process does. The text says why."""


class Done(NamedTuple):
    result: Result
    printed: str
    fallbacks: dict[str, bool]


def _own_modules() -> list[ModuleType]:
    """Those that the user may have edited, reloaded or changed since a worker imported them."""
    files = {name: vars(m).get("__file__") for name, m in list(sys.modules.items()) if type(m) is ModuleType}
    return [
        sys.modules[name]
        for name, file in files.items()
        if str(file).endswith(".py") and name.partition(".")[0] != "pso_teach" and sys.modules[name].__name__ == name
        if not str(file).startswith(INSTALLED) and not {"site-packages", "dist-packages"} & set(Path(str(file)).parts)
    ]


@contextlib.contextmanager
def _by_value(modules: list[ModuleType]) -> Iterator[None]:
    added = [module for module in modules if module.__name__ not in cloudpickle.list_registry_pickle_by_value()]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


def pack(plan: Plan) -> bytes:
    """The plan with its code, and the present value of all that the code reads."""
    modules, parcel = _own_modules(), io.BytesIO()
    names = {module.__name__ for module in modules}

    class Packer(cloudpickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            for step in dis.get_instructions(part) if isinstance(part, CodeType) else ():
                if step.opname == "IMPORT_NAME" and step.argval in names:
                    raise StayHere(f"{part.co_name} imports {step.argval}. Import that outside the function")
            return super().reducer_override(part)

    try:
        with _by_value(modules):
            Packer(parcel).dump(plan)
    except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
        raise StayHere(f"the code cannot be sent to a worker ({error})") from None
    return parcel.getvalue()


def _state(plan: Plan) -> tuple[Any, ...]:
    """All that a run might leave behind. A rival may seed the global generators, and so use them safely."""
    code = plan.problem.function, plan.tuning.algorithm, plan.tuning.values, plan.rival
    return cloudpickle.dumps(code), plan.rival or pickle.dumps((random.getstate(), np.random.get_state()))


def work(parcel: bytes, runs: list[tuple[int, int]], compiled: bool) -> list[Done] | str:
    """Make the runs, each a place and a seed, or say why the notebook's own process must."""
    try:
        plan = pickle.loads(parcel)
        engine = choose(plan, work=math.inf)[0] if compiled else interpreted(plan)
        done, before = [], _state(plan)
        for place, seed in runs:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                result = execute(plan, engine, seed, place=place)
            result.problem = None  # type: ignore[assignment]  # a class of the user's must not travel back
            done.append(Done(result, printed.getvalue(), engine.fallbacks))
        if _state(plan) != before:
            return "the code changes something outside itself, such as a list, a counter or a global random generator"
        return done
    except Exception as error:  # the run is made again at home, where a real mistake shows with its own traceback
        return f"a worker met {type(error).__name__}: {error}"


def verify(plan: Plan, result: Result) -> None:
    """`fun` must equal `problem(x)` here too, unless the objective is noisy."""
    if result.fun != (here := plan.problem(result.x)) and here == plan.problem(result.x):
        if not math.isclose(result.fun, here, rel_tol=1e-9):
            raise StayHere(f"a worker's copy of the objective gives {result.fun:g} where yours gives {here:g}")
        result.history[result.history == result.fun], result.fun = here, here
