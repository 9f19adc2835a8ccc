"""The amplitude coefficient by Mamdani inference: Maji et al., section 4.2 and Appendix B."""

from functools import cache

import numpy as np

from byway.support.arrays import Floats

# For each set, the corners of its lower and of its upper membership function. The printed heights
# of the trapezoids (0.09 and 3.9) cannot both be heights, so every function reaches 1.
ITERATION_SETS = (
    ((0, 0, 0.15798, 0.23902), (0, 0, 0.23902, 0.32006)),
    ((0.209, 0.389665, 0.593465), (0.11834, 0.389665, 0.730395)),
    ((0.32012, 0.505, 0.688455), (0.2317, 0.505, 0.774025)),
    ((0.61091, 0.761665, 0.904905), (0.53607, 0.761665, 0.964715)),
    ((0.81766, 0.89234, 1, 1), (0.74298, 0.81766, 1, 1)),
)
SPARK_SETS = (
    ((0, 0, 5.5798, 9.3902), (0, 0, 9.3902, 12.2006)),
    ((8.09, 15.89665, 23.93465), (4.1834, 15.89665, 29.30395)),
    ((12.2012, 20.05, 27.88455), (9.317, 20.05, 30.74025)),
    ((24.1091, 30.61665, 36.04905), (21.3607, 30.61665, 38.64715)),
    ((32.1766, 35.9234, 40, 40), (29.4298, 32.1766, 40, 40)),
)
# C1 to C25: a triangle's two feet, and the width of their uncertainty. Five to an iteration set.
OUTPUT_SETS = np.array(
    [
        [4.542, 12.0043, 0.0577875], [5.8512, 8.3479, 0.0620875], [14.0076, 14.6347, 0.0783875],
        [25.0045, 25.6046, 0.0750125], [25.8572, 26.406, 0.0686],
        [12.0667, 12.5683, 0.0627], [12.859, 13.4628, 0.075475], [18.8439, 25.4706, 0.0783375],
        [25.3805, 25.9429, 0.0703], [25.9247, 26.4648, 0.0675125],
        [13.7161, 18.3554, 0.0799125], [13.8443, 20.4902, 0.0807375], [25.3449, 25.8986, 0.0692125],
        [26.5792, 31.0699, 0.0613375], [26.6022, 27.0998, 0.0622],
        [24.2213, 24.8085, 0.0734], [24.4085, 25.3922, 0.1229625], [26.3829, 26.8899, 0.0632625],
        [30.4373, 30.8841, 0.05585], [31.6237, 33.0556, 0.0539875],
        [18.8291, 25.4329, 0.075475], [25.1887, 25.7557, 0.070875], [26.6488, 27.1413, 0.0615625],
        [37.6145, 38.0523, 0.054725], [38.025, 38.4443, 0.0524125],
    ]
)  # fmt: skip
MOST_SPARKS = 40

_AMPLITUDES = np.linspace(0, 45, 2251)


def membership(corners: tuple[float, ...], pos: Floats | float) -> Floats:
    """Return a triangular or trapezoidal membership; 1 where a foot and a shoulder meet."""
    heights = [corners[0] == corners[1], *[1] * (len(corners) - 2), corners[-1] == corners[-2]]
    return np.asarray(np.interp(pos, corners, np.array(heights, dtype=np.float64)))


def karnik_mendel(points: Floats, lower: Floats, upper: Floats) -> tuple[float, float]:
    """Return the least and the greatest centroid of any set between two membership functions."""
    ends = []
    for before, after in ((upper, lower), (lower, upper)):
        weights, switch = (lower + upper) / 2, -1
        for _ in points:
            centroid = float(points @ weights / weights.sum())
            if switch == (switch := int(np.searchsorted(points, centroid, "right"))):
                break
            weights = np.concatenate([before[:switch], after[switch:]])
            if not weights.any():
                break
        ends.append(centroid)
    return ends[0], ends[1]


@cache
def coefficient(iteration_ratio: float, sparks: int, *, type_2: bool) -> float:
    """Return the amplitude coefficient. Type 1 takes the mean of each set's two functions."""
    sparks, outputs = min(sparks, MOST_SPARKS), _outputs()
    ratio = np.array([[membership(f, iteration_ratio) for f in each] for each in ITERATION_SETS])
    count = np.array([[membership(f, sparks) for f in each] for each in SPARK_SETS])
    if not type_2:
        joined = _infer(ratio.mean(axis=1), count.mean(axis=1), outputs.mean(axis=0))
        return float(_AMPLITUDES @ joined / joined.sum())
    lower, upper = map(_infer, ratio.T, count.T, outputs)
    return sum(karnik_mendel(_AMPLITUDES, lower, upper)) / 2


def _infer(ratio: Floats, count: Floats, outputs: Floats) -> Floats:
    """Return the union of the output sets, each clipped at its rule's firing strength."""
    firing = np.minimum.outer(ratio, count).reshape(-1, 1)
    return np.asarray(np.minimum(firing, outputs).max(axis=0))


@cache
def _outputs() -> Floats:
    """Return (2, rules, amplitudes): the lower and the upper output functions."""
    left, right, width = OUTPUT_SETS.T
    corners = (zip(left + w, (left + right) / 2, right - w, strict=True) for w in (width, -width))
    return np.array([[membership(each, _AMPLITUDES) for each in side] for side in corners])
