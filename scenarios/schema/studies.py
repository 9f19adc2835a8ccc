"""The options of studies."""

from typing import Annotated, Literal

from pydantic import Field

from byway.scenarios.schema.base import Id, Positive, SchemaModel, Share, Whole
from byway.scenarios.schema.policies import Seed
from byway.support.limits import MOST_RUNS


class StudyOptions(SchemaModel):
    """The options that every study takes."""

    runs: Annotated[Whole, Field(ge=1, le=MOST_RUNS)] | None = None
    seed: Annotated[Seed, Field(le=2**62)] = 0
    jobs: Annotated[Whole, Field(ge=1, le=1024)] | None = None
    cluster: Id | None = None


class CompareOptions(StudyOptions):
    """The options of a comparison."""

    plans: Annotated[Whole, Field(ge=1, le=MOST_RUNS)] | None = None


class StressOptions(StudyOptions):
    """The options of a stress test."""

    mode: Literal["sweep", "each-road", "each-vehicle", "each-facility", "worst-case"]
    target: Share | None = None
    events: Annotated[Whole, Field(ge=1, le=20)] | None = None
    duration: Positive | None = None
