"""A function together with everything that it reads, as it is now.

numba freezes globals when it compiles. So compiled code is filed under a snapshot, and a student who edits a helper,
a constant or an array gets a new snapshot, and with it a new compilation.
"""

import dis
import functools
import hashlib
import itertools
import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from pso_teach.engine.compiling.marks import is_shipped
from pso_teach.machinery.state import is_state

LIBRARIES = ("numpy", "math", "cmath", "operator", "_operator", "builtins")  # numba has its own versions of these


class NotCompilable(Exception):
    """The text says why, in a few words."""


class NotPython(NotCompilable):
    """numba could compile it, but might give it another meaning."""


def identity(value: Any) -> str:
    """A text that tells a class or a library's function from any other.

    For ours and Python's built-in ones, it is the same in every process.
    """
    home = str(getattr(value, "__module__", None))
    if isinstance(value, BuiltinFunctionType) or home.startswith(("pso_teach.", "builtins")):
        return f"{home}.{value.__qualname__}{getattr(value, '_fields', '')}{getattr(value, '_field_defaults', '')}"
    return str(id(value))


@dataclass(unsafe_hash=True)
class Snapshot:
    """A function, with a frozen copy of all that it reads. Making one raises NotCompilable if that cannot be done.

    `names` holds the globals that the function reads, and `cells` its closure; functions among them are snapshots.
    `states` holds the kinds of state that it can reach.
    """

    key: str  # a digest, by which alone snapshots compare; for shipped code it is the same in every process

    def __init__(self, function: Any, callers: tuple[Any, ...] = ()) -> None:
        _refuse_if_unfit(function, callers)
        code, scope = function.__code__, function.__globals__
        self.function = function
        self.shipped = is_shipped(function)  # and so is all that it calls
        self.reads_data = False  # a number or an array of the student's, which compiling freezes
        self.states: set[Any] = set()
        self._callers = (*callers, function)
        self._parts: list[Any] = [scope.get("__name__"), _digest(code)]  # what the key is made from

        self.names = {name: self._freeze(name, scope[name]) for name in names_in(code).read if name in scope}
        try:
            contents = [cell.cell_contents for cell in function.__closure__ or ()]
        except ValueError:
            raise NotCompilable(f"{function.__name__} reads a name that has no value yet") from None
        self.cells = tuple(map(self._freeze, code.co_freevars, contents))

        defaults = function.__defaults__ or ()
        keyword_defaults = function.__kwdefaults__ or {}
        self._freeze("a default", (*defaults, *keyword_defaults.values()))
        if any(isinstance(default, np.ndarray) for default in defaults):
            raise NotCompilable(f"{function.__name__} has an array as a default")
        self.key = hashlib.sha256(repr(self._parts).encode()).hexdigest()

    def _freeze(self, name: str, value: Any) -> Any:
        """Add the value to the key, and return what the compiled copy should see in its place."""
        self._parts.append(name)
        function = getattr(value, "py_func", value)  # under numba's own decorator, the plain function
        if isinstance(value, numbers.Number | str | np.generic | np.ndarray) and name != "a default":
            self.reads_data |= not is_shipped(self.function)
        if value is None or isinstance(value, numbers.Number | str | np.generic):
            self._parts.append((identity(type(value)), value))
        elif isinstance(value, np.ndarray) and value.dtype.kind in "biufc" and type(value) is np.ndarray:
            value = value.copy()
            self._parts.append((value.shape, value.dtype.str, hashlib.blake2b(value.tobytes()).digest()))
        elif isinstance(value, tuple):
            items = [self._freeze(name, item) for item in value]
            self._parts.append((identity(type(value)), len(value)))
            value = value._make(items) if hasattr(value, "_make") else tuple(items)
        elif isinstance(value, ModuleType):
            value = self._module(name, value)
        elif _is_library(value) or (isinstance(value, type) and issubclass(value, BaseException | tuple)):
            self._parts.append(identity(value))
            if is_state(value):
                self.states.add(value)
        elif isinstance(function, FunctionType):
            value = Snapshot(function, self._callers)
            self._parts.append(value.key)
            self.shipped &= value.shipped
            self.reads_data |= value.reads_data
            self.states |= value.states
        else:
            raise NotCompilable(f"{self.function.__name__} reads {name}, which is a {type(value).__name__}")
        return value

    def _module(self, name: str, module: ModuleType) -> Any:
        """Freeze a module. A library stays as it is; any other becomes a dict of the part that the function reads."""
        attributes = names_in(self.function.__code__).attributes
        if module.__name__ in ("random", "numpy.random") or (module is np and (name, "random") in attributes):
            raise NotCompilable(f"{self.function.__name__} draws from a global random generator")
        if module.__name__.partition(".")[0] in LIBRARIES:
            self._parts.append(module.__name__)
            return module
        wanted = [attribute for owner, attribute in attributes if owner == name and hasattr(module, attribute)]
        return {attribute: self._freeze(attribute, getattr(module, attribute)) for attribute in wanted}


def _refuse_if_unfit(function: Any, callers: tuple[Any, ...]) -> None:
    """Raise NotCompilable for a function that numba cannot compile, or would give another meaning."""
    if not isinstance(function, FunctionType):
        raise NotCompilable(f"a {type(function).__name__} is not a plain function")
    if function in callers:
        raise NotCompilable(f"{function.__name__} calls itself")
    names = names_in(function.__code__)
    if names.writes:
        raise NotCompilable(f"{function.__name__} imports, or sets a name outside itself")
    if "print" in names.read:
        raise NotCompilable(f"{function.__name__} prints")
    if names.catches:
        raise NotPython(f"{function.__name__} has a `try` or a `with`, and numba does not catch what Python does")


def _is_library(value: Any) -> bool:
    """Whether this is a library's function that holds no state."""
    if isinstance(value, np.ufunc):
        return True
    home = str(getattr(value, "__module__", None))
    is_method = isinstance(value, BuiltinFunctionType) and not isinstance(value.__self__, ModuleType)
    if is_method or not callable(value):
        return False
    return home.partition(".")[0] in LIBRARIES and "random" not in home


@functools.lru_cache(maxsize=1024)
def _digest(code: CodeType) -> str:
    """A digest of what the code does, without its file or its line numbers."""
    constants = [_digest(item) if isinstance(item, CodeType) else item for item in code.co_consts]
    names = code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_argcount, code.co_kwonlyargcount
    return hashlib.sha256(repr((code.co_code, code.co_exceptiontable, constants, names)).encode()).hexdigest()


class Names(NamedTuple):
    """How some code uses the world outside it."""

    read: tuple[str, ...]  # the globals that it loads
    attributes: tuple[tuple[str, str], ...]  # each `owner.attribute` in it
    writes: bool  # it imports, or sets an outer name
    catches: bool  # it has a `try` or a `with`


@functools.lru_cache(maxsize=1024)
def names_in(code: CodeType) -> Names:
    """Read a function's bytecode, with that of the functions inside it."""
    steps = [step for step in _instructions(code) if step.opname != "EXTENDED_ARG"]
    read = [step.argval for step in steps if step.opname == "LOAD_GLOBAL"]
    attributes = []
    for owner, step in itertools.pairwise(steps):
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            attributes.append((owner.argval, step.argval))
    sets_global = any(step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL", "IMPORT_NAME") for step in steps)
    sets_nonlocal = any(step.opname == "STORE_DEREF" and step.argval in code.co_freevars for step in steps)
    return Names(
        read=tuple(dict.fromkeys(read)),
        attributes=tuple(attributes),
        writes=sets_global or sets_nonlocal,
        catches=any(step.opname == "PUSH_EXC_INFO" for step in steps),
    )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):  # a comprehension, a lambda or an inner function
            yield from _instructions(constant)
