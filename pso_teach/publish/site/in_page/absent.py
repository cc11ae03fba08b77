"""Stand-ins for the libraries that a browser lacks. The package can import them, and any use of them is refused."""

import inspect
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

LIBRARIES = "IPython PIL anywidget ipywidgets matplotlib pandas pygments scipy traitlets".split()


class NeedsJupyterLab(BaseException):
    """Some code has used an absent library. It is no Exception, or `check` would blame it on the answer."""


class _Absent(type):
    """Any name in an absent library. It is a class, since the package derives its own from some."""

    library: str

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return cls

    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        frame: Any = sys._getframe(1)
        while frame and frame.f_code.co_flags & inspect.CO_OPTIMIZED:  # up to the module or the cell that runs
            frame = frame.f_back
        if frame and frame.f_globals["__name__"].startswith("pso_teach."):
            return cls  # a module is being imported, and makes a table or a style for later
        raise NeedsJupyterLab(f"This needs {cls.library}, so it runs only in JupyterLab.")

    __getitem__ = __call__
    __iter__ = None


class Finder:
    """In `sys.meta_path`, it makes each import of these libraries give a module of stand-ins."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        if name.partition(".")[0] not in LIBRARIES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        library = module.__name__.partition(".")[0]

        def anything(name: str) -> Any:
            return getattr(_Absent(name, (), {"library": library}), name)

        vars(module)["__getattr__"] = anything
