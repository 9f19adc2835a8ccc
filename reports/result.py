"""What the result of every command has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC):
    """It prints as its command does, and its `summary` is the command's JSON."""

    summary: dict[str, Any]

    def __repr__(self) -> str:
        return "\n".join(self.lines())

    @abstractmethod
    def lines(self) -> Iterable[str]: ...
