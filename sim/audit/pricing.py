"""What moves cost and take, by arithmetic that the engine does not share.

It is written from docs/reference/rules.md and scenario.md, so that a wrong price shows up.
"""

from math import inf
from typing import TypeVar

from byway.events.task import Load, Task
from byway.sim.fleet import Profile, Vehicle
from byway.sim.roads.network import Road
from byway.support.arrays import Floats

Figure = TypeVar("Figure", float, Floats)


def price_roads(
    profile: Profile, cost: Figure, time: Figure, length: Figure
) -> tuple[Figure, Figure]:
    """Return a vehicle's cost and time of driving one road, or an array of roads."""
    duration = time / profile.speed
    distance_cost = cost if profile.per_length is None else profile.per_length * length
    return distance_cost + profile.per_time * duration, duration


def price_drive(profile: Profile, road: Road) -> tuple[float, float]:
    """Return the cost and time of driving a road, before traffic, delay and load."""
    return price_roads(profile, road.cost, road.time, road.length)


def price_service(profile: Profile, task: Task, road: Road | None) -> tuple[float, float]:
    """Return the cost and time of a service, before traffic, delay, load and penalties."""
    cost = task.service_cost
    duration = task.service_time / profile.speed if road else task.service_time
    if road and profile.per_length is not None:
        # The vehicle's price replaces the cost of driving; the extra cost of serving stays.
        cost = max(0.0, profile.per_length * road.length + task.service_cost - road.cost)
    return cost + profile.per_time * duration + profile.per_unit * sum(task.demand), duration


def load_cost_per_length(vehicle: Vehicle, load: Load) -> float:
    """Return what a load adds to the cost of a unit of length, by the first band that holds it."""
    total, rate = max(0.0, sum(load)), 0.0
    for band in vehicle.load_rates:
        rate = band.rate
        if total <= band.up_to * (1 + 1e-9):
            break
    return total * rate


def window_penalty(task: Task, start: float) -> float:
    """Return the price of starting a service outside its soft window."""
    opens, closes = task.window
    prices = ((opens - start, task.early_price), (start - closes, task.late_price))
    return sum(time * price for time, price in prices if time > 0 and price < inf)


def satisfaction(task: Task, start: float) -> float | None:
    """Return the customer's satisfaction, from 1 to 0, if the task has a Z-shaped curve."""
    if task.terms.satisfaction is None:
        return None
    whole_until, gone_by = task.terms.satisfaction
    if start <= whole_until:
        return 1.0
    if start >= gone_by:
        return 0.0
    share = (start - whole_until) / (gone_by - whole_until)
    return 1 - 2 * share**2 if share <= 0.5 else 2 * (1 - share) ** 2
