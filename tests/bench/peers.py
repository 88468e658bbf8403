"""Runs the Python peers for peers.c, which describes the messages.

Only a peer's compiled search is timed: building its model and its result is free.
"""

import json
import struct
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any

import dimod
import numpy as np
import openjij
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler
from dwave.samplers.sa import sampler as annealing_module
from dwave.samplers.tabu import sampler as tabu_module
from openjij import cxxjij
from openjij.sampler.sa_sampler import geometric_ising_beta_schedule
from scipy.optimize import quadratic_assignment

GEOMETRIC, LINEAR, OWN_DEFAULT = 1, 2, 3
USUAL_STORAGE = 1
IN_TURN, AT_RANDOM, GIBBS = 1, 2, 3
FAQ, TWO_OPT, FAQ_THEN_TWO_OPT = 1, 2, 3
DISCRETE, BALLISTIC, HEATED_DISCRETE, HEATED_BALLISTIC = 1, 2, 3, 4

Request = dict[str, Any]


class Stopwatch:
    seconds = 0.0

    @classmethod
    def timed(cls, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **named: Any) -> Any:
            started = time.process_time()
            result = function(*arguments, **named)
            cls.seconds += time.process_time() - started
            return result

        return call


def read_words(*shape: int) -> np.ndarray:
    data = sys.stdin.buffer.read(8 * int(np.prod(shape)))
    return np.frombuffer(data, np.int64).reshape(shape).astype(float)


class Problem:
    def __init__(self, variables: int, facilities: int) -> None:
        self.size = variables
        bias = read_words(variables)
        upper = np.triu(read_words(variables, variables))
        self.flow, self.distance = read_words(2, facilities, facilities)
        rows, columns = np.nonzero(upper)
        self.dense = 8 * len(rows) > variables**2
        self.binary = dimod.BQM.from_numpy_vectors(
            bias, (rows, columns, upper[rows, columns]), 0, dimod.BINARY
        )
        self.spin = self.binary.change_vartype(dimod.SPIN, inplace=False)
        self.openjij_graph = cache(self._openjij_graph)

    @cached_property
    def dwave_betas(self) -> list[float]:
        return annealing_module.default_beta_range(self.spin)

    @cached_property
    def bifurcation_matrix(self) -> Any:
        from simulated_bifurcation.core import Ising

        biases, (rows, columns, values), _ = self.spin.to_numpy_vectors()
        couplings = np.zeros((self.size, self.size))
        couplings[rows, columns] = couplings[columns, rows] = -values
        return Ising(couplings, biases).as_simulated_bifurcation_tensor()

    def _openjij_graph(self, sparse: bool) -> tuple[Any, np.ndarray]:
        model = openjij.BinaryQuadraticModel(
            dict(self.spin.linear), dict(self.spin.quadratic), 0, "SPIN", sparse=sparse
        )
        return model.get_cxxjij_ising_graph()[0], np.argsort(model.variables)


def beta_range(request: Request) -> list[float]:
    hot = request["t_start"] * request["hot"]
    return [1 / hot, 1 / min(request["t_end"] * request["cold"], hot)]


def in_order(samples: dimod.SampleSet) -> np.ndarray:
    return samples.record.sample[:, np.argsort(list(samples.variables))]


def run_dwave(problem: Problem, request: Request) -> np.ndarray:
    schedule = request["schedule"]
    samples = SimulatedAnnealingSampler().sample(
        problem.spin,
        beta_range=problem.dwave_betas
        if schedule == OWN_DEFAULT
        else beta_range(request),
        beta_schedule_type="linear" if schedule == LINEAR else "geometric",
        randomize_order=request["updates"] == AT_RANDOM,
        proposal_acceptance_criteria="Gibbs"
        if request["updates"] == GIBBS
        else "Metropolis",
        num_sweeps=request["length"],
        num_reads=request["runs"],
        seed=request["seed"],
    )
    return in_order(samples)


def run_tabu(problem: Problem, request: Request) -> np.ndarray:
    moves = max(request["length"] // request["searches"], 1)
    samples = TabuSampler().sample(
        problem.binary,
        tenure=min(request["tenure"], problem.size // 2),
        timeout=None,
        num_restarts=request["searches"] - 1,
        coefficient_z_first=moves,
        coefficient_z_restart=moves,
        lower_bound_z=0,
        num_reads=request["runs"],
        seed=request["seed"],
    )
    return in_order(samples)


def openjij_schedule(graph: Any, request: Request) -> Any:
    sweeps = request["length"]
    if request["schedule"] == OWN_DEFAULT:
        return geometric_ising_beta_schedule(graph, num_sweeps=sweeps)[0]
    hold = max(sweeps // 1000, 1)
    space = np.linspace if request["schedule"] == LINEAR else np.geomspace
    first, last = beta_range(request)
    steps = []
    for beta in space(first, last, sweeps // hold):
        steps.append(cxxjij.utility.ClassicalSchedule())
        steps[-1].one_mc_step = hold
        steps[-1].updater_parameter.beta = beta
    return steps


# SASampler.sample does the same, but converts the model on every call.
def run_openjij(problem: Problem, request: Request) -> Iterator[np.ndarray]:
    sparse = problem.dense != (request["storage"] == USUAL_STORAGE)
    graph, order = problem.openjij_graph(sparse)
    schedule = openjij_schedule(graph, request)
    system = cxxjij.system.make_classical_ising(graph.gen_spin(1), graph)
    anneal = Stopwatch.timed(cxxjij.algorithm.Algorithm_SingleSpinFlip_run)
    random = np.random.default_rng(request["seed"])
    for start_seed, seed in random.integers(2**32, size=(request["runs"], 2)):
        system.reset_spins(graph.gen_spin(start_seed))
        anneal(system, seed, schedule)
        yield np.array(cxxjij.result.get_solution(system))[order]


# Imported here, since this peer may not be installed. Its runs go side by side.
def run_bifurcation(problem: Problem, request: Request) -> np.ndarray:
    import simulated_bifurcation
    import torch
    from simulated_bifurcation import optimizer

    steps, step = request["length"], float(request["step"])
    simulated_bifurcation.set_env(time_step=step, pressure_slope=1 / (step * steps))
    torch.manual_seed(request["seed"])
    discrete = request["variant"] in (DISCRETE, HEATED_DISCRETE)
    search = optimizer.SimulatedBifurcationOptimizer(
        agents=request["runs"],
        max_steps=steps,
        timeout=None,
        engine=optimizer.SimulatedBifurcationEngine.get_engine(
            "discrete" if discrete else "ballistic"
        ),
        heated=request["variant"] in (HEATED_DISCRETE, HEATED_BALLISTIC),
        verbose=False,
        sampling_period=50,
        convergence_threshold=50,
    )
    matrix = problem.bifurcation_matrix
    spins = Stopwatch.timed(search.run_integrator)(matrix, False).numpy()
    # Biases are couplings to one more spin, which stands for +1.
    if len(spins) > problem.size:
        spins = spins[:-1] * spins[-1]
    return np.ascontiguousarray(spins.T)


def run_scipy(problem: Problem, request: Request) -> Iterator[np.ndarray]:
    random = np.random.default_rng(request["seed"])
    solve = Stopwatch.timed(quadratic_assignment)
    matrices = problem.flow, problem.distance
    for _ in range(request["runs"]):
        options: Request = {"rng": random}
        if request["method"] != TWO_OPT:
            faq = {"P0": "randomized", "maxiter": request["length"], "tol": 1e-3}
            places = solve(*matrices, "faq", options | faq).col_ind
            options["partial_guess"] = np.array(list(enumerate(places)))
        if request["method"] != FAQ:
            places = solve(*matrices, "2opt", options).col_ind
        yield np.eye(len(places))[places].ravel()


PEERS: dict[str, Callable[[Problem, Request], Any]] = {
    "dwave": run_dwave,
    "tabu": run_tabu,
    "openjij": run_openjij,
    "bifurcation": run_bifurcation,
    "scipy": run_scipy,
}


def main() -> None:
    annealing_module.simulated_annealing = Stopwatch.timed(
        annealing_module.simulated_annealing
    )
    tabu_module.TabuSearch = Stopwatch.timed(tabu_module.TabuSearch)
    for line in sys.stdin.buffer:
        request = json.loads(line)
        if "peer" not in request:
            problem = Problem(**request)
            continue
        Stopwatch.seconds = 0.0
        bits = np.array(list(PEERS[request["peer"]](problem, request))) > 0
        sys.stdout.buffer.write(struct.pack("d", Stopwatch.seconds) + bits.tobytes())
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
