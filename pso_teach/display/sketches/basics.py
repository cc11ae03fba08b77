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

    def arrow(tail: Any, head: Any) -> None:
        look = {"arrowstyle": "-|>", "color": GREY, "linewidth": 1.5}
        stop_at_frames = {"patchA": tail.get_bbox_patch(), "patchB": head.get_bbox_patch()}
        ax.annotate("", xy=head.get_position(), xytext=tail.get_position(), arrowprops=look | stop_at_frames)

    scatter = box(0, 1, "Scatter the\nparticles")
    evaluate = box(1, 1, "Evaluate f at\neach position")
    update = box(2, 1, "Update pbest\nand gbest")
    question = box(3, 1, "Out of\niterations?")
    finish = box(4, 1, "Return\ngbest")
    steer = box(3, 0, "Steer\n(Eq. 1)", COLOURS[1])
    fly = box(1, 0, "Fly\n(Eq. 2)", COLOURS[1])

    arrow(scatter, evaluate)
    arrow(evaluate, update)
    arrow(update, question)
    arrow(question, finish)
    arrow(question, steer)
    arrow(steer, fly)
    arrow(fly, evaluate)
    ax.text(3.55, 1.08, "yes", ha="center", fontsize=11)
    ax.text(3.05, 0.47, "no", fontsize=11)
    return picture
