"""The dimod sampler."""

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import dimod
import numpy as np

from kiln._library import Progress, Quadratic, checked, lib, owned, qubo, texts
from kiln._matrices import matrix_model

# The options of `kiln solve` that bear on a problem without constraints.
_OPTIONS = [
    "backend",
    "config",
    "preset",
    "moves",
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
]


def _quadratic(bqm: dimod.BQM, with_offset: bool) -> Quadratic:
    binary = dimod.BQM(bqm, dtype=np.float64).change_vartype(dimod.BINARY)
    linear, (rows, columns, values), offset = binary.to_numpy_vectors(bqm.variables)
    diagonal = np.arange(bqm.num_variables)
    return Quadratic(
        np.concatenate([diagonal, rows]),
        np.concatenate([diagonal, columns]),
        np.concatenate([linear, values]),
        offset if with_offset else 0,
    )


def _set_options(options: int, settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        flag = "runs" if name == "num_reads" else name.replace("_", "-")
        try:
            checked(lib.kiln_options_set, options, flag.encode(), str(value).encode())
        except ValueError as error:
            raise ValueError(str(error).replace(f"--{flag}", name, 1)) from None


def _solve(problem: int, options: int) -> int:
    """Solves on another thread, which leaves this one free to take Ctrl-C."""
    stop = threading.Event()
    progress = Progress(lambda _context, _done: not stop.is_set())
    lib.kiln_options_on_progress(options, progress, None)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(checked, lib.kiln_solve, problem, options)
        try:
            return solving.result()
        except BaseException:
            stop.set()
            if not solving.exception():
                lib.kiln_result_free(solving.result())
            raise


def _sample_set(bqm: dimod.BQM, result: int, info: dict[str, Any]) -> dimod.SampleSet:
    runs = range(lib.kiln_result_runs(result))
    shape = (bqm.num_variables,)
    bits = np.array(
        [np.ctypeslib.as_array(lib.kiln_result_bits(result, i), shape) for i in runs],
        dtype=np.int8,
    )
    return dimod.SampleSet.from_samples_bqm(
        (2 * bits - 1 if bqm.vartype is dimod.SPIN else bits, bqm.variables),
        bqm,
        info=info | {"total_cycles": lib.kiln_result_total_cycles(result)},
        iterations=[lib.kiln_result_iterations(result, i) for i in runs],
        cycles=[lib.kiln_result_cycles(result, i) for i in runs],
    )


class KilnSampler(dimod.Sampler):
    """Anneals binary quadratic models on Kiln's bit-accurate model or on its RTL.

    Keywords given here are defaults for sample(): KilnSampler(backend="rtl").
    """

    def __init__(self, **defaults: Any) -> None:
        unknown = sorted(defaults.keys() - self.parameters.keys())
        if unknown:
            raise TypeError(f"KilnSampler has no parameter {unknown[0]!r}")
        self._defaults = defaults

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ["num_reads", "seed", *_OPTIONS]}

    @property
    def properties(self) -> dict[str, Any]:
        return {"defaults": dict(self._defaults)}

    def sample_qubo(self, Q: Any, **parameters: Any) -> dimod.SampleSet:
        """Minimises x'Qx, where Q is a dictionary, an array, a sparse matrix or a frame."""
        bqm = matrix_model(Q)
        return self.sample(dimod.BQM.from_qubo(Q) if bqm is None else bqm, **parameters)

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

    def sample(self, bqm: dimod.BQM, **parameters: Any) -> dimod.SampleSet:
        """Returns the best state of each of `num_reads` independent runs.

        Without a `seed`, one is drawn, and kept in the sample set's `info`. The other
        parameters are the options of `kiln solve`, with underscores: time_limit=2.
        """
        given = self._defaults | self.remove_unknown_kwargs(**parameters)
        settings = {name: value for name, value in given.items() if value is not None}
        seed = settings.setdefault("seed", secrets.randbits(32))

        with owned(checked(lib.kiln_options_new), lib.kiln_options_free) as options:
            _set_options(options, settings)
            if not bqm.num_variables:
                reads = int(float(settings.get("num_reads", 1)))
                return dimod.SampleSet.from_samples_bqm(
                    (np.empty((reads, 0), np.int8), []),
                    bqm,
                    info={"seed": seed, "notes": [], "total_cycles": 0},
                    iterations=[0] * reads,
                    cycles=[0] * reads,
                )
            # A large offset costs precision, and only a target depends on it.
            cost = _quadratic(bqm, with_offset="target" in settings)
            with (
                qubo(bqm.num_variables, cost) as problem,
                owned(_solve(problem, options), lib.kiln_result_free) as result,
            ):
                notes = texts(lib.kiln_problem_note, problem)
                notes += texts(lib.kiln_result_note, result)
                return _sample_set(bqm, result, {"seed": seed, "notes": notes})
