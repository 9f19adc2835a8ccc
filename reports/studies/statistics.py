"""Intervals and tests. All intervals are at 95%."""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
from scipy.special import stdtrit

from byway.support.arrays import Floats, Ints

METRICS = ("cost", "service_level", "lateness", "finish_time", "reassigned")
SATISFACTION = "customer_satisfaction"  # a metric too, where customers have curves
SHARES = ("service_level", SATISFACTION)  # of which more is better
RESAMPLES = 4000
TAIL = 0.05
ROUNDING = 1e-9


def describe(
    values: Floats, *, high_is_bad: bool = True, plans: Ints | None = None
) -> dict[str, Any]:
    """Return the mean with its Student's t interval, and the edge and mean of the worst 5%.

    `plans` numbers the morning plan of each day, if several were drawn.
    """
    ordered = np.sort(values)[::-1] if high_is_bad else np.sort(values)
    interval = None
    if (half := _margin(values, plans)) is not None:
        least = 0.0 if values.min() >= 0 else -np.inf  # only charges kept make a cost negative
        most = np.inf if high_is_bad or values.max() > 1 else 1.0  # a share ends at the whole
        interval = _rounded(max(least, values.mean() - half), min(most, values.mean() + half))
    edge = np.quantile(values, 1 - TAIL if high_is_bad else TAIL)
    mean, p95, worst = _rounded(values.mean(), edge, ordered[: ceil(TAIL * len(values))].mean())
    return {"mean": mean, "interval": interval, "p95": p95, "worst_5": worst}


def paired(
    values: Floats, baseline: Floats, *, high_is_bad: bool = True, plans: Ints | None = None
) -> dict[str, Any]:
    """Return the mean paired difference, with its interval and Wilcoxon's p-value.

    Days with the same one of the `plans` share its luck, so each plan is then one observation.
    """
    from scipy import stats  # a second to import, which only studies with pairs need spend

    differences = (values - baseline).round(9)
    differences[abs(differences) <= ROUNDING * abs(baseline)] = 0
    gains = -differences if high_is_bad else differences
    observed = differences if plans is None else _by_plan(differences, plans)[0].round(9)
    half = _margin(differences, plans) or 0.0
    low, high = differences.mean() - half, differences.mean() + half
    if plans is None and differences.min() < differences.max():
        low, high = stats.bootstrap(
            (differences,),
            np.mean,
            n_resamples=RESAMPLES,
            batch=max(1, 200_000 // len(differences)),
            method="percentile",
            rng=np.random.default_rng(0),
        ).confidence_interval
    unequal = observed[observed != 0]
    return {
        "difference": _rounded(differences.mean())[0],
        "interval": _rounded(low, high) if len(observed) > 1 else None,
        "wins": int((gains > 0).sum()),
        "losses": int((gains < 0).sum()),
        "ties": int((gains == 0).sum()),
        "p": float(stats.wilcoxon(unequal).pvalue) if len(unequal) > 1 else 1.0,
    }


def _margin(values: Floats, plans: Ints | None) -> float | None:
    """Return half the width of the mean's t interval, with its standard error clustered by plan."""
    means, days = _by_plan(values, np.arange(len(values)) if plans is None else plans)
    if (count := len(means)) < 2:
        return None
    variance = count / (count - 1) * ((days * (means - values.mean())) ** 2).sum()
    return float(stdtrit(count - 1, 1 - TAIL / 2) * variance**0.5 / len(values))


def _by_plan(values: Floats, plans: Ints) -> tuple[Floats, Ints]:
    """Return each plan's mean, and its number of days."""
    _, numbers, days = np.unique(plans, return_inverse=True, return_counts=True)
    return np.bincount(numbers, values) / days, days


def holm(p_values: Sequence[float]) -> list[float]:
    """Return p-values adjusted by Holm's method, which controls the family-wise error rate."""
    order = np.argsort(p_values)
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    return [float(p) for p in np.maximum.accumulate(scaled).clip(max=1)[np.argsort(order)]]


def crossing(levels: Floats, service: Floats, target: float) -> tuple[float, float, float]:
    """Return the level where mean service first falls below `target`, and its bootstrap interval.

    `service` is (levels, days). A level is infinite where service never falls so far.
    """

    def first_failure(means: Floats) -> float:
        below = np.flatnonzero(means < target)
        if not len(below) or below[0] == 0:
            return 0.0 if len(below) else np.inf
        before, after = below[0] - 1, below[0]
        share = (means[before] - target) / (means[before] - means[after])
        return float(levels[before] + share * (levels[after] - levels[before]))

    # SciPy's bootstrap cannot take the infinities.
    rng, days = np.random.default_rng(0), service.shape[1]
    resamples = (service[:, rng.integers(days, size=days)].mean(axis=1) for _ in range(RESAMPLES))
    ordered, cut = sorted(map(first_failure, resamples)), int(RESAMPLES * TAIL / 2)
    return first_failure(service.mean(axis=1)), ordered[cut], ordered[-1 - cut]


def _rounded(*values: Any) -> list[float]:
    return [round(float(value), 9) + 0.0 for value in values]
