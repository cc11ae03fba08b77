"""Loading a large library sooner."""

import gc
import importlib
from types import ModuleType


def load(name: str) -> ModuleType:
    """Import with the garbage collector paused. An import makes little garbage, and looking for it adds a third."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        return importlib.import_module(name)
    finally:
        if was_on:
            gc.enable()
