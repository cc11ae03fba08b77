"""Keeping an objective's `print` out of the notebook while we call it for a landscape or a band."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from typing import Any

_this_thread = threading.local()


@contextlib.contextmanager
def quiet() -> Iterator[None]:
    """Drop what this thread prints. `redirect_stdout` would also drop what a running cell prints meanwhile."""
    for stream in (sys.stdout, sys.stderr):
        if not hasattr(stream.write, "can_mute"):
            stream.write = _with_mute_switch(stream.write)  # type: ignore[method-assign]
    muted_before = _is_muted()
    _this_thread.muted = True
    try:
        yield
    finally:
        _this_thread.muted = muted_before


def _is_muted() -> bool:
    return getattr(_this_thread, "muted", False)


def _with_mute_switch(write: Any) -> Any:
    """A stream's `write`, wrapped so that it writes nothing for a thread that is inside `quiet`."""

    def write_unless_muted(text: str) -> Any:
        if _is_muted():
            return len(text)
        return write(text)

    write_unless_muted.can_mute = True  # type: ignore[attr-defined]
    return write_unless_muted
