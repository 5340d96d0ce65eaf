"""A polynomial through a few results, which stands in for them in a fit."""

import itertools
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ._core import InputError
from ._gaps import WithGaps
from ._registry import DEFAULTS, is_label
from ._results import Result
from ._sampling import Floats

# The error is taken from two modes, as symmetry can make one vanish.
LAST_MODES = 2
MAX_NODES = 257
MAX_CALLS = 100_000
# The columns of this ending are estimates themselves, and no error column covers them.
ESTIMATES = ("sampling_error", "_share", "beyond_1_rad")


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


class Span:
    """The Chebyshev-Lobatto nodes in the logarithm of one parameter."""

    def __init__(self, name: str, ends: Any, count: int) -> None:
        pair = list(ends) if isinstance(ends, tuple | list) or np.ndim(ends) == 1 else []
        if not (len(pair) == 2 and all(map(is_number, pair)) and 0 < pair[0] < pair[1] < math.inf):
            raise InputError(
                f"interpolate.{name}: expected (lowest, highest) with 0 < lowest < highest, "
                f"found {ends!r}"
            )
        self.name, self.low, self.high = name, float(pair[0]), float(pair[1])
        places = chebyshev.chebpts2(count)
        self.nodes = self.low * (self.high / self.low) ** ((places + 1) / 2)
        self.nodes[-1] = self.high
        self.orders = np.arange(count)
        self.to_modes = np.linalg.inv(chebyshev.chebvander(places, count - 1))

    def weights(self, value: Any) -> Floats:
        """What each node contributes at `value`."""
        if not (is_number(value) and self.low <= value <= self.high):
            raise InputError(
                f"{self.name}: expected one number from {self.low} to {self.high}, "
                f"the range that was interpolated; found {value!r}"
            )
        place = 2 * math.log(float(value) / self.low) / math.log(self.high / self.low) - 1
        weights: Floats = np.cos(self.orders * math.acos(min(place, 1))) @ self.to_modes
        return weights


def stacked(tables: Sequence[Result], places: Sequence[str]) -> dict[str, NDArray[Any]]:
    """Each column, with a row for each node."""
    sizes = [len(next(iter(table.values()))) for table in tables]
    columns = {}
    widest = max(tables, key=len)
    for name in dict.fromkeys(itertools.chain(widest, *tables)):
        rows = []
        for table, size, place in zip(tables, sizes, places):
            # A table leaves out a parameter that has its default.
            if name not in table and not (is_label(name, table) and is_number(DEFAULTS.get(name))):
                raise InputError(
                    f"interpolate: only some nodes have the column `{name}`; {place} has none"
                )
            rows.append(np.asarray(table[name]) if name in table else np.full(size, DEFAULTS[name]))
            if rows[-1].shape != (sizes[0],):
                raise InputError(
                    f"interpolate: all nodes need the same rows, but `{name}` has {rows[-1].size} "
                    f"at {place}, and the table has {sizes[0]} at {places[0]}"
                )
            if rows[-1].dtype.kind not in "iuf" and not np.array_equal(rows[-1], rows[0]):
                raise InputError(
                    f"interpolate: the text in `{name}` differs between {places[0]} and {place}; "
                    "if it only names what is varied, delete that column in `compute`"
                )
        columns[name] = np.stack(rows)
    return columns


def last_modes(values: Floats, spans: Sequence[Span]) -> Floats:
    """For each row, the summed sizes of the modes that are among the last in any parameter."""
    modes = np.nan_to_num(values).reshape(*(span.nodes.size for span in spans), -1)
    for axis, span in enumerate(spans):
        modes = np.moveaxis(np.tensordot(span.to_modes, modes, (1, axis)), 0, axis)
    modes[(slice(-LAST_MODES),) * len(spans)] = 0
    return np.where(np.isnan(values).any(0), 0, np.abs(modes).reshape(values.shape).sum(0))


def truncation(columns: Mapping[str, NDArray[Any]], spans: Sequence[Span]) -> dict[str, Floats]:
    """What the polynomial adds to each column of numerical errors."""
    numeric = [name for name, own in columns.items() if own.dtype.kind in "iuf"]
    results = [n for n in numeric if not is_label(n, columns) and not n.endswith(ESTIMATES)]
    errors = [name for name in results if name == "error" or name.endswith("_error")]
    values = [name for name in results if name not in errors]
    covered: dict[str, list[str]] = {name: [] for name in errors}
    for name in values:
        error = f"{name}_error" if f"{name}_error" in errors else "error"
        if error not in errors:
            raise InputError(f"interpolate: `{name}` needs a column `{name}_error` or `error`")
        covered[error].append(name)
    # Where all values have errors of their own, `error` repeats that of the first.
    if covered.get("error") == []:
        covered["error"] = values[:1]
    none = np.zeros(next(iter(columns.values())).shape[1])
    return {
        error: np.max([none, *(last_modes(columns[name], spans) for name in names)], axis=0)
        for error, names in covered.items()
    }


class Interpolant:
    """What `interpolate` returns. Call it with a value for each of its parameters."""

    __module__ = "qcd_antenna"

    def __init__(
        self, spans: Sequence[Span], tables: Sequence[Result], places: Sequence[str]
    ) -> None:
        columns = stacked(tables, places)
        self._spans, self._names = spans, list(columns)
        self._added = truncation(columns, spans)
        self._errors = {name: columns.pop(name) for name in self._added}
        self._fixed: dict[str, NDArray[Any]] = {}
        self._values: dict[str, Floats] = {}
        self._logarithms: dict[str, Floats] = {}
        self._own: list[str] = []
        self._with_gaps: list[str] = []
        notes = [note for table in tables for note in table.notes]
        nodes = np.meshgrid(*(span.nodes for span in spans), indexing="ij")
        varied = {span.name: own.reshape(-1, 1) for span, own in zip(spans, nodes)}
        for name, own in {**columns, **self._errors}.items():
            if own.dtype.kind == "f" and (gaps := np.isnan(own)).any():
                self._with_gaps.append(name)
                if (gaps != gaps[0]).any():
                    notes.append(f"`{name}` is empty in the rows where any node has no value")
        for name, own in columns.items():
            if own.dtype.kind not in "iuf" or (own == own[0]).all():
                self._fixed[name] = own[0]
            elif is_label(name, columns) and (own > 0).all():
                # Such as n0L. Most are powers of the parameters, which this gets exactly.
                self._logarithms[name] = np.log(own)
            else:
                self._values[name] = own
            if name in varied and (own == varied[name]).all():
                self._own.append(name)
        self._notes, self._sweep = tuple(dict.fromkeys(notes)), tables[0]._sweep

    def __call__(self, /, **point: float) -> Result:
        if point.keys() != {span.name for span in self._spans}:
            raise InputError(
                f"expected a value for {' and '.join(span.name for span in self._spans)}, "
                f"which were interpolated; found {', '.join(point) or 'none'}"
            )
        weights, *others = (span.weights(point[span.name]) for span in self._spans)
        for other in others:
            weights = np.outer(weights, other).ravel()
        sizes = np.abs(weights)
        found = {name: own.copy() for name, own in self._fixed.items()}
        for name, own in self._values.items():
            found[name] = weights @ own
            if name.endswith("sampling_error"):
                np.maximum(found[name], 0, out=found[name])
        for name, own in self._logarithms.items():
            found[name] = np.exp(weights @ own)
        for name, own in self._errors.items():
            found[name] = sizes @ own + self._added[name]
        for name in self._own:
            found[name][:] = point[name]
        for name in self._with_gaps:
            found[name] = found[name].view(WithGaps)
        result = Result({name: found[name] for name in self._names})
        result.notes, result._sweep = self._notes, self._sweep
        return result

    def __repr__(self) -> str:
        ranges = ", ".join(f"{own.name} from {own.low:g} to {own.high:g}" for own in self._spans)
        return f"<Interpolant in {ranges}>"


def interpolate(
    compute: Callable[..., Result], /, *, nodes: int = 9, **ranges: tuple[float, float]
) -> Interpolant:
    """Calls `compute` at a few points, and returns a fast function for all points between them.

    Its results have the columns of `compute`'s. Their numerical errors include those of the nodes,
    and an estimate of the interpolation's own, which holds for a smooth dependence.

    Parameters
    ----------
    compute
        A function that takes the parameters as keywords, and returns a result.
    nodes
        The number of Chebyshev-Lobatto nodes in the logarithm of each parameter.
        With k parameters, `compute` is called nodes**k times.
    ranges
        The lowest and the highest value of each parameter. Both must be positive.
    """
    if not callable(compute):
        raise InputError(f"interpolate: expected a function, found a {type(compute).__name__}")
    if not (isinstance(nodes, numbers.Integral) and LAST_MODES < nodes <= MAX_NODES):
        raise InputError(
            f"interpolate.nodes: expected a whole number from {LAST_MODES + 1} to {MAX_NODES}, "
            f"found {nodes!r}"
        )
    if not ranges:
        raise InputError("interpolate: expected a parameter's range, as in alpha_s=(0.15, 0.35)")
    if (calls := int(nodes) ** len(ranges)) > MAX_CALLS:
        raise InputError(
            f"interpolate.nodes: that makes {calls} calls, and {MAX_CALLS} is the most"
        )
    spans = [Span(name, ends, int(nodes)) for name, ends in ranges.items()]
    tables, places = [], []
    for values in itertools.product(*(span.nodes.tolist() for span in spans)):
        point = dict(zip(ranges, values))
        places.append(" ".join(f"{name}={value:.6g}" for name, value in point.items()))
        tables.append(compute(**point))
        if not (isinstance(tables[-1], Result) and tables[-1]):
            raise InputError(
                f"interpolate: `compute` must return a Result with columns, "
                f"and gave a {type(tables[-1]).__name__} at {places[-1]}"
            )
    return Interpolant(spans, tables, places)
