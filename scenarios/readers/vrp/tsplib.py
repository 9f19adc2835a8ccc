"""TSPLIB's format, which CVRPLIB shares."""

import logging
import re

import numpy as np

from byway.scenarios.readers.values import amount, finite_number, positive_amount, whole_number
from byway.scenarios.readers.vrp import distances
from byway.scenarios.readers.vrp.benchmark import PointBenchmark, check_size, require_ordered_window
from byway.scenarios.readers.vrp.sections import Sections
from byway.support.arrays import Floats
from byway.support.errors import InputError, located, unknown

_TYPES = ("TSP", "ATSP", "TSPTW", "VRP", "CVRP", "ACVRP", "VRPTW", "CVRPTW")
_COORDS, _DISPLAY = "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"
_DEMANDS, _WINDOWS, _SERVICES = "DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION"
_WEIGHTS, _DEPOTS = "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"
_BY_NODE = (_COORDS, _DEMANDS, _DISPLAY, _WINDOWS, _SERVICES)
# Ignoring one of these would solve an easier problem under the benchmark's name.
_UNSUPPORTED = re.compile(r"DISTANCE|VEHICLES_\w+|SALESMEN|DEMAND_DIMENSION|RISK_THRESHOLD")
_KEYWORDS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)


def is_tsplib(text: str) -> bool:
    keywords = r"(DIMENSION|EDGE_WEIGHT_TYPE)[^\S\n]*:|(NODE_COORD|EDGE_WEIGHT)_SECTION"
    return bool(re.search(rf"(?im)^[^\S\n]*({keywords})", text))


def read_tsplib(text: str) -> PointBenchmark:
    file = Sections(text)
    kind = file.value("TYPE", _type) if "TYPE" in file.keywords else ""
    _check_supported(file)
    has_loads = "VRP" in kind or "CAPACITY" in file.keywords or _DEMANDS in file.rows
    nodes = _nodes(file)
    distance = _distance(file, nodes, kind)
    depot = _depot(file, nodes)
    demand = np.zeros(len(nodes))
    if has_loads:
        demand = file.table(_DEMANDS, nodes, ["demand"], amount)[:, 0]
    vehicles = None if has_loads else 1
    if "VEHICLES" in file.keywords:
        vehicles = file.value("VEHICLES", whole_number) or vehicles
    return PointBenchmark(
        node_ids=tuple(map(str, nodes)),
        distance=distance,
        coordinates=_coordinates(file, nodes),
        depot=depot,
        demand=demand,
        capacity=file.value("CAPACITY", positive_amount) if has_loads else None,
        vehicles=vehicles,
        service_time=_service_time(file, nodes, depot),
        windows=_windows(file, nodes) if _WINDOWS in file.rows or "TW" in kind else None,
    )


def _check_supported(file: Sections) -> None:
    for section, line in file.first_lines.items():
        if section not in (*_BY_NODE, _WEIGHTS, _DEPOTS):
            raise InputError(f"line {line}: {section[:40]} is not supported")
    for keyword, (line, _) in file.keywords.items():
        if _UNSUPPORTED.fullmatch(keyword):
            raise InputError(f"line {line}: {keyword[:40]}, a rule for routes, is not supported")
    if others := [keyword[:40] for keyword in file.keywords if keyword not in _KEYWORDS]:
        message = "the benchmark is read without these keywords, which are not known: %s"
        logging.getLogger("byway").warning(message, ", ".join(others[:10]))


def _type(text: str, keyword: str) -> str:
    kind = text.upper().partition(" ")[0]  # a remark may follow
    if kind not in _TYPES:
        raise InputError(f"{keyword} {kind[:40]!r} is not supported; only {', '.join(_TYPES)} are")
    return kind


def _metric(text: str, keyword: str) -> str:
    known = ("EXPLICIT", *distances.METRICS)
    if text.upper() not in known:
        raise unknown(keyword, text, known)
    return text.upper()


def _dimension(text: str, keyword: str) -> int:
    points = whole_number(text, keyword)
    check_size(points)
    return points


def _nodes(file: Sections) -> list[int]:
    """Return the node numbers in rising order, which is the order of a matrix's rows."""
    points = file.value("DIMENSION", _dimension)
    section = next((section for section in _BY_NODE if section in file.rows), None)
    return sorted(file.numbers(section, points) if section else range(1, points + 1))


def _node_coords(file: Sections, nodes: list[int]) -> Floats:
    is_3d = file.value("EDGE_WEIGHT_TYPE", _metric).endswith("3D")
    return file.table(_COORDS, nodes, "xyz" if is_3d else "xy", finite_number)


def _distance(file: Sections, nodes: list[int], kind: str) -> Floats:
    """Return distances in the file's own unit. SCALE makes them round to that part of it."""
    metric = file.value("EDGE_WEIGHT_TYPE", _metric)
    scale = file.value("SCALE", positive_amount) if "SCALE" in file.keywords else 1.0
    if metric == "GEO" and scale != 1:
        raise InputError(f"line {file.keywords['SCALE'][0]}: SCALE is not supported with GEO")
    if (kind, metric) == ("VRPTW", "EUC_2D") and "SCALE" not in file.keywords:
        # These are Solomon's and Gehring and Homberger's, whose best known costs are cut so.
        return distances.metric_matrix(_node_coords(file, nodes), distances.solomon)
    if metric != "EXPLICIT":
        matrix = distances.metric_matrix(
            _node_coords(file, nodes) * scale, distances.METRICS[metric]
        )
        matrix /= scale
        return matrix
    layout = file.value("EDGE_WEIGHT_FORMAT", lambda text, _: text.upper())
    values = []
    for line, words in file.required(_WEIGHTS):
        with located(f"line {line}"):
            values += [amount(word, "a distance") for word in words]
    with located(f"line {file.last_lines[_WEIGHTS]}"):
        return distances.explicit_matrix(values, layout, len(nodes))


def _coordinates(file: Sections, nodes: list[int]) -> Floats | None:
    if _COORDS in file.rows:
        # GEO puts latitude first, but x runs east.
        is_geo = file.value("EDGE_WEIGHT_TYPE", _metric) == "GEO"
        return _node_coords(file, nodes)[:, [1, 0] if is_geo else [0, 1]]
    return file.table(_DISPLAY, nodes, "xy", finite_number) if _DISPLAY in file.rows else None


def _depot(file: Sections, nodes: list[int]) -> int:
    if _DEPOTS not in file.rows:
        return 0
    words = [word for _, row in file.rows[_DEPOTS] for word in row if word != "-1"]
    with located(f"line {file.last_lines[_DEPOTS]}"):
        if len(words) != 1:
            hint = "only one is supported" if words else "is the file cut short?"
            raise InputError(f"{_DEPOTS} lists {len(words)} depots; {hint}")
        if (depot := whole_number(words[0], "the depot")) not in nodes:
            raise InputError(f"the depot is an unknown node, {depot}")
    return nodes.index(depot)


def _service_time(file: Sections, nodes: list[int], depot: int) -> Floats:
    if _SERVICES in file.rows:
        return file.table(_SERVICES, nodes, ["service time"], amount)[:, 0]
    each = file.value("SERVICE_TIME", amount) if "SERVICE_TIME" in file.keywords else 0.0
    return np.where(np.arange(len(nodes)) == depot, 0.0, each)


def _windows(file: Sections, nodes: list[int]) -> Floats:
    windows = file.table(_WINDOWS, nodes, ["a window's opening", "a window's close"], amount)
    for line, (_, opens, closes) in file.rows[_WINDOWS]:
        with located(f"line {line}"):
            require_ordered_window(float(opens), float(closes))
    return windows
