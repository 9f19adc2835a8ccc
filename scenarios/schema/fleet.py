"""The tables for the fleet."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    ValidationInfo,
    model_validator,
)

from byway.scenarios.schema.base import (
    Amount,
    Amounts,
    Id,
    Ids,
    Period,
    Positive,
    SchemaModel,
    Shift,
    Whole,
    as_list,
    clock_of,
)
from byway.scenarios.schema.clock import shift_hours
from byway.scenarios.schema.world import Place
from byway.support.errors import InputError, located
from byway.support.limits import MOST_VEHICLES


class BandTable(SchemaModel):
    """The cost of a unit of load over a unit of length, for loads up to a limit."""

    up_to: Positive
    rate: Amount


def _rising(bands: list[BandTable]) -> list[BandTable]:
    for before, after in pairwise(band.up_to for band in bands):
        if after <= before:
            raise InputError(
                f"the bands are out of order: 'up_to' {after:g} comes after {before:g}"
            )
    return bands


class CabinsTable(SchemaModel):
    """Cabins of one size, each holding one kind of goods."""

    count: Annotated[Whole, Field(ge=1, le=1000)]
    size: Positive
    kinds: Annotated[Whole, Field(ge=1, le=100)]


class BreakTable(SchemaModel):
    """A break that starts within a window, or a rest after so much driving."""

    window: Period | None = None
    after_driving: Positive | None = None
    duration: Positive

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.require_one("window", "after_driving")
        return self


class FleetTable(SchemaModel):
    """A group of identical vehicles."""

    id: Id | None = None
    count: Annotated[Whole, Field(ge=1, le=MOST_VEHICLES)] | None = None
    capacity: Amounts | None = None  # these two may be left to a benchmark
    depot: Place | None = None
    start: Place | None = None
    end: Place | None = None
    open_end: bool = False
    speed_factor: Annotated[Positive, Field(ge=1e-3, le=1e3)] = 1.0
    fixed_cost: Amount = 0.0
    cost_per_km: Amount | None = None
    cost_per_hour: Amount | None = None
    shift: Shift | None = None
    max_duration: Positive | None = None
    flexible_start: bool = False
    max_trips: Annotated[Whole, Field(ge=1, le=10**9)] | None = None
    reload_time: Amount = 0.0
    facilities: Ids | None = None
    breaks: Annotated[list[BreakTable], BeforeValidator(as_list), Field(max_length=100)] | None = (
        None
    )
    load_rates: (
        Annotated[list[BandTable], Field(min_length=1, max_length=100), AfterValidator(_rising)]
        | None
    ) = None
    cabins: CabinsTable | None = None
    fuel_range: Positive | None = None
    fuel_reserve: Amount | None = None
    height: Positive | None = None
    width: Positive | None = None
    length: Positive | None = None
    weight: Positive | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _by_own_shift(
        cls, given: Any, check: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        shift = given.get("shift") if isinstance(given, dict) else None
        with located("shift"):
            clock_of(info).check_shift(shift)
        with clock_of(info).within(shift_hours(shift)):
            return check(given)

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        self.require_one("capacity", "cabins", or_none=True)
        if self.fuel_reserve is not None and not self.fuel_reserve < (self.fuel_range or 0):
            raise InputError("'fuel_reserve' needs a 'fuel_range' that is more than it")
        if self.capacity and not any(self.capacity):
            raise InputError("'capacity' must be more than 0")
        if self.open_end and self.end:
            raise InputError("has both 'end' and 'open_end'; give only one")
        return self
