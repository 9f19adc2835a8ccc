"""Names for the kinds of array in use."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from byway.support.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# Numba checks every signed index for wrap-around; hot loops index with these instead.
Indices = NDArray[np.uint32]
Records = NDArray[Any]  # of a structured type

Scalar = TypeVar("Scalar", bound=np.generic)


def frozen(values: ArrayLike, dtype: type[Scalar]) -> NDArray[Scalar]:
    """A read-only, contiguous array, sharing memory with `values` where it can."""
    array: NDArray[Any] = np.ascontiguousarray(values, dtype=dtype).view()
    array.flags.writeable = False
    return array


def checked(name: str, values: Any, dtype: type[Scalar]) -> NDArray[Scalar]:
    """As `frozen`, for values from outside: any that would change on the way are refused."""
    try:
        given = np.asarray(values)
        array = frozen(given, dtype)
        if given.dtype == dtype or (given == array).all():
            return array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name}: must be an array of {np.dtype(dtype).name}")
