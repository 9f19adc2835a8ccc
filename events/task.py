"""A piece of work. It lives here because events bring new ones."""

from dataclasses import dataclass
from math import inf

Load = tuple[float, ...]  # an amount for each compartment


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a node, or along a road. Nodes and roads are positions in the network."""

    id: str
    start: int
    end: int  # equal to `start` for a task at a node
    road: int | None
    reversible: bool
    demand: Load
    pickup: Load
    service_cost: float
    service_time: float
    window: tuple[float, float] = (0.0, inf)  # for the start of service
    early_price: float = inf  # for each unit of time; infinite where the window is hard
    late_price: float = inf
    not_before: float = 0.0  # of a second attempt

    def ends(self, reverse: bool) -> tuple[int, int]:
        """The nodes where service begins and finishes."""
        return (self.end, self.start) if reverse else (self.start, self.end)

    @property
    def directions(self) -> tuple[bool, ...]:
        """The values that `reverse` may take."""
        return (False, True) if self.reversible else (False,)

    @property
    def earliest(self) -> float:
        """A vehicle that arrives before this waits."""
        return max(self.not_before, self.window[0] if self.early_price == inf else 0.0)

    @property
    def latest(self) -> float:
        """After this, it can no longer be served."""
        return self.window[1] if self.late_price == inf else inf


def shown(load: Load) -> float | list[float]:
    """A load as files write it: one number, unless there are several compartments."""
    if len(load) == 1:
        return (load[0] if load[0] % 1 == 0 else round(load[0], 9)) + 0.0
    return [round(amount, 9) + 0.0 for amount in load]
