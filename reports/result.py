"""The base class of every command's result."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Json = Mapping[str, Any]  # a summary, or one of its objects
Rows = Sequence[Json]


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """A command's result. It prints as the command does, and `summary` is the command's JSON."""

    summary: dict[str, Any]

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    @abstractmethod
    def lines(self) -> Iterable[str]: ...
