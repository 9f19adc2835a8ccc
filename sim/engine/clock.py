"""SimPy's clock, with a stated order for what happens at one instant."""

from enum import IntEnum
from heapq import heapify, heappush

import simpy


class Phase(IntEnum):
    """SimPy priorities. Its own interrupts (0) and wake-ups (1) come before arrivals."""

    RESUME = -1  # of a day that was paused at a decision
    ARRIVALS = 2
    EVENTS = 3
    NOTICES = 4  # events that a driver finds out from the customer
    REPLAN = 5
    DEPARTURES = 6


class _Wait(simpy.Event):
    _ok, _value = True, None


class Clock(simpy.Environment):
    """A SimPy environment whose waits end at an exact time, in a given phase."""

    def at(self, time: float, phase: Phase) -> simpy.Event:
        """Return a wait that ends in the given phase of `time`, which may be now."""
        wait = _Wait(self)
        # `schedule` takes a delay, and now + (time - now) is not always exactly `time`.
        heappush(self._queue, (time, phase, next(self._eid), wait))  # type: ignore[misc]
        return wait

    def cancel(self, wait: simpy.Event) -> None:
        """Take back a wait, if it has not ended, so that the clock does not run on to it."""
        self._queue[:] = [entry for entry in self._queue if entry[3] is not wait]
        heapify(self._queue)

    def is_busy(self) -> bool:
        """Return whether anything else is still to happen at this instant."""
        return bool(self._queue) and self._queue[0][0] <= self._now


class Signal:
    """Lets a process sleep until another has something for it. A spare call is harmless."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._sleep: simpy.Event | None = None

    def wait(self) -> simpy.Event:
        self._sleep = self._clock.event()
        return self._sleep

    def notify(self) -> None:
        if self._sleep is not None:
            self._sleep.succeed()
            self._sleep = None
