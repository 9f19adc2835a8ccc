"""The tables for hazards."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from byway.events.types import Notice
from byway.scenarios.schema.base import (
    Amount,
    Id,
    Ids,
    Positive,
    PositiveRange,
    Range,
    SchemaModel,
    Share,
    TimeRange,
    as_list,
)
from byway.scenarios.schema.world import Place, RoadsTable
from byway.support.errors import InputError
from byway.support.limits import MOST_EVENTS


class EventHazardTable(SchemaModel):
    """A source of random events: an expected count, or a probability for each subject."""

    name: Id | None = None
    count: Annotated[Amount, Field(le=MOST_EVENTS)] | None = None
    probability: Share | None = None
    between: TimeRange | None = None

    @model_validator(mode="after")
    def _one_rate(self) -> Self:
        self.require_one("count", "probability")
        return self


class RoadHazardTable(EventHazardTable, RoadsTable):
    """A hazard to single roads, or to the roads in an area."""

    radius: Amount | None = None
    around: Annotated[list[Place], BeforeValidator(as_list), Field(min_length=1)] | None = None
    share: Share | None = None

    @model_validator(mode="after")
    def _whole_area(self) -> Self:
        if self.radius is None and (keys := self.given("around", "share")):
            raise InputError(f"{keys[0]!r} describes an area, which needs a 'radius'")
        return self


class ClosureHazardTable(RoadHazardTable):
    """Random road closures."""

    type: Literal["road_closed"]
    duration: Range | None = None


class OpeningHazardTable(RoadHazardTable):
    """Random reopenings of closed roads."""

    type: Literal["road_opened"]


class TrafficHazardTable(RoadHazardTable):
    """Random traffic, which multiplies a road's cost and time."""

    type: Literal["traffic"]
    duration: Range | None = None
    factor: PositiveRange = Field(default=[1.5, 3.0])


class FacilityHazardTable(EventHazardTable):
    """Random closures or reopenings of facilities."""

    type: Literal["facility_closed", "facility_opened"]
    facility: Ids | None = None
    duration: Range | None = None

    @model_validator(mode="after")
    def _only_closures_end(self) -> Self:
        if self.duration and self.type == "facility_opened":
            raise InputError("a reopening has no 'duration'")
        return self


class BreakdownHazardTable(EventHazardTable):
    """Random vehicle breakdowns."""

    type: Literal["breakdown"]
    vehicle: Ids | None = None
    duration: Range | None = None
    repair_time: Range | None = None  # the event's own word for `duration`

    @model_validator(mode="after")
    def _one_duration(self) -> Self:
        self.require_one("duration", "repair_time", or_none=True)
        return self


class NewTaskHazardTable(EventHazardTable, RoadsTable):
    """Random new tasks."""

    type: Literal["task_added"]
    node: Ids | None = None
    demand: Range | None = None

    @model_validator(mode="after")
    def _one_sort_of_place(self) -> Self:
        for key in ("road", "street", "kind"):
            self.require_one("node", key, or_none=True)
        return self


class TaskHazardTable(EventHazardTable):
    """A hazard to the tasks that are known at the start."""

    task: Ids | None = None


class CancellationHazardTable(TaskHazardTable):
    """Random cancellations."""

    type: Literal["task_cancelled"]


class RefusalHazardTable(TaskHazardTable):
    """Random refusals by customers."""

    type: Literal["refusal"]
    notice: Notice = "door"
    retry_after: PositiveRange | None = None


class DemandHazardTable(TaskHazardTable):
    """Random changes of demand."""

    type: Literal["demand_changed"]
    notice: Notice | None = None
    factor: Range = Field(default=[0.5, 1.5])
    demand: Range | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.demand and "factor" in self.model_fields_set:
            raise InputError("has both 'demand' and 'factor'; give only one")
        return self


class TrafficScenarioTable(SchemaModel):
    """A factor on all of a day's travel times, and its probability."""

    probability: Share
    factor: Annotated[Positive, Field(le=1e3)]


class TravelTimeTable(RoadsTable):
    """Random travel times: lognormal for each road, or by traffic scenario."""

    type: Literal["travel_time"]
    name: Id | None = None
    spread: Annotated[Amount, Field(le=10)] | None = None
    scenarios: Annotated[list[TrafficScenarioTable], Field(min_length=1, max_length=100)] | None = (
        None
    )
    period: Positive | None = None

    @model_validator(mode="after")
    def _one_law(self) -> Self:
        self.require_one("spread", "scenarios")
        if self.scenarios and (keys := self.given("road", "street", "kind", "period")):
            raise InputError(f"'scenarios' hold for every road all day, so there is no {keys[0]!r}")
        total = sum(scenario.probability for scenario in self.scenarios or ())
        if self.scenarios and abs(total - 1) > 1e-6:
            raise InputError(f"the probabilities of the 'scenarios' add up to {total:g}, not 1")
        return self


EventHazard = (
    ClosureHazardTable
    | OpeningHazardTable
    | TrafficHazardTable
    | FacilityHazardTable
    | BreakdownHazardTable
    | NewTaskHazardTable
    | CancellationHazardTable
    | RefusalHazardTable
    | DemandHazardTable
)
HazardTable = Annotated[EventHazard | TravelTimeTable, Field(discriminator="type")]
