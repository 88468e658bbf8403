"""Writes the penalty QUBOs of part F into a folder.

Each is a small seeded model, put through dimod's cqm_to_bqm with its default weight.
"""

import itertools
import random
import sys
from pathlib import Path

import dimod
from dimod import Binary, ConstrainedQuadraticModel, quicksum


def assignment(draw: random.Random) -> ConstrainedQuadraticModel:
    """Gives 12 jobs to 3 agents of limited capacity, at the least cost."""
    jobs, agents = range(12), range(3)
    model = ConstrainedQuadraticModel()
    does = {pair: Binary(pair) for pair in itertools.product(agents, jobs)}
    model.set_objective(quicksum(draw.randint(10, 50) * x for x in does.values()))
    for job in jobs:
        model.add_constraint(quicksum(does[agent, job] for agent in agents) == 1)
    for agent in agents:
        loads = [draw.randint(5, 25) for _ in jobs]
        load = quicksum(loads[job] * does[agent, job] for job in jobs)
        model.add_constraint(load <= sum(loads) * 3 // 10)
    return model


def knapsack(draw: random.Random) -> ConstrainedQuadraticModel:
    """Packs the most valuable of 30 items, up to half of their weight."""
    model = ConstrainedQuadraticModel()
    weights = [draw.randint(1, 30) for _ in range(30)]
    packed = [Binary(item) for item in range(len(weights))]
    model.set_objective(-quicksum(draw.randint(1, 100) * x for x in packed))
    load = quicksum(weights[item] * x for item, x in enumerate(packed))
    model.add_constraint(load <= sum(weights) // 2)
    return model


def diversity(draw: random.Random) -> ConstrainedQuadraticModel:
    """Chooses the 10 of 100 points that lie furthest apart."""
    model = ConstrainedQuadraticModel()
    chosen = [Binary(point) for point in range(100)]
    pairs = itertools.combinations(chosen, 2)
    model.set_objective(-quicksum(draw.randint(1, 99) * x * y for x, y in pairs))
    model.add_constraint(quicksum(chosen) == 10)
    return model


def clustering(draw: random.Random) -> ConstrainedQuadraticModel:
    """Puts 30 items into 4 clusters, with the least distance within them."""
    model = ConstrainedQuadraticModel()
    items = [[Binary((item, cluster)) for cluster in range(4)] for item in range(30)]
    model.set_objective(
        quicksum(
            draw.randint(1, 20) * quicksum(x * other[k] for k, x in enumerate(one))
            for one, other in itertools.combinations(items, 2)
        )
    )
    for places in items:
        model.add_constraint(quicksum(places) == 1)
    return model


def write_coo(qubo: dimod.BinaryQuadraticModel, path: Path) -> None:
    number = {variable: k for k, variable in enumerate(qubo.variables)}
    terms = [(v, v, bias) for v, bias in qubo.iter_linear()] + [*qubo.iter_quadratic()]
    lines = ["# vartype=BINARY", f"# offset={qubo.offset:.0f}"]
    lines += [f"{number[u]} {number[v]} {bias:.0f}" for u, v, bias in terms]
    path.write_text("\n".join(lines) + "\n")


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for build in assignment, knapsack, diversity, clustering:
        qubo, _ = dimod.cqm_to_bqm(build(random.Random(1)))
        write_coo(qubo, folder / f"{build.__name__}.coo")


if __name__ == "__main__":
    main()
