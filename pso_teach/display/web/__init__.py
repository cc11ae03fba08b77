"""The player's script and style, which the notebook, the slides and a saved page share."""

from importlib.resources import files


def asset(name: str, package: str = __name__) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def script() -> str:
    """One module, with no import and so no request. It defines `createPlayer`."""
    return "\n".join(map(asset, ["paint.js", "arena.js", "chart.js", "map.js", "player.js"]))
