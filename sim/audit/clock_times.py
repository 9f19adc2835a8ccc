"""How long a move takes by the clock, where speeds vary over the day."""

from bisect import bisect_left, bisect_right

from byway.sim.roads.speeds import RoadSpeeds, SpeedCurve

ENTRY_SLACK = 1e-6


def clock_time(
    speeds: RoadSpeeds | None, road: int | None, start: float, free_flow: float
) -> float:
    """Return the time of a move that enters a road at `start`. One on no road is unaffected."""
    if speeds is None or road is None or not free_flow:
        return free_flow
    curve = speeds.curves[speeds.curve_of.get(road, 0)]
    if curve.by_entry:
        return free_flow * _factor_on_entry(curve, start)
    period, now = max(0, bisect_right(curve.times, start) - 1), start
    for until in curve.times[period + 1 :]:
        covered = (until - now) * curve.factors[period]
        if covered >= free_flow:
            break
        period, now, free_flow = period + 1, until, free_flow - covered
    return now - start + free_flow / curve.factors[period]


def worst_slowdown(speeds: RoadSpeeds | None) -> float:
    """Return the most clock time that a unit of free-flow time can take."""
    curves = speeds.curves if speeds else ()
    return max((max(c.factors) if c.by_entry else 1 / min(c.factors) for c in curves), default=1.0)


def _factor_on_entry(curve: SpeedCurve, start: float) -> float:
    times, factors = curve.times, curve.factors
    passed = max(1, bisect_right(times, start))
    first = bisect_left(times, times[passed - 1])
    if first < passed - 1 and start <= times[first] + ENTRY_SLACK:
        return factors[first]
    if passed == len(times):
        return factors[-1]
    share = (start - times[passed - 1]) / (times[passed] - times[passed - 1])
    return factors[passed - 1] + share * (factors[passed] - factors[passed - 1])
