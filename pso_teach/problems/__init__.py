"""Problems to optimise: the standard test functions, and each paper's own."""

from pso_teach.problems.catalogue import *  # noqa: F403


def _is_from_this_folder(value: object) -> bool:
    return getattr(value, "__module__", "").startswith(f"{__name__}.")


# `Problem`, and the catalogue's functions.
__all__ = [name for name, value in globals().items() if _is_from_this_folder(value)]


def __dir__() -> list[str]:
    return __all__
