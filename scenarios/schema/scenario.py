"""A scenario file as a whole."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from byway.events.types import Notice
from byway.scenarios.schema.base import Amount, Id, Period, SchemaModel, Whole, as_list, validate
from byway.scenarios.schema.clock import ALWAYS, ClockReader, shift_hours
from byway.scenarios.schema.events import EventTable
from byway.scenarios.schema.fleet import FleetTable
from byway.scenarios.schema.fuzzy import UncertaintyTable
from byway.scenarios.schema.hazards import HazardTable
from byway.scenarios.schema.speeds import MOST_SPEED_TABLES, SpeedsTable
from byway.scenarios.schema.turns import TurnPriceTable
from byway.scenarios.schema.world import (
    DepotTable,
    FacilityTable,
    FactoryTable,
    NetworkTable,
    TaskTable,
)
from byway.sim.fleet import Cargo
from byway.sim.model import MidRoad
from byway.sim.roads.restrictions import UTurns
from byway.support.errors import InputError
from byway.support.limits import (
    MOST_EVENTS,
    MOST_FACILITIES,
    MOST_HAZARDS,
    MOST_TASKS,
    MOST_VEHICLES,
)

SCENARIO_FORMAT = 1


class RulesTable(SchemaModel):
    """The rules and objective of the day."""

    mid_road: MidRoad = "finish"
    chance: bool = True
    refusal_notice: Notice = "door"
    expect_refusals: bool = True
    satisfaction: Period | None = None
    objective: Literal["cost", "satisfaction"] = "cost"
    satisfaction_price: Amount | None = None
    finish_price: Amount = 0.0
    overlap_price: Amount = 0.0
    u_turns: UTurns | None = None
    drive_on: Literal["right", "left"] | None = None
    left_turn: TurnPriceTable | None = None
    right_turn: TurnPriceTable | None = None
    u_turn: TurnPriceTable | None = None

    @model_validator(mode="after")
    def _one_objective(self) -> Self:
        if self.objective == "satisfaction" and self.satisfaction_price is not None:
            raise InputError("'satisfaction_price' is only for the objective 'cost'")
        return self


class UnitsTable(SchemaModel):
    """What reports call the units of cost and time."""

    cost: Id | None = None
    time: Id | None = None


class ForecastTable(SchemaModel):
    """What policies may learn from, besides the hazards."""

    history: Id


class StopTable(SchemaModel):
    """A task in a given plan, and perhaps the node from which it is served."""

    task: Id
    start: Id | None = Field(default=None, alias="from")


def _as_stop(value: Any) -> Any:
    return value if isinstance(value, dict) else {"task": value}


def _as_trips(value: Any) -> Any:
    """A plain list of stops is one trip."""
    is_one_trip = isinstance(value, list) and not any(isinstance(item, list) for item in value)
    return [value] if is_one_trip else value


Trips = Annotated[
    list[list[Annotated[StopTable, BeforeValidator(_as_stop)]]], BeforeValidator(_as_trips)
]


class ScenarioFile(SchemaModel):
    """The tables of a scenario file."""

    format: Annotated[Whole, Field(ge=1)] = SCENARIO_FORMAT
    cargo: Cargo = "collect"
    network: NetworkTable
    speeds: list[SpeedsTable] = Field(default=[], max_length=MOST_SPEED_TABLES)
    fleet: list[FleetTable] = Field(default=[], max_length=MOST_VEHICLES)
    tasks: list[TaskTable] = Field(default=[], max_length=MOST_TASKS)
    depots: list[DepotTable] = Field(default=[])
    factories: list[FactoryTable] = Field(default=[])
    facilities: list[FacilityTable] = Field(default=[], max_length=MOST_FACILITIES)
    uncertainty: UncertaintyTable | None = None
    plan: dict[str, Trips] | None = None
    rules: RulesTable | None = None
    units: UnitsTable | None = None
    events: list[EventTable] = Field(default=[], max_length=MOST_EVENTS)
    hazards: list[HazardTable] = Field(default=[], max_length=MOST_HAZARDS)
    forecast: ForecastTable | None = None
    # Which keys these have depends on their solvers, so they are checked when they are built.
    morning: dict[str, Any] | None = None
    policies: dict[str, dict[str, Any]] = Field(default={})
    _document: dict[str, Any]
    _clock: ClockReader

    @property
    def clock(self) -> ClockReader:
        """What read its clock times, and is to read those of its tables of stops."""
        return self._clock

    @property
    def document(self) -> dict[str, Any]:
        """The keys as they were written."""
        return self._document


def check_scenario(given: Any) -> ScenarioFile:
    # First of all, since a newer format's keys would otherwise be reported as mistakes.
    version = given.get("format") if isinstance(given, dict) else None
    if isinstance(version, int | float) and version > SCENARIO_FORMAT:
        raise InputError(
            f"format: {version} is newer than this Byway reads ({SCENARIO_FORMAT}); upgrade Byway"
        )
    fleet = given.get("fleet") if isinstance(given, dict) else None
    shifts = [table.get("shift") for table in as_list(fleet) if isinstance(table, dict)]
    clock = ClockReader([shift_hours(shift) or ALWAYS for shift in shifts])
    tables = validate(ScenarioFile, given, clock)
    tables._document, tables._clock = given, clock
    return tables
