"""One progress bar for all the runs of a call."""

import sys
import threading
import time
from typing import Any, TextIO

LONG = 2.0  # seconds before the bar appears


class Stopped(BaseException):
    """Ends a worker thread's run after an interrupt or another run's error."""


class Progress:
    """Counts the finished runs of each lane, and shows a bar once the work has proved long. TQDM_DISABLE=1 hides it.

    Lanes differ in cost, so it names the time left only when it has timed some of every lane.
    """

    def __init__(self, total: int) -> None:
        self.stopped, self._said = False, set[str]()
        self.divide([total])
        self._began = self._clock = self._drawn = time.monotonic()
        self._lock = threading.Lock()
        self._bar: Any = None

    def divide(self, sizes: list[int]) -> None:
        self.sizes, self._done, self._spent, self._lane = sizes, [0.0] * len(sizes), [0.0] * len(sizes), 0

    def compiling(self) -> None:
        self._show("compiling")

    def turn_to(self, lane: int) -> None:
        self._lane, self._clock = lane, time.monotonic()

    def add(self, runs: float) -> None:
        with self._lock:
            if self.stopped:
                raise Stopped
            lane, now = self._lane, time.monotonic()
            self._done[lane] = min(self._done[lane] + runs, self.sizes[lane])  # rounding may take a sum past the end
            self._spent[lane], self._clock = self._spent[lane] + now - self._clock, now
            self._show()

    def say(self, text: str) -> None:
        """Print a line in the bar's place, once. The bar comes back under it."""
        if text not in self._said:
            self._said.add(text)
            if self._bar is not None:
                self._bar.clear()
            print(text.strip(), file=stream())

    def seconds_left(self) -> float | None:
        lanes = zip(self._spent, self.sizes, self._done, strict=True)
        return sum(spent * (size / done - 1) for spent, size, done in lanes) if all(self._done) else None

    def _show(self, doing: str = "") -> None:
        now, total = time.monotonic(), sum(self.sizes)
        if now - self._began <= LONG or now - self._drawn <= LONG / 10:
            return
        left = self.seconds_left()
        doing = doing or ("running" if left is None else f"about {in_words(left)} left")
        words = f"{total:,} run{'s' * (total > 1)}, {doing}"
        if self._bar is not None and (self._bar.desc, self._bar.n) == (words, sum(self._done)):
            return
        if self._bar is None:
            from tqdm import tqdm

            if sys.platform == "emscripten":  # a browser has no threads, and tqdm starts one even for a hidden bar
                tqdm.monitor_interval = 0
            shape = "{percentage:3.0f}%|{bar:30}| {desc}"
            self._bar = tqdm(desc=words, total=total, file=stream(), leave=False, bar_format=shape)
        self._bar.n, self._drawn = sum(self._done), now
        self._bar.set_description_str(words)

    def close(self) -> None:
        with self._lock:
            self.stopped = True
            if self._bar is not None:
                self._bar.close()


def in_words(seconds: float) -> str:
    return f"{max(1, seconds):.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


def stream() -> TextIO:
    return sys.stdout if "ipykernel" in sys.modules else sys.stderr  # a notebook paints stderr as an error
