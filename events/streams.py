"""Random streams that are keyed by name, not by the order in which they are used."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")


class Span(NamedTuple):
    """A closed interval."""

    low: float
    high: float


@dataclass(frozen=True)
class Stream:
    """A random stream in which each draw is a hash of the key and of what is drawn.

    So no draw disturbs another, and a seed gives the same day under every version of NumPy.
    """

    key: str

    def branch(self, name: object) -> "Stream":
        return Stream(f"{self.key}\0{name}")

    def uniform(self, what: object) -> float:
        """Return a number strictly between 0 and 1."""
        digest = blake2b(f"{self.key}\0{what}".encode(), digest_size=6).digest()
        return (int.from_bytes(digest) + 0.5) / 2**48

    def within(self, what: str, span: Span) -> float:
        return span.low + self.uniform(what) * (span.high - span.low)

    def choice(self, what: str, items: Sequence[Item]) -> Item:
        return items[int(self.uniform(what) * len(items))]
