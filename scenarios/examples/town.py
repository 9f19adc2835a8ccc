"""Draws Wendle Cross, the synthetic town of the examples, in kilometres and minutes.

To redraw it and its parcel stops: python -m byway.scenarios.examples.town
"""

from collections.abc import Iterator
from itertools import product
from math import dist, sin
from pathlib import Path

from byway.events.streams import Span, Stream
from byway.sim.roads.network import Road

# A junction is named for its two streets. The river runs between Wharf and Ferry.
NORTH_SOUTH = (
    "moor",
    "ash",
    "station",
    "chapel",
    "wharf",
    "ferry",
    "market",
    "school",
    "elm",
    "heath",
)
EAST_WEST = ("brook", "mill", "orchard", "tanner", "high", "abbey", "kiln", "ridge")
WEST_BANK = NORTH_SOUTH.index("wharf")
BRIDGES = ("mill", "high", "kiln")
MAIN_STREETS = ("mill", "high", "kiln", "moor", "station", "wharf", "market", "heath")
# In the centre, each of these runs one way: north or east (1), or south or west (-1).
ONE_WAY = {"chapel": 1, "ferry": -1, "school": 1, "tanner": 1, "abbey": -1}
CENTRE_COLUMNS, CENTRE_ROWS = range(2, 8), range(2, 7)
KM_PER_HOUR = {"main": 30, "bridge": 20, "residential": 15}

STOPS = 90
RETURNS = ("",) * 7 + ("1", "2")
SLOTS = ("",) * 5 + ("08:30-10:00", "10:00-12:00")

_STREAM = Stream("Wendle Cross")

Cell = tuple[int, int]  # column and row


def junction(cell: Cell) -> str:
    return f"{NORTH_SOUTH[cell[0]]}/{EAST_WEST[cell[1]]}"


def coordinates(cell: Cell) -> tuple[float, float]:
    """Return a junction's point on a grid that bends with the river, with some jitter."""
    column, row = cell
    jitter, spread = _STREAM.branch(junction(cell)), Span(-0.08, 0.08)
    bend = 0.3 * sin(row * 0.9) / (1 + abs(column - WEST_BANK - 0.5) / 2)
    x = 0.5 * column + 0.15 * (column > WEST_BANK) + bend + jitter.within("x", spread)
    y = 0.45 * row + 0.12 * sin(column * 0.7) + jitter.within("y", spread)
    return round(x, 3), round(y, 3)


def roads() -> Iterator[Road]:
    for column, street in enumerate(NORTH_SOUTH):
        for row in range(1, len(EAST_WEST)):
            yield from _block(street, row, (column, row - 1), (column, row))
    for row, street in enumerate(EAST_WEST):
        for column in range(1, len(NORTH_SOUTH)):
            if column != WEST_BANK + 1:
                yield from _block(street, column, (column - 1, row), (column, row))
            elif street in BRIDGES:
                yield _road(f"{street}-bridge", "bridge", (column - 1, row), (column, row))


def _block(street: str, number: int, start: Cell, end: Cell) -> Iterator[Road]:
    """Yield one block of a street, unless a park or a field lies there."""
    name = f"{street}-{number}"
    central = all(column in CENTRE_COLUMNS and row in CENTRE_ROWS for column, row in (start, end))
    if street in MAIN_STREETS:
        yield _road(name, "main", start, end)
    elif central and street in ONE_WAY:
        start, end = (start, end)[:: ONE_WAY[street]]
        yield _road(name, "residential", start, end, oneway=True)
    elif central or _STREAM.uniform(name) > 0.2:
        yield _road(name, "residential", start, end)


def _road(name: str, kind: str, start: Cell, end: Cell, *, oneway: bool = False) -> Road:
    length = round(dist(coordinates(start), coordinates(end)), 2)
    return Road(
        id=name,
        start=junction(start),
        end=junction(end),
        cost=length,
        time=round(60 * length / KM_PER_HOUR[kind], 2),
        length=length,
        oneway=oneway,
        kind=kind,
        name=f"{name.split('-')[0].title()} {'Bridge' if kind == 'bridge' else 'Street'}",
    )


def town_toml() -> str:
    streets = list(roads())
    in_use = {node for road in streets for node in (road.start, road.end)}
    nodes = [
        f'  {{ id = "{junction(cell)}", x = {coordinates(cell)[0]}, y = {coordinates(cell)[1]} }},'
        for cell in _cells()
        if junction(cell) in in_use
    ]
    rows = [
        f'  {{ id = "{road.id}", from = "{road.start}", to = "{road.end}", cost = {road.cost}, '
        f'time = {road.time}, kind = "{road.kind}", name = "{road.name}"'
        f"{', oneway = true' * road.oneway} }},"
        for road in streets
    ]
    head = "# Wendle Cross, a synthetic town drawn by town.py, in kilometres and minutes."
    lines = [head, "format = 1", "", "[network]", "nodes = [", *nodes, "]", "roads = [", *rows, "]"]
    return "\n".join(lines)


def stops_csv() -> str:
    """Return a table of synthetic addresses, each a little way off a street."""
    rows, streets = ["id,x,y,parcels,returns,window"], [r for r in roads() if r.kind != "bridge"]
    places = {junction((c, r)): coordinates((c, r)) for c, r in _cells()}
    for number in range(1, STOPS + 1):
        draw = _STREAM.branch(f"stop {number}")
        street, along = draw.choice("street", streets), draw.uniform("along")
        ends = zip("xy", places[street.start], places[street.end], strict=True)
        x, y = (a + along * (b - a) + draw.within(axis, Span(-0.02, 0.02)) for axis, a, b in ends)
        parcels = draw.choice("parcels", (1, 1, 1, 2, 2, 4))
        returns, slot = draw.choice("returns", RETURNS), draw.choice("slot", SLOTS)
        rows.append(f"P{number:03},{x:.3f},{y:.3f},{parcels},{returns},{slot}")
    return "\n".join(rows)


def _cells() -> Iterator[Cell]:
    return product(range(len(NORTH_SOUTH)), range(len(EAST_WEST)))


if __name__ == "__main__":
    Path(__file__).with_name("town.toml").write_text(town_toml() + "\n")
    Path(__file__).with_name("stops.csv").write_text(stops_csv() + "\n")
