"""Limits on the size of inputs. Each is well above real use, and is checked early."""

from byway.support.errors import InputError

MOST_FILE_BYTES = 1_000_000_000  # on disk, and again when unpacked
MOST_NESTING = 50
MOST_LINES = 5_000_000  # of a benchmark
MOST_ROWS = 2_000_000
MOST_CELLS = 50_000_000

MOST_NODES = 2_000_000
MOST_TURNS = 2_000_000
MOST_ROADS = 2_000_000
MOST_MAP_POINTS = 10_000_000  # bends as well as junctions
MOST_POINTS = 10_001  # of a point benchmark, whose distances then take 800 MB

MOST_TASKS = 100_000
MOST_CALLS = 1000  # full loads of the smallest vehicle, at one split task
MOST_PLACES = 20_000  # where tasks begin or end; the costs between them then take 3.2 GB
MOST_VEHICLES = 10_000
MOST_COMPARTMENTS = 20  # in a table of stops

MOST_FACILITIES = 1000
MOST_HAZARDS = 1000
MOST_EVENTS = 100_000  # scripted, and expected of hazards
MOST_ROAD_EVENTS = 1_000_000  # the same, with each counted once for every road that it strikes
MOST_PAST_ORDERS = 500_000
MOST_FUTURES = 1000

MOST_RUNS = 1_000_000
MOST_CASES = 1000

LARGEST = 1e15  # far short of where sums would overflow


def check_count(count: float, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"has {count:,.0f} {what}; the limit is {limit:,}")


def check_tally(so_far: float, limit: int, what: str) -> None:
    """Check a running count, whose final total is not known."""
    if so_far > limit:
        raise InputError(f"has more than {limit:,} {what}, the limit")


def check_bytes(size: int, *, unpacked: bool = False) -> None:
    if size > MOST_FILE_BYTES:
        verb = "unpacks to" if unpacked else "holds"
        raise InputError(f"{verb} more than {MOST_FILE_BYTES / 10**6:,g} MB, the limit")
