"""Why tasks went unserved, in words."""

from collections.abc import Mapping

from byway.reports.formatting import grouped
from byway.reports.names import Names

_REASONS = {
    "too_large": "too large for any vehicle",
    "unreachable": "no working vehicle could get there and back",
    "no_vehicle": "every suitable vehicle was out of action, or had no trip left",
    "window_missed": "could not be fitted in within the time window",
    "shift_over": "could not be fitted into the working hours",
    "no_facility": "no vehicle could get to an open tip or other facility",
    "held": "the policy held it back, and never sent it out",
    "left_out": "the solver found no room for it",
}


def why_unserved(reason: str) -> str:
    """Return a reason as words that can begin a sentence."""
    return _REASONS.get(reason, reason).capitalize()


def with_reasons(reasons: Mapping[str, str], names: Names | None = None) -> str:
    """Return the unserved tasks as text, grouped by reason."""
    return "; ".join(
        f"{_REASONS.get(reason, reason)}: {(names or Names()).of_tasks(tasks, 8)}"
        for reason, tasks in grouped(reasons, reasons.__getitem__).items()
    )
