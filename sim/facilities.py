"""Facilities, as a scenario describes them."""

from math import inf
from typing import NamedTuple


class Facility(NamedTuple):
    """A tip, transfer station or salt barn."""

    number: int  # from 1, in the order of the file; a depot that a fleet lists comes after those
    id: str
    node: int
    service_time: float = 0.0
    cost: float = 0.0
    window: tuple[float, float] = (0.0, inf)  # for the start of a call, or for joining its queue
    bays: float = inf
