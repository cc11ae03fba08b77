"""In the kernel behind live slides: it answers the browser's serving with scenes, from threads of its own."""

import asyncio
import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from tornado.websocket import websocket_connect

from pso_teach.display import background, serving
from pso_teach.display.demo import Demo, State
from pso_teach.display.explorer import TOO_SLOW_FOR_A_BAND, band_or_reason
from pso_teach.engine.one_run import Report
from pso_teach.machinery.checks import explain


class Line:
    """The connection to the presenter's server, and the demos that it may ask about."""

    def __init__(self, socket: str) -> None:
        self.demos: list[LiveDemo] = []
        connected: Future[None] = Future()
        threading.Thread(target=asyncio.run, args=[self._listen(socket, connected)], daemon=True).start()
        connected.result(timeout=60)

    def offer(self, demo: Demo, start: State) -> dict[str, Any]:
        """What web/remote.js needs. The first run is included, so that it outlives the kernel."""
        self.demos.append(live := LiveDemo(demo))
        return serving.offer(demo, start) | {"demo": len(self.demos) - 1, "first": live.picture(start)}

    async def _listen(self, socket: str, connected: Future[None]) -> None:
        self.loop, self.socket = asyncio.get_running_loop(), await websocket_connect(socket)
        connected.set_result(None)
        while message := await self.socket.read_message():
            threading.Thread(target=self._answer, kwargs=json.loads(message), daemon=True).start()

    def _answer(self, window: int, request: dict[str, Any]) -> None:
        def send(answer: dict[str, Any]) -> None:
            text = json.dumps(answer | {"demo": request["demo"], "id": request["id"]})
            self.loop.call_soon_threadsafe(self.socket.write_message, f"{window} {text}")

        self.demos[request["demo"]].answer(request["state"], window, send)


class LiveDemo:
    """The projector and the speaker's window ask for the same, so the last picture and band are kept."""

    def __init__(self, demo: Demo) -> None:
        self.demo, self.lock, self.slow = demo, threading.Lock(), False
        self._picture: tuple[State | None, Any] = None, None
        self._band: tuple[State | None, Any] = None, None

    def picture(self, state: State) -> dict[str, Any]:
        with self.lock, background.right_of_way():
            if state != self._picture[0]:
                began = time.perf_counter()
                drawn = serving.picture(self.demo, state)
                self.slow = self._picture[0] is not None and time.perf_counter() - began > TOO_SLOW_FOR_A_BAND
                self._picture = state, drawn
            return self._picture[1]

    def answer(self, wish: dict[str, Any], window: int, send: Callable[[dict[str, Any]], None]) -> None:
        state = serving.state_of(self.demo, wish)
        try:
            send(self.picture(state))
        except Exception as error:  # it is the lecturer's own code or value, so it goes on the slide
            return send({"error": explain(error)})

        def job(report: Report) -> None:
            if state != self._band[0]:
                self._band = state, serving.packed(band_or_reason(self.demo, state, self.slow, report))
            send({"band": self._band[1]})

        background.submit((self, window), job)
