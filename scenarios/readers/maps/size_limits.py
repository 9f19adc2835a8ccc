"""Limits on the height, width, length and weight of vehicles, as mappers write them."""

import re
from collections.abc import Iterator
from math import inf

from byway.scenarios.readers.maps import tags
from byway.sim.roads.restrictions import LORRY_WEIGHT, NO_LIMITS, Size

FOOT, INCH, POUND = 0.3048, 0.0254, 0.00045359237  # metres and tonnes
MOST_WITHOUT_UNIT = 200  # more is surely centimetres, kilograms or pounds, but which is unknown

_METRES = {"": 1.0, "m": 1.0, "meter": 1.0, "metre": 1.0, "cm": 0.01, "mm": 0.001}
_METRES |= {"ft": FOOT, "feet": FOOT, "foot": FOOT, "'": FOOT, "in": INCH, '"': INCH}
_TONNES = {"": 1.0, "t": 1.0, "tonne": 1.0, "ton": 1.0, "kg": 0.001, "lb": POUND}
_TONNES |= {"st": 2000 * POUND, "lt": 2240 * POUND}
_NO_LIMIT = {"", "none", "no", "default", "unsigned", "no_sign", "no_indications", "unknown"}
_MARKS = str.maketrans("\u2019\u2032\u00b4\u201d\u2033", "'''\"\"")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft|feet)[ -]?(\d+(?:\.\d+)?) ?(?:\"|in|inches)?")
_OUR_BUSINESS = re.compile(r"(none|yes|destination|delivery) *@[^;]*\b(destination|delivery)\b")
_BAN_BY_SIZE = re.compile(r"no *@ *\(?(?:max)?(height|width|length|weight)(?:rating)? *>=?([^()]+)")

_STEMS = {f"max{measure}": measure for measure in Size._fields} | {"maxweightrating": "weight"}
_ENDINGS = ("", ":physical", ":hgv", ":forward", ":backward")
_BY_SIZE = tuple(f"{mode}:conditional" for mode in ("hgv", "motor_vehicle", "vehicle", "access"))
_LORRY_ACCESS = ("hgv", "hgv:forward", "hgv:backward")
LIMIT_KEYS = frozenset(
    (*(stem + ending for stem in _STEMS for ending in _ENDINGS), *_LORRY_ACCESS, *_BY_SIZE)
)
EXEMPTION_KEYS = tuple(
    f"{stem}{mode}:{ending}"
    for stem in _STEMS
    for mode in ("", ":hgv")
    for ending in ("conditional", "destination", "delivery")
)


def read_limits(tagged: tags.Tags) -> tuple[Size, tuple[str, ...]]:
    """Return the most that a way or a barrier allows, and the tags that could not be read."""
    if LIMIT_KEYS.isdisjoint(tagged):
        return NO_LIMITS, ()
    limits, unreadable = NO_LIMITS._asdict(), []
    for key, measure, text in _stated(tagged):
        amounts = [parse_limit(part, measure) for part in re.split(r"[;|]", text)]
        if None in amounts:
            unreadable.append(f"{key}={' '.join(tagged[key].split())[:40]}")
        least = min(filter(None, amounts), default=inf)
        if measure == "weight" and key.endswith(":hgv"):
            least = max(least, LORRY_WEIGHT)
        limits[measure] = min(limits[measure], least)
    return Size(**limits), tuple(unreadable)


def parse_limit(text: str, measure: str) -> float | None:
    """Return one value in metres or tonnes: infinite if it sets no limit, None if unreadable."""
    text = text.strip().lower().translate(_MARKS).replace("''", '"')
    if text in _NO_LIMIT:
        return inf
    if measure != "weight" and (found := _FEET_AND_INCHES.fullmatch(text)):
        return round(float(found[1]) * FOOT + float(found[2]) * INCH, 6)
    # Only small units come in thousands: 7,500 kg, but 7,500 t is seven and a half.
    text = re.sub(r"^(\d{1,3})[., ](\d{3}) ?(?=kg|lb|mm)", r"\1\2", text)
    if not (found := re.fullmatch(r"(\d+(?:[.,]\d+)?) *(\D*)", text)):
        return None
    amount, unit = float(found[1].replace(",", ".")), found[2].rstrip(".").removesuffix("s")
    units = _TONNES if measure == "weight" else _METRES
    if unit not in units or (not unit and amount > MOST_WITHOUT_UNIT):
        return None
    return round(amount * units[unit], 6) or inf  # GIS layers write 0 for none


def _stated(tagged: tags.Tags) -> Iterator[tuple[str, str, str]]:
    """Yield the key, measure and value of each limit that binds a vehicle on its rounds."""
    for key in sorted(LIMIT_KEYS.intersection(tagged)):
        stem = key.partition(":")[0]
        if key in _BY_SIZE:
            for measure, text in _BAN_BY_SIZE.findall(tagged[key]):
                if " and " not in text.lower():  # otherwise it holds only at times
                    yield key, measure, text.partition(";")[0]
        elif key in _LORRY_ACCESS:
            if not tags.allows(tagged[key]) and not _is_lifted(tagged, stem):
                yield key, "weight", str(LORRY_WEIGHT)
        elif key.endswith(":physical") or not (_is_lifted(tagged, key) or _is_lifted(tagged, stem)):
            yield key, _STEMS[stem], tagged[key]


def _is_lifted(tagged: tags.Tags, key: str) -> bool:
    """Return whether a limit is waived for those who deliver or have business there."""
    is_waived = "none" in (tagged.get(f"{key}:destination"), tagged.get(f"{key}:delivery"))
    conditions = tagged.get(f"{key}:conditional", "").split(";")
    return is_waived or any(
        _OUR_BUSINESS.match(each.strip()) and " and " not in each.lower() for each in conditions
    )
