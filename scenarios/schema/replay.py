"""The options of a replay."""

from typing import Annotated

from pydantic import Field

from byway.scenarios.schema.base import Id, Positive, SchemaModel, Shift, Whole
from byway.sim.fleet import Cargo
from byway.support.limits import MOST_VEHICLES


class ReplayOptions(SchemaModel):
    """How to read a log, and what to assume where it is silent."""

    columns: dict[str, str] = Field(default={})
    outcomes: dict[Id, Id] = Field(default={})
    time_format: Id | None = None
    timezone: Id | None = None
    day: Id | None = None
    between: Shift | None = None
    detour: Annotated[Positive, Field(ge=1, le=100)] | None = None
    speed: Annotated[Positive, Field(ge=0.1, le=1000)] | None = None
    depot: Id | None = None
    vehicles: Annotated[Whole, Field(ge=1, le=MOST_VEHICLES)] | None = None
    capacity: Positive | None = None
    cargo: Cargo | None = None
    keep_plan: bool = False
