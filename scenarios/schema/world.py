"""The tables for the network, its depots and facilities, and the tasks."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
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
    Share,
    Whole,
    Window,
)
from byway.scenarios.schema.fuzzy import Uncertain, Uncertains
from byway.scenarios.schema.turns import TurnTable
from byway.support.errors import InputError
from byway.support.limits import LARGEST, MOST_NODES, MOST_ROADS, MOST_TURNS, MOST_VEHICLES

Coordinate = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]


class PointTable(SchemaModel):
    """A point, as x and y or as lat and lon."""

    x: Coordinate | None = None
    y: Coordinate | None = None
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        x, y = (self.x, self.y) if self.lat is None else (self.lon, self.lat)
        return None if x is None or y is None else (x, y)

    @model_validator(mode="after")
    def _whole_point(self) -> Self:
        self.require_one("x", "lat", or_none=True)
        for pair in (("x", "y"), ("lat", "lon")):
            if len(self.given(*pair)) == 1:
                raise InputError(f"needs both {pair[0]!r} and {pair[1]!r}")
        return self


class PlaceTable(PointTable):
    """A node, or a point to be put on the network."""

    node: Id | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self.require_one("node", "x", "lat")
        return self


def _as_place(value: Any) -> Any:
    return value if isinstance(value, dict) else {"node": value}


Place = Annotated[PlaceTable, BeforeValidator(_as_place)]


class NodeTable(PointTable):
    """A node of a listed network."""

    id: Id

    @model_validator(mode="after")
    def _has_point(self) -> Self:
        self.require_one("x", "lat")
        return self


class RoadTable(SchemaModel):
    """A road of a listed network."""

    id: Id | None = None
    start: Id = Field(alias="from")
    end: Id = Field(alias="to")
    cost: Uncertain
    time: Uncertain | None = None
    length: Amount | None = None
    oneway: bool = False
    kind: Id | None = None
    name: Id | None = None
    max_height: Positive | None = None
    max_width: Positive | None = None
    max_length: Positive | None = None
    max_weight: Positive | None = None


class NetworkTable(SchemaModel):
    """The network: a file, a list of roads, or direct roads between points."""

    file: Id | None = None
    id_property: Id | None = None
    roads: Annotated[list[RoadTable], Field(max_length=MOST_ROADS)] | None = None
    nodes: Annotated[list[NodeTable], Field(max_length=MOST_NODES)] | None = None
    turns: list[TurnTable] = Field(default=[], max_length=MOST_TURNS)
    restrictions: bool = True
    direct: bool = False
    detour: Annotated[Positive, Field(ge=1)] | None = None
    speed: Positive | None = None

    @property
    def is_points(self) -> bool:
        """Whether it has no roads of its own, but a straight one between every two places."""
        return self.direct and not self.given("file", "roads")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.require_one("file", "roads", or_none=self.direct)
        self.require_one("file", "nodes", or_none=True)
        if self.id_property and not self.file:
            raise InputError("'id_property' is only for a GeoJSON 'file', or another GIS layer")
        if not (self.restrictions or self.file):
            raise InputError("'restrictions' is only for a 'file', whose own it leaves out")
        if not self.is_points and (keys := self.given("detour", "speed")):
            raise InputError(f"{keys[0]!r} is only for a direct network with no roads or file")
        return self


class FactoryTable(SchemaModel):
    """A factory that supplies depots."""

    id: Id
    capacity: Amount | None = None
    unit_cost: Amount = 0.0


class DepotTable(PlaceTable):
    """A depot, with its opening cost and capacity."""

    id: Id
    opening_cost: Amount = 0.0
    capacity: Amount | None = None
    factory: Id | None = None
    tasks: list[Id] = Field(default=[])


class FacilityTable(PlaceTable):
    """A tip, transfer station or salt barn."""

    id: Id
    service_time: Amount = 0.0
    cost: Amount = 0.0
    window: Window | None = None
    bays: Annotated[Whole, Field(ge=1, le=MOST_VEHICLES)] | None = None


class RoadsTable(SchemaModel):
    """Picks the roads that meet all of the conditions given."""

    road: Ids | None = None
    street: Ids | None = None
    kind: Ids | None = None


class AreaTable(RoadsTable):
    """Picks roads by name, or by their distance from a place."""

    around: Place | None = None
    radius: Amount | None = None

    @property
    def picks_roads(self) -> bool:
        return bool(self.given("road", "street", "kind", "around"))

    @model_validator(mode="after")
    def _whole_area(self) -> Self:
        if (self.around is None) != (self.radius is None):
            raise InputError("an area needs both 'around' and 'radius'")
        return self


class TaskTable(AreaTable, PointTable):
    """A task at a place, tasks along roads, or a file of stops."""

    id: Id | None = None
    node: Id | None = None
    file: Id | None = None
    columns: dict[str, Id] | None = None
    each_side: bool = False
    only_reachable: bool = False
    demand: Uncertains | None = None
    demand_per_length: Uncertains | None = None
    pickup: Amounts | None = None
    service_cost: Uncertain | None = None
    service_time: Uncertain | None = None
    service_time_per_length: Amount | None = None
    window: Window | None = None
    early_price: Amount | None = None
    late_price: Amount | None = None
    hard_window: Window | None = None
    satisfaction: Period | None = None
    refusal_probability: Share = 0.0
    payment: Literal["on_delivery", "on_booking"] = "on_delivery"
    delivery_charge: Amount = 0.0
    refuel: bool = False
    split: bool = False
    kerbside: bool = False

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        on_roads = self.given("road", "street", "kind", "around")
        self.require_one("node", "x", "lat", "file", *(on_roads[:1] or ["road"]))
        self.require_one("demand", "demand_per_length", or_none=True)
        if not (on_roads or self.file) and (self.demand_per_length or self.each_side):
            raise InputError("'demand_per_length' and 'each_side' are for tasks on roads")
        if not (on_roads or self.file) and self.service_time_per_length is not None:
            raise InputError("'service_time_per_length' is for tasks on roads")
        if self.given("early_price", "late_price") and not self.given("window", "file"):
            raise InputError("a price for being early or late needs a 'window'")
        if self.hard_window and not self.given("window", "file"):
            raise InputError(
                "'hard_window' goes round a soft 'window'; alone, write it as 'window'"
            )
        if self.kerbside and not (self.point or self.file):
            raise InputError(
                "'kerbside' is for a stop given by its point (lat and lon, or x and y), "
                "which says what side of the road it is on"
            )
        if self.columns is not None and self.file is None:
            raise InputError("'columns' needs a 'file'")
        return self
