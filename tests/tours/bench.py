"""Kiln's default against LKH on symmetric tours, one thread each. Prints a Markdown table.

Usage: bench.py KILN [FILE.tsp...]

The files must be EUC_2D. Three generated instances are always added.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import elkai

Point = tuple[float, float]
SEEDS = (1, 2, 3)
LIMITS = (0.5, 2, 5)


def scattered(count: int, clusters: int) -> list[Point]:
    """Uniform on a square or, with clusters, normal around that many centres."""
    rng = random.Random(count + clusters)
    centres = [
        (rng.uniform(0, 1e5), rng.uniform(0, 1e5)) for _ in range(clusters or count)
    ]
    if clusters:
        centres = [
            (rng.gauss(x, 2e3), rng.gauss(y, 2e3))
            for x, y in rng.choices(centres, k=count)
        ]
    return [(round(x), round(y)) for x, y in centres]


def read_points(path: Path) -> list[Point]:
    section = path.read_text().split("NODE_COORD_SECTION")[1]
    rows = [line.split() for line in section.splitlines()]
    return [(float(row[1]), float(row[2])) for row in rows if len(row) == 3]


def write_points(path: Path, points: list[Point]) -> None:
    header = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    path.write_text(
        header + "".join(f"{k + 1} {x} {y}\n" for k, (x, y) in enumerate(points))
    )


def run_lkh(points: list[Point]) -> tuple[int, float]:
    """One run at LKH's defaults: the tour's length, and the processor time."""
    started = time.process_time()
    tour = elkai.Coordinates2D(
        {str(k): point for k, point in enumerate(points)}
    ).solve_tsp(runs=1)
    seconds = time.process_time() - started
    stops = [points[int(city)] for city in tour]
    return sum(int(math.dist(a, b) + 0.5) for a, b in pairwise(stops)), seconds


def run_kiln(kiln: str, path: Path, seed: int, *options: object) -> tuple[int, float]:
    command = [
        kiln,
        "solve",
        str(path),
        "--json",
        "--threads",
        "1",
        "--seed",
        str(seed),
    ]
    output = subprocess.run(
        [*command, *map(str, options)], check=True, capture_output=True
    ).stdout
    result = json.loads(output)
    return result["best"]["cost"], result["seconds"]


def table_row(kiln: str, name: str, points: list[Point], folder: Path) -> str:
    path = folder / "instance.tsp"
    write_points(path, points)
    lkh_length, lkh_seconds = run_lkh(points)
    chases = [
        run_kiln(kiln, path, s, "--target", lkh_length, "--time-limit", 5)
        for s in SEEDS
    ]
    hits = sum(length <= lkh_length for length, _ in chases)
    total = sum(seconds for _, seconds in chases)
    cells = [name, str(lkh_length), f"{lkh_seconds:.2f}", f"{hits}/{len(SEEDS)}"]
    cells.append(f"{total / hits:.2f}" if hits else f"over {total:.0f}")
    for limit in LIMITS:
        length, _ = run_kiln(kiln, path, SEEDS[0], "--time-limit", limit)
        cells.append(f"{100 * (length / lkh_length - 1):.3f}")
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    kiln, *files = sys.argv[1:]
    instances = {Path(file).stem: read_points(Path(file)) for file in files}
    instances["uniform, 400"] = scattered(400, 0)
    instances["uniform, 1,000"] = scattered(1000, 0)
    instances["clustered, 500"] = scattered(500, 10)
    heads = ["instance", "LKH's length", "LKH, s", "Kiln as short", "Kiln, s"]
    heads += [f"gap at {limit} s, %" for limit in LIMITS]
    print("| " + " | ".join(heads) + " |\n| --- |" + " ---: |" * (len(heads) - 1))
    with tempfile.TemporaryDirectory() as folder:
        for name, points in instances.items():
            print(table_row(kiln, name, points, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
