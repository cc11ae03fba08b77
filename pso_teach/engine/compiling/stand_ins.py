"""What compiled code does where it cannot do as Python does."""

import contextlib
import signal
import threading
import zlib
from collections.abc import Callable, Iterator
from signal import SIGINT
from typing import Any

import numba  # noqa: F401 (the written-out function uses it)
import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from pso_teach.engine.compiling.snapshot import identity
from pso_teach.engine.one_run import running
from pso_teach.swarm import Swarm, own_state

_heard: list[Any] = []  # a Ctrl-C that waits for compiled code to return


def with_states(search: Callable[..., None], kinds: set[Any]) -> Callable[..., None]:
    """Wrap the compiled search loop, so that it can be given an ordinary swarm.

    Compiled code cannot read the dict of states. It gets a table instead: each array's key, and then its address.
    """
    keys = {kind: _key(kind) for kind in kinds}

    def search_with_table(swarm: Swarm, move: Any) -> None:
        table = []
        for kind, key in keys.items():
            for array in own_state(swarm, kind):
                table += [key, array.ctypes.data]
        # The states are the last field of the swarm's last field.
        machinery = (*swarm.machinery[:-1], np.array(table, np.int64))
        with _ctrl_c_delayed():
            search((*swarm[:-1], machinery), move)

    return search_with_table


@contextlib.contextmanager
def _ctrl_c_delayed() -> Iterator[None]:
    """Keep a Ctrl-C until the block ends, or until `look_for_stop` asks.

    numba runs Python code to unpack its arguments, and a KeyboardInterrupt there would crash the process.
    """
    usual_handler = signal.getsignal(SIGINT) if _in_main_thread() else None
    if not callable(usual_handler):
        yield
        return
    signal.signal(SIGINT, lambda *arguments: _heard.append(arguments))
    try:
        yield
    finally:
        signal.signal(SIGINT, usual_handler)
        if _heard:
            arguments = _heard[0]
            _heard.clear()
            usual_handler(*arguments)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def look_for_stop() -> None:
    """A student's compiled loops call this now and then. What it raises ends them."""
    if _heard and _in_main_thread():
        _heard.clear()
        raise KeyboardInterrupt
    if getattr(running, "report", None):
        running.report(0.0)


def _key(kind: Any) -> int:
    return zlib.crc32(identity(kind).encode())


@overload(own_state)
def _own_state(swarm: Any, kind: Any) -> Any:
    """Write out `own_state` for one kind of state: find its key in the table, and make arrays at the addresses."""
    state = kind.instance_class
    arrays = []
    for k, (shape, _) in enumerate(state()):
        sizes = "".join(f"swarm.{size}, " if isinstance(size, str) else f"{size}, " for size in shape)
        arrays.append(f"numba.carray(_pointer(table[place + {2 * k + 1}]), ({sizes}))")
    source = f"""def state_{_key(state)}(swarm: Any, kind: Any):
        table, place = swarm.machinery.states, 0
        while table[place] != {_key(state)}:
            place += 2
        return kind({", ".join(arrays)})"""
    made: dict[str, Any] = {}
    exec(source, globals(), made)
    (function,) = made.values()
    return function


@intrinsic
def _pointer(_: Any, address: Any) -> tuple[Any, Any]:
    """A pointer to floats, from an address."""
    kind = types.CPointer(types.float64)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(kind))

    return kind(address), generate  # a signature: from an address to a pointer


def borrowing(move: Callable[[Swarm], None]) -> Callable[[Swarm], None]:
    """Wrap `move`, so that it gets the swarm without reference counts."""

    def borrowed_move(swarm: Swarm) -> None:
        move(_borrow(swarm))  # type: ignore[call-arg]

    return borrowed_move


@intrinsic
def _borrow(_: Any, swarm: Any) -> tuple[Any, Any]:
    """The same swarm without its reference counts, which are slow to keep, and which Python holds anyway."""

    def strip(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array | types.NumPyRandomGeneratorType):
            part = context.make_helper(builder, kind, value)
            part.meminfo = part.meminfo.type(None)
            return part._getvalue()
        for k, field in enumerate(getattr(kind, "types", ())):
            stripped = strip(context, builder, field, builder.extract_value(value, k))
            value = builder.insert_value(value, stripped, k)
        return value

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return strip(context, builder, swarm, values[0])

    return swarm(swarm), generate  # a signature: from a swarm to a swarm
