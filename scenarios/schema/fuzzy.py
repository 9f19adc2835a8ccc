"""Uncertain figures, which may stand where a number does."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from byway.scenarios.schema.base import Amount, SchemaModel, Share, as_list
from byway.sim.published.fuzzy.figures import FuzzyFactors
from byway.sim.published.fuzzy.numbers import FuzzyNumber
from byway.support.errors import InputError

_POINTS = {
    "triangular": ("low", "likely", "high"),
    "gaussian": ("mean", "spread"),
    "between": ("low", "high"),
}


class FuzzyTable(SchemaModel):
    """A fuzzy number, in one of three shapes."""

    triangular: list[Amount] | None = None
    gaussian: list[Amount] | None = None
    between: list[Amount] | None = None

    @property
    def number(self) -> FuzzyNumber:
        shape: Any = self.given(*_POINTS)[0]
        return FuzzyNumber(shape, tuple(getattr(self, shape)))

    @model_validator(mode="after")
    def _is_well_formed(self) -> Self:
        self.require_one(*_POINTS)
        shape, points = self.number
        form = f"{shape!r} must be [{', '.join(_POINTS[shape])}]"
        if len(points) != len(_POINTS[shape]):
            raise InputError(form)
        if shape != "gaussian" and list(points) != sorted(points):
            raise InputError(f"{form}, but [{', '.join(f'{p:g}' for p in points)}] is out of order")
        if shape == "gaussian" and points[1] and not points[0]:
            raise InputError(f"{form}, with a mean above 0")
        return self


Uncertain = Annotated[
    Annotated[Amount, Tag("number")] | Annotated[FuzzyTable, Tag("table")],
    Discriminator(lambda value: "table" if isinstance(value, dict | FuzzyTable) else "number"),
]
Uncertains = Annotated[
    list[Uncertain], BeforeValidator(as_list), Field(min_length=1, max_length=100)
]


class UncertaintyTable(SchemaModel):
    """Factors for the roads and tasks that have no uncertain figure of their own."""

    cost: FuzzyTable | None = None
    time: FuzzyTable | None = None
    demand: FuzzyTable | None = None
    plan_for: Annotated[
        Annotated[Share, Tag("number")]
        | Annotated[Literal["low", "middle", "high", "fuzzy"], Tag("word")],
        Discriminator(lambda value: "word" if isinstance(value, str) else "number"),
    ] = "middle"


def planned(figure: float | FuzzyTable) -> float:
    return figure.number.mean if isinstance(figure, FuzzyTable) else figure


def fuzzy_factors(*cost_and_time: float | FuzzyTable | None) -> FuzzyFactors:
    """Return each fuzzy figure as a factor on its planned value."""
    return FuzzyFactors(
        *(f.number.relative() if isinstance(f, FuzzyTable) else None for f in cost_and_time)
    )
