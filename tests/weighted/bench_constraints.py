"""Kiln's default beside other solvers, on models with rows. Prints a Markdown table.

Usage: bench_constraints.py KILN FOLDER SECONDS [NAME...]

FOLDER holds NAME.lp.gz and optima.csv. A time is the processor time that one thread takes to reach
the optimum, in milliseconds, without reading the file. A peer is stopped after SECONDS of it.
"""

import csv
import json
import math
import multiprocessing
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from constraint_peers import PEERS, Model, read_model

SEEDS = range(1, 11)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_kiln(kiln: str, path: Path, optimum: int) -> tuple[int, float]:
    """How many seeds reach the optimum within the default budget, and the time for each that does."""
    hits, seconds = 0, 0.0
    for seed in SEEDS:
        options = [
            "--target",
            optimum,
            "--seed",
            seed,
            "--tune",
            "target_patience=1",
            "--json",
        ]
        before = children_seconds()
        command = [kiln, "solve", str(path), "--threads", "1", *map(str, options)]
        result = json.loads(
            subprocess.run(command, check=False, capture_output=True).stdout
        )
        hits += result["best"] is not None and result["best"]["cost"] == optimum
        # Both overstate it: the first by time spent waiting, and the second by reading the file.
        seconds += min(result["solver_seconds"], children_seconds() - before)
    return hits, seconds / hits if hits else math.inf


def solve_with_peer(peer: str, model: Model, cap: float, answer: Any) -> None:
    solve = PEERS[peer](model, cap)
    signal.setitimer(signal.ITIMER_PROF, cap)
    started = time.process_time()
    hits = solve()
    answer.value = (time.process_time() - started) / hits


def time_peer(peer: str, model: Model, cap: float) -> float:
    """Infinity if the cap ended it."""
    context = multiprocessing.get_context("fork")
    answer = context.Value("d", math.inf)
    process = context.Process(target=solve_with_peer, args=(peer, model, cap, answer))
    process.start()
    process.join()
    if process.exitcode not in (0, -signal.SIGPROF):
        sys.exit(f"{peer} failed")
    return float(answer.value)


def rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def table_row(kiln: str, path: Path, optimum: int, cap: float) -> list[str]:
    hits, own = time_kiln(kiln, path, optimum)
    model = read_model(path, optimum)
    times = [time_peer(peer, model, cap) for peer in PEERS]
    cells = [
        rounded(1000 * seconds) if seconds < math.inf else "-"
        for seconds in [own, *times]
    ]
    ratio = (
        rounded(min(times) / own)
        if min(times) < math.inf
        else f"over {rounded(cap / own)}"
    )
    return [f"{hits}/{len(SEEDS)}", *cells, ratio]


def main() -> None:
    kiln, folder, cap, *names = sys.argv[1:]
    heads = ["instance", "kind", "Kiln's hits", "Kiln", *PEERS, "best peer / Kiln"]
    print(
        "| " + " | ".join(heads) + " |\n| --- | --- |" + " ---: |" * (len(heads) - 2),
        flush=True,
    )
    for line in csv.DictReader((Path(folder) / "optima.csv").read_text().splitlines()):
        name = line["instance"]
        if name in names or not names:
            cells = table_row(
                kiln, Path(folder) / f"{name}.lp.gz", int(line["optimum"]), float(cap)
            )
            print("| " + " | ".join([name, line["kind"], *cells]) + " |", flush=True)


if __name__ == "__main__":
    main()
