"""What a page asks of its Python.

A request says all that it needs, so the page can end the Web Worker that runs this, and start another. Only the
explorers that a reader's own code has made are lost then.
"""

import contextlib
import functools
import html
import io
import json
import uuid
from collections.abc import Callable, Collection, Iterator
from typing import Any

from pso_teach.course import exercises
from pso_teach.course.exercises import Reply, check, judges, student
from pso_teach.display.demo import Demo
from pso_teach.display.menus import menus
from pso_teach.display.serving import Server, as_json
from pso_teach.display.source import Listing
from pso_teach.engine.tracebacks import explain
from pso_teach.publish.site.in_page import cells, edits, limits, stand_ins
from pso_teach.publish.site.in_page.absent import Refused
from pso_teach.publish.site.in_page.results import Results
from pso_teach.publish.statements import defined_in, needs, nodes_of, statement_of

SLICE = 0.1  # seconds of a band, before the page may ask for something else
MOST_KEPT = 50  # explorers of the reader's own code
Answer = dict[str, Any]
Edit = tuple[int, str] | None  # a cell's number, and the reader's new text for it


class Page:
    """One lesson's page. `code` has each cell's source; the other lists have cells' numbers.

    Before a cell, the page runs all the cells above it, except these:
    saved      those with that tag, which are too slow for it
    on_demand  answers and checks, which run only if something below uses their names
    solutions  the author's answers, which a demo may use, but the reader's code may not

    `tell(words, share)` shows how far some work has come.
    """

    def __init__(
        self,
        code: list[str],
        saved: Collection[int] = (),
        on_demand: Collection[int] = (),
        solutions: Collection[int] = (),
        tell: Callable[[str, float], None] = lambda words, share: None,
    ) -> None:
        self.code = code
        self.saved = saved
        self.on_demand = on_demand
        self.solutions = solutions
        self._tell = tell
        self._typed_id = ""
        self._results = Results(self._keep)
        self._replies: dict[str, Reply] = {}  # by exercise
        self._kept: dict[str, Server] = {}
        self.server = functools.lru_cache(maxsize=20)(self._new_server)
        self.value = functools.cache(self._value)
        stand_ins.install(tell)
        vars(exercises)["check"] = self._noted_check  # a check need not be the last line of its cell

    def answer(self, text: str) -> str:
        """Answer a request, from JSON to JSON. Its `kind` names the method, and the rest are the arguments.

        Any request may also have `typed_id`, which is what the reader has typed to sign.
        """
        request = json.loads(text)
        kind = request.pop("kind")
        self._take_id(request.pop("typed_id", ""))
        self._results = results = Results(self._keep)
        stream: Any = results
        try:
            with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
                found = getattr(self, kind)(**request)
        except (Refused, edits.EditError) as error:
            found = {"error": str(error)}
        except (Exception, SystemExit) as error:  # it is the reader's own code or value, so it goes on the page
            why = f"{type(error).__name__}: {error.msg}" if isinstance(error, SyntaxError) else explain(error)
            found = {"error": why, "line": cells.line_of(error)}
        return json.dumps(found | {"results": results.shown})

    def _take_id(self, typed: str) -> None:
        """Sign with this ID. One that is refused leaves the page unsigned, and `sign` says why."""
        if typed != self._typed_id:
            self.server.cache_clear()
            self.value.cache_clear()
        self._typed_id = typed
        with contextlib.suppress(ValueError):
            student.sign(typed)

    def _noted_check(self, exercise: str, *answers: Any) -> Reply:
        reply = check(exercise, *answers)
        self._replies[str(exercise)] = reply
        return reply

    # Running cells.

    def _run(self, code: list[str], wanted: list[int], yours: int | None) -> Iterator[tuple[int, Any]]:
        """Run the `wanted` cells, after those above them. Yields the number of each, and the value of its last line.

        The cell `yours` is the one that the reader is typing in. What is refused in any other ends the request.
        """
        judges.OWN.clear()
        judges.LATER.clear()
        names = {"__name__": "__main__", "display": lambda *values: None}
        unused = self._unused(code, wanted)
        for k, source in enumerate(code[: max(wanted) + 1]):
            file = cells.YOURS if k == yours else f"cell {k + 1}"
            if k in wanted:
                self._tell("", 0)
                names["display"] = self._results.display
                yield k, cells.run(source, names, file, self._results.refuse if k == yours else _end_with)
                names["display"] = lambda *values: None
            elif k in self.saved:
                cells.pass_over(source, names, file)
            elif k not in unused:
                is_typed = source not in ("", self.code[k])
                self._tell("an answer above, which this uses" if is_typed else "", 0)
                cells.run_quietly(source, names, file)

    def _unused(self, code: list[str], wanted: list[int]) -> set[int]:
        """The cells on demand whose names nothing uses. Such an answer may be slow, and must hold nothing up."""
        unused = set()
        names: set[str] = set()
        for k in reversed(range(max(wanted) + 1)):
            statements = _statements(code[k])
            if k in self.on_demand and k not in wanted and not names & defined_in(statements):
                unused.add(k)
            else:
                names = needs(statements, names)
        return unused

    def _value(self, cell: int) -> Any:
        """The value of a cell's last line."""
        with contextlib.redirect_stdout(io.StringIO()):
            return dict(self._run(self.code, [cell], yours=None))[cell]

    def _with_typed(self, typed: dict[str, str]) -> list[str]:
        """Each cell's source, with the reader's text in its place. The scratch box comes after the last cell."""
        code = ["" if k in self.solutions else source for k, source in enumerate([*self.code, ""])]
        return [typed.get(str(k), source) for k, source in enumerate(code)]

    # Demos.

    def _keep(self, explorer: stand_ins.Explorer) -> Answer:
        """Keep an explorer that the reader's code has made. Gives its name, its controls and its first picture."""
        name = uuid.uuid4().hex
        self._kept[name] = Server(explorer.demo)
        if len(self._kept) > MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return self.open(kept=name) | {"kept": name}

    def _new_server(self, cell: int, edit: Edit, choice: tuple[str, ...]) -> Server:
        """The server of a cell's demo. `choice` has the names that are chosen in the playground's two menus."""
        value = self.value(cell)
        if isinstance(value, stand_ins.Playground):
            algorithms, problems = menus()
            algorithm, problem = choice or (algorithms.first, problems.first)
            demo = Demo(algorithms.choices[algorithm], problems.choices[problem], {})
            demo.landscapes = []  # the playground's menu does that job
            return Server(demo)
        if not isinstance(value, stand_ins.Explorer):
            raise Refused("The page can run an explorer only if it is the last line of its cell.")
        if edit is None:
            return Server(value.demo)

        edited, typed = edit
        if self._listing(edited):
            demo = self._value(cell).demo
        else:
            code = [typed if k == edited else source for k, source in enumerate(self.code)]
            demo = dict(self._run(code, [edited, cell], yours=edited))[cell].demo
        edits.add_controls(demo, value.demo)
        return Server(demo)

    def _listing(self, cell: int) -> Listing | None:
        value = self.value(cell)
        return value if isinstance(value, Listing) else None

    @contextlib.contextmanager
    def _serving(self, cell: int = 0, edit: Any = None, choice: Any = (), kept: str = "") -> Iterator[Server]:
        """Give the server of a demo. During the block, an edited listing replaces the package's code."""
        if kept and kept not in self._kept:
            raise Refused("Python has started again since this was made. Run its code once more.")
        if kept:
            yield self._kept[kept]
            return
        with contextlib.ExitStack() as stack:
            if edit:
                edited, typed = edit
                edit = edited, typed  # a tuple, which the cache can take as a key
                self.value(cell)  # the demo as it was, before any code is replaced
                listing = self._listing(edited)
                if listing:
                    stack.enter_context(edits.in_place_of(listing.parts, typed))
            yield self.server(cell, edit, tuple(choice))

    # The page calls the rest by name. `which` names a demo, with the arguments of `_serving`.

    def open(self, **which: Any) -> Answer:
        """A demo's controls and its first picture."""
        with self._serving(**which) as server:
            start = server.demo.start
            return server.offer(start) | {"first": _picture(server, start)}

    def play(self, state: Any, **which: Any) -> Answer:
        """The picture for a state of the controls."""
        with self._serving(**which) as server:
            return _picture(server, server.read_state(state))

    def band(self, state: Any, **which: Any) -> Answer:
        """A slice of the work on a band. The page asks again until it gets the band, or wants another."""
        with self._serving(**which) as server:
            band = server.band_slice(server.read_state(state), SLICE)
        if band is None:
            return {"more": True}
        return {"band": as_json(band)}

    def sign(self) -> Answer:
        """What `sign` says to the reader's ID."""
        try:
            signature = student.sign(self._typed_id)
        except ValueError as refusal:
            return {"error": str(refusal)}
        return {"student": signature.student}

    def run(self, cell: int, typed: dict[str, str]) -> Answer:
        """Run a cell, for its results. `typed` has the reader's text for it and for the answers, by their cells."""
        for _, value in self._run(self._with_typed(typed), [cell], yours=cell):
            if value is not None:
                self._results.display(value)
        return {}

    def check(self, cell: int, typed: dict[str, str], cells: list[int], exercises: list[str]) -> Answer:
        """Run the answer in `cell`, and then the `cells` that check it."""
        self._replies.clear()
        for k, value in self._run(self._with_typed(typed), [cell, *cells], yours=cell):
            is_verdict = any(value is reply for reply in self._replies.values())  # that has a place of its own
            if k == cell and value is not None and not is_verdict:
                self._results.display(value)

        replies = {name: reply for name, reply in self._replies.items() if name in exercises}
        if not replies:
            refusals = [result["refusal"] for result in self._results.shown if "refusal" in result]
            no_check = f'Nothing was checked. Keep the line that calls check("{exercises[0]}", …).'
            return {"error": refusals[-1] if refusals else no_check}
        shown = ""
        for name, reply in replies.items():
            reply.text = reply.text.replace("Save the notebook", "Download the notebook")
            if len(replies) > 1:
                shown += f"<b>{html.escape(name)}</b>"
            shown += reply._repr_html_()
        statuses = [reply.status for reply in replies.values()]
        return {"reply": shown, "status": next((status for status in statuses if status != "right"), "right")}


def _picture(server: Server, state: Any) -> Answer:
    limits.check_length([plan for _, plan in server.demo.plans(state, record=True)])
    return server.picture(state)


def _end_with(reason: str) -> None:
    raise Refused(reason)


@functools.lru_cache(maxsize=500)
def _statements(source: str) -> list[Any]:
    try:
        return [statement_of(node) for node in nodes_of(source)]
    except (SyntaxError, ValueError):
        return []
