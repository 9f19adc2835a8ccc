"""The tables for scripted events."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from byway.events.types import Notice
from byway.scenarios.schema.base import Amount, Amounts, Id, Positive, SchemaModel, Time
from byway.scenarios.schema.world import AreaTable, TaskTable
from byway.support.errors import InputError


class RoadEventTable(AreaTable):
    """An event on the roads that it picks."""

    at: Time

    @model_validator(mode="after")
    def _has_place(self) -> Self:
        if not self.picks_roads:
            raise InputError("needs one of 'road', 'street', 'kind', 'around'")
        return self


class LastingTable(SchemaModel):
    """An event that may have an end."""

    at: Time
    until: Time | None = None

    @model_validator(mode="after")
    def _ends_later(self) -> Self:
        if self.until is not None and self.until < self.at:
            raise InputError(f"'until' ({self.until:g}) is before 'at' ({self.at:g})")
        return self


class RoadClosedTable(LastingTable, RoadEventTable):
    """Roads close."""

    type: Literal["road_closed"]


class RoadOpenedTable(RoadEventTable):
    """Roads reopen."""

    type: Literal["road_opened"]


class TrafficTable(LastingTable, RoadEventTable):
    """Traffic multiplies the cost and time of roads."""

    type: Literal["traffic"]
    factor: Positive


class FacilityClosedTable(LastingTable):
    """A facility closes."""

    type: Literal["facility_closed"]
    facility: Id


class FacilityOpenedTable(SchemaModel):
    """A facility reopens."""

    type: Literal["facility_opened"]
    at: Time
    facility: Id


class BreakdownTable(SchemaModel):
    """A vehicle breaks down, for good unless it has a repair time."""

    type: Literal["breakdown"]
    at: Time
    vehicle: Id
    repair_time: Amount | None = None


class TaskAddedTable(SchemaModel):
    """A new task arrives."""

    type: Literal["task_added"]
    at: Time
    task: TaskTable

    @model_validator(mode="after")
    def _is_spelt_out(self) -> Self:
        if self.task.file:
            raise InputError("a new task cannot come from a 'file'")
        return self


class TaskCancelledTable(SchemaModel):
    """A task is cancelled."""

    type: Literal["task_cancelled"]
    at: Time
    task: Id


class CustomerNewsTable(SchemaModel):
    """An event at a task, with the notice that is given of it."""

    at: Time | None = None
    task: Id
    notice: Notice | None = None


class RefusalTable(CustomerNewsTable):
    """A customer refuses service."""

    type: Literal["refusal"]
    retry_after: Positive | None = None


class DemandChangedTable(CustomerNewsTable):
    """A task's demand changes."""

    type: Literal["demand_changed"]
    demand: Amounts
    service_cost: Amount | None = None

    @model_validator(mode="after")
    def _says_when(self) -> Self:
        if not self.given("at", "notice"):
            raise InputError("needs 'at' or 'notice', to say when it is learned")
        return self


EventTable = Annotated[
    RoadClosedTable
    | RoadOpenedTable
    | TrafficTable
    | FacilityClosedTable
    | FacilityOpenedTable
    | BreakdownTable
    | TaskAddedTable
    | TaskCancelledTable
    | RefusalTable
    | DemandChangedTable,
    Field(discriminator="type"),
]
