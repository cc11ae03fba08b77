"""The flowchart of PSO."""

from typing import Any

from pso_teach.display.style import COLOURS, GREY, Picture, canvas


def flowchart() -> Picture:
    """Draw the steps of PSO as a flowchart.

    It takes no arguments, and returns a matplotlib figure.

    >>> from pso_teach.display.sketches.basics import flowchart
    >>> figure = flowchart()
    >>> figure.axes[0].texts[0].get_text().split()  # the first box
    ['Scatter', 'the', 'particles']
    """
    alt = "A flowchart: scatter, evaluate, update the bests; then steer, fly and evaluate again, or return gbest."
    picture, (ax,) = canvas(alt, size=(9, 2.9))
    ax.set(xlim=(-0.5, 4.5), ylim=(-0.4, 1.4))
    ax.axis("off")

    def box(x: int, y: int, text: str, colour: str = COLOURS[0]) -> Any:
        frame = {"boxstyle": "round,pad=0.6", "facecolor": colour + "22", "edgecolor": colour, "linewidth": 1.5}
        return ax.text(x, y, text, ha="center", va="center", fontsize=12, bbox=frame)

    top = ["Scatter the\nparticles", "Evaluate f at\neach position", "Update pbest\nand gbest", "Out of\niterations?"]
    boxes = [box(x, 1, text) for x, text in enumerate([*top, "Return\ngbest"])]
    boxes += [box(3, 0, "Steer\n(Eq. 1)", COLOURS[1]), box(1, 0, "Fly\n(Eq. 2)", COLOURS[1])]
    for a, b in (0, 1), (1, 2), (2, 3), (3, 4), (3, 5), (5, 6), (6, 1):
        tail, head = boxes[a], boxes[b]
        arrow = {"arrowstyle": "-|>", "color": GREY, "patchA": tail.get_bbox_patch(), "patchB": head.get_bbox_patch()}
        ax.annotate("", head.get_position(), tail.get_position(), arrowprops=arrow | {"linewidth": 1.5})
    ax.text(3.55, 1.08, "yes", ha="center", fontsize=11)
    ax.text(3.05, 0.47, "no", fontsize=11)
    return picture
