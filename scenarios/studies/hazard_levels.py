"""Turning the hazards up until a service target fails, and weighing each hazard alone."""

from math import sqrt
from statistics import fmean

from byway.events.hazards import Hazard
from byway.events.streams import Span
from byway.scenarios.studies.contingencies import StressRun
from byway.scenarios.studies.trials import Row, Trial, Variation
from byway.sim.published.fuzzy.figures import FUZZY

HIGHEST_LEVEL = 64
MOST_EVENTS = 500  # expected in a day, past which a level is not tried
NARROWINGS = 3


def strikes_at(stressing: StressRun, level: float) -> float:
    """How often the hazards strike in a day."""
    return sum(h.scaled(level).expected for h in stressing.model.hazards)


def sweep(stressing: StressRun, runs: int, target: float) -> dict[float, list[Row]]:
    """Each level's rows. Every level has the same seeds, and only adds to the events below it."""
    days: dict[float, list[Row]] = {}

    def holds(level: float) -> bool:
        days[level] = _days(stressing, f"level {level:g}", Variation(level=level), runs)
        served = [row["service_level"] for row in days[level] if "error" not in row]
        return bool(served) and fmean(served) >= target

    if not holds(0.0):
        return days
    low, high = 0.0, 1.0
    while holds(high):
        now, then = strikes_at(stressing, high), strikes_at(stressing, 2 * high)
        # Probabilities stop growing as they near 1.
        if high == HIGHEST_LEVEL or not 1.05 * now < then <= MOST_EVENTS:
            return days
        low, high = high, 2 * high
    # One level further, since the interval of the breaking point may reach past the first failure.
    holds(2 * high)
    for _ in range(NARROWINGS):
        middle = float(f"{sqrt(low * high) or high / 3:.3g}")
        low, high = (middle, high) if holds(middle) else (low, middle)
    return dict(sorted(days.items()))


def weigh_hazards(stressing: StressRun, runs: int) -> list[Row]:
    """For each hazard: how often it strikes, when that is learned, and what one strike does."""
    model, calm = stressing.model, stressing.calm_day()
    described = [(h.name, h.expected, _when_learned(h)) for h in model.hazards]
    described += [(times.name, 1.0, "afterwards") for times in model.travel_times]
    described += [(FUZZY, 1.0, "afterwards")] * model.draws_uncertainty
    spent = calm["cost"] + calm.get("charges_kept", 0.0)  # which can take a cost below zero
    weighed = []
    for number, (name, expected, learned) in enumerate(described):
        rows = _days(stressing, f"only {name}", Variation(only=number), runs)
        if done := [row for row in rows if "error" not in row]:
            extra_cost = fmean(row["cost"] for row in done) - calm["cost"]
            service_lost = calm["service_level"] - fmean(row["service_level"] for row in done)
            weighed.append(
                {
                    "hazard": name,
                    "per_day": round(expected, 6),
                    "learned": learned,
                    "extra_cost": round(extra_cost, 6),
                    "cost_share": round(extra_cost / spent, 6) if spent > 1e-6 else 0.0,
                    "service_lost": round(service_lost, 6),
                }
            )
    return weighed


def _days(stressing: StressRun, name: str, twist: Variation, runs: int) -> list[Row]:
    policy, seed = stressing.policy, stressing.seed
    trials = [Trial(f"{name} {run}", 0, policy, seed + run, twist) for run in range(runs)]
    return stressing.study.run(trials, f"Hazards: {name.replace('[', '(')}")


def _when_learned(hazard: Hazard) -> str:
    if hazard.notice != "start":
        return hazard.notice
    return "beforehand" if hazard.between == Span(0, 0) else "as_it_happens"
