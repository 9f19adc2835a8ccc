"""The list of solvers."""

from collections.abc import Iterator
from typing import Any

from byway.reports.result import Result


class Catalogue(Result):
    def lines(self) -> Iterator[str]:
        for solver in self.summary["solvers"]:
            yield f"{solver['name']:<14} {solver['about']}"
            yield from (f"{'':<14}   {line}" for line in _details(solver))
        yield ""
        yield "All handle capacitated routing on nodes and roads, with virtual tasks."
        yield "Give options as abc:colony=20, and your own solver as module:name or file.py:name."


def _details(solver: dict[str, Any]) -> Iterator[str]:
    if solver["problem"]:
        yield f"unavailable: {solver['problem']}"
    if solver["features"]:
        yield f"also handles: {', '.join(solver['features'])}"
    for name, option in solver["options"].items():
        default = "" if option["default"] is None else option["default"]
        yield f"{f'{name}={default}':<18} {option['about']}".rstrip()
