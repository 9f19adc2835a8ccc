"""The table for speeds by the time of day."""

from typing import Annotated, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from byway.scenarios.schema.base import Id, Shift
from byway.scenarios.schema.clock import is_time_of_day
from byway.scenarios.schema.world import AreaTable
from byway.support.errors import InputError

LEAST_FACTOR, MOST_FACTOR = 0.01, 100.0
MOST_SPEED_TABLES = 1000


class SpeedsTable(AreaTable):
    """A factor on the speed of roads during some hours, or a file of speeds by road and hour."""

    between: Shift | None = None
    factor: Annotated[float, Field(ge=LEAST_FACTOR, le=MOST_FACTOR)] | None = None
    file: Id | None = None
    columns: dict[str, Id] | None = None
    _is_daily: bool = False

    @property
    def is_daily(self) -> bool:
        """Whether `between` starts at a time of day, and so comes round again."""
        return self._is_daily

    @model_validator(mode="wrap")
    @classmethod
    def _note_clock(cls, given: Any, check: ModelWrapValidatorHandler[Self]) -> Self:
        table = check(given)
        if table.between and isinstance(given, dict):
            table._is_daily = is_time_of_day(given["between"][0])
        return table

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.file:
            for key in ("between", "factor", "road", "street", "kind", "around"):
                self.require_one("file", key)
            return self
        if self.columns is not None:
            raise InputError("'columns' needs a 'file'")
        if self.between is None or self.factor is None:
            raise InputError("needs both 'between' and 'factor', or a 'file'")
        if self.between[0] == self.between[1]:
            raise InputError("'between' ends when it starts")
        return self
