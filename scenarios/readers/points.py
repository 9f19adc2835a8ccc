"""Benchmarks of points with direct distances: CVRPLIB, Solomon and TSPLIB files."""

from byway.scenarios.readers.vrp.benchmark import PointBenchmark
from byway.scenarios.readers.vrp.solomon import is_solomon, read_solomon
from byway.scenarios.readers.vrp.tsplib import is_tsplib, read_tsplib

__all__ = ["PointBenchmark", "is_point_benchmark", "read_points"]


def is_point_benchmark(text: str) -> bool:
    return is_tsplib(text) or is_solomon(text)


def read_points(text: str) -> PointBenchmark:
    return read_solomon(text) if is_solomon(text) else read_tsplib(text)
