"""Formatting of costs and times with a scenario's units."""

from dataclasses import dataclass, replace
from math import ceil, floor

from byway.reports.formatting import figure, moment, signed, with_unit
from byway.reports.pages.charts import Axis
from byway.reports.result import Json

_UNKNOWN = "scenario's units"
_CLOCK_STEPS = (1, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_MOST_CLOCK_TICKS = 6


@dataclass(frozen=True)
class Units:
    """A scenario's units of cost and time, and the formatting that depends on them."""

    cost: str | None = None
    time: str | None = None
    clock: bool = False
    has_jams: bool = False  # which multiply costs, so that those in kilometres are no distances

    @classmethod
    def of(cls, page_data: Json) -> "Units":
        return cls(**page_data.get("units", {}))

    @classmethod
    def of_day(cls, page_data: Json) -> "Units":
        """Return the units, taking `clock` and `has_jams` from the trace, which is always there."""
        trace = page_data["trace"]
        has_jams = any(record["type"] == "traffic" for record in trace)
        return replace(cls.of(page_data), clock="clock" in trace[0], has_jams=has_jams)

    def price(self, cost: float) -> str:
        return with_unit(figure(cost), self.cost)

    def change(self, cost: float) -> str:
        return with_unit(signed(cost), self.cost)

    def span(self, time: float) -> str:
        return with_unit(figure(time), self.short_time)

    def moment(self, time: float) -> str:
        return moment(time, True) if self.clock else self.span(time)

    @property
    def short_time(self) -> str | None:
        return "min" if self.time == "minutes" else self.time

    def cost_title(self, what: str) -> str:
        return f"{what} ({self.cost or _UNKNOWN})"

    def time_title(self, what: str) -> str:
        return f"{what} ({'hh:mm' if self.clock else self.time or _UNKNOWN})"

    def span_title(self, what: str) -> str:
        return f"{what} ({self.time or _UNKNOWN})"

    def time_axis(self, what: str, start: float, end: float) -> Axis:
        if not self.clock:
            return Axis(self.time_title(what), start, end, tight=True)
        fitting = (step for step in _CLOCK_STEPS if end - start <= step * (_MOST_CLOCK_TICKS - 1))
        step = next(fitting, 1440 * ceil((end - start) / 1440 / _MOST_CLOCK_TICKS))
        first = floor(start / step)
        ticks = [step * number for number in range(first, max(first + 1, ceil(end / step)) + 1)]
        return Axis(self.time_title(what), start, end, self.moment, ticks, tight=True)
