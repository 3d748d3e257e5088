"""Writes high-precision values of each distribution function, from the definitions alone.

Usage: python3 xtask/scripts/reference_values.py > crates/rel-dist/tests/dist/reference.tsv
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import mpmath as mp

mp.mp.dps = 60

Real = Any
Function = Callable[[Real], Real]

# Each point is named by its cumulative hazard.
REGIONS = {
    "far left": [1e-250, 1e-100, 1e-30],
    "left": [1e-12, 1e-5, 1e-2],
    "centre": [0.2, 0.8, 2.0],
    "right": [6.0, 15.0, 30.0],
    "far right": [100.0, 600.0, 1e4],
}


@dataclass
class Life:
    text: str
    cdf: Function
    reliability: Function
    pdf: Function
    is_positive: bool = True
    has_mean: bool = True

    def cumulative_hazard(self, t: Real) -> Real:
        cdf = self.cdf(t)
        return -mp.log1p(-cdf) if cdf < 0.5 else -mp.log(self.reliability(t))

    def time(self, h: float) -> Real | None:
        """Bisects for H(t) = h, if a double can hold the answer."""
        to_time = mp.exp if self.is_positive else mp.sinh
        low, high = mp.mpf(-1), mp.mpf(1)
        while self.cumulative_hazard(to_time(high)) < h:
            low, high = high, high + max(1, high / 8)
            if high > 650:
                return None
        while self.cumulative_hazard(to_time(low)) > h:
            low, high = low - max(1, -low / 8), low
            if low < -650:
                return None
        for _ in range(80):
            middle = (low + high) / 2
            is_below = self.cumulative_hazard(to_time(middle)) < h
            low, high = (middle, high) if is_below else (low, middle)
        return to_time(low)


def from_hazard(text: str, cumulative: Function, is_positive: bool = True) -> Life:
    def pdf(t: Real) -> Real:
        return mp.diff(cumulative, t, h=abs(t) * mp.mpf("1e-25")) * mp.exp(-cumulative(t))

    return Life(
        text,
        lambda t: -mp.expm1(-cumulative(t)),
        lambda t: mp.exp(-cumulative(t)),
        pdf,
        is_positive,
    )


def from_score(text: str, score: Function, is_positive: bool = True) -> Life:
    def pdf(t: Real) -> Real:
        return mp.npdf(score(t)) * mp.diff(score, t, h=abs(t) * mp.mpf("1e-25"))

    return Life(text, lambda t: mp.ncdf(score(t)), lambda t: mp.ncdf(-score(t)), pdf, is_positive)


def gamma_tails(a: Real, x: Real) -> tuple[Real, Real]:
    term = mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1))
    if x < a + 1:
        lower = term * mp.hyp1f1(1, a + 1, x, maxterms=10**6)
        return lower, 1 - lower
    tail = mp.mpf(0)
    for n in range(int(400 + 1500 / x + 3 * mp.sqrt(a)), 0, -1):
        tail = n * (a - n) / (x + 2 * n + 1 - a + tail)
    upper = term * a / (x + 1 - a + tail)
    return 1 - upper, upper


def from_gamma(text: str, a: Real, variable: Function, is_rising: bool = True) -> Life:
    def pdf(t: Real) -> Real:
        x, slope = variable(t), mp.diff(variable, t, h=t * mp.mpf("1e-25"))
        return mp.exp((a - 1) * mp.log(x) - x - mp.loggamma(a)) * abs(slope)

    return Life(
        text,
        lambda t: gamma_tails(a, variable(t))[not is_rising],
        lambda t: gamma_tails(a, variable(t))[is_rising],
        pdf,
    )


def weibull(shape: float, scale: float) -> Life:
    return from_hazard(f"weibull(shape={shape}, scale={scale})", lambda t: (t / scale) ** shape)


def lognormal(mu: float, sigma: float) -> Life:
    return from_score(f"lognormal(mu={mu}, sigma={sigma})", lambda t: (mp.log(t) - mu) / sigma)


def gamma(shape: float, rate: float) -> Life:
    return from_gamma(f"gamma(shape={shape}, rate={rate})", mp.mpf(shape), lambda t: rate * t)


def loglogistic(shape: float, scale: float) -> Life:
    text = f"loglogistic(shape={shape}, scale={scale})"
    life = from_hazard(text, lambda t: mp.log1p((t / scale) ** shape))
    life.has_mean = shape > 1
    return life


def makeham(text: str, constant: float, rate: float, growth: float) -> Life:
    return from_hazard(text, lambda t: constant * t + rate * mp.expm1(growth * t) / growth)


def birnbaum_saunders(shape: float, scale: float) -> Life:
    text = f"birnbaum-saunders(shape={shape}, scale={scale})"
    return from_score(text, lambda t: (mp.sqrt(t / scale) - mp.sqrt(scale / t)) / shape)


def inverse_gaussian(mean: float, shape: float) -> Life:
    def score(t: Real, sign: int) -> Real:
        return mp.sqrt(shape / t) * (t / mean + sign)

    def reflected(t: Real) -> Real:
        return mp.exp(2 * mp.mpf(shape) / mean) * mp.ncdf(-score(t, 1))

    return Life(
        f"inverse-gaussian(mean={mean}, shape={shape})",
        lambda t: mp.ncdf(score(t, -1)) + reflected(t),
        lambda t: mp.ncdf(-score(t, -1)) - reflected(t),
        lambda t: mp.sqrt(shape / t**3) * mp.npdf(score(t, -1)),
    )


def generalized_gamma(mu: float, sigma: float, q: float) -> Life:
    a = 1 / mp.mpf(q) ** 2
    text = f"generalized-gamma(mu={mu}, sigma={sigma}, lambda={q})"
    life = from_gamma(text, a, lambda t: a * mp.exp(q * (mp.log(t) - mu) / sigma), q > 0)
    life.has_mean = abs(q) > 0.01
    return life


LIVES = [
    from_hazard("exponential(rate=0.003)", lambda t: 0.003 * t),
    *(weibull(*p) for p in [(0.3, 2e-5), (1.5, 2e4), (60, 1e6)]),
    from_score("normal(mean=400, sd=50)", lambda t: (t - 400) / 50, is_positive=False),
    *(lognormal(*p) for p in [(5, 0.8), (-3, 0.05), (20, 4)]),
    *(gamma(*p) for p in [(0.01, 1), (0.5, 3), (2.5, 0.004), (150, 1), (2e5, 2)]),
    *(loglogistic(*p) for p in [(0.7, 3), (3, 100)]),
    from_hazard(
        "smallest-extreme-value(location=80, scale=6)",
        lambda t: mp.exp((t - 80) / 6),
        is_positive=False,
    ),
    makeham("gompertz(rate=0.0002, growth=0.05)", 0, 0.0002, 0.05),
    makeham("makeham(constant=0.001, rate=0.0002, growth=0.05)", 0.001, 0.0002, 0.05),
    from_hazard(
        "hjorth(delta=0.01, theta=0.5, beta=2)", lambda t: 0.01 * t * t / 2 + mp.log1p(2 * t) / 4
    ),
    *(birnbaum_saunders(*p) for p in [(0.4, 1000), (3, 0.01)]),
    *(inverse_gaussian(*p) for p in [(10, 40), (5, 0.02), (1, 3000)]),
    *(generalized_gamma(*p) for p in [(2, 0.6, 1.7), (2, 0.5, -0.6), (1, 0.7, 0.0025)]),
]


def mean_residual_life(life: Life, t: Real) -> Real:
    reliability = life.reliability(t)
    step = min(reliability / life.pdf(t), life.time(2.0) - life.time(0.2))  # type: ignore[operator]
    knots, scale = [t], step / 64 if t <= 0 else min(step, t) / 64
    while len(knots) < 3 or life.reliability(knots[-1]) * scale > 1e-22 * reliability * step:
        knots.append(t + scale)
        scale *= 3
    rule = mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(4, 120)
    return sum(
        (b - a) / 2 * w * life.reliability((a + b) / 2 + (b - a) / 2 * x) / reliability
        for a, b in pairwise(knots)
        for x, w in rule
    )


def values(life: Life, region: str, h: float) -> Iterator[tuple[str, float, Real]]:
    exact_time = life.time(h)
    if exact_time is None:
        return
    yield "inverse_cumulative_hazard", h, exact_time
    at = float(exact_time)
    t = mp.mpf(at)
    cdf, reliability, pdf = life.cdf(t), life.reliability(t), life.pdf(t)
    yield "cdf", at, cdf
    yield "reliability", at, reliability
    yield "pdf", at, pdf
    yield "hazard", at, pdf / reliability
    yield "cumulative_hazard", at, life.cumulative_hazard(t)
    yield "ln_cdf", at, mp.log(cdf) if cdf < 0.5 else mp.log1p(-reliability)
    if life.has_mean and "left" not in region and h == REGIONS[region][1]:
        yield "mean_residual_life", at, mean_residual_life(life, t)


def main() -> None:
    print("life", "region", "function", "argument", "value", sep="\t")
    for life in LIVES:
        for region, levels in REGIONS.items():
            for h in levels:
                for function, argument, value in values(life, region, h):
                    if 1e-300 < abs(value) < 1e300:
                        print(life.text, region, function, argument, float(value), sep="\t")


if __name__ == "__main__":
    main()
