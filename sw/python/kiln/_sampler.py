"""The dimod sampler."""

import secrets
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any

import dimod
import numpy as np

from kiln._hints import Variables, add_fixings, add_starts, count_states
from kiln._library import (
    Progress,
    Quadratic,
    checked,
    lib,
    owned,
    qubo,
    settings_of,
    texts,
)
from kiln._matrices import matrix_model
from kiln._model import problem_of, spins_of, values_of

# Options of `kiln solve`.
_OPTIONS = [
    "backend",
    "config",
    "preset",
    "moves",
    "penalty",
    "selection",
    "search",
    "replicas",
    "iterations",
    "time_limit",
    "target",
    "threads",
    "weight_bits",
    "quantiser",
    "t0_factor",
    "t_start",
    "t_end",
    "cooling",
    "offset_step",
    "port",
    "baud",
    "waveform",
    "answers",
    "tune",
]

# Parameters that are no text.
_OBJECTS = ["initial_states", "fixed_variables", "interrupt_function"]

_SECONDS_BETWEEN_QUESTIONS = 0.02


def _as_bqm(function: Any) -> dimod.BQM:
    """A model as it is, or else x'Qx for a dictionary, a matrix or a frame."""
    if isinstance(function, dimod.BQM):
        return function
    bqm = matrix_model(function)
    return dimod.BQM.from_qubo(function) if bqm is None else bqm


def _in_order(labels: Sequence[Hashable]) -> list[Any]:
    """Sorted, labels such as (row, column) lay out a grid as Kiln recognises it."""
    ordered: list[Any] = list(labels)
    try:
        return sorted(ordered)
    except TypeError:
        return ordered


def _quadratic(
    bqm: dimod.BQM, labels: Sequence[Hashable], with_offset: bool
) -> Quadratic:
    binary = dimod.BQM(bqm, dtype=np.float64).change_vartype(dimod.BINARY)
    binary.add_linear_from((label, 0) for label in labels)
    linear, (rows, columns, values), offset = binary.to_numpy_vectors(labels)
    diagonal = np.arange(len(labels))
    return Quadratic(
        np.concatenate([diagonal, rows]),
        np.concatenate([diagonal, columns]),
        np.concatenate([linear, values]),
        offset if with_offset else 0,
    )


def _set_options(options: int, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        if name in _OBJECTS:
            continue
        flag = "runs" if name == "num_reads" else name.replace("_", "-")
        try:
            checked(lib.kiln_options_set, options, flag.encode(), str(value).encode())
        except ValueError as error:
            raise ValueError(str(error).replace(f"--{flag}", name, 1)) from None


def _solve(problem: int, options: int, interrupt: Callable[[], bool] | None) -> int:
    """Solves on another thread, which leaves this one free to take Ctrl-C."""
    stop = threading.Event()
    progress = Progress(lambda _context, _done: not stop.is_set())
    lib.kiln_options_on_progress(options, progress, None)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(checked, lib.kiln_solve, problem, options)
        try:
            while interrupt and wait([solving], _SECONDS_BETWEEN_QUESTIONS).not_done:
                if interrupt():
                    stop.set()
            return solving.result()
        except BaseException as cause:
            stop.set()
            if interrupt and isinstance(cause, KeyboardInterrupt):
                return solving.result()
            if not solving.exception():
                lib.kiln_result_free(solving.result())
            raise


@dataclass
class _Solved:
    """The runs of a solve, while its problem and its result are alive."""

    problem: int
    result: int
    seed: int

    def each(self, function: Any) -> list[Any]:
        """For each of the best distinct answers if those were asked for, else each run."""
        runs, answers = (
            lib.kiln_result_runs(self.result),
            lib.kiln_result_answers(self.result),
        )
        indices = range(runs, runs + answers) if answers else range(runs)
        return [function(self.result, index) for index in indices]

    def states(self, variables: int, vartype: dimod.Vartype) -> np.ndarray:
        runs = self.each(lib.kiln_result_bits)
        bits = np.array(
            [np.ctypeslib.as_array(run, (variables,)) for run in runs], np.int8
        )
        return 2 * bits - 1 if vartype is dimod.SPIN else bits

    def details(self, **info: Any) -> dict[str, Any]:
        notes = texts(lib.kiln_problem_note, self.problem)
        notes += texts(lib.kiln_result_note, self.result)
        info |= {
            "seed": self.seed,
            "notes": notes,
            "total_cycles": lib.kiln_result_total_cycles(self.result),
            "proved_optimal": lib.kiln_result_proved(self.result)
            and any(self.each(lib.kiln_result_feasible)),
            "settings": settings_of(self.result),
            "timing": {"solver_seconds": lib.kiln_result_seconds(self.result)},
        }
        return {
            "info": info,
            "iterations": self.each(lib.kiln_result_iterations),
            "cycles": self.each(lib.kiln_result_cycles),
        }


@contextmanager
def _options(settings: dict[str, Any]) -> Iterator[int]:
    with owned(checked(lib.kiln_options_new), lib.kiln_options_free) as options:
        _set_options(options, settings)
        yield options


@contextmanager
def _solved(
    making: AbstractContextManager[int], variables: Variables, settings: dict[str, Any]
) -> Iterator[_Solved]:
    with _options(settings) as options, making as problem:
        if "initial_states" in settings:
            add_starts(options, problem, variables, settings["initial_states"])
        add_fixings(options, variables, settings.get("fixed_variables", {}))
        solved = _solve(problem, options, settings.get("interrupt_function"))
        with owned(solved, lib.kiln_result_free) as result:
            yield _Solved(problem, result, settings["seed"])


def _bits(labels: Sequence[Hashable], vartype: dimod.Vartype) -> Variables:
    return Variables(labels, [vartype is dimod.SPIN] * len(labels))


def _without_variables(settings: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The samples and the details for a model that leaves nothing to solve."""
    with _options(settings):
        reads = int(float(settings.get("num_reads", 1)))
    return (np.empty((reads, 0), np.int8), []), {
        "info": {"seed": settings["seed"], "notes": [], "total_cycles": 0},
        "iterations": [0] * reads,
        "cycles": [0] * reads,
    }


class KilnSampler(dimod.Sampler):
    """Anneals quadratic models on Kiln's bit-accurate model or on its RTL.

    Keywords given here are defaults for sample(): KilnSampler(backend="rtl").
    """

    def __init__(self, **defaults: Any) -> None:
        unknown = sorted(defaults.keys() - self.parameters.keys())
        if unknown:
            raise TypeError(f"KilnSampler has no parameter {unknown[0]!r}")
        self._defaults = defaults

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ["num_reads", "seed", *_OPTIONS, *_OBJECTS]}

    @property
    def properties(self) -> dict[str, Any]:
        return {"defaults": dict(self._defaults)}

    def sample_qubo(self, Q: Any, **parameters: Any) -> dimod.SampleSet:
        """Minimises x'Qx, where Q is a dictionary, an array, a sparse matrix or a frame."""
        return self.sample(_as_bqm(Q), **parameters)

    def sample_ising(self, h: Any, J: Any, **parameters: Any) -> dimod.SampleSet:
        """Minimises h's + s'Js, where J may also be a sparse matrix or a frame."""
        couplings = matrix_model(J)
        if couplings is None:
            return self.sample(dimod.BQM.from_ising(h, J), **parameters)
        # The square of a spin is 1, so the diagonal is a constant.
        offset = sum(couplings.linear.values())
        bqm = dimod.BQM(dict.fromkeys(couplings.variables, 0), {}, offset, dimod.SPIN)
        bqm.add_quadratic_from(couplings.iter_quadratic())
        is_labelled = hasattr(h, "items")
        bqm.add_linear_from(
            h.items() if is_labelled else zip(couplings.variables, h, strict=len(h) > 0)
        )
        return self.sample(bqm, **parameters)

    def _settings(self, parameters: dict[str, Any]) -> dict[str, Any]:
        given = self._defaults | self.remove_unknown_kwargs(**parameters)
        settings = {name: value for name, value in given.items() if value is not None}
        settings.setdefault("seed", secrets.randbits(32))
        if "initial_states" in settings:
            settings.setdefault(
                "num_reads", count_states(settings["initial_states"]) or 1
            )
        return settings

    def sample(self, bqm: dimod.BQM, **parameters: Any) -> dimod.SampleSet:
        """Returns the best state of each of `num_reads` independent runs.

        Without a `seed`, one is drawn, and kept in the sample set's `info`. The other
        parameters are the options of `kiln solve`, with underscores: time_limit=2.
        """
        settings = self._settings(parameters)
        if not bqm.num_variables:
            samples, details = _without_variables(settings)
            return dimod.SampleSet.from_samples_bqm(samples, bqm, **details)
        # A large offset costs precision, and only a target depends on it.
        cost = _quadratic(bqm, bqm.variables, with_offset="target" in settings)
        variables = _bits(bqm.variables, bqm.vartype)
        with _solved(qubo(bqm.num_variables, cost), variables, settings) as solved:
            samples = solved.states(bqm.num_variables, bqm.vartype), bqm.variables
            return dimod.SampleSet.from_samples_bqm(samples, bqm, **solved.details())

    def sample_cqm(
        self,
        cqm: dimod.CQM,
        row_weights: Mapping[Hashable, float] | None = None,
        **parameters: Any,
    ) -> dimod.SampleSet:
        """Samples a model with linear constraints, which need no weights.

        As with dimod's own solvers, the vectors `is_feasible` and `is_satisfied` tell
        which samples meet the constraints. `row_weights` may fix, by label, what the
        search charges for each unit by which a constraint is broken.
        """
        settings = self._settings(parameters)
        if not cqm.variables:
            samples, details = _without_variables(settings)
            return dimod.SampleSet.from_samples_cqm(samples, cqm, **details)
        making = problem_of(cqm, row_weights or {}, with_offset="target" in settings)
        variables = Variables(cqm.variables, spins_of(cqm), are_named=True)
        with _solved(making, variables, settings) as solved:
            values = values_of(cqm, solved.problem, solved.each(lib.kiln_result_bits))
            return dimod.SampleSet.from_samples_cqm(
                (values, cqm.variables), cqm, **solved.details()
            )

    def sample_constrained(
        self, cost: Any, constraint: Any, constant: float = 0, **parameters: Any
    ) -> dimod.SampleSet:
        """Minimises the cost C over the states where G + `constant` is zero.

        C and G are models of one vartype, or anything that sample_qubo() takes.
        Energies are C's alone, the vector `is_feasible` tells where G is met, and
        info["alpha"] is the weight that `penalty` gave or that Kiln chose.
        """
        settings = self._settings(parameters)
        cost, constraint = _as_bqm(cost).copy(), _as_bqm(constraint).copy()
        if cost.vartype is not constraint.vartype:
            raise ValueError("the cost and the constraint must have the same vartype")
        constraint.offset += constant
        cost.add_linear_from((label, 0) for label in constraint.variables)
        labels = _in_order(cost.variables)
        making = qubo(
            len(labels),
            _quadratic(cost, labels, with_offset="target" in settings),
            _quadratic(constraint, labels, with_offset=True),
        )
        with _solved(making, _bits(labels, cost.vartype), settings) as solved:
            return dimod.SampleSet.from_samples_bqm(
                (solved.states(len(labels), cost.vartype), labels),
                cost,
                is_feasible=solved.each(lib.kiln_result_feasible),
                **solved.details(alpha=lib.kiln_result_alpha(solved.result)),
            )
