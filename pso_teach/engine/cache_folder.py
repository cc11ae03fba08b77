"""Where the package keeps what is slow to make: compiled code, and the site's downloads."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return Path(os.environ.get("PSO_TEACH_CACHE") or platformdirs.user_cache_dir("pso_teach", appauthor=False))
