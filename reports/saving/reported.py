"""A result that has a report."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from html import escape
from typing import Any, ClassVar

from byway.reports.result import Result
from byway.reports.saving.folder import MATERIAL_FILE, PAGE_FILE, Material, material_text

_NOTEBOOK_HEIGHT = 760


class Deferred:
    """A report's material takes work, and most results are never looked at."""

    def __init__(self, gather: Callable[[], Material]) -> None:
        self._gather = gather

    @cached_property
    def value(self) -> Material:
        return self._gather()

    def __reduce__(self) -> tuple[Any, ...]:
        """What it is gathered from, such as a network of points, may not pickle."""
        return Deferred, (partial(dict, self.value),)


@dataclass(frozen=True, eq=False, repr=False)
class Reported(Result):
    _command: ClassVar[str]
    _material: Deferred = field(kw_only=True)

    def _page(self, **unstored: Any) -> str:
        from byway.reports.pages.rendering import page_of  # Jinja2 is slow to import

        return page_of(self._command, self.summary, {**self._material.value, **unstored})

    def _report_files(self) -> dict[str, str]:
        stored = material_text(self._command, self._material.value)
        return {MATERIAL_FILE: stored, PAGE_FILE: self._page()}

    def _repr_html_(self) -> str:
        """In a frame, so that neither the notebook's styles nor the page's reach the other."""
        return (
            f'<iframe title="Byway report" sandbox="allow-scripts" width="100%" frameborder="0" '
            f'height="{_NOTEBOOK_HEIGHT}" srcdoc="{escape(self._page())}"></iframe>'
        )
