"""Whether a crew had its breaks, judged by the gaps between its moves."""

from collections.abc import Iterator
from typing import NamedTuple

from byway.sim.fleet import Vehicle

SLACK = 2e-6


class Hours(NamedTuple):
    """A crew's time at work so far."""

    stopped_at: float  # when its last move ended
    reloading: float = 0.0  # since then, which is no part of a break
    driven: float = 0.0  # since its last rest
    breaks_had: int = 0

    def after_gap(self, vehicle: Vehicle, until: float) -> "Hours":
        """Return the hours with the breaks that fit before a move that begins at `until`."""
        had, free_at = self.breaks_had, self.stopped_at + self.reloading
        is_rested = vehicle.rest and free_at + vehicle.rest.duration <= until + SLACK
        for opens, _, duration in vehicle.breaks[had:]:
            if (free_at := max(free_at, opens) + duration) > until + SLACK:
                break
            had += 1
        return Hours(until, 0.0, 0.0 if is_rested else self.driven, had)

    def after_move(self, vehicle: Vehicle, end: float, driving: float, rest_time: float) -> "Hours":
        rest = vehicle.rest
        rested = rest_time / rest.duration * rest.after_driving if rest else 0.0
        return Hours(end, 0.0, max(0.0, self.driven + driving - rested), self.breaks_had)

    def faults(self, vehicle: Vehicle) -> Iterator[str]:
        """Yield the breaks that are overdue."""
        for _, closes, _ in vehicle.breaks[self.breaks_had : self.breaks_had + 1]:
            if self.stopped_at > closes + SLACK:
                yield f"the crew has had no break that began by {closes:.10g}"
        if vehicle.rest and self.driven > vehicle.rest.after_driving + SLACK:
            yield f"the crew has driven for {self.driven:.10g} without a rest"
