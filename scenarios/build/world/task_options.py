"""A task's windows, and the terms that few tasks have."""

from math import inf

from byway.events.fuzzy import FuzzyNumber
from byway.events.task import NO_OPTIONS, Load, TaskOptions
from byway.events.types import round_time
from byway.scenarios.schema.fuzzy import FuzzyTable, variation
from byway.scenarios.schema.world import TaskTable
from byway.support.errors import InputError


def windows_of(table: TaskTable) -> dict[str, tuple[float, float]]:
    """As keyword arguments of a task. An open end of the window is that of the hard one."""
    limits = _period(table.hard_window, (0.0, inf))
    window = _period(table.window, limits)
    if not limits[0] <= window[0] <= window[1] <= limits[1]:
        raise InputError("hard_window: must hold the whole 'window'")
    return {"window": window, "limits": limits}


def terms_of(table: TaskTable, demand: Load) -> TaskOptions:
    """`demand` is the one to plan with."""
    figures, fuzzy = table.demand or table.demand_per_length or (), None
    if any(isinstance(figure, FuzzyTable) for figure in figures):
        fuzzy = tuple(map(_fuzzy_amount, figures, demand))
    curve = table.satisfaction
    terms = TaskOptions(
        refusal=table.refusal_probability,
        kept_charge=table.delivery_charge * (table.payment == "on_booking"),
        satisfaction=(curve[0], curve[1]) if curve else None,
        refuels=table.refuel,
        demand=fuzzy,
        service_cost=variation(table.service_cost),
        service_time=variation(table.service_time),
    )
    return NO_OPTIONS if terms == NO_OPTIONS else terms


def _fuzzy_amount(figure: float | FuzzyTable, amount: float) -> FuzzyNumber:
    """A task may have only a share of its table's figure, or a length's worth."""
    if isinstance(figure, FuzzyTable) and amount:
        return figure.number.scaled(amount / figure.number.mean)
    return FuzzyNumber("between", (amount, amount))


def _period(given: list[float | None] | None, usual: tuple[float, float]) -> tuple[float, float]:
    opens, closes = given or (None, None)
    return usual[0] if opens is None else round_time(opens), usual[
        1
    ] if closes is None else round_time(closes)
