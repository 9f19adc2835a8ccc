"""The base class of results that have an HTML report."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from byway.reports.names import Phrasing
from byway.reports.result import Json, Result
from byway.reports.saving.folder import (
    CREW_FILES,
    DATA_FILE,
    PAGE_FILE,
    REPORT_FORMAT,
    check_folder,
)
from byway.support.files import check_writable, write_files

_NOTEBOOK_HEIGHT = 760


class Deferred:
    """Page data, gathered on first use: that takes time, and most results are never viewed."""

    def __init__(self, gather: Callable[[], Json]) -> None:
        self._gather = gather

    @cached_property
    def value(self) -> Json:
        return self._gather()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the data itself, since its source, such as a point network, may not pickle."""
        return Deferred, (partial(dict, self.value),)


@dataclass(frozen=True, eq=False, repr=False)
class Reported(Result):
    """A result with an HTML report, which it can save or show in a notebook."""

    _command: ClassVar[str]
    _page_data: Deferred = field(kw_only=True)
    _inputs: tuple[Path, ...] = field(default=(), kw_only=True)  # which saving must not replace

    def _page(self, **unstored: Any) -> str:
        from byway.reports.pages.rendering import page_of  # Jinja2 is slow to import

        return page_of(self._command, self.summary, {**self._page_data.value, **unstored})

    def _report_files(self) -> dict[str, str]:
        stored = {"report_format": REPORT_FORMAT, "command": self._command, **self._page_data.value}
        text = json.dumps(stored, allow_nan=False, separators=(",", ":")) + "\n"
        return {DATA_FILE: text, PAGE_FILE: self._page()}

    def _write(self, folder: Path, files: dict[str, str]) -> None:
        """Write `files` and the report: all of them or none."""
        check_folder(folder, self._command, (*files, DATA_FILE, PAGE_FILE), self._inputs)
        write_files(folder, files | self._report_files(), self._inputs)

    def _repr_html_(self) -> str:
        """Return the page in an iframe, which keeps its styles and the notebook's apart."""
        return (
            f'<iframe title="Byway report" sandbox="allow-scripts" width="100%" frameborder="0" '
            f'height="{_NOTEBOOK_HEIGHT}" srcdoc="{escape(self._page())}"></iframe>'
        )


@dataclass(frozen=True, eq=False, repr=False)
class Routed(Reported):
    """A result with routes, which it also saves as route sheets and GPX for the crews."""

    _phrasing: Phrasing = field(kw_only=True)
    _sheets: Deferred | None = field(kw_only=True)  # none for an instance, which has no roads

    def _write(self, folder: Path, files: dict[str, str]) -> None:
        from byway.reports.sheets.printing import crew_files

        check_writable(folder, CREW_FILES, self._inputs)
        own = crew_files(self.summary["scenario"], **self._sheets.value) if self._sheets else {}
        super()._write(folder, files | own)
        for name in set(CREW_FILES) - own.keys():
            (folder / name).unlink(missing_ok=True)  # no crew may be given an earlier result's
