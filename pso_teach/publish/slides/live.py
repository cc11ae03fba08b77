"""Live slides: a server on loopback, between the browser's windows and the notebook's kernel."""

import asyncio
import contextlib
import hashlib
import json
import logging
import secrets
import signal
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from tornado import httpserver, netutil, web, websocket

from pso_teach.course import lessons
from pso_teach.course.files import CourseError
from pso_teach.publish import stamp
from pso_teach.publish.kernel import KernelDied, loop_in_thread, result_of
from pso_teach.publish.slides.cells import HIDDEN, deck_of, slide_types, warnings_about_code, with_code_shown
from pso_teach.publish.slides.exercises import without_secrets
from pso_teach.publish.slides.page import page
from pso_teach.publish.slides.running import SlideKernel, cells_to_run, is_explorer


def present(lesson: str, port: int, browser: bool, show_code: bool = False) -> None:
    """Serve a notebook's slides until Ctrl-C. `lesson` is its path, or the number of one of the course's lessons."""
    if not 0 <= port < 2**16:
        raise CourseError(f"--port {port} is not a port. Give one up to 65535, or leave it out.")
    talk = Talk(_find(lesson), show_code)
    for warning in warnings_about_code(talk.notebook, talk.path):
        print(f"Warning: {warning}", file=sys.stderr)
    logging.getLogger("tornado.access").setLevel(logging.ERROR)  # it would print each refused address
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt), loop_in_thread() as loop:
            result_of(asyncio.run_coroutine_threadsafe(_serve(talk, port, browser), loop))
    finally:
        signal.signal(signal.SIGTERM, usual)


def _find(lesson: str) -> Path:
    """The notebook that a path, or a lesson's number, stands for."""
    if Path(lesson).is_file():
        return Path(lesson)
    course = lessons.notebooks_in(lessons.shipped())
    numbered = {path.name[:2]: path for path in course if path.name[:2].isdigit()}
    path = numbered.get(lesson.zfill(2))
    if not lesson or path is None:
        raise CourseError(
            f"{lesson!r} is neither a notebook nor a lesson. Give a notebook's path, or 0 to {max(numbered)}."
        )
    if Path(path.name).is_file() and not path.samefile(path.name):
        print(f"This is the course's own lesson. For your copy, give {path.name} in place of {lesson}.")
    return path


class Talk:
    """The slides as they are so far, and everyone who is connected."""

    def __init__(self, path: Path, show_code: bool = False) -> None:
        self.path = path
        self.notebook = without_secrets(lessons.read(path), path.name, with_solutions=True)
        if show_code:
            self.notebook = with_code_shown(self.notebook)
        self.token = secrets.token_hex(24)
        self.to_run = cells_to_run(self.notebook)
        # Until it has run, a cell shows its saved results only if they are current. A saved explorer is only a picture.
        is_current = stamp.is_current(self.notebook)
        kinds = slide_types(self.notebook)
        unknown = [k for k in self.to_run if not is_current or is_explorer(self.notebook.cells[k])]
        self.waiting = {k for k in unknown if kinds[k] not in HIDDEN}
        self.windows: dict[int, Window] = {}
        self.python: Python | None = None
        self.status = "Python is starting."
        self.dead = False
        self.said: set[str] = set()
        self.render()
        if not self.deck.slides:
            raise CourseError(f"{path.name} has nothing to show on a slide.")

    def render(self) -> None:
        """Lay the slides out again, and send them to every window."""
        self.deck = deck_of(self.notebook, self.path, self.waiting)
        for window in self.windows.values():
            window.update()

    def warn(self, warnings: list[str]) -> None:
        """Print each warning once."""
        for warning in warnings:
            if warning not in self.said:
                print(f"Warning: {warning}", file=sys.stderr, flush=True)
        self.said.update(warnings)

    def show_status(self, status: str) -> None:
        self.status = status
        for window in self.windows.values():
            window.send({"status": status, "dead": self.dead})

    def lose_python(self) -> None:
        self.python = None
        self.dead = True
        self.show_status("")

    async def run(self, kernel: SlideKernel, socket: str) -> None:
        """Run the notebook, and show each result as it comes. The kernel answers its demos through `socket`."""
        await kernel.call(f"go_live({socket!r})")
        for k in self.to_run:
            self.show_status(f"Python is running cell {k + 1}.")
            try:
                await kernel.run(k)
            except KernelDied:
                raise
            except CourseError as fault:  # the lecture goes on, with the error on its slide
                self.warn([str(fault)])
            self.waiting.discard(k)
            if kernel.is_shown[k]:
                self.render()
        self.warn(self.deck.warnings)
        self.show_status("")
        print("Every demo is ready.", flush=True)


class Guarded(web.RequestHandler):
    """Refuses any request without the talk's token."""

    def initialize(self, talk: Talk) -> None:
        self.talk = talk

    def prepare(self) -> None:
        given = self.get_argument("token", "")
        if not secrets.compare_digest(given.encode(), self.talk.token.encode()):
            self.set_status(403)
            raise web.Finish("Open the address that `pso-teach present` printed, with its token.")


class Page(Guarded):
    """The empty deck, which then asks for its slides."""

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write(page(self.talk.deck.title, [], socket=f"ws://{self.request.host}/window"))


class Window(Guarded, websocket.WebSocketHandler):
    """The projector's window, or one of the two slides in the speaker's."""

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self.talk.windows[id(self)] = self
        self.sent_parts: set[str] = set()
        self.update()
        self.send({"status": self.talk.status, "dead": self.talk.dead})

    def update(self) -> None:
        """Send the slides, but each part only once: a demo that is in use must stay as it is."""
        slides = []
        parts: dict[str, str] = {}
        for slide in self.talk.deck.slides:
            named = {hashlib.sha256(part.encode()).hexdigest(): part for part in slide.parts}
            slides.append({"cell": slide.cell, "parts": list(named), "notes": "".join(slide.notes)})
            parts |= {name: part for name, part in named.items() if name not in self.sent_parts}
        self.sent_parts |= set(parts)
        self.send({"slides": slides, "parts": parts})

    def send(self, message: Any) -> None:
        with contextlib.suppress(websocket.WebSocketClosedError):
            self.write_message(message).add_done_callback(_ignore_failure)

    def on_message(self, message: str | bytes) -> None:
        if self.talk.python:
            self.talk.python.write_message({"window": id(self), "request": json.loads(message)})

    def on_close(self) -> None:
        self.talk.windows.pop(id(self), None)


def _ignore_failure(sending: asyncio.Future[None]) -> None:
    """A window may close before a message reaches it. Reading the error keeps asyncio from printing it."""
    if not sending.cancelled():
        sending.exception()


class Python(Guarded, websocket.WebSocketHandler):
    """The kernel's connection. It is apart from the kernel's own channels, so that sliders answer while a cell runs."""

    def open(self, *_: str, **__: str) -> None:
        self.set_nodelay(True)
        self.talk.python = self

    def on_message(self, message: str | bytes) -> None:
        window, _, answer = str(message).partition(" ")
        if int(window) in self.talk.windows:
            self.talk.windows[int(window)].send(answer)

    def on_close(self) -> None:
        self.talk.lose_python()


async def _serve(talk: Talk, port: int, browser: bool) -> None:
    """Start the server and the kernel, and keep both until this task is cancelled."""
    try:
        sockets = netutil.bind_sockets(port, "127.0.0.1")
    except OSError as error:
        raise CourseError(f"--port {port} cannot be used ({error.strerror}). Give another, or leave it out.") from None
    shared = {"talk": talk}
    routes: Any = [("/", Page, shared), ("/window", Window, shared), ("/python", Python, shared)]
    server = httpserver.HTTPServer(web.Application(routes, websocket_max_message_size=2**30))
    server.add_sockets(sockets)
    _, port = sockets[0].getsockname()
    host = f"127.0.0.1:{port}"
    token = f"?token={talk.token}"
    print(f"Presenting {talk.path} at\n\n    http://{host}/{token}\n\nCtrl-C here ends it.", flush=True)
    if browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=[f"http://{host}/{token}"], daemon=True).start()
    kernel = SlideKernel(talk.notebook, talk.path)
    try:
        async with kernel.started():
            try:
                await talk.run(kernel, f"ws://{host}/python{token}")
            except CourseError as fault:
                talk.warn([str(fault)])
                talk.lose_python()
            await asyncio.Future()  # for ever
    finally:
        server.stop()
