"""The tables for the network, the fleet and the tasks."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from byway.scenarios.schema.base import LARGEST, Amount, Id, Ids, Positive, Table, Whole
from byway.support.errors import InputError

MOST_VEHICLES = 10_000

Coordinate = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]


class NodeTable(Table):
    id: Id
    x: Coordinate
    y: Coordinate


class RoadTable(Table):
    id: Id | None = None
    start: Id = Field(alias="from")
    end: Id = Field(alias="to")
    cost: Amount
    time: Amount | None = None
    length: Amount | None = None
    oneway: bool = False
    kind: Id | None = None


class NetworkTable(Table):
    file: Id | None = None
    roads: list[RoadTable] | None = None
    nodes: list[NodeTable] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.require_one("file", "roads")
        self.require_one("file", "nodes", or_none=True)
        return self


class FleetTable(Table):
    count: Annotated[Whole, Field(ge=1, le=MOST_VEHICLES)] = 1
    capacity: Positive
    depot: Id


class TaskTable(Table):
    id: Id | None = None
    node: Id | None = None
    road: Id | None = None
    kind: Ids | None = None
    demand: Amount | None = None
    demand_per_length: Amount | None = None
    service_cost: Amount | None = None
    service_time: Amount | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self.require_one("node", "road", "kind")
        self.require_one("demand", "demand_per_length", or_none=True)
        if self.node is not None and self.demand_per_length is not None:
            raise InputError("a task at a node has no length; give 'demand'")
        return self
