"""What a page asks of its Python. Each request says all that it needs, so a worker can be stopped and replaced."""

import contextlib
import functools
import html
import io
import json
import sys
import time
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from pso_teach import search, swarm
from pso_teach.display import band, serving, source
from pso_teach.display.demo import Demo
from pso_teach.machinery import checks
from pso_teach.publish.site.in_page import edits
from pso_teach.publish.site.in_page.absent import NeedsJupyterLab
from pso_teach.publish.site.in_page.program import needed_for

SLICE = 0.1  # seconds of a band, before the page may ask for something else
PRINTED = 5000  # characters
Answer = dict[str, Any]


class Explorer:
    """The page makes the widgets, so an explorer is only its demo."""

    def __init__(self, demo: Demo) -> None:
        self.demo = demo


def explore(algorithm: Any, problem: Any, **keywords: Any) -> Explorer:
    return Explorer(Demo(algorithm, problem, keywords))


class Page:
    """`code` has each cell's source, and `explorers` the numbers of those that show one.

    An `edit` is a cell's number and the reader's text for it, or for the listing that it shows.
    """

    def __init__(self, code: list[str], explorers: list[int]) -> None:
        self.code, self.explorers = code, explorers
        self._bands: dict[str, tuple[Any, Iterator[Any], list[Any]]] = {}
        self._demo = functools.lru_cache(maxsize=20)(self._new_demo)
        self._listed = functools.cache(self._value)
        stand_in = SimpleNamespace(Explorer=Explorer, explore=explore, follow_the_browser=None)
        sys.modules["pso_teach.display.explorer"] = stand_in  # type: ignore[assignment]
        vars(source)["show_source"] = source.listed

    def answer(self, text: str) -> str:
        request = json.loads(text)
        kind, printed = request.pop("kind"), io.StringIO()
        try:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                found = getattr(self, kind)(**request)
        except NeedsJupyterLab as error:
            found = {"error": str(error)}
        except (Exception, SystemExit) as error:  # it is the reader's own code or value, so it goes on the page
            why = f"{type(error).__name__}: {error.msg}" if isinstance(error, SyntaxError) else checks.explain(error)
            found = {"error": why, "line": edits.line_of(error)}
        return json.dumps(found | {"printed": printed.getvalue()[:PRINTED]})

    def _names_for(self, cell: int, text: str, edit: Any = None) -> dict[str, Any]:
        """What `text` needs of the cells above `cell`."""
        names, cells, own = {"__name__": "__main__"}, self.code[:cell], None
        if edit and not self._is_listing(edit[0]):
            own = edit[0]
            cells[own] = edit[1]
        for k, step in needed_for(cells, text, own):
            edits.run(step.source, names, edits.YOURS if k == own else "<lesson>")
        return names

    def _value(self, cell: int, edit: Any = None) -> Any:
        return edits.run(self.code[cell], self._names_for(cell, self.code[cell], edit))

    def _is_listing(self, cell: int) -> bool:
        return "show_source(" in self.code[cell]

    def _new_demo(self, cell: int, edit: Any, choice: tuple[str, ...]) -> Demo:
        if "playground()" not in self.code[cell]:
            return self._value(cell, edit).demo  # type: ignore[no-any-return]
        algorithm, problem = (menu[1][name] for menu, name in zip(_menus(), choice, strict=True))
        demo = Demo(algorithm, problem, {})
        demo.landscapes = []  # the playground's menu does that job
        return demo

    @contextlib.contextmanager
    def _flying(self, cell: int, edit: Any = None, choice: Any = ()) -> Iterator[Demo]:
        listing = edit and self._is_listing(edit[0])
        with edits.in_place_of(self._listed(edit[0]), edit[1]) if listing else contextlib.nullcontext():
            yield self._demo(cell, edit and tuple(edit), tuple(choice))

    # The page calls the rest by name.

    def open(self, cell: int, edit: Any = None, choice: Any = None) -> Answer:
        menus = _menus() if "playground()" in self.code[cell] else []
        choice = choice or [first for _, _, first in menus]
        with self._flying(cell, edit, choice) as demo:
            found = serving.offer(demo, demo.start) | {"first": serving.picture(demo, demo.start), "choice": choice}
        return found | {"menus": [[label, list(options)] for label, options, _ in menus]}

    def play(self, state: Any, **which: Any) -> Answer:
        with self._flying(**which) as demo:
            return serving.picture(demo, serving.state_of(demo, state))

    def band(self, state: Any, **which: Any) -> Answer:
        """A slice of the work. The page asks again until it gets the band, or wants another."""
        with self._flying(**which) as demo:
            state, key, began = serving.state_of(demo, state), repr(which), time.monotonic()
            was, runs, done = self._bands.pop(key, (None, iter(()), []))
            if was != state:
                runs, done = band.each_run(demo, state), []
            for run in runs:
                done.append(run)
                if time.monotonic() - began > SLICE:
                    self._bands[key] = state, runs, done
                    return {"more": True}
            return {"band": serving.packed(band.band_of(demo, state, band.by_swarm(done)))}

    def edit(self, cell: int) -> Answer:
        """The text to edit, and the nearest explorer that flies by it."""
        later = [k for k in self.explorers if k > cell]
        if not self._is_listing(cell):
            flown = (e for e in later if any(k == cell for k, _ in needed_for(self.code[:e], self.code[e])))
            return {"text": self.code[cell], "explorer": next(flown)}
        parts = self._listed(cell)
        everywhere = parts[0].__module__ in (swarm.__name__, search.__name__)
        for k in later + [k for k in reversed(self.explorers) if k < cell]:
            if everywhere or parts[0] in source.listed(self._demo(k, None, ()).algorithm):
                return {"text": "\n\n\n".join(map(source.without_help, parts)), "explorer": k}
        return {"error": "No explorer on this page flies by this code. To try a change, use JupyterLab."}

    def check(self, cell: int, text: str) -> Answer:
        """Run an exercise's answer, and then its check."""
        names = self._names_for(cell, f"{text}\n{self.code[cell + 1]}")
        value = edits.run(text, names, edits.YOURS)
        reply = edits.run(self.code[cell + 1], names)
        print("" if value is None else repr(value), end="")
        shown = reply._repr_html_() if hasattr(reply, "_repr_html_") else html.escape(str(reply or ""))
        return {"reply": shown, "status": getattr(reply, "status", "")}


def _menus() -> list[tuple[str, dict[str, Any], str]]:
    from pso_teach.display.playground import menus

    return menus()
