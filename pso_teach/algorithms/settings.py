"""Kinds of setting. `run` refuses a value outside the two numbers, and no slider reaches one."""

import math
from typing import Annotated

ZeroToOne = Annotated[float, 0.0, 1.0]
NonNegative = Annotated[float, 0.0, math.inf]
Count = Annotated[int, 1, math.inf]
