"""The options of `locate` and `generate`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from byway.scenarios.schema.base import Amount, SchemaModel, Whole
from byway.scenarios.schema.policies import InitialPlanOptions, Seed
from byway.support.errors import InputError

Count = Annotated[Whole, Field(ge=1, le=1000)]


class LocateOptions(InitialPlanOptions):
    """The method and budget of a search for depot locations."""

    method: Literal["nsga2", "mopso", "milp"]
    designs: Annotated[Whole, Field(ge=2, le=1000)]
    risk_weight: Annotated[Amount, Field(le=1000)]


class GenerateOptions(SchemaModel):
    """The kind and size of a generated scenario."""

    kind: Literal["cold-chain", "depots"]
    tasks: Annotated[Whole, Field(ge=1, le=5000)]
    seed: Seed
    clusters: Count | None = None
    cabins: Annotated[list[Count], Field(min_length=1, max_length=1000)] | None = None

    @model_validator(mode="after")
    def _fits_kind(self) -> Self:
        if self.kind != "cold-chain" and (keys := self.given("clusters", "cabins")):
            raise InputError(f"{keys[0]}: is only for a cold-chain")
        return self
