"""A piece of work. It lives here because events bring new ones."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a node, or along a road. Nodes and roads are positions in the network."""

    id: str
    start: int
    end: int  # equal to `start` for a task at a node
    road: int | None
    reversible: bool
    demand: float
    service_cost: float
    service_time: float

    def ends(self, reverse: bool) -> tuple[int, int]:
        """The nodes where service begins and finishes."""
        return (self.end, self.start) if reverse else (self.start, self.end)

    @property
    def directions(self) -> tuple[bool, ...]:
        """The values that `reverse` may take."""
        return (False, True) if self.reversible else (False,)
