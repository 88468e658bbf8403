"""Turns dimod's constrained quadratic models into Kiln's problems, and answers back."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import dimod
import numpy as np
from dimod.sym import Sense

from kiln._library import Quadratic, checked, coefficients, lib, owned

Terms = list[tuple[int, float]]


def _name(label: Hashable) -> bytes:
    """For messages. Unlike str(), repr() tells 1 from "1"."""
    return repr(label).encode(errors="backslashreplace")


def _refuse_unsupported(cqm: dimod.CQM, row_weights: Mapping[Hashable, float]) -> None:
    for label in cqm.variables:
        if cqm.vartype(label) is dimod.REAL:
            raise ValueError(
                f"the variable {label!r} is continuous, "
                "and Kiln takes only binary, spin and integer variables"
            )
    for label, comparison in cqm.constraints.items():
        if any(comparison.lhs.quadratic.values()):
            raise ValueError(
                f"the constraint {label!r} is quadratic, and Kiln takes only linear ones"
            )
    for label in row_weights:
        if label not in cqm.constraints:
            raise ValueError(f"row_weights names {label!r}, which is no constraint")


class _Builder:
    """Adds a model without spins to a kiln_model."""

    def __init__(self, model: int, cqm: dimod.CQM) -> None:
        self.model, self.cqm = model, cqm
        self.bounds: list[tuple[float, float]] = []
        self.row_count = 0
        for label in cqm.variables:
            self.add_variable(
                _name(label), cqm.lower_bound(label), cqm.upper_bound(label)
            )
        self.index = {label: at for at, label in enumerate(cqm.variables)}
        self.linear = self.terms_of(cqm.objective)
        self.products = [
            (self.index[u], self.index[v], bias)
            for u, v, bias in cqm.objective.iter_quadratic()
        ]

    def terms_of(self, function: Any) -> Terms:
        return [(self.index[label], bias) for label, bias in function.iter_linear()]

    def add_variable(self, name: bytes, lower: float, upper: float) -> int:
        checked(lib.kiln_model_add_variable, self.model, name, lower, upper)
        self.bounds.append((lower, upper))
        return len(self.bounds) - 1

    def soften(
        self, label: Hashable, terms: Terms, bound: float, sign: int
    ) -> tuple[int, float]:
        """A new integer that takes up what lies over (sign 1) or under the bound."""
        if any(number % 1 for number in [bound, *(bias for _, bias in terms)]):
            raise ValueError(
                f"the soft constraint {label!r} has fractions; multiply it to whole numbers"
            )
        reach = sum(
            max(sign * bias * value for value in self.bounds[variable])
            for variable, bias in terms
        )
        name = (b"excess of " if sign > 0 else b"shortfall of ") + _name(label)
        excess = self.add_variable(name, 0, max(reach - sign * bound, 0))
        function = self.cqm.constraints[label].lhs
        if function.penalty() == "quadratic":
            self.products.append((excess, excess, function.weight()))
        else:
            self.linear.append((excess, function.weight()))
        return excess, -sign

    def add_row(self, label: Hashable, weight: float | None) -> None:
        comparison = self.cqm.constraints[label]
        terms = self.terms_of(comparison.lhs)
        bound = comparison.rhs - comparison.lhs.offset
        signs = {Sense.Le: [1], Sense.Ge: [-1], Sense.Eq: [1, -1]}[comparison.sense]
        if comparison.lhs.is_soft():
            terms += [self.soften(label, terms, bound, sign) for sign in signs]
        array = coefficients(terms)
        checked(
            lib.kiln_model_add_row,
            self.model,
            _name(label),
            array.ctypes.data,
            array.size,
            bound if -1 in signs else -math.inf,
            bound if 1 in signs else math.inf,
        )
        if weight is not None:
            checked(lib.kiln_model_set_weight, self.model, self.row_count, weight)
        self.row_count += 1

    def set_objective(self, constant: float) -> None:
        linear = coefficients(self.linear)
        rows, columns, values = np.reshape(self.products, (-1, 3)).T
        checked(
            lib.kiln_model_set_objective,
            self.model,
            0,
            linear.ctypes.data,
            linear.size,
            Quadratic(rows, columns, values, constant),
        )


def spins_of(cqm: dimod.CQM) -> list[bool]:
    return [cqm.vartype(label) is dimod.SPIN for label in cqm.variables]


@contextmanager
def problem_of(
    cqm: dimod.CQM, row_weights: Mapping[Hashable, float], with_offset: bool
) -> Iterator[int]:
    """The problem's first variables are the model's, in their order."""
    _refuse_unsupported(cqm, row_weights)
    if any(spins_of(cqm)):
        cqm = cqm.spin_to_binary(inplace=False)
    model = checked(lib.kiln_model_new)
    try:
        builder = _Builder(model, cqm)
        for label in cqm.constraints:
            builder.add_row(label, row_weights.get(label))
        builder.set_objective(cqm.objective.offset if with_offset else 0)
    except BaseException:
        lib.kiln_model_free(model)
        raise
    handle = checked(lib.kiln_problem_from_model, model)
    with owned(handle, lib.kiln_problem_free):
        yield handle


def values_of(cqm: dimod.CQM, problem: int, states: Sequence[Any]) -> np.ndarray:
    """A row for each state's bits, and a column for each variable of the model."""
    variables = range(len(cqm.variables))
    values = np.array(
        [
            [lib.kiln_problem_value(problem, bits, v) for v in variables]
            for bits in states
        ],
        dtype=np.int64,
    )
    return np.where(spins_of(cqm), 2 * values - 1, values)
