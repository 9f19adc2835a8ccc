"""Building a task's windows, options and fuzzy figures."""

from math import inf

from byway.events.task import NO_OPTIONS, Task, TaskOptions
from byway.events.types import round_time
from byway.scenarios.schema.fuzzy import FuzzyTable, fuzzy_factors
from byway.scenarios.schema.world import TaskTable
from byway.sim.published.fuzzy.figures import FuzzyFigures
from byway.sim.published.fuzzy.numbers import FuzzyNumber
from byway.support.errors import InputError


def windows_of(table: TaskTable) -> dict[str, tuple[float, float]]:
    """Return a task's `window` and `limits`. An open end of the window is that of the hard one."""
    limits = period_of(table.hard_window, (0.0, inf))
    window = period_of(table.window, limits)
    if not limits[0] <= window[0] <= window[1] <= limits[1]:
        raise InputError("hard_window: must hold the whole 'window'")
    return {"window": window, "limits": limits}


def options_of_task(table: TaskTable) -> TaskOptions:
    curve = table.satisfaction
    terms = TaskOptions(
        refusal=table.refusal_probability,
        kept_charge=table.delivery_charge * (table.payment == "on_booking"),
        satisfaction=(curve[0], curve[1]) if curve else None,
        refuels=table.refuel,
        split=table.split,
        kerbside=table.point if table.kerbside else None,
    )
    return NO_OPTIONS if terms == NO_OPTIONS else terms


def add_fuzzy_figures(fuzzy: FuzzyFigures, table: TaskTable, task: Task) -> None:
    """Record in `fuzzy` whichever of a task's demand, cost and time its table makes fuzzy."""
    amounts = table.demand or table.demand_per_length or ()
    if any(isinstance(amount, FuzzyTable) for amount in amounts):
        fuzzy.demands[task.id] = tuple(map(_fuzzy_amount, amounts, task.demand))
    if any(factors := fuzzy_factors(table.service_cost, table.service_time)):
        fuzzy.services[task.id] = factors


def _fuzzy_amount(figure: float | FuzzyTable, amount: float) -> FuzzyNumber:
    """Return the figure scaled to a mean of `amount`, which may be a share or a length's worth."""
    if isinstance(figure, FuzzyTable) and amount:
        return figure.number.scaled(amount / figure.number.mean)
    return FuzzyNumber("between", (amount, amount))


def period_of(given: list[float | None] | None, usual: tuple[float, float]) -> tuple[float, float]:
    opens, closes = (None if time is None else round_time(time) for time in given or (None, None))
    return usual[0] if opens is None else opens, usual[1] if closes is None else closes
