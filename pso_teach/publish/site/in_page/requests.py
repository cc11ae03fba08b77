"""What a page asks of its Python.

Each request says all that it needs, so the page can end the Web Worker that runs this, and start another.
"""

import contextlib
import functools
import html
import io
import json
import sys
from collections.abc import Collection, Iterator
from types import SimpleNamespace
from typing import Any

from pso_teach import search, swarm
from pso_teach.course import exercises
from pso_teach.course.exercises import Reply, check, judges, student
from pso_teach.display import source
from pso_teach.display.demo import Demo
from pso_teach.display.serving import Server, as_json
from pso_teach.engine.tracebacks import explain
from pso_teach.engine.whole_loop import is_whole_loop
from pso_teach.publish.site.in_page import edits
from pso_teach.publish.site.in_page.absent import NeedsJupyterLab
from pso_teach.publish.site.in_page.program import as_python, draws_own_numbers, needed_for

SLICE = 0.1  # seconds of a band, before the page may ask for something else
PRINTED = 5000  # characters
Answer = dict[str, Any]


class NotSigned(Exception):
    """Some code needs the reader's own numbers, and there is no ID to make them from."""


class Explorer:
    """The page makes the widgets, so an explorer is only its demo."""

    def __init__(self, demo: Demo) -> None:
        self.demo = demo


def explore(algorithm: Any, problem: Any, **keywords: Any) -> Explorer:
    return Explorer(Demo(algorithm, problem, keywords))


class Page:
    """One lesson's page. `code` has each cell's source, and `explorers` the numbers of those that show one.
    `personal` has those whose results depend on the reader's ID, and `solutions` those that a check leaves out.

    An argument `edit` is a pair: a cell's number, and the reader's new text for it. If that cell calls `show_source`,
    it is a listing, and the text replaces the functions that it shows.
    """

    def __init__(
        self, code: list[str], explorers: list[int], personal: Collection[int] = (), solutions: Collection[int] = ()
    ) -> None:
        self.code = code
        self.explorers = explorers
        self.personal = personal
        self.solutions = solutions
        self._typed_id = ""
        self._replies: dict[str, Reply] = {}  # by exercise
        self._server = functools.lru_cache(maxsize=20)(self._new_server)
        self._listed = functools.cache(self._value)  # the functions that a cell's `show_source` lists
        # The browser has no widgets. So before a lesson imports them, `explore` is replaced by one that gives only
        # the demo, and `show_source` by one that gives only the functions.
        stand_in = SimpleNamespace(Explorer=Explorer, explore=explore, follow_the_browser=None)
        sys.modules["pso_teach.display.explorer"] = stand_in  # type: ignore[assignment]
        vars(source)["show_source"] = source.listed
        vars(exercises)["check"] = self._noted_check  # a check need not be the last line of its cell

    def answer(self, text: str) -> str:
        """Answer a request, from JSON to JSON. Its `kind` names the method, and the rest are the arguments.

        Any request may also have `typed_id`, which is what the reader has typed to sign.
        """
        request = json.loads(text)
        kind = request.pop("kind")
        self._take_id(request.pop("typed_id", ""))
        printed = io.StringIO()
        try:
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
                found = getattr(self, kind)(**request)
        except (NeedsJupyterLab, NotSigned) as error:
            found = {"error": str(error)}
        except (Exception, SystemExit) as error:  # it is the reader's own code or value, so it goes on the page
            why = f"{type(error).__name__}: {error.msg}" if isinstance(error, SyntaxError) else explain(error)
            found = {"error": why, "line": edits.line_of(error)}
        return json.dumps(found | {"printed": printed.getvalue()[:PRINTED]})

    def _take_id(self, typed: str) -> None:
        """Sign with this ID. One that is refused leaves the page unsigned, and `sign` says why."""
        if typed != self._typed_id:
            self._server.cache_clear()
        self._typed_id = typed
        with contextlib.suppress(ValueError):
            student.sign(typed)

    def _noted_check(self, exercise: str, *answers: Any) -> Reply:
        reply = check(exercise, *answers)
        self._replies[str(exercise)] = reply
        return reply

    def _run(self, cells: list[str], whole: set[int], yours: int | None = None) -> dict[int, Any]:
        """Run the cells `whole`, and what they need of the others. Gives the value of each one's last line.

        The cell `yours` is the one that the reader is typing in.
        """
        cells = cells[: max(whole) + 1]
        needed = needed_for(cells, "", whole)
        steps = needed
        if any(draws_own_numbers(statement) for _, statement in needed):
            if not student.SIGNATURE.student:
                raise NotSigned("This uses your own numbers. Type your ID at the top of the page first.")
            # Each draw changes those after it, so also the draws that nothing here uses must be made.
            steps = needed_for(cells, "", whole, also=self.personal)

        names = {"__name__": "__main__"}
        values = {}
        for k, statement in steps:
            if k in whole:
                values[k] = edits.run(as_python(statement.source), names, edits.YOURS if k == yours else "<lesson>")
                continue
            may_fail = () if (k, statement) in needed else (Exception, NeedsJupyterLab)
            with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(*may_fail):
                edits.run(statement.source, names)
        return values

    def _value(self, cell: int, edit: Any = None) -> Any:
        """Run a cell, and give the value of its last line."""
        if not edit or self._is_listing(edit[0]):
            return self._run(self.code, {cell})[cell]
        edited, typed = edit
        cells = list(self.code)
        cells[edited] = typed
        return self._run(cells, {edited, cell}, yours=edited)[cell]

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
        answer["menus"] = [[menu.label, list(menu.choices), menu.first] for menu in menus]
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
            algorithm = self._server(k, None, ()).demo.algorithm
            if is_whole_loop(algorithm):  # it uses nothing of ours
                continue
            if used_by_all or main in source.listed(algorithm):
                return {"text": "\n\n\n".join(map(source.without_help, functions)), "explorer": k}
        return {"error": "No explorer on this page flies by this code. To try a change, use JupyterLab."}

    def sign(self) -> Answer:
        """What `sign` says to the reader's ID."""
        try:
            signature = student.sign(self._typed_id)
        except ValueError as refusal:
            return {"error": str(refusal)}
        return {"student": signature.student}

    def show(self, cell: int) -> Answer:
        """Run a cell that has the reader's own numbers. Its result is what it prints."""
        _print_value(self._value(cell))
        return {}

    def check(self, cell: int, typed: dict[str, str], cells: list[int], exercises: list[str]) -> Answer:
        """Run the answer in `cell`, and then the `cells` that check it. `typed` has every answer, by its cell."""
        code = [typed.get(str(k), source) for k, source in enumerate(self.code)]
        for k in self.solutions:
            code[k] = ""
        self._replies.clear()
        judges.OWN.clear()
        judges.LATER.clear()
        values = self._run(code, {cell, *cells}, yours=cell)
        _print_value(values[cell])

        replies = {name: reply for name, reply in self._replies.items() if name in exercises}
        if not replies:
            return {"error": f'Nothing was checked. Keep the line that calls check("{exercises[0]}", …).'}
        shown = ""
        for name, reply in replies.items():
            reply.text = reply.text.replace("Save the notebook", "Download the notebook")
            if len(replies) > 1:
                shown += f"<b>{html.escape(name)}</b>"
            shown += reply._repr_html_()
        return {"reply": shown, "status": reply.status}


def _print_value(value: Any) -> None:
    """Show the value of a cell's last line, as a notebook does. A reply has a place of its own."""
    if value is not None and not isinstance(value, Reply):
        print(repr(value), end="")


def _menus() -> list[Any]:
    from pso_teach.display.playground import menus  # only now, when the explorer's module is replaced

    return menus()
