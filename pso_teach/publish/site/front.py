"""The front page: a swarm to play with, and a card for each lesson."""

import io
from pathlib import Path
from typing import Any, NamedTuple

from bs4 import BeautifulSoup
from PIL import Image, ImageOps

from pso_teach import algorithms
from pso_teach.course.claims import on_screen
from pso_teach.display import web
from pso_teach.display.demo import LANDSCAPES, Demo
from pso_teach.display.precomputed import precompute

COVER_SIZE = 560, 300  # pixels; twice what a card shows
CAPTION = 0.065  # the share of an explorer's still picture that speaks of JupyterLab
W_STOPS = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1]
HEAD = 6000  # bytes of a page, within which its head ends


class Card(NamedTuple):
    """What the front page says of a lesson. All of it stands in the head of that lesson's page."""

    file: str
    title: str
    summary: str
    cover: str  # the picture's address, if it has one
    notebook: str  # its name, under which the answers are stored
    exercises: str  # their keys, as JSON


def cards_in(folder: Path, mark: str) -> list[Card]:
    """A card for every page there with the `mark`, so that building one lesson again leaves the contents whole."""
    cards = []
    for file in sorted(set(folder.glob("*.html")) - {folder / "index.html"}):
        head = file.read_bytes()[:HEAD] if file.is_file() else b""
        if mark.encode() not in head:
            continue
        page = BeautifulSoup(head.decode(errors="ignore"), "html.parser")
        told = {str(meta["name"]): str(meta.get("content", "")) for meta in page.select("meta[name]")}
        title = page.title.get_text() if page.title else file.stem
        facts = [told.get(name, "") for name in ("description", "cover", "notebook", "exercises")]
        cards.append(Card(file.name, title, *facts))
    return cards


def swarm_demo() -> Demo:
    problem = next(problem for name, problem in LANDSCAPES.items() if name.startswith("Rastrigin"))
    keywords: dict[str, Any] = {"controls": {"w": W_STOPS}, "w": 0.7, "particles": 25, "iterations": 60, "success": 0.5}
    keywords["seed"] = on_screen(algorithms.pso, problem, **keywords).typical.state.seed  # no luck, good or bad
    return Demo(algorithms.pso, problem, keywords)


def swarm_html() -> str:
    """The front page's demo. Every position of its slider is ready, so the page needs no Python."""
    return web.demo_html(precompute(swarm_demo()))


def small(picture: bytes, has_caption: bool) -> bytes:
    """A saved picture at a card's size, as WebP."""
    image = Image.open(io.BytesIO(picture)).convert("RGBA")
    if has_caption:
        image = image.crop((0, round(CAPTION * image.height), image.width, image.height))
    on_white = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    file = io.BytesIO()
    ImageOps.pad(on_white, COVER_SIZE, Image.Resampling.LANCZOS, color="white").save(file, "WEBP", quality=82)
    return file.getvalue()
