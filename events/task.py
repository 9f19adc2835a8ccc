"""Tasks and loads. They are here because events bring new tasks."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

Load = tuple[float, ...]  # an amount for each compartment


class TaskOptions(NamedTuple):
    """The terms that few tasks have, kept apart so that a plain task stays small."""

    refusal: float = 0.0  # its probability
    kept_charge: float = 0.0  # paid on booking, and not paid back after a refusal
    satisfaction: tuple[float, float] | None = None  # whole until the first, gone by the second
    refuels: bool = False
    depot: int | None = None  # the only one that has its goods
    split: bool = False  # whether its goods may be shared among calls
    then_facility: int = 0  # the number of the one that a given plan names after it
    kerbside: tuple[float, float] | None = None  # the point that has to be on the driving side


NO_OPTIONS = TaskOptions()


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a node, or along a road. Nodes and roads are indices into the network."""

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
    limits: tuple[float, float] = (0.0, inf)  # a hard window round a soft one
    not_before: float = 0.0  # of a second attempt
    terms: TaskOptions = NO_OPTIONS

    def ends(self, reverse: bool) -> tuple[int, int]:
        """Return the nodes where service begins and finishes."""
        return (self.end, self.start) if reverse else (self.start, self.end)

    @property
    def directions(self) -> tuple[bool, ...]:
        """The values that `reverse` may take."""
        return (False, True) if self.reversible else (False,)

    @property
    def latest(self) -> float:
        """After this, it can no longer be served."""
        return (self.window if self.late_price == inf else self.limits)[1]


def load_to_json(load: Load) -> float | list[float]:
    """Return a load as files write it: one number, unless there are several compartments."""
    if len(load) == 1:
        return (load[0] if load[0] % 1 == 0 else round(load[0], 9)) + 0.0
    return [round(amount, 9) + 0.0 for amount in load]
