"""Times a Python peer on one workload, whose table is in the working folder, and prints JSON.

Imports and the reading of tables are outside the timer. The workloads in PRECISE are not peers,
but slow and exact answers against which the fast ones are checked.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

Solver = Callable[[], Any]

TIMES = np.linspace(0, 10, 101)
FLEET_SHAPE, FLEET_SCALE = 2.5, 1000.0
KIJIMA_Q = 0.4


def columns(table: str, *names: str) -> list[Any]:
    frame = pd.read_csv(f"{table}.csv", float_precision="round_trip")
    return [frame[name].to_numpy() for name in names]


def surpyval_fit(table: str, family: str) -> Solver:
    import surpyval

    ages, events = columns(table, "time", "event")

    def solve() -> Any:
        model = getattr(surpyval, family).fit(ages, c=1 - events)
        model.standard_errors()
        return model.params

    return solve


def turnbull() -> Solver:
    from surpyval import Turnbull

    lower, upper = columns("turnbull", "lower", "upper")
    return lambda: Turnbull.fit(xl=lower, xr=upper, turnbull_estimator="Kaplan-Meier").sf([800])


def cox() -> Solver:
    from surpyval import CoxPH

    ages, events, *covariates = columns("cox", "time", "event", "z1", "z2", "z3", "z4", "z5")
    levels = np.column_stack(covariates)

    def solve() -> Any:
        model = CoxPH.fit(ages, levels, c=1 - events)
        return [*model.params, *model.standard_errors()]

    return solve


def renewal(shape: float) -> Solver:
    from repyability import RepairableRBD
    from surpyval import Weibull

    def solve() -> Any:
        part = {"reliability": Weibull.from_params([1, shape]), "repairability": "instant"}
        system = RepairableRBD([("in", "part"), ("part", "out")], {"part": part})
        return system.expected_failures(TIMES)[1:]

    return solve


def kijima_fit() -> Solver:
    from surpyval import GeneralizedRenewal

    units, ages, events = columns("kijima", "unit", "time", "event")

    def solve() -> Any:
        model = GeneralizedRenewal.fit(ages, units, c=1 - events)
        model.standard_errors()
        q, scale, shape = model.params
        return [shape, scale, q]

    return solve


def kijima_simulated() -> Solver:
    from surpyval import GeneralizedRenewal

    process = GeneralizedRenewal.from_params([1, 2], KIJIMA_Q)
    return lambda: process.mcf(TIMES, items=10_000, random_state=1)[1:]


def fleet() -> Solver:
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    planned, failure = columns("fleet", "planned", "failure")
    policy = AgeReplacementPolicy(Weibull(FLEET_SHAPE, 1 / FLEET_SCALE))
    return lambda: policy.compute_optimal_ar(cp=planned, cf=failure)


def grid() -> Solver:
    from repyability import Network

    nodes = [(row, column) for row in range(10) for column in range(10)]
    pairs = [((r, c), end) for r, c in nodes for end in [(r, c + 1), (r + 1, c)] if max(end) < 10]
    links = {f"link {index}": (*pair, 0.1) for index, pair in enumerate(pairs)}
    return lambda: Network(links, nodes[0], nodes[-1]).sf()


def renewal_series(shape: float) -> Any:
    """The renewal function as a power series in t^shape, from its Laplace-Stieltjes transform."""
    import mpmath as mp

    mp.mp.dps = 150
    gammas = [mp.gamma(n * mp.mpf(shape) + 1) for n in range(1, 501)]
    first = [(-1) ** n * gamma / mp.factorial(n + 1) for n, gamma in enumerate(gammas)]
    renewals: list[Any] = []
    for term in first:
        renewals.append(term + mp.fdot(zip(first, reversed(renewals), strict=False)))
    series = [term / gamma for term, gamma in zip(renewals, gammas, strict=True)]
    return [float(mp.polyval([*reversed(series), 0], mp.mpf(t) ** shape)) for t in TIMES[1:]]


def kijima_extrapolated() -> Any:
    """The intensity's integral equation by the trapezoid rule, with Richardson's extrapolation."""

    def counts(steps: int) -> Any:
        ages, step = np.linspace(0, 10, steps + 1, retstep=True)
        intensity = np.zeros(steps + 1)
        for now in range(1, steps + 1):
            virtual = KIJIMA_Q * ages[: now + 1]
            reached = virtual + ages[now] - ages[: now + 1]
            density = 2 * reached * np.exp(virtual**2 - reached**2)
            earlier = density[0] + step * density[:now] @ intensity[:now]
            intensity[now] = earlier / (1 - step * density[now] / 2)
        return (step * (intensity.cumsum() - intensity / 2))[:: steps // 100][1:]

    coarse, middle, fine = counts(4000), counts(8000), counts(16000)
    return (64 * fine - 20 * middle + coarse) / 45


def fleet_roots() -> Any:
    """Bisection of the condition for the best age, in the cumulative hazard."""
    from scipy.special import gamma, gammainc

    planned, failure = columns("fleet", "planned", "failure")
    power = 1 / FLEET_SHAPE
    low, high = np.zeros_like(planned), np.full_like(planned, 50.0)
    for _ in range(100):
        hazard = (low + high) / 2
        gain = hazard ** (1 - power) * gamma(power) * gammainc(power, hazard) + np.expm1(-hazard)
        is_early = gain < planned / (failure - planned)
        low, high = np.where(is_early, hazard, low), np.where(is_early, high, hazard)
    return FLEET_SCALE * low**power


PEERS: dict[str, Callable[[], Solver]] = {
    "lognormal": partial(surpyval_fit, "lognormal", "LogNormal"),
    "gamma": partial(surpyval_fit, "gamma", "Gamma"),
    "turnbull": turnbull,
    "cox": cox,
    "renewal-2": partial(renewal, 2.0),
    "renewal-0.5": partial(renewal, 0.5),
    "kijima-fit": kijima_fit,
    "kijima-simulated": kijima_simulated,
    "fleet": fleet,
    "grid": grid,
}

PRECISE: dict[str, Solver] = {
    "renewal-series-2": partial(renewal_series, 2.0),
    "renewal-series-0.5": partial(renewal_series, 0.5),
    "kijima-extrapolated": kijima_extrapolated,
    "fleet-roots": fleet_roots,
}


def median_seconds(solve: Solver) -> float:
    seconds: list[float] = []
    while len(seconds) < 9 and sum(seconds) < 2:
        start = time.perf_counter()
        solve()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def main(workload: str) -> None:
    solve = PRECISE.get(workload) or PEERS[workload]()
    answer = np.ravel(solve()).tolist()
    seconds = median_seconds(solve) if workload in PEERS else 0.0
    print(json.dumps({"seconds": seconds, "answer": answer}))


if __name__ == "__main__":
    main(sys.argv[1])
