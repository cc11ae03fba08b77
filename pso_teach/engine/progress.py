"""One progress bar for all the runs of a call."""

import os
import sys
import threading
import time
from typing import Any, TextIO

from pso_teach.engine.forecast import Forecast

LONG = 2.0  # seconds before the bar appears


class Stopped(BaseException):
    """Ends a worker thread's run after an interrupt or another run's error."""


class Progress:
    """Counts the finished runs of each lane, and shows a bar once the work has proved long. TQDM_DISABLE=1 hides it.

    A lane is a group of runs of like cost. The bar names the time left only when it has timed some of every lane.
    """

    def __init__(self, total: int) -> None:
        self.stopped = False
        self.divide([total])
        now = time.monotonic()
        self._began = now
        self._timed_until = now
        self._drawn_at = now
        self._said: set[str] = set()
        self._lock = threading.Lock()
        self._bar: Any = None

    def divide(self, sizes: list[int], forecast: Forecast | None = None) -> None:
        """Start counting anew, with lanes of these numbers of runs."""
        self.sizes = sizes
        self._forecast = None if is_hidden() else forecast
        self._done = [0.0] * len(sizes)
        self._seconds = [0.0] * len(sizes)
        self._lane = 0

    def compiling(self) -> None:
        """Show that the work is waiting for the compiler."""
        self._show("compiling")

    def turn_to(self, lane: int) -> None:
        """From now on, runs and time count for this lane."""
        self._lane = lane
        self._timed_until = time.monotonic()

    def add(self, runs: float) -> None:
        """Count runs, or a share of one. Once the bar is closed, this stops the thread that calls it."""
        with self._lock:
            if self.stopped:
                raise Stopped
            lane = self._lane
            self._done[lane] = min(self._done[lane] + runs, self.sizes[lane])  # rounding may take a sum past the end
            now = time.monotonic()
            self._seconds[lane] += now - self._timed_until
            self._timed_until = now
            self._tell_forecast()
            self._show()

    def say(self, text: str) -> None:
        """Print a line in the bar's place, once. The bar comes back under it."""
        if text not in self._said:
            self._said.add(text)
            if self._bar is not None:
                self._bar.clear()
            print(text.strip(), file=stream())

    def seconds_left(self) -> float | None:
        """An estimate, or None until some of every lane is done."""
        if not all(self._done):
            return None
        lanes = zip(self._seconds, self.sizes, self._done, strict=True)
        return sum(seconds * (size / done - 1) for seconds, size, done in lanes)

    def close(self) -> None:
        with self._lock:
            self.stopped = True
            if self._bar is not None:
                self._bar.close()

    def _tell_forecast(self) -> None:
        """Say the forecast's line once, as soon as it has one."""
        if self._forecast is None:
            return
        shares_done = [done / size for done, size in zip(self._done, self.sizes, strict=True)]
        line = self._forecast.line(shares_done, self._seconds)
        if line:
            self._forecast = None
            self.say(line)

    def _show(self, doing: str = "") -> None:
        """Draw the bar, unless it is too soon or nothing has changed."""
        now = time.monotonic()
        if now - self._began <= LONG or now - self._drawn_at <= LONG / 10:
            return
        words = self._words(doing)
        done = sum(self._done)
        if self._bar is None:
            self._bar = new_bar(words, sum(self.sizes))
        elif self._bar.desc == words and self._bar.n == done:
            return
        self._bar.n = done
        self._bar.set_description_str(words)
        self._drawn_at = now

    def _words(self, doing: str) -> str:
        if not doing:
            left = self.seconds_left()
            doing = "running" if left is None else f"about {in_words(left)} left"
        total = sum(self.sizes)
        noun = "runs" if total > 1 else "run"
        return f"{total:,} {noun}, {doing}"


def new_bar(words: str, total: int) -> Any:
    """A bar in the terminal or the notebook. The site puts its own in this place."""
    from tqdm import tqdm  # slow to load

    shape = "{percentage:3.0f}%|{bar:30}| {desc}"
    return tqdm(desc=words, total=total, file=stream(), leave=False, bar_format=shape)


def in_words(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.0f} hours"


def is_hidden() -> bool:
    """Whether tqdm's switch hides the bar. It hides the forecast too, since both depend on the machine's speed."""
    return bool(os.environ.get("TQDM_DISABLE"))


def stream() -> TextIO:
    return sys.stdout if "ipykernel" in sys.modules else sys.stderr  # a notebook paints stderr as an error
