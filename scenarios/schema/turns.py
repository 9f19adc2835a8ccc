"""The tables that ban or price turns."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from byway.scenarios.schema.base import Amount, Id, Ids, SchemaModel
from byway.support.errors import InputError

MOST_VIA_ROADS = 20


class TurnPriceTable(SchemaModel):
    """What a turn costs and takes."""

    cost: Amount | None = None
    time: Amount | None = None


class TurnTable(TurnPriceTable):
    """A ban or a price on leaving one road for another."""

    start: Id = Field(alias="from")
    via: Annotated[Ids, Field(max_length=MOST_VIA_ROADS)] | None = None
    end: Id = Field(alias="to")
    at: Id | None = None
    ban: bool = False

    @model_validator(mode="after")
    def _ban_or_price(self) -> Self:
        prices = self.given("cost", "time")
        if self.ban and prices:
            raise InputError(f"has both 'ban' and {prices[0]!r}; a banned turn has no price")
        if not (self.ban or prices):
            raise InputError("needs `ban = true`, or a 'cost' or 'time'")
        if self.via and prices:
            raise InputError("'via' is only for a ban; a price is for one road into the next")
        return self
