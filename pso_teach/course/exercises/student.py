"""Who is answering: `sign` takes a student's ID, and `own_numbers` gives that student's random numbers."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from pso_teach.machinery.checks import brief


@dataclass(repr=False)
class Signature:
    """The ID with which the notebook is signed, or "" if it is not."""

    student: str = ""

    def __repr__(self) -> str:
        if self.student:
            return f"Signed: {self.student}"
        return "Not signed yet. Type your ID between the quotes, and run this cell again."


SIGNATURE = Signature()


def sign(student: str) -> Signature:
    """Put your student ID on a notebook that you will hand in. Do it first, since `own_numbers` depends on it.

    >>> from pso_teach import sign
    >>> sign("0012345")
    Signed: 0012345
    """
    SIGNATURE.student = ""
    if student is ...:  # type: ignore[comparison-overlap]
        return Signature()
    if not isinstance(student, str | int):
        raise TypeError(f'Give your ID in quotes, as in sign("0012345"), and not {brief(student)}.')
    plain = unicodedata.normalize("NFKC", str(student))  # some keyboards type wide digits
    visible = "".join(letter for letter in plain if unicodedata.category(letter) != "Cf")  # pasting brings these
    tidy = " ".join(visible.split())
    if tidy and not re.fullmatch(r"\w[\w .,'+@/-]{0,99}", tidy):
        raise ValueError(f"{brief(student)} is not an ID. Type only your ID, which starts with a letter or a digit.")
    SIGNATURE.student = tidy
    return Signature(tidy)


def own_numbers(exercise: str) -> np.random.Generator:
    """A new generator, seeded by the student's ID and the exercise's name. Capitals in the ID make no difference.

    A question and its judge each call it, and get the same numbers if they draw in the same order.

    >>> from pso_teach import own_numbers, sign
    >>> _ = sign("0012345")
    >>> own_numbers("A.1").random() == own_numbers("A.1").random()
    True
    """
    if not SIGNATURE.student:
        print("This notebook is not signed yet. Your numbers will change when you sign it, so do that first.")
    # Handed-in notebooks depend on this seed, so it must never change.
    words = f"{SIGNATURE.student.casefold()}\n{exercise}"
    seed = int.from_bytes(hashlib.sha256(words.encode()).digest(), "big")
    return np.random.Generator(np.random.PCG64(seed))
