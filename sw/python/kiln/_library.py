"""The functions of libkiln that this package calls, as include/kiln declares them."""

import ctypes as c
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class DeviceError(RuntimeError):
    """A device fault, or a mismatch between the RTL and the model."""


class _Error(c.Structure):
    _fields_ = [("status", c.c_int), ("message", c.c_char * 2044)]


_EXCEPTIONS = {1: ValueError, 2: OSError, 3: DeviceError}
_TERM = np.dtype([("row", np.uint32), ("column", np.uint32), ("value", np.float64)])
_COEFFICIENT = np.dtype([("variable", np.uint32), ("value", np.float64)], align=True)


def coefficients(terms: list[tuple[int, float]]) -> np.ndarray:
    return np.array(terms, _COEFFICIENT)


class Quadratic(c.Structure):
    """A quadratic function of binary variables. It owns its terms."""

    _fields_ = [("terms", c.c_void_p), ("count", c.c_size_t), ("constant", c.c_double)]

    def __init__(
        self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike, constant: float
    ) -> None:
        terms = self._storage = np.empty(np.size(values), _TERM)
        terms["row"], terms["column"], terms["value"] = rows, columns, values
        super().__init__(terms.ctypes.data, terms.size, constant)


Progress = c.CFUNCTYPE(c.c_bool, c.c_void_p, c.c_double)

_HANDLE, _TEXT, _INDEX = c.c_void_p, c.c_char_p, c.c_size_t
_ERROR, _QUADRATIC = c.POINTER(_Error), c.POINTER(Quadratic)
_BITS = c.POINTER(c.c_uint8)
_ARRAY, _BOUNDS = (c.c_void_p, c.c_size_t), (c.c_double, c.c_double)

# The type of the result, then those of the arguments.
_PROTOTYPES: dict[str, list[Any]] = {
    "version": [_TEXT],
    "problem_qubo": [_HANDLE, c.c_uint32, _QUADRATIC, _QUADRATIC, _ERROR],
    "problem_note": [_TEXT, _HANDLE, _INDEX],
    "problem_free": [None, _HANDLE],
    "problem_from_model": [_HANDLE, _HANDLE, _ERROR],
    "problem_value": [c.c_int64, _HANDLE, _BITS, c.c_uint32],
    "problem_set_value": [c.c_bool, _HANDLE, _BITS, c.c_uint32, c.c_int64],
    "problem_variables": [c.c_uint32, _HANDLE],
    "model_new": [_HANDLE, _ERROR],
    "model_add_variable": [c.c_bool, _HANDLE, _TEXT, *_BOUNDS, _ERROR],
    "model_add_row": [c.c_bool, _HANDLE, _TEXT, *_ARRAY, *_BOUNDS, _ERROR],
    "model_set_objective": [c.c_bool, _HANDLE, c.c_int, *_ARRAY, _QUADRATIC, _ERROR],
    "model_set_weight": [c.c_bool, _HANDLE, c.c_uint32, c.c_double, _ERROR],
    "model_free": [None, _HANDLE],
    "penalty_method_name": [_TEXT, _INDEX],
    "penalty_weight": [c.c_bool, _HANDLE, _TEXT, c.POINTER(c.c_double), _ERROR],
    "options_new": [_HANDLE, _ERROR],
    "options_set": [c.c_bool, _HANDLE, _TEXT, _TEXT, _ERROR],
    "options_on_progress": [None, _HANDLE, Progress, c.c_void_p],
    "options_add_start": [c.c_bool, _HANDLE, _BITS, c.c_uint32, _ERROR],
    "options_fix": [c.c_bool, _HANDLE, c.c_uint32, c.c_int64, _ERROR],
    "options_free": [None, _HANDLE],
    "solve": [_HANDLE, _HANDLE, _HANDLE, _ERROR],
    "result_runs": [_INDEX, _HANDLE],
    "result_note": [_TEXT, _HANDLE, _INDEX],
    "result_iterations": [c.c_uint64, _HANDLE, _INDEX],
    "result_total_cycles": [c.c_uint64, _HANDLE],
    "result_cycles": [c.c_uint64, _HANDLE, _INDEX],
    "result_bits": [_BITS, _HANDLE, _INDEX],
    "result_feasible": [c.c_bool, _HANDLE, _INDEX],
    "result_alpha": [c.c_double, _HANDLE],
    "result_answers": [_INDEX, _HANDLE],
    "result_engine": [_TEXT, _HANDLE],
    "result_proved": [c.c_bool, _HANDLE],
    "result_seconds": [c.c_double, _HANDLE],
    "result_setting": [
        c.c_bool,
        _HANDLE,
        _INDEX,
        c.POINTER(_TEXT),
        c.POINTER(c.c_double),
    ],
    "result_free": [None, _HANDLE],
}


def _load() -> c.CDLL:
    library = c.CDLL(str(Path(__file__).parent / "native/lib/libkiln.so"))
    for name, (result, *arguments) in _PROTOTYPES.items():
        function = getattr(library, f"kiln_{name}")
        function.restype, function.argtypes = result, arguments
    return library


lib = _load()


def checked(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls a function that can fail, and raises its error."""
    error = _Error()
    result = function(*arguments, error)
    if not result:
        raise _EXCEPTIONS[error.status](error.message.decode(errors="replace"))
    return result


def texts(function: Callable[..., bytes | None], *arguments: Any) -> list[str]:
    """What a function gives for each index, until it gives NULL."""
    given = (function(*arguments, index) or b"" for index in count())
    return [text.decode(errors="replace") for text in takewhile(bool, given)]


def settings_of(result: int) -> dict[str, Any]:
    """What the engine chose."""
    settings: dict[str, Any] = {"moves": lib.kiln_result_engine(result).decode()}
    name, value = _TEXT(), c.c_double()
    while lib.kiln_result_setting(result, len(settings) - 1, name, value):
        settings[(name.value or b"").decode()] = value.value
    return settings


@contextmanager
def owned(handle: int, free: Callable[[int], None]) -> Iterator[int]:
    try:
        yield handle
    finally:
        free(handle)


@contextmanager
def qubo(
    variables: int, cost: Quadratic, constraint: Quadratic | None = None
) -> Iterator[int]:
    handle = checked(lib.kiln_problem_qubo, variables, cost, constraint)
    with owned(handle, lib.kiln_problem_free):
        yield handle


def version() -> str:
    return lib.kiln_version().decode()
