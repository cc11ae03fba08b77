"""What a page asks of its Python.

Each request says all that it needs, so the page can end the Web Worker that runs this, and start another.
"""

import contextlib
import functools
import html
import io
import json
import sys
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from pso_teach import search, swarm
from pso_teach.display import source
from pso_teach.display.demo import Demo
from pso_teach.display.serving import Server, as_json
from pso_teach.engine.tracebacks import explain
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
    """One lesson's page. `code` has each cell's source, and `explorers` the numbers of those that show one.

    An argument `edit` is a pair: a cell's number, and the reader's new text for it. If that cell calls `show_source`,
    it is a listing, and the text replaces the functions that it shows.
    """

    def __init__(self, code: list[str], explorers: list[int]) -> None:
        self.code = code
        self.explorers = explorers
        self._server = functools.lru_cache(maxsize=20)(self._new_server)
        self._listed = functools.cache(self._value)  # the functions that a cell's `show_source` lists
        # The browser has no widgets. So before a lesson imports them, `explore` is replaced by one that gives only
        # the demo, and `show_source` by one that gives only the functions.
        stand_in = SimpleNamespace(Explorer=Explorer, explore=explore, follow_the_browser=None)
        sys.modules["pso_teach.display.explorer"] = stand_in  # type: ignore[assignment]
        vars(source)["show_source"] = source.listed

    def answer(self, text: str) -> str:
        """Answer a request, from JSON to JSON. Its `kind` names the method, and the rest are the arguments."""
        request = json.loads(text)
        kind = request.pop("kind")
        printed = io.StringIO()
        try:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                found = getattr(self, kind)(**request)
        except NeedsJupyterLab as error:
            found = {"error": str(error)}
        except (Exception, SystemExit) as error:  # it is the reader's own code or value, so it goes on the page
            why = f"{type(error).__name__}: {error.msg}" if isinstance(error, SyntaxError) else explain(error)
            found = {"error": why, "line": edits.line_of(error)}
        return json.dumps(found | {"printed": printed.getvalue()[:PRINTED]})

    def _names_for(self, cell: int, text: str, edit: Any = None) -> dict[str, Any]:
        """Run what `text` needs of the cells above `cell`, and give the variables that this leaves."""
        cells = self.code[:cell]
        edited = None
        if edit and not self._is_listing(edit[0]):
            edited, typed = edit
            cells[edited] = typed
        names = {"__name__": "__main__"}
        for k, statement in needed_for(cells, text, edited):
            edits.run(statement.source, names, edits.YOURS if k == edited else "<lesson>")
        return names

    def _value(self, cell: int, edit: Any = None) -> Any:
        """Run a cell, and give the value of its last line."""
        names = self._names_for(cell, self.code[cell], edit)
        return edits.run(self.code[cell], names)

    def _is_listing(self, cell: int) -> bool:
        return "show_source(" in self.code[cell]

    def _is_playground(self, cell: int) -> bool:
        return "playground()" in self.code[cell]

    def _needs(self, cell: int, earlier: int) -> bool:
        """Whether a cell needs a statement of an earlier one."""
        return any(k == earlier for k, _ in needed_for(self.code[:cell], self.code[cell]))

    def _new_server(self, cell: int, edit: Any, choice: tuple[str, ...]) -> Server:
        """The server of a cell's demo. `choice` has the names that are chosen in the playground's two menus."""
        if not self._is_playground(cell):
            return Server(self._value(cell, edit).demo)
        algorithms, problems = _menus()
        algorithm, problem = choice
        demo = Demo(algorithms.choices[algorithm], problems.choices[problem], {})
        demo.landscapes = []  # the playground's menu does that job
        return Server(demo)

    @contextlib.contextmanager
    def _serving(self, cell: int, edit: Any = None, choice: Any = ()) -> Iterator[Server]:
        """Give the server of a cell's demo. During the block, an edited listing replaces the package's code."""
        with contextlib.ExitStack() as stack:
            if edit:
                edited, typed = edit
                edit = edited, typed  # a tuple, which the cache can take as a key
                if self._is_listing(edited):
                    stack.enter_context(edits.in_place_of(self._listed(edited), typed))
            yield self._server(cell, edit, tuple(choice))

    # The page calls the rest by name.

    def open(self, cell: int, edit: Any = None, choice: Any = None) -> Answer:
        """A demo's controls and its first picture."""
        menus = _menus() if self._is_playground(cell) else []
        choice = choice or [menu.first for menu in menus]
        with self._serving(cell, edit, choice) as server:
            answer = server.offer(server.demo.start)
            answer["first"] = server.picture(server.demo.start)
        answer["choice"] = choice
        answer["menus"] = [[menu.label, list(menu.choices)] for menu in menus]
        return answer

    def play(self, state: Any, **which: Any) -> Answer:
        """The picture for a state of the controls."""
        with self._serving(**which) as server:
            return server.picture(server.read_state(state))

    def band(self, state: Any, **which: Any) -> Answer:
        """A slice of the work on a band. The page asks again until it gets the band, or wants another."""
        with self._serving(**which) as server:
            band = server.band_slice(server.read_state(state), SLICE)
        if band is None:
            return {"more": True}
        return {"band": as_json(band)}

    def text_to_edit(self, cell: int) -> Answer:
        """The text to edit, and the nearest explorer that uses it."""
        later = [k for k in self.explorers if k > cell]
        if not self._is_listing(cell):
            explorer = next(k for k in later if self._needs(k, cell))
            return {"text": self.code[cell], "explorer": explorer}

        functions = self._listed(cell)
        main = functions[0]
        used_by_all = main.__module__ in (swarm.__name__, search.__name__)
        earlier = [k for k in reversed(self.explorers) if k < cell]
        for k in later + earlier:
            if used_by_all or main in source.listed(self._server(k, None, ()).demo.algorithm):
                return {"text": "\n\n\n".join(map(source.without_help, functions)), "explorer": k}
        return {"error": "No explorer on this page flies by this code. To try a change, use JupyterLab."}

    def check(self, cell: int, text: str) -> Answer:
        """Run an exercise's answer, and then its check."""
        names = self._names_for(cell, f"{text}\n{self.code[cell + 1]}")
        value = edits.run(text, names, edits.YOURS)
        reply = edits.run(self.code[cell + 1], names)
        if value is not None:
            print(repr(value), end="")
        shown = reply._repr_html_() if hasattr(reply, "_repr_html_") else html.escape(str(reply or ""))
        return {"reply": shown, "status": getattr(reply, "status", "")}


def _menus() -> list[Any]:
    from pso_teach.display.playground import menus  # only now, when the explorer's module is replaced

    return menus()
