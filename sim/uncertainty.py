"""The interface for figures that a scenario gives as uncertain, such as fuzzy numbers."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from byway.events.task import Task
from byway.events.types import DemandChanged
from byway.sim.roads.network import Road


class Uncertainty(Protocol):
    """Planned and realised figures by road or task. Roads and tasks hold only definite ones."""

    def planned(self, task: Task, degree: float | None) -> Task:
        """Return the task with its demand `degree` of the way from low to high, or at its mean."""

    def realised(
        self, seed: int, road: Road | None, task: Task | None
    ) -> tuple[Road | None, Task | None]:
        """Return the road and the task with the costs and times that the day's seed draws."""

    def realised_demands(self, seed: int, tasks: Iterable[Task]) -> Iterator[DemandChanged]:
        """Yield an event with the drawn demand of each task whose demand is uncertain."""
