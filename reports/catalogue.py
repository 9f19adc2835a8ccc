"""The list of solvers."""

from collections.abc import Iterator

from byway.reports.result import Result


class Catalogue(Result):
    """The result of `byway.list_solvers`: each solver with its features and options."""

    def lines(self) -> Iterator[str]:
        indent = " " * 17
        for solver in self.summary["solvers"]:
            yield f"{solver['name']:<14} {solver['about']}"
            if solver["problem"]:
                yield f"{indent}unavailable: {solver['problem']}"
            if solver["features"]:
                yield f"{indent}also handles: {', '.join(solver['features'])}"
            for name, option in solver["options"].items():
                default = "" if option["default"] is None else option["default"]
                yield f"{indent}{f'{name}={default}':<18} {option['about']}".rstrip()
        yield ""
        yield "All handle capacitated routing on nodes and roads, with virtual tasks."
        yield "Give options as abc:colony=20, and your own solver as module:name or file.py:name."
