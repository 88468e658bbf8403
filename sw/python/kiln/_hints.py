"""Starting states and fixed variables, from dimod's labels and values to Kiln's."""

import ctypes as c
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dimod

from kiln._library import checked, lib


@dataclass
class Variables:
    """A problem's first variables, in order."""

    labels: Sequence[Hashable]
    spins: Sequence[bool]
    are_named: bool = False  # in the problem; otherwise each is a bit

    def value_for_kiln(self, index: int, value: Any, what: str) -> int:
        is_spin = self.spins[index]
        allowed = (-1, 1) if is_spin else (0, 1)
        if value % 1 or ((is_spin or not self.are_named) and value not in allowed):
            raise ValueError(f"{what} gives {self.labels[index]!r} the value {value}")
        return int(value > 0) if is_spin else int(value)


def count_states(initial_states: Any) -> int:
    return len(dimod.as_samples(initial_states)[0])


def add_starts(options: int, problem: int, variables: Variables, states: Any) -> None:
    rows, labels = dimod.as_samples(states)
    column = {label: at for at, label in enumerate(labels)}
    missing = [label for label in variables.labels if label not in column]
    if missing:
        raise ValueError(f"initial_states has no value for {missing[0]!r}")
    for row in rows:
        bits = (c.c_uint8 * lib.kiln_problem_variables(problem))()
        for index, label in enumerate(variables.labels):
            given = row[column[label]]
            value = variables.value_for_kiln(index, given, "initial_states")
            if not variables.are_named:
                bits[index] = value
            elif not lib.kiln_problem_set_value(problem, bits, index, value):
                raise ValueError(f"initial_states gives {label!r} the value {given}")
        checked(lib.kiln_options_add_start, options, bits, len(bits))


def add_fixings(
    options: int, variables: Variables, fixed: Mapping[Hashable, Any]
) -> None:
    place = {label: at for at, label in enumerate(variables.labels)}
    for label, given in fixed.items():
        if label not in place:
            raise ValueError(f"fixed_variables names {label!r}, which is no variable")
        value = variables.value_for_kiln(place[label], given, "fixed_variables")
        checked(lib.kiln_options_fix, options, place[label], value)
