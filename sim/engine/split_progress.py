"""How much of each split task has been served, and how the trace says so."""

from dataclasses import dataclass

from byway.events.task import Load, Task
from byway.events.trace import Record
from byway.sim.parts import merged, without_goods


@dataclass
class SplitProgress:
    """The finished calls of one split task."""

    done: Task  # with their goods
    calls: int = 0
    is_withdrawn: bool = False  # cancelled or refused, so that no call can finish it

    @classmethod
    def of(cls, task: Task) -> "SplitProgress":
        return cls(without_goods(task))

    def add(self, part: Task) -> None:
        self.done, self.calls = merged([self.done, part]), self.calls + 1


def goods_fields(part: Task) -> Record:
    """Return a call's `amount`, and its `pickup` if it has one."""
    pickup = {"pickup": unrounded(part.pickup)} if any(part.pickup) else {}
    return {"amount": unrounded(part.demand), **pickup}


def unrounded(load: Load) -> float | list[float]:
    """Return a load as JSON with all of its digits, since the audit adds it to others."""
    return load[0] if len(load) == 1 else list(load)
