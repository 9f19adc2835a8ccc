"""The tables for scripted events."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from byway.events.types import Notice
from byway.scenarios.schema.base import Amount, Id, Ids, Positive, Table
from byway.scenarios.schema.world import TaskTable
from byway.support.errors import InputError


class RoadEventTable(Table):
    at: Amount
    road: Ids | None = None
    around: Id | None = None
    radius: Amount | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self.require_one("road", "around")
        if (self.around is None) != (self.radius is None):
            raise InputError("an area needs both 'around' and 'radius'")
        return self


class LastingTable(RoadEventTable):
    until: Amount | None = None

    @model_validator(mode="after")
    def _ends_later(self) -> Self:
        if self.until is not None and self.until < self.at:
            raise InputError(f"'until' ({self.until:g}) is before 'at' ({self.at:g})")
        return self


class RoadClosedTable(LastingTable):
    type: Literal["road_closed"]


class RoadOpenedTable(RoadEventTable):
    type: Literal["road_opened"]


class TrafficTable(LastingTable):
    type: Literal["traffic"]
    factor: Positive


class BreakdownTable(Table):
    type: Literal["breakdown"]
    at: Amount
    vehicle: Id
    repair_time: Amount | None = None


class TaskAddedTable(Table):
    type: Literal["task_added"]
    at: Amount
    task: TaskTable


class TaskCancelledTable(Table):
    type: Literal["task_cancelled"]
    at: Amount
    task: Id


class CustomerNewsTable(Table):
    at: Amount | None = None
    task: Id
    notice: Notice | None = None


class RefusalTable(CustomerNewsTable):
    type: Literal["refusal"]


class DemandChangedTable(CustomerNewsTable):
    type: Literal["demand_changed"]
    demand: Amount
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
    | BreakdownTable
    | TaskAddedTable
    | TaskCancelledTable
    | RefusalTable
    | DemandChangedTable,
    Field(discriminator="type"),
]
