"""Distances on the Earth. A point is (longitude, latitude) in degrees, along the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from byway.support.arrays import Floats

EARTH_RADIUS = 6371.0088  # kilometres

Point = tuple[float, float]


def great_circle(start: ArrayLike, end: ArrayLike) -> Floats:
    """Return the kilometres from each `start` to each `end`, broadcast against one another."""
    here, there = np.radians(start), np.radians(end)
    halves = np.sin((there - here) / 2) ** 2
    haversine = halves[..., 1] + np.cos(here[..., 1]) * np.cos(there[..., 1]) * halves[..., 0]
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def line_length(points: ArrayLike) -> float:
    """Return the kilometres along a line through `points`."""
    line = np.asarray(points)
    return float(great_circle(line[:-1], line[1:]).sum())


def in_space(points: ArrayLike) -> Floats:
    """Return (x, y, z) in kilometres from the Earth's centre, which needs no projection."""
    longitude, latitude = np.moveaxis(np.radians(points), -1, 0)
    ring = np.cos(latitude)
    axes = ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)
    return np.asarray(EARTH_RADIUS * np.stack(axes, axis=-1))
