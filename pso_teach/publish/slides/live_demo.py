"""In the kernel behind live slides: it answers the browser's demos, from threads of its own."""

import asyncio
import json
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from tornado.websocket import websocket_connect

from pso_teach.display import background
from pso_teach.display.demo import Demo, State
from pso_teach.display.serving import Server, as_json
from pso_teach.engine.one_run import Report
from pso_teach.engine.tracebacks import explain


class Connection:
    """The socket to the presenter's server, and the demos that it may ask about."""

    def __init__(self, socket: str) -> None:
        self.demos: list[LiveDemo] = []
        connected: Future[None] = Future()
        threading.Thread(target=asyncio.run, args=[self._listen(socket, connected)], daemon=True).start()
        connected.result(timeout=60)

    def offer(self, demo: Demo, start: State) -> dict[str, Any]:
        """What web/remote.js needs. The first run is included, so that it outlives the kernel."""
        number = len(self.demos)
        live = LiveDemo(demo)
        self.demos.append(live)
        return live.server.offer(start) | {"demo": number, "first": live.picture(start)}

    async def _listen(self, socket: str, connected: Future[None]) -> None:
        self.loop = asyncio.get_running_loop()
        self.socket = await websocket_connect(socket)
        connected.set_result(None)
        while message := await self.socket.read_message():
            threading.Thread(target=self._answer, kwargs=json.loads(message), name="pso_teach", daemon=True).start()

    def _answer(self, window: int, request: dict[str, Any]) -> None:
        def send(answer: dict[str, Any]) -> None:
            text = json.dumps(answer | {"demo": request["demo"], "id": request["id"]})
            self.loop.call_soon_threadsafe(self.socket.write_message, f"{window} {text}")

        self.demos[request["demo"]].answer(request["state"], window, send)


class LiveDemo:
    """A demo's server, with its last picture and band kept: the projector and the speaker's window ask for the same."""

    def __init__(self, demo: Demo) -> None:
        self.server = Server(demo)
        self._lock = threading.Lock()
        self._last_picture: tuple[State | None, Any] = None, None
        self._last_band: tuple[State | None, Any] = None, None

    def picture(self, state: State) -> dict[str, Any]:
        with self._lock:
            last_state, picture = self._last_picture
            if state != last_state:
                picture = self.server.picture(state)
                self._last_picture = state, picture
            return picture

    def answer(self, sent: dict[str, Any], window: int, send: Callable[[dict[str, Any]], None]) -> None:
        """Send a window the picture for the state that it has sent, and later the band."""
        state = self.server.read_state(sent)
        try:
            send(self.picture(state))
        except Exception as error:  # it is the lecturer's own code or value, so it goes on the slide
            send({"error": explain(error)})
            return

        def send_band(report: Report) -> None:
            last_state, band = self._last_band
            if state != last_state:
                band = as_json(self.server.band(state, report))
                self._last_band = state, band
            send({"band": band})

        background.submit((self, window), send_band)
