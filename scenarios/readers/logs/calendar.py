"""Working days, which need not end at midnight."""

from collections.abc import Sequence
from itertools import pairwise

from byway.scenarios.readers.logs.times import DAY, Stamp

BUSY_MIDNIGHT = 180  # minutes: a pause across midnight that is shorter does not end the day
SHORTEST_REST = 240


class Calendar:
    """`day_starts` is midnight, unless work goes on through it; then it is in the longest rest."""

    def __init__(self, served: Sequence[Stamp], *, dates_apart: bool) -> None:
        """`dates_apart` says that the dates have a column of their own."""
        timed = [(day, minutes) for day, minutes in served if minutes is not None]
        self.day_starts = _longest_rest(sorted({minutes for _, minutes in timed}))
        dated = [(day, minutes < self.day_starts) for day, minutes in timed if day is not None]
        # Such a column may give the small hours the date of the evening before.
        self._dates_are_shifts = (
            dates_apart
            and bool(dated)
            and (min(dated)[0], True) in dated
            and (max(dated)[0], False) in dated
        )

    def day_of(self, stamp: Stamp) -> int | None:
        if stamp.day is None or stamp.minutes is None or self._dates_are_shifts:
            return stamp.day
        return stamp.day - (stamp.minutes < self.day_starts)

    def minutes(self, stamp: Stamp, day: int | None) -> float:
        """Since the midnight that begins a working day."""
        minutes = stamp.minutes or 0.0
        if stamp.day is None or day is None:
            return minutes + DAY * (minutes < self.day_starts)
        return minutes + DAY * (stamp.day - day)


def _longest_rest(times: list[float]) -> float:
    """Its middle; or 0 if the day can end at midnight."""
    if len(times) < 2 or times[-1] >= DAY or DAY - times[-1] + times[0] >= BUSY_MIDNIGHT:
        return 0.0
    rest, before = max((later - earlier, earlier) for earlier, later in pairwise(times))
    return before + rest / 2 if rest >= SHORTEST_REST else 0.0
