"""`explore_step`: one step of one particle, which the reader drags. The browser does the sums, in web/step.js."""

from typing import Any

import anywidget
import traitlets

from pso_teach.display import web
from pso_teach.display.one_step import Step, step_picture
from pso_teach.display.style import GREY, Picture
from pso_teach.engine.tracebacks import short_tracebacks
from pso_teach.machinery import checks
from pso_teach.swarm import Array

CAPTION = "A still picture. To drag its points, run the set-up cell at the top, and then this cell."
LARGEST_WEIGHT = 10
FARTHEST = 1e4  # from 0, in each coordinate; longer numbers would not fit beside the picture


class StepExplorer(anywidget.AnyWidget):
    """The widget of `explore_step`. web/step_widget.js is its half in the browser. `step` is how it starts."""

    _esm = web.widget_script("step_widget.js")
    _css = web.asset("player.css")
    start = traitlets.Dict().tag(sync=True)

    def __init__(self, step: Step) -> None:
        self.step = step
        super().__init__(start=step.for_a_page())

    def picture(self) -> Picture:
        """The step as it starts, as a matplotlib figure."""
        return step_picture(self.step)

    def as_demo(self) -> dict[str, Any]:
        """The result that a deck or the site turns into the step."""
        return {web.DEMO: {"step": self.start}}

    def __repr__(self) -> str:
        return "One step of one particle: its inertia, cognitive and social arrows, and the region where it can land."

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self.picture()
        picture.suptitle(CAPTION, color=GREY, fontsize=9, x=0.01, horizontalalignment="left")
        picture.alt = repr(self)
        data, metadata = picture._repr_mimebundle_()
        widget, _ = super()._repr_mimebundle_() or ({}, {})
        return widget | data | self.as_demo(), metadata | {"pso_teach": "step"}


@short_tracebacks
def explore_step(
    *,
    x: Any = (2, 2),
    v: Any = (2, -1),
    pbest: Any = (5, 3),
    gbest: Any = (3, 6),
    w: float = 0.7,
    c1: float = 1.5,
    c2: float = 1.5,
    r1: Any = 0.6,
    r2: Any = 0.8,
) -> StepExplorer:
    """Show one step of one particle in two dimensions. Drag its points, and watch the numbers in Eq. 1 change.

    x, v          the particle's position and velocity, each as (across, up)
    pbest, gbest  its personal best and the global best, each as (across, up)
    w, c1, c2     the inertia weight, the cognitive weight and the social weight
    r1, r2        the random numbers, from 0 to 1: one for both coordinates, or (across, up)

    PSO draws new r1 and r2 for each coordinate. So the places where the particle can land form a rectangle.
    There are no walls here, and no Vmax.

    As the last line of a cell, it shows the picture. Its `step` has the numbers that it starts with.

    >>> from pso_teach import explore_step
    >>> explore_step(x=(2, 2), v=(2, 0), w=0.5, r1=0, r2=0).step.new_x.tolist()
    [3.0, 2.0]
    """
    step = Step(
        x=_pair("x", x, -FARTHEST, FARTHEST),
        v=_pair("v", v, -FARTHEST, FARTHEST),
        pbest=_pair("pbest", pbest, -FARTHEST, FARTHEST),
        gbest=_pair("gbest", gbest, -FARTHEST, FARTHEST),
        w=float(checks.number("w", w, 0, LARGEST_WEIGHT)),
        c1=float(checks.number("c1", c1, 0, LARGEST_WEIGHT)),
        c2=float(checks.number("c2", c2, 0, LARGEST_WEIGHT)),
        r1=_pair("r1", r1, 0, 1),
        r2=_pair("r2", r2, 0, 1),
    )
    return StepExplorer(step)


def _pair(name: str, value: Any, low: float, high: float) -> Array:
    """A number for each of the two coordinates, from `low` to `high`."""
    pair = checks.point(name, value, 2)
    for number in pair.tolist():
        checks.number(name, number, low, high)
    return pair
