"""Factors that turn costs, times and loads into the whole numbers that PyVRP needs."""

from typing import Any

import numpy as np

from byway.support.arrays import Floats, Ints

INFINITE = 2**40
_LARGEST = 1e10  # so that sums and penalties stay within 64 bits
_LARGEST_ENOUGH, _MEDIAN_ENOUGH = 1e5, 1e3


def round_up(values: Any) -> Any:
    return np.ceil(np.minimum(values, INFINITE) - 1e-6).astype(np.int64)


def round_down(values: Any) -> Any:
    return np.floor(np.minimum(values, INFINITE) + 1e-6).astype(np.int64)


def scale_of(values: Floats, limits: Floats | None = None) -> float:
    """Return the least power of ten that makes these whole, or else one that keeps enough digits.

    `limits`, such as capacities, are made whole too, but their size does not count.
    """
    sizes = values[np.isfinite(values) & (values > 0)]
    every = sizes if limits is None else np.append(sizes, limits[np.abs(limits) < _LARGEST])
    sizes = sizes if sizes.size else every[every > 0]
    if not sizes.size:
        return 1.0
    scale, largest, median = 1.0, float(sizes.max()), float(np.median(sizes))
    while largest * scale > _LARGEST:
        scale /= 10
    while (
        (largest * scale < _LARGEST_ENOUGH or median * scale < _MEDIAN_ENOUGH)
        and largest * scale * 10 <= _LARGEST
        and (median * scale < 1 or np.abs(every * scale - np.rint(every * scale)).max() > 1e-6)
    ):
        scale *= 10
    return scale


def load_scales(loads: Floats, capacities: Floats) -> Floats:
    """Return a scale for each compartment, as one may be in grams and another in tonnes."""
    return np.array([scale_of(*each) for each in zip(loads.T, capacities.T, strict=True)])


def cost_scale(costs: Floats, fixed_costs: Floats, most_legs: int) -> tuple[float, Ints]:
    """Return the scale of the costs, and the vehicles' fixed costs to go with it.

    Fixed costs whose least step outweighs all driving are shrunk until it only just does. Plans
    keep their order, and the driving keeps its digits.
    """
    step = float(np.gcd.reduce(fixed_costs.astype(np.int64))) if all(fixed_costs % 1 == 0) else 0.0
    step = step or float(np.ptp(fixed_costs) == 0) * fixed_costs.max()
    all_driving = 2 * most_legs * costs[np.isfinite(costs)].max(initial=0)
    if step > all_driving > 0:
        fixed_costs = fixed_costs / step * all_driving
    scale = scale_of(costs, fixed_costs)
    while fixed_costs.max() * scale > _LARGEST:
        scale /= 10
    return scale, np.rint(fixed_costs * scale).astype(np.int64)
