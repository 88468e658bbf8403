"""The static penalty weights of matrices."""

import ctypes
from collections.abc import Iterable
from typing import Any

import numpy as np

from kiln._library import Quadratic, checked, lib, qubo, texts
from kiln._matrices import without_frames

PENALTY_METHODS = tuple(texts(lib.kiln_penalty_method_name))


def _quadratic(matrix: Any, what: str) -> tuple[int, Quadratic]:
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if is_sparse else np.asarray(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the {what} must be a square matrix, not {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"the {what} must hold integers or floats, not {matrix.dtype}")
    rows, columns = (matrix.row, matrix.col) if is_sparse else matrix.nonzero()
    values = matrix.data if is_sparse else matrix[rows, columns]
    return matrix.shape[0], Quadratic(rows, columns, values, 0)


def penalty_weights(
    cost: Any, constraint: Any, methods: Iterable[str] = PENALTY_METHODS
) -> dict[str, float]:
    """The weight a that each method gives for minimising x'Cx + a x'Gx.

    Each matrix is a square NumPy array, SciPy sparse array or pandas frame: either
    triangle, or full.
    """
    cost, constraint = without_frames(cost, constraint)
    variables, cost_terms = _quadratic(cost, "cost")
    constraint_variables, constraint_terms = _quadratic(constraint, "constraint")
    if constraint_variables != variables:
        raise ValueError(
            f"the cost has {variables} variables, "
            f"but the constraint has {constraint_variables}"
        )
    weights = {}
    weight = ctypes.c_double()
    with qubo(variables, cost_terms, constraint_terms) as problem:
        for method in methods:
            if method.lower() not in PENALTY_METHODS:
                raise ValueError(f"{method!r} is none of {', '.join(PENALTY_METHODS)}")
            checked(lib.kiln_penalty_weight, problem, method.lower().encode(), weight)
            weights[method] = weight.value
    return weights


def penalty_weight(cost: Any, constraint: Any, method: str) -> float:
    """The weight that one of PENALTY_METHODS gives; see penalty_weights()."""
    return penalty_weights(cost, constraint, [method])[method]
