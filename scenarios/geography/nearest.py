"""The nearest point on a set of polylines, in two or three dimensions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from byway.support.arrays import Floats


class Projection(NamedTuple):
    """The nearest place to a point."""

    line: int
    along: float  # the line, from its start
    distance: float  # from the point


def nearest_on_lines(lines: Sequence[Floats], points: Floats) -> list[Projection]:
    """Return each point's projection on the nearest line."""
    from scipy.spatial import KDTree  # slow to import, and not always needed

    starts = np.concatenate([line[:-1] for line in lines])
    steps = np.concatenate([line[1:] for line in lines]) - starts
    lengths = np.linalg.norm(steps, axis=1)
    sizes = np.array([len(line) - 1 for line in lines])
    line_of = np.repeat(np.arange(len(lines)), sizes)
    before = np.cumsum(lengths) - lengths
    before -= before[np.cumsum(sizes) - sizes][line_of]

    # The tree holds samples so close that every point on a segment is within half a spacing of
    # one. The nearest segment then has a sample little farther off than the nearest sample.
    spacing = float(lengths.mean()) or 1.0
    counts = (lengths // spacing).astype(np.int64) + 1
    segment_of = np.repeat(np.arange(len(starts)), counts)
    ranks = np.arange(len(segment_of)) - (np.cumsum(counts) - counts)[segment_of]
    shares = (ranks + 0.5) / counts[segment_of]
    tree = KDTree(starts[segment_of] + shares[:, None] * steps[segment_of])

    found = []
    for point in points:
        radius = float(tree.query(point)[0]) * (1 + 1e-9) + spacing / 2
        near = np.unique(segment_of[tree.query_ball_point(point, radius)])
        best, share = _project(point - starts[near], steps[near])
        segment = near[best]
        along = float(before[segment] + share * lengths[segment])
        distance = float(np.linalg.norm(point - starts[segment] - share * steps[segment]))
        found.append(Projection(int(line_of[segment]), along, distance))
    return found


def _project(offsets: Floats, steps: Floats) -> tuple[int, float]:
    """Return the segment nearest a point at `offsets` from their starts, and the share along it."""
    squares = (steps**2).sum(axis=1)
    shares = np.clip((offsets * steps).sum(axis=1) / np.where(squares > 0, squares, 1), 0, 1)
    best = int(np.linalg.norm(offsets - shares[:, None] * steps, axis=1).argmin())
    return best, float(shares[best])
