"""Times a Python peer on one workload, given its table or its size, and prints JSON.

Imports and the reading of tables are outside the timer. The workloads of precise.py are not timed.
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from precise import PRECISE
from workloads import AGE, FLEET_SCALE, FLEET_SHAPE, KIJIMA_Q, TIMES, Solver, columns


def surpyval_fit(family: str, table: str) -> Solver:
    import surpyval

    ages, events = columns(table, "time", "event")

    def solve() -> Any:
        model = getattr(surpyval, family).fit(ages, c=1 - events)
        model.standard_errors()
        return model.params

    return solve


def weibull(table: str) -> Solver:
    from surpyval import Weibull

    ages, events = columns(table, "time", "event")

    def solve() -> Any:
        model = Weibull.fit(ages, c=1 - events)
        return [*model.params[::-1], *model.standard_errors()[::-1]]

    return solve


def reliability_weibull(table: str) -> Solver:
    from reliability.Fitters import Fit_Weibull_2P

    ages, events = columns(table, "time", "event")

    def solve() -> Any:
        failures, suspensions = ages[events == 1], ages[events == 0]
        fit = Fit_Weibull_2P(
            failures, suspensions, show_probability_plot=False, print_results=False
        )
        return [fit.beta, fit.alpha, fit.beta_SE, fit.alpha_SE]

    return solve


def scipy_gamma(table: str) -> Solver:
    from scipy.stats import CensoredData, gamma

    ages, events = columns(table, "time", "event")

    def solve() -> Any:
        shape, _, scale = gamma.fit(CensoredData.right_censored(ages, events == 0), floc=0)
        return [shape, 1 / scale]

    return solve


def intervals(table: str) -> Solver:
    from surpyval import Weibull

    lower, upper = columns(table, "lower", "upper")

    def solve() -> Any:
        model = Weibull.fit(xl=lower, xr=upper)
        model.standard_errors()
        return model.params[::-1]

    return solve


def scipy_kaplan_meier(table: str) -> Solver:
    from scipy.stats import CensoredData, ecdf

    ages, events = columns(table, "time", "event")
    return lambda: ecdf(CensoredData.right_censored(ages, events == 0)).sf.evaluate(AGE)


def lifelines_turnbull(table: str) -> Solver:
    from lifelines import KaplanMeierFitter

    lower, upper = columns(table, "lower", "upper")

    def solve() -> Any:
        curve = KaplanMeierFitter().fit_interval_censoring(lower, upper).survival_function_
        return curve.asof(AGE).iloc[0]

    return solve


def regression(table: str) -> Solver:
    from surpyval import WeibullAFT

    ages, events, *covariates = columns(table, "time", "event", "z1", "z2")
    levels = np.column_stack(covariates)

    def solve() -> Any:
        model = WeibullAFT.fit(ages, levels, c=1 - events)
        return [*-model.params[2:], *model.standard_errors()[2:]]

    return solve


def turnbull(table: str) -> Solver:
    from surpyval import Turnbull

    lower, upper = columns(table, "lower", "upper")
    return lambda: Turnbull.fit(xl=lower, xr=upper, turnbull_estimator="Kaplan-Meier").sf([AGE])


def cox(table: str) -> Solver:
    from surpyval import CoxPH

    ages, events, *covariates = columns(table, "time", "event", "z1", "z2", "z3", "z4", "z5")
    levels = np.column_stack(covariates)

    def solve() -> Any:
        model = CoxPH.fit(ages, levels, c=1 - events)
        return [*model.params, *model.standard_errors()]

    return solve


def renewal(shape: str) -> Solver:
    from repyability import RepairableRBD
    from surpyval import Weibull

    def solve() -> Any:
        part = {"reliability": Weibull.from_params([1, float(shape)]), "repairability": "instant"}
        system = RepairableRBD([("in", "part"), ("part", "out")], {"part": part})
        return system.expected_failures(TIMES)[1:]

    return solve


def relife_renewal(shape: str) -> Solver:
    from relife.lifetime_models import Weibull
    from relife.stochastic_processes import RenewalProcess

    process = RenewalProcess(Weibull(float(shape), 1.0))
    return lambda: process.renewal_function(10, 5001)[1][50::50]


def kijima_fit(table: str) -> Solver:
    from surpyval import GeneralizedRenewal

    units, ages, events = columns(table, "unit", "time", "event")

    def solve() -> Any:
        model = GeneralizedRenewal.fit(ages, units, c=1 - events)
        model.standard_errors()
        q, scale, shape = model.params
        return [shape, scale, q]

    return solve


def kijima_simulated(units: str) -> Solver:
    from surpyval import GeneralizedRenewal

    process = GeneralizedRenewal.from_params([1, 2], KIJIMA_Q)
    return lambda: process.mcf(TIMES, items=int(units), random_state=1)[1:]


def fleet(table: str) -> Solver:
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    planned, failure = columns(table, "planned", "failure")
    policy = AgeReplacementPolicy(Weibull(FLEET_SHAPE, 1 / FLEET_SCALE))
    return lambda: policy.compute_optimal_ar(cp=planned, cf=failure)


def grid_links(side: int) -> list[tuple[int, int]]:
    across = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    return sorted(across + [(node, node + side) for node in range(side * (side - 1))])


def grid(side: str) -> Solver:
    from repyability import Network

    links = {f"link {index}": (*ends, 0.1) for index, ends in enumerate(grid_links(int(side)))}
    return lambda: Network(links, 0, int(side) ** 2 - 1).sf()


def graphillion_grid(side: str) -> Solver:
    from graphillion import GraphSet

    links = grid_links(int(side))

    def solve() -> Any:
        GraphSet.set_universe(links, traversal="as-is")
        return GraphSet.reliability(dict.fromkeys(links, 0.9), [0, int(side) ** 2 - 1])

    return solve


PEERS: dict[str, Callable[[str], Solver]] = {
    "lognormal": partial(surpyval_fit, "LogNormal"),
    "gamma": partial(surpyval_fit, "Gamma"),
    "weibull": weibull,
    "reliability-weibull": reliability_weibull,
    "scipy-gamma": scipy_gamma,
    "intervals": intervals,
    "scipy-kaplan-meier": scipy_kaplan_meier,
    "turnbull": turnbull,
    "lifelines-turnbull": lifelines_turnbull,
    "regression": regression,
    "cox": cox,
    "renewal": renewal,
    "relife-renewal": relife_renewal,
    "kijima-fit": kijima_fit,
    "kijima-simulated": kijima_simulated,
    "fleet": fleet,
    "grid": grid,
    "graphillion-grid": graphillion_grid,
}


def timed(solve: Solver) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = solve()
    return time.perf_counter() - start, answer


def median_seconds(solve: Solver) -> float:
    seconds: list[float] = []
    while len(seconds) < 9 and sum(seconds) < 2:
        seconds.append(timed(solve)[0])
    return statistics.median(seconds)


def main(workload: str, given: str) -> None:
    solve = PRECISE.get(workload) or PEERS[workload](given)
    seconds, answer = timed(solve)
    # The first call is a warm-up, unless it is so long that warming up cannot matter.
    if workload in PEERS and seconds < 5:
        seconds = median_seconds(solve)
    print(json.dumps({"seconds": seconds, "answer": np.ravel(answer).tolist()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
