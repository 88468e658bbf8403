"""SciPy sparse matrices and pandas frames as QUBOs. Neither package is imported."""

from collections.abc import Hashable
from typing import Any

import dimod
import numpy as np


def _from_entries(
    labels: list[Hashable], rows: Any, columns: Any, values: Any
) -> dimod.BQM:
    """The function x'Qx, with every variable kept, even one that has no entry."""
    if values.dtype.kind not in "biuf":
        raise TypeError(f"the matrix holds {values.dtype}, not real numbers")
    values = values.astype(np.float64)
    faults = np.flatnonzero(~np.isfinite(values))
    if faults.size:
        row, column = labels[rows[faults[0]]], labels[columns[faults[0]]]
        raise ValueError(f"the entry at ({row!r}, {column!r}) is not finite")
    diagonal = rows == columns
    linear = np.bincount(rows[diagonal], values[diagonal], minlength=len(labels))
    couplings = (rows[~diagonal], columns[~diagonal], values[~diagonal])
    return dimod.BQM.from_numpy_vectors(
        linear, couplings, 0, dimod.BINARY, variable_order=labels, dtype=np.float64
    )


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"the matrix must be square, but has the shape {shape}")


def _from_sparse(matrix: Any) -> dimod.BQM:
    _check_square(matrix.shape)
    entries = matrix.tocoo()
    labels: list[Hashable] = list(range(matrix.shape[0]))
    return _from_entries(labels, entries.row, entries.col, entries.data)


def _is_unlabelled(axis: Any) -> bool:
    return list(axis) == list(range(len(axis)))


def _aligned(frame: Any) -> tuple[list[Hashable], Any]:
    """The variables' labels, and the frame with its columns in the order of its rows."""
    rows, columns = list(frame.index), list(frame.columns)
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise ValueError("the frame has a label twice among its rows or its columns")
    # read_csv() makes numbers of the rows' labels, but leaves the columns' as text.
    position = {str(label): index for index, label in enumerate(columns)}
    if set(position) == set(map(str, rows)) and len(position) == len(rows):
        return rows, frame.iloc[:, [position[str(label)] for label in rows]]
    if _is_unlabelled(rows) or _is_unlabelled(columns):
        return (columns if _is_unlabelled(rows) else rows), frame
    raise ValueError("the frame's rows and columns must have the same labels")


def _frame_array(frame: Any) -> tuple[list[Hashable], Any]:
    if frame.shape[1] == frame.shape[0] + 1:
        raise ValueError(
            "the frame has one column too many to be square; if it holds the labels, "
            "read the file with index_col=0"
        )
    _check_square(frame.shape)
    labels, frame = _aligned(frame)
    if any(dtype.kind == "c" for dtype in frame.dtypes):
        raise TypeError("the frame holds complex numbers, not real ones")
    try:
        values = frame.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"the frame holds something other than numbers: {error}"
        ) from None
    # A triangle may be left blank. Any other gap is more likely a fault.
    blank = np.isnan(values)
    below = np.tri(len(labels), k=-1, dtype=bool)
    for triangle in (below, below.T):
        if blank[triangle].all():
            values = np.where(triangle, 0, values)
            break
    return labels, values


def _from_frame(frame: Any) -> dimod.BQM:
    labels, values = _frame_array(frame)
    rows, columns = np.nonzero(values)
    return _from_entries(labels, rows, columns, values[rows, columns])


def _is_frame(matrix: Any) -> bool:
    return hasattr(matrix, "columns") and hasattr(matrix, "iloc")


def without_frames(first: Any, second: Any) -> tuple[Any, Any]:
    """The two matrices, with frames as arrays whose variables are in the same order."""
    labels, first = _frame_array(first) if _is_frame(first) else ([], first)
    others, second = _frame_array(second) if _is_frame(second) else ([], second)
    if labels and others and labels != others:
        if set(labels) != set(others):
            raise ValueError("the two frames must have the same labels")
        position = {label: index for index, label in enumerate(others)}
        order = [position[label] for label in labels]
        second = second[np.ix_(order, order)]
    return first, second


def matrix_model(matrix: Any) -> dimod.BQM | None:
    """The model of a sparse matrix or a frame; None for anything else."""
    if hasattr(matrix, "tocoo"):
        return _from_sparse(matrix)
    return _from_frame(matrix) if _is_frame(matrix) else None
