"""Slow and exact answers, for the workloads on which the peers are inexact."""

from functools import partial
from typing import Any

import numpy as np

from workloads import FLEET_SCALE, FLEET_SHAPE, KIJIMA_Q, TIMES, Solver, columns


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


PRECISE: dict[str, Solver] = {
    "renewal-series-2": partial(renewal_series, 2.0),
    "renewal-series-0.5": partial(renewal_series, 0.5),
    "kijima-extrapolated": kijima_extrapolated,
    "fleet-roots": fleet_roots,
}
