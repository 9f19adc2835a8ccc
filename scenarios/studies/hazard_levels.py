"""Scaling up hazard rates until a service target fails, and assessing each hazard alone."""

from collections.abc import Iterator
from math import sqrt
from statistics import fmean

from byway.events.hazards import Hazard
from byway.events.streams import Span
from byway.scenarios.studies.contingencies import StressRun
from byway.scenarios.studies.trials import Row, Trial, Variation
from byway.sim.published.fuzzy.figures import FUZZY

HIGHEST_LEVEL = 64
MOST_EVENTS = 500  # expected in a day, past which a level is not tried
BISECTIONS = 3
ENOUGH_EVENTS = 10  # expected over the runs, to measure a hazard at its own rate


def expected_events(stress: StressRun, level: float) -> float:
    """Return the expected number of hazard events in a day at `level`."""
    return sum(h.scaled(level).expected for h in stress.model.hazards)


def sweep(stress: StressRun, runs: int, target: float) -> dict[float, list[Row]]:
    """Return each level's rows. Levels share seeds, so a higher one only adds events."""
    days: dict[float, list[Row]] = {}

    def holds(level: float) -> bool:
        days[level] = _days(stress, f"level {level:g}", Variation(level=level), runs)
        served = [row["service_level"] for row in days[level] if "error" not in row]
        return bool(served) and fmean(served) >= target

    if not holds(0.0):
        return days
    low, high = 0.0, 1.0
    while holds(high):
        now, then = expected_events(stress, high), expected_events(stress, 2 * high)
        # Probabilities stop growing as they near 1.
        if high == HIGHEST_LEVEL or not 1.05 * now < then <= MOST_EVENTS:
            return days
        low, high = high, 2 * high
    # One level further, since the interval of the breaking point may reach past the first failure.
    holds(2 * high)
    for _ in range(BISECTIONS):
        middle = float(f"{sqrt(low * high) or high / 3:.3g}")
        low, high = (middle, high) if holds(middle) else (low, middle)
    return dict(sorted(days.items()))


def assess_hazards(stress: StressRun, runs: int) -> Iterator[Row]:
    """Yield each hazard's frequency, when it is revealed, and the effects of one event.

    A frequent one also has those of a day at its own rate, since effects do not simply add up.
    """
    model = stress.model
    described = [(h.name, h.expected, _when_learned(h)) for h in model.hazards]
    described += [(times.name, 1.0, "afterwards") for times in model.travel_times]
    described += [(FUZZY, 1.0, "afterwards")] * model.draws_uncertainty
    for number, (name, expected, learned) in enumerate(described):
        once = _effects(stress, f"only {name}", Variation(only=number, once=True), runs)
        daily: Row = {}
        if number < len(model.hazards) and (expected > 1 or expected * runs >= ENOUGH_EVENTS):
            daily = _effects(stress, f"usual {name}", Variation(only=number), runs)
        if once:
            about = {"hazard": name, "per_day": round(expected, 6), "learned": learned}
            yield about | once | {f"daily_{key}": value for key, value in daily.items()}


def _effects(stress: StressRun, name: str, variation: Variation, runs: int) -> Row:
    """Return the mean changes from the calm day, or nothing if no day finished."""
    baseline = stress.baseline_day()
    if not (done := [row for row in _days(stress, name, variation, runs) if "error" not in row]):
        return {}
    spent = baseline["cost"] + baseline.get("charges_kept", 0.0)  # which can take a cost below zero
    extra_cost = fmean(row["cost"] for row in done) - baseline["cost"]
    effects = {
        "extra_cost": extra_cost,
        "cost_share": extra_cost / spent if spent > 1e-6 else 0.0,
        "service_lost": baseline["service_level"] - fmean(row["service_level"] for row in done),
    }
    return {key: round(value, 6) + 0.0 for key, value in effects.items()}


def _days(stress: StressRun, name: str, variation: Variation, runs: int) -> list[Row]:
    policy, seed = stress.policy, stress.seed
    trials = [Trial(f"{name} {run}", 0, policy, seed + run, variation) for run in range(runs)]
    return stress.study.run(trials, f"Hazards: {name.replace('[', '(')}")


def _when_learned(hazard: Hazard) -> str:
    if hazard.notice != "start":
        return hazard.notice
    return "beforehand" if hazard.between == Span(0, 0) else "as_it_happens"
