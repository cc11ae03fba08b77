"""One line, near the start of long work in Python, that says how long it will take and what would be faster."""

from collections.abc import Callable, Sequence

TIMED = 0.5  # seconds of work to time before the forecast
SLOW = 8.0  # seconds of interpreted work that deserve an explanation, and other processes


class Forecast:
    """`guesses` holds each lane's seconds, as guessed from its size alone; 0 leaves the lane out.

    The pace of the first runs corrects them, since a student's code may be a thousand times slower than ours.
    `explain` is given the seconds that are left, and returns the line.
    """

    def __init__(self, guesses: Sequence[float], explain: Callable[[float], str]) -> None:
        self.guesses = guesses
        self.explain = explain

    def line(self, shares_done: Sequence[float], seconds: Sequence[float]) -> str:
        """The line, or "" if it is too soon to tell or the work is short. Both lists have an entry for each lane."""
        timed = 0.0
        guessed = 0.0  # for the same work
        for guess, share, spent in zip(self.guesses, shares_done, seconds, strict=True):
            if guess:
                timed += spent
                guessed += guess * share
        if timed < TIMED or not guessed:
            return ""
        left = (sum(self.guesses) - guessed) * timed / guessed
        return self.explain(left) if left > SLOW else ""
