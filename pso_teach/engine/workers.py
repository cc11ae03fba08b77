"""Runs in other processes, which must see a student's code as it is now in the notebook, or not be used."""

import contextlib
import dis
import io
import math
import pickle
import sys
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from pso_teach.engine.compiling import choose, interpreted
from pso_teach.engine.execute import execute
from pso_teach.engine.plan import Plan, global_generators
from pso_teach.engine.result import Result
from pso_teach.engine.tracebacks import is_installed


class StayHere(Exception):
    """Workers would not do as this process does. The text says why."""


class Done(NamedTuple):
    """What a worker sends back for one run."""

    result: Result
    printed: str
    fallbacks: dict[str, bool]


def _own_modules() -> list[ModuleType]:
    """The modules that the user may have edited, reloaded or changed since a worker imported them."""
    own = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType:
            continue
        file = str(vars(module).get("__file__"))
        if not file.endswith(".py") or is_installed(file):
            continue
        if module.__name__ == name and name.partition(".")[0] != "pso_teach":
            own.append(module)
    return own


@contextlib.contextmanager
def _by_value(modules: list[ModuleType]) -> Iterator[None]:
    """Within the block, cloudpickle sends the contents of these modules, and not only their names."""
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
    modules = _own_modules()
    names = {module.__name__ for module in modules}

    class Packer(cloudpickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            if isinstance(part, CodeType):
                _refuse_imports(part, names)
            return super().reducer_override(part)

    parcel = io.BytesIO()
    try:
        with _by_value(modules):
            Packer(parcel).dump(plan)
    except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
        raise StayHere(f"the code cannot be sent to a worker ({error})") from None
    return parcel.getvalue()


def _refuse_imports(code: CodeType, own_modules: set[str]) -> None:
    """Refuse a function that imports one of the user's modules as it runs: a worker would get an old copy."""
    for step in dis.get_instructions(code):
        if step.opname == "IMPORT_NAME" and step.argval in own_modules:
            raise StayHere(f"{code.co_name} imports {step.argval}. Import that outside the function")


def _state(plan: Plan) -> list[bytes]:
    """All that a run might change outside itself, as bytes to compare."""
    code = plan.problem.function, plan.tuning.algorithm, plan.tuning.values, plan.rival
    state = [cloudpickle.dumps(code)]
    if not (plan.rival or plan.is_whole_loop):  # these may seed the global generators, and so use them safely
        state.append(global_generators())
    return state


def work(parcel: bytes, runs: list[tuple[int, int]], compiled: bool) -> list[Done] | str:
    """Make the runs, each a number and a seed, or say why the notebook's own process must."""
    try:
        plan = pickle.loads(parcel)
        engine = interpreted(plan)
        if compiled:
            engine, _ = choose(plan)
        before = _state(plan)
        done = []
        for run_number, seed in runs:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                result = execute(plan, engine, seed, run_number=run_number)
            result.problem = None  # type: ignore[assignment]  # a class of the user's must not travel back
            done.append(Done(result, printed.getvalue(), engine.fallbacks))
        if _state(plan) != before:
            return "the code changes something outside itself, such as a list, a counter or a global random generator"
        return done
    except Exception as error:  # the run is made again at home, where a real mistake shows with its own traceback
        return f"a worker met {type(error).__name__}: {error}"


def verify(plan: Plan, result: Result) -> None:
    """Make a worker's `fun` equal `problem(x)` in this process, or raise StayHere if they differ by much."""
    here = plan.problem(result.x)
    if here == result.fun:
        return
    is_noisy = here != plan.problem(result.x)
    if is_noisy:
        return
    if not math.isclose(result.fun, here, rel_tol=1e-9):
        raise StayHere(f"a worker's copy of the objective gives {result.fun:g} where yours gives {here:g}")
    result.history[result.history == result.fun] = here
    result.fun = here
