"""Working days, which need not end at midnight."""

from collections.abc import Sequence
from itertools import pairwise

from byway.scenarios.readers.logs.times import DAY, Stamp

BUSY_MIDNIGHT = 360  # minutes: a longer pause across midnight always ends the day
SHORTEST_REST = 240


class Calendar:
    """Working days, which start at midnight or, for night work, in the longest rest."""

    def __init__(self, served: Sequence[Stamp], *, dates_apart: bool) -> None:
        """`served` is in the file's order. `dates_apart` says that dates have their own column."""
        timed = [(day, minutes) for day, minutes in served if minutes is not None]
        self.day_starts = _longest_rest(sorted({minutes for _, minutes in timed}))
        # Such a column may give the small hours the date of the evening before. If so, even the
        # first date has small hours, and they come after its evening.
        dated = [(day, minutes < self.day_starts) for day, minutes in timed if day is not None]
        first = min(dated)[0] if dated else None
        is_small_hours = [is_small for day, is_small in dated if day == first]
        is_one_date = len(is_small_hours) == len(dated)
        self.dates_are_shifts = (
            dates_apart and any(is_small_hours) and (is_one_date or not is_small_hours[0])
        )

    def working_time(self, stamp: Stamp) -> Stamp:
        """Return a row's working day, and its minutes since the midnight that begins that day."""
        day, minutes = stamp
        if minutes is None or minutes >= self.day_starts:
            return stamp
        return Stamp(day if day is None or self.dates_are_shifts else day - 1, minutes + DAY)

    def minutes(self, stamp: Stamp, day: int | None) -> float:
        """Return another time of a row, in minutes since the midnight that begins `day`."""
        minutes = stamp.minutes or 0.0
        if stamp.day is None or day is None:
            return minutes + DAY * (minutes < self.day_starts)
        return minutes + DAY * (stamp.day - day)


def _longest_rest(times: list[float]) -> float:
    """Return the middle of the longest gap in sorted `times`, or 0 if a day can end at midnight."""
    if len(times) < 2 or times[-1] >= DAY:
        return 0.0
    midnight_gap = DAY - times[-1] + times[0]
    rest, before = max((later - earlier, earlier) for earlier, later in pairwise(times))
    is_night_work = midnight_gap < BUSY_MIDNIGHT and rest >= max(SHORTEST_REST, 2 * midnight_gap)
    return before + rest / 2 if is_night_work else 0.0
