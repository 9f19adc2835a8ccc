"""A fleet's breaks."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from byway.events.types import round_time
from byway.scenarios.schema.clock import CLOCK_HINT
from byway.scenarios.schema.fleet import BreakTable
from byway.sim.fleet import Break, Rest, Vehicle
from byway.support.errors import InputError, located


def with_breaks(vehicle: Vehicle, tables: Sequence[BreakTable], where: str) -> Vehicle:
    """Return a vehicle with its breaks, but for those whose window is over before its shift."""
    (start, end), rest, breaks = vehicle.shift, None, []
    longest = min(end - start, vehicle.rules.get("max_duration", inf))
    for position, table in enumerate(tables):
        with located(f"{where}.breaks[{position}]"):
            if table.duration >= longest:
                raise InputError(
                    f"a break of {table.duration:g} leaves no time in a working day of {longest:g}"
                )
            if table.window:
                opens, closes = map(round_time, table.window)
                if closes < start or opens > end:
                    _warn_of_window(f"{where}.breaks[{position}]")
                breaks += [(Break(opens, closes, table.duration), position)] * (closes >= start)
            elif rest:
                raise InputError("a fleet can have only one break with 'after_driving'")
            else:
                rest = Rest(table.after_driving or inf, table.duration)
    breaks.sort()
    for (first, position), (second, other) in pairwise(breaks):
        if first.closes + first.duration > second.closes:
            raise InputError(
                f"{where}.breaks[{other}]: its window closes at {second.closes:g}, when "
                f"breaks[{position}] may still be going on; make the windows follow one another"
            )
    return replace(vehicle, breaks=tuple(each for each, _ in breaks), rest=rest)


def _warn_of_window(where: str) -> None:
    logging.getLogger("byway").warning(
        "%s: is never taken, since its window is outside the shift; %s", where, CLOCK_HINT
    )
