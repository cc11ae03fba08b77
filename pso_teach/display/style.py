"""Colours, names and the kind of matplotlib figure that every picture is."""

import base64
import io
import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.path import Path
from PIL import Image

# Okabe and Ito's colours, which colour-blind readers can tell apart. paint.js has the same ones.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#222222")
GREY = "#6B7280"
GOLD = "#F0E442"
ACCENT = "#8E3B8E"  # for what an algorithm draws beside its particles
DASHES = ("-", "--", ":")
_SPOKES = [Path([(x, y), (1.5 * x, 1.5 * y)]) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
CROSS_HAIR: dict[str, Any] = {  # the optimum's mark
    "marker": Path.make_compound_path(Path.unit_circle(), *_SPOKES),
    "markersize": 17,
    "markerfacecolor": "none",
    "color": "black",
}
STAR: dict[str, Any] = {"marker": "*", "markersize": 12, "color": GOLD, "markeredgecolor": "black"}  # the global best
GROUND = "#DCE9E2"  # under a 1-D problem's curve
TERRAIN = LinearSegmentedColormap.from_list("terrain", ["#7FB0B2", "#C9DDD3", "#FAF7EE"])


def pen(k: int) -> dict[str, Any]:
    """The colour and dash of the k-th line. When the colours are used up, they start again with the next dash."""
    round_number, colour = divmod(k, len(COLOURS))
    return {"color": COLOURS[colour], "linestyle": DASHES[round_number % len(DASHES)]}


class Picture(Figure):
    """A matplotlib figure that needs no pyplot, and shows as a small PNG with its alt text."""

    alt = "A figure."

    def image(self, dpi: int) -> Image.Image:
        """The figure in 128 colours, which keeps a PNG or a GIF small."""
        full = io.BytesIO()
        self.savefig(full, format="png", dpi=dpi, facecolor="white", pil_kwargs={"compress_level": 0})
        return Image.open(full).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)

    def png(self) -> bytes:
        """The bytes of a small PNG file."""
        image = self.image(dpi=130)
        palette = image.getpalette() or []
        image.putpalette([255 if level > 250 else level for level in palette])  # keep white white
        file = io.BytesIO()
        image.save(file, "png", optimize=True)
        return file.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": base64.b64encode(self.png()).decode(), "text/plain": self.alt}
        metadata = {"image/png": {"width": round(self.get_figwidth() * 100), "alt": self.alt}}
        return data, metadata


def canvas(
    alt: str, titles: Collection[str] = ("",), columns: int = 3, size: Sequence[float] | None = None
) -> tuple[Picture, list[Axes]]:
    """An empty picture with a panel for each title. `alt` says what it shows, for a reader who cannot see it."""
    panels = len(titles)
    if panels == 4 and columns == 3:
        columns = 2  # two rows of two look better than three and one
    else:
        columns = min(panels, columns)
    rows = math.ceil(panels / columns)
    size = size or _usual_size(panels, rows)
    picture = Picture(figsize=(size[0], size[1]), layout="constrained")
    picture.alt = alt
    axes = [picture.add_subplot(rows, columns, k + 1) for k in range(panels)]
    for ax, text in zip(axes, titles, strict=True):
        title(ax, text)
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#E5E7EB")
        ax.set_axisbelow(True)
    return picture, axes


def _usual_size(panels: int, rows: int) -> tuple[float, float]:
    """A picture's width and height, in inches."""
    if panels == 1:
        return 6.8, 3.5
    if rows == 1:
        return 9, 3.2
    return 9, 2.3 * rows


def title(ax: Axes, text: str) -> None:
    """Give a panel its title, as typed."""
    ax.set_title(text, parse_math=False, fontsize=11, y=1)


def legend_columns(picture: Figure, labels: Collection[str]) -> int:
    """How many entries of a legend fit side by side."""
    letters_per_line = picture.get_figwidth() * 11.5
    letters_per_entry = max(len(label) for label in labels) + 6  # its sample and the gaps take about six
    entries_per_line = int(letters_per_line / letters_per_entry)
    return max(1, min(len(labels), entries_per_line))


def legend(picture: Figure, handles: Iterable[Any], labels: Iterable[str]) -> None:
    """A legend under the picture. Each label appears as typed: matplotlib would drop _a, and typeset $a$."""
    labels = list(labels)
    columns = legend_columns(picture, labels)
    placeholders = ["-"] * len(labels)
    box = picture.legend(list(handles), placeholders, loc="outside lower center", ncols=columns, frameon=False)
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)
