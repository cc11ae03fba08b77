"""A panel with axes of the algorithm's own choosing, such as two objectives. web/plane.js draws it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pso_teach.display.terrain import view_of
from pso_teach.engine.frames import Frames


def drawn(across: str, up: str, marks: Callable[[Frames], Any], frames: Frames) -> dict[str, Any]:
    """`marks(frames)` gives {"a name": points}. Points shaped (frames, n, 2) move, and (n, 2) are a fixed line.

    The first moving points are drawn as particles, and later ones as crosses. A NaN is not drawn.
    """
    if not isinstance(given := marks(frames), Mapping) or not given:
        raise TypeError(f"The plane's function gave {type(given).__name__}. Return {{'a name': points}}.")
    every = {str(name): np.array(points, np.float32) for name, points in given.items()}
    for name, points in every.items():
        if points.ndim < 2 or points.shape[-1] != 2 or points.shape[:-2] not in ((), (len(frames.x),)):
            raise ValueError(
                f"The plane's {name!r} has the shape {points.shape}. "
                f"It needs (n, 2) for a line, or ({len(frames.x)}, n, 2) for points in each frame."
            )
    together = np.concatenate([points.reshape(-1, 2) for points in every.values()]).astype(float)
    finite = together[np.isfinite(together).all(axis=1)]
    low, high = view_of(finite if len(finite) else np.zeros((1, 2)))
    margin = (high - low) / 25
    return {
        "kind": "plane",
        "title": f"{up} against {across}",
        "status": "",
        "axes": [across, up],
        "view": np.transpose([low - margin, high + margin]).tolist(),
        "frames": len(frames.x),
        "lines": {name: points for name, points in every.items() if points.ndim == 2},
        "dots": {name: points for name, points in every.items() if points.ndim == 3},
    }
