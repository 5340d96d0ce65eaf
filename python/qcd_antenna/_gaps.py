"""Columns in which some value does not apply."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class WithGaps(np.ndarray[Any, np.dtype[np.float64]]):
    """An ordinary array, whose NaNs pyarrow and polars take as nulls.

    Both read a dictionary column by column, and never ask it for its Arrow stream.
    """

    @property
    def _mask(self) -> NDArray[np.bool_]:
        """polars looks for this through `numpy.ma.getmask`."""
        plain = np.asarray(self)
        return np.not_equal(plain, plain)

    def __arrow_array__(self, type: object = None) -> object:
        import pyarrow

        return pyarrow.array(np.asarray(self), type=type, from_pandas=True)

    def __array_wrap__(self, array: Any, context: object = None, scalar: bool = False, /) -> Any:
        """What is computed from it is a plain array or number."""
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def numbers(doubles: object) -> NDArray[np.float64]:
    """A view of a buffer that the compiled part has handed over."""
    column = np.asarray(doubles, np.float64)
    return column.view(WithGaps) if np.isnan(column).any() else column
