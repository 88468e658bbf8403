"""Other solvers' processor time to a target, on one thread. Each gets the model in a form that suits it.

A peer is a function that builds its model, and returns the function that solves it. That one returns
how many times it reached the target. Peers import their packages themselves, since HiGHS and OR-Tools
cannot share a process.
"""

import gzip
import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import dimod

Terms = dict[int, int]
Solver = Callable[[], int]
ENOUGH_HITS = 10
FEW_PRODUCTS = 5000


@dataclass
class Row:
    terms: Terms
    lower: float
    upper: float


@dataclass
class Model:
    """It is minimised, and all its numbers are whole."""

    bounds: list[tuple[int, int]]
    linear: Terms
    rows: list[Row]
    target: int
    products: dict[tuple[int, int], int] = field(default_factory=dict)


def read_model(path: Path, optimum: int) -> Model:
    text = gzip.decompress(path.read_bytes()).decode()
    cqm = dimod.lp.loads(text)
    index = {name: j for j, name in enumerate(cqm.variables)}
    rows = [
        Row(
            {
                index[name]: int(value)
                for name, value in row.lhs.linear.items()
                if value
            },
            -math.inf if row.sense.value == "<=" else int(row.rhs),
            math.inf if row.sense.value == ">=" else int(row.rhs),
        )
        for row in cqm.constraints.values()
    ]
    # The only unbounded variables in these files are slacks.
    most = max(abs(int(row.rhs)) for row in cqm.constraints.values())
    maximised = any(line.strip().lower() == "maximize" for line in text.splitlines())
    return Model(
        [(0, int(min(cqm.upper_bound(name), most))) for name in cqm.variables],
        {
            index[name]: int(value)
            for name, value in cqm.objective.linear.items()
            if value
        },
        rows,
        -optimum if maximised else optimum,
        {
            (index[a], index[b]): int(value)
            for (a, b), value in cqm.objective.quadratic.items()
        },
    )


def linearised(model: Model) -> Model:
    """Conflicts that must all vanish become rows, and a few profits get a variable each.

    Any other products get Glover's linearisation, which is weaker but far smaller.
    """
    linear = replace(
        model,
        bounds=[*model.bounds],
        linear={**model.linear},
        rows=[*model.rows],
        products={},
    )
    if (
        model.target == 0
        and not model.linear
        and all(v > 0 for v in model.products.values())
    ):
        linear.rows += [Row({a: 1, b: 1}, -math.inf, 1) for a, b in model.products]
        return linear
    if len(model.products) <= FEW_PRODUCTS and all(
        v < 0 for v in model.products.values()
    ):
        for pair, value in model.products.items():
            both = len(linear.bounds)
            linear.bounds.append((0, 1))
            linear.linear[both] = value
            linear.rows += [Row({both: 1, j: -1}, -math.inf, 0) for j in pair]
        return linear
    partners: dict[int, Terms] = {}
    for (a, b), value in model.products.items():
        partners.setdefault(min(a, b), {})[max(a, b)] = value
    for j, terms in partners.items():
        least = sum(min(value, 0) for value in terms.values())
        most = sum(max(value, 0) for value in terms.values())
        total = len(linear.bounds)
        linear.bounds.append((least, most))
        linear.linear[total] = 1
        linear.rows.append(Row({j: least, total: -1}, -math.inf, 0))
        linear.rows.append(Row({**terms, j: most, total: -1}, -math.inf, most))
    return linear


def highs(model: Model, _seconds: float) -> Solver:
    import highspy

    model = linearised(model)
    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    for name, value in {**options, "objective_target": model.target + 0.5}.items():
        solver.setOptionValue(name, value)
    for j, (lower, upper) in enumerate(model.bounds):
        solver.addCol(model.linear.get(j, 0), lower, upper, 0, [], [])
        solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    for row in model.rows:
        solver.addRow(
            row.lower, row.upper, len(row.terms), [*row.terms], [*row.terms.values()]
        )

    def solve() -> int:
        solver.run()
        info = solver.getInfo()
        feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return int(feasible and info.objective_function_value < model.target + 0.5)

    return solve


def scip(model: Model, _seconds: float) -> Solver:
    import pyscipopt

    model = linearised(model)
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParam("limits/primal", model.target + 0.5)
    x = [
        solver.addVar(vtype="I", lb=lower, ub=upper, obj=model.linear.get(j, 0))
        for j, (lower, upper) in enumerate(model.bounds)
    ]
    for row in model.rows:
        load = pyscipopt.quicksum(value * x[j] for j, value in row.terms.items())
        sides = [None if math.isinf(side) else side for side in (row.lower, row.upper)]
        solver.addCons(pyscipopt.ExprCons(load, *sides))

    def solve() -> int:
        solver.optimize()
        return int(solver.getNSols() > 0 and solver.getObjVal() < model.target + 0.5)

    return solve


def cp_sat(model: Model, _seconds: float) -> Solver:
    from ortools.sat.python import cp_model

    model = linearised(model)
    program = cp_model.CpModel()
    x = [program.new_int_var(lower, upper, "") for lower, upper in model.bounds]

    def total(terms: Terms) -> Any:
        return cp_model.LinearExpr.weighted_sum(
            [x[j] for j in terms], [*terms.values()]
        )

    for row in model.rows:
        lower, upper = int(max(row.lower, -(2**50))), int(min(row.upper, 2**50))
        program.add_linear_constraint(total(row.terms), lower, upper)
    if model.linear:
        program.minimize(total(model.linear))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1

    class AtTarget(cp_model.CpSolverSolutionCallback):
        reached = False

        def on_solution_callback(self) -> None:
            if self.objective_value <= model.target:
                self.reached = True
                self.stop_search()

    def solve() -> int:
        watcher = AtTarget()
        solver.solve(program, watcher)
        return int(watcher.reached)

    return solve


def bit_weights(most: int) -> list[int]:
    powers = [2**k for k in range(most.bit_length() - 1)]
    return [*powers, most - sum(powers)] if most > 0 else []


def penalised(model: Model) -> dimod.BinaryQuadraticModel:
    """A row of 1s weighs 1.5 times the largest cost, and any other the cost of a unit of its load."""
    costs = [abs(value) for value in [*model.linear.values(), *model.products.values()]]
    bits = [
        [((j, k), w) for k, w in enumerate(bit_weights(u))]
        for j, (_, u) in enumerate(model.bounds)
    ]
    bqm = dimod.BinaryQuadraticModel("BINARY")
    for j, own in enumerate(bits):
        bqm.add_linear_from(
            (bit, weight * model.linear.get(j, 0)) for bit, weight in own
        )
    bqm.add_quadratic_from(
        ((a, 0), (b, 0), value) for (a, b), value in model.products.items()
    )
    for r, row in enumerate(model.rows):
        terms = [
            (bit, value * weight)
            for j, value in row.terms.items()
            for bit, weight in bits[j]
        ]
        all_ones = all(value == 1 for _, value in terms)
        weight = (
            1.5 * max(costs)
            if all_ones
            else sum(costs) / sum(map(abs, row.terms.values()))
        )
        if all_ones and row.upper == 1 and row.lower < 1:
            bqm.add_quadratic_from(
                (a, b, weight) for (a, _), (b, _) in itertools.combinations(terms, 2)
            )
            continue
        lower = int(max(row.lower, sum(min(value, 0) for _, value in terms)))
        upper = int(min(row.upper, sum(max(value, 0) for _, value in terms)))
        slack = [(("slack", r, k), w) for k, w in enumerate(bit_weights(upper - lower))]
        bqm.add_linear_equality_constraint([*terms, *slack], weight, -upper)
    return bqm


def reaches_target(model: Model, sample: Any) -> bool:
    x = [
        sum(weight * int(sample[j, k]) for k, weight in enumerate(bit_weights(upper)))
        for j, (_, upper) in enumerate(model.bounds)
    ]
    cost = sum(value * x[j] for j, value in model.linear.items())
    cost += sum(value * x[a] * x[b] for (a, b), value in model.products.items())
    loads = (sum(value * x[j] for j, value in row.terms.items()) for row in model.rows)
    return cost <= model.target and all(
        row.lower <= load <= row.upper
        for row, load in zip(model.rows, loads, strict=True)
    )


def sampled(
    model: Model, seconds: float, sample: Callable[[Any, int, int], Any]
) -> Solver:
    """Doubles a sample's effort until one reaches the target, and repeats that effort."""
    bqm = penalised(model)

    def solve() -> int:
        hits, effort = 0, 1
        until = time.process_time() + seconds / 2
        for seed in itertools.count(1):
            best = sample(bqm, effort, seed).first
            hits += reaches_target(model, best.sample)
            effort *= 1 if hits else 2
            if hits == ENOUGH_HITS or (hits and time.process_time() > until):
                break
        return hits

    return solve


def dwave_anneal(model: Model, seconds: float) -> Solver:
    from dwave.samplers import SimulatedAnnealingSampler

    sampler = SimulatedAnnealingSampler()
    return sampled(
        model,
        seconds,
        lambda bqm, effort, seed: sampler.sample(
            bqm, num_sweeps=250 * effort, seed=seed
        ),
    )


def dwave_tabu(model: Model, seconds: float) -> Solver:
    from dwave.samplers import TabuSampler

    sampler = TabuSampler()
    return sampled(
        model,
        seconds,
        lambda bqm, effort, seed: sampler.sample(bqm, timeout=effort, seed=seed),
    )


PEERS = {
    "HiGHS": highs,
    "SCIP": scip,
    "CP-SAT": cp_sat,
    "D-Wave SA": dwave_anneal,
    "D-Wave tabu": dwave_tabu,
}
