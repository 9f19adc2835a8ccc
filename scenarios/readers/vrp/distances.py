"""Distances as TSPLIB 95 defines them (Reinelt), and as is usual for Solomon's instances.

vrplib does not round them, and knows neither ATT, GEO nor most of the triangles.
"""

from collections.abc import Callable, Sequence

import numpy as np

from byway.support.arrays import Floats
from byway.support.errors import InputError, unknown

Metric = Callable[[Floats, Floats], Floats]  # from one point to each of many


def _euclidean(point: Floats, others: Floats) -> Floats:
    return np.asarray(np.sqrt(((others - point) ** 2).sum(axis=1)))


def _nint(values: Floats) -> Floats:
    """Round halves up, as TSPLIB's `nint` does, where NumPy would round them to even."""
    return np.floor(values + 0.5)


def _radians(points: Floats) -> Floats:
    """Convert degrees and minutes, as DDD.MM. The known optima depend on this short value of pi."""
    degrees = np.trunc(points)
    return 3.141592 * (degrees + 5 * (points - degrees) / 3) / 180


def _geographic(point: Floats, others: Floats) -> Floats:
    (latitude, longitude), (latitudes, longitudes) = _radians(point), _radians(others).T
    q1 = np.cos(longitude - longitudes)
    q2, q3 = np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    cosine = (1 + q1) * q2 - (1 - q1) * q3
    return np.asarray(np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1))


def solomon(point: Floats, others: Floats) -> Floats:
    return np.floor(10 * _euclidean(point, others)) / 10


METRICS: dict[str, Metric] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda a, b: _nint(_euclidean(a, b))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda a, b: _nint(np.abs(b - a).sum(axis=1))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda a, b: _nint(np.abs(b - a).max(axis=1))),
    "CEIL_2D": lambda a, b: np.ceil(_euclidean(a, b)),
    "FLOOR_2D": lambda a, b: np.floor(_euclidean(a, b)),
    "EXACT_2D": _euclidean,
    "ATT": lambda a, b: np.ceil(np.sqrt(((b - a) ** 2).sum(axis=1) / 10)),
    "GEO": _geographic,
}
# Whether each is the lower triangle when read by rows, and whether it has the diagonal.
_TRIANGLES = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (True, False)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (True, True)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (False, False)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (False, True)),
}


def metric_matrix(points: Floats, metric: Metric) -> Floats:
    """Return the (n, n) distances, built by rows so that nothing else is as large as they are."""
    distance = np.empty((len(points), len(points)))
    for row, point in enumerate(points):
        distance[row] = metric(point, points)
    np.fill_diagonal(distance, 0)
    return distance


def explicit_matrix(values: Sequence[float], layout: str, points: int) -> Floats:
    """Return the matrix that an EDGE_WEIGHT_SECTION lists in this EDGE_WEIGHT_FORMAT."""
    if layout == "FULL_MATRIX":
        _check_count(len(values), points**2, layout)
        distance = np.array(values, dtype=np.float64).reshape(points, points)
    elif layout in _TRIANGLES:
        lower, diagonal = _TRIANGLES[layout]
        _check_count(len(values), points * (points - 1) // 2 + points * diagonal, layout)
        triangle = np.tri(points, k=diagonal - 1, dtype=np.bool_)
        distance = np.zeros((points, points))
        distance[triangle if lower else triangle.T] = values
        distance = distance + distance.T
    else:
        raise unknown("EDGE_WEIGHT_FORMAT", layout, ("FULL_MATRIX", *_TRIANGLES))
    np.fill_diagonal(distance, 0)  # asymmetric files put a huge number there
    return distance


def _check_count(found: int, needed: int, layout: str) -> None:
    if found != needed:
        hint = "; is the file cut short?" * (found < needed)
        raise InputError(f"{layout} needs {needed} distances, but {found} are listed{hint}")
