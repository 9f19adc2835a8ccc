"""The tables for solver and policy options."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from byway.scenarios.schema.base import Amount, Positive, SchemaModel, Whole
from byway.sim.policies.reoptimize import Trigger
from byway.solvers.details import MOVE_PRICE
from byway.support.errors import InputError
from byway.support.limits import LARGEST, MOST_FUTURES, MOST_TASKS

Seed = Annotated[Whole, Field(le=2**63)]


class SolverOptions(SchemaModel):
    """A solver's budget. `solver` and the solver's own options are checked elsewhere."""

    iterations: Annotated[Whole, Field(le=int(LARGEST))] | None = None
    time_limit: Positive | None = None

    @property
    def features(self) -> frozenset[str]:
        """What these options need the solver to handle."""
        return frozenset({MOVE_PRICE} if self.policy_arguments.get("move_price") else ())

    @property
    def policy_arguments(self) -> dict[str, Any]:
        return {}


class InitialPlanOptions(SolverOptions):
    """The budget and seed of the initial plan's solver."""

    seed: Seed = 0


class LookaheadOptions(SolverOptions):
    """The options of the `lookahead` policy."""

    futures: Annotated[Whole, Field(ge=1, le=MOST_FUTURES)] | None = None

    @property
    def policy_arguments(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, exclude=set(SolverOptions.model_fields))


class ReoptimizeOptions(SolverOptions):
    """The options of the `reoptimize` policy."""

    trigger: Trigger | None = None
    period: Annotated[Positive, Field(ge=1e-6)] | None = None
    drift: Amount | None = None
    latency: Amount = 0.0
    move_price: Amount = 0.0
    late_departures: bool = False

    @property
    def chosen_trigger(self) -> Trigger:
        """The trigger that is named, or else implied by a `period` or a `drift`."""
        if self.trigger:
            return self.trigger
        return "periodic" if self.period else "event" if self.drift is None else "drift"

    @property
    def policy_arguments(self) -> dict[str, Any]:
        given = self.model_dump(exclude_none=True, exclude=set(SolverOptions.model_fields))
        return given | {"trigger": self.chosen_trigger}

    @model_validator(mode="after")
    def _fits_trigger(self) -> Self:
        for key, trigger in (("period", "periodic"), ("drift", "drift")):
            if self.chosen_trigger == trigger and not self.given(key):
                raise InputError(f"the {trigger} trigger needs {key!r}")
            if self.chosen_trigger != trigger and self.given(key):
                raise InputError(f"{key!r} is only for the {trigger} trigger")
        return self


class EnvironmentOptions(SchemaModel):
    """The options of the Gymnasium environment."""

    max_tasks: Annotated[Whole, Field(ge=1, le=MOST_TASKS)]
    period: Annotated[Positive, Field(ge=1e-6)] | None = None
    unserved_price: Amount | None = None
