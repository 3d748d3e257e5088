"""What the peers and the precise answers have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

Solver = Callable[[], Any]

TIMES = np.linspace(0, 10, 101)
FLEET_SHAPE, FLEET_SCALE = 2.5, 1000.0
KIJIMA_Q = 0.4
AGE = 800.0


def columns(table: str, *names: str) -> list[Any]:
    frame = pd.read_csv(f"{table}.csv", float_precision="round_trip")
    return [frame[name].to_numpy() for name in names]
