"""What a map's reader made of the restrictions in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class MapSurvey:
    """The turn restrictions and limits of a map that `byway check` reports on."""

    restrictions: int = 0  # all that were read
    conditional: int = 0  # of those used, the ones that the map applies only at times
    unusable: Mapping[str, str] = field(default_factory=dict)  # the reason, by relation
    unreadable_limits: tuple[str, ...] = ()  # each with its place
