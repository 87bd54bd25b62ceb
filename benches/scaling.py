#!/usr/bin/env python3
"""Checks the report's predicted scaling against real runs of sleeping calls on 1 to 64 workers.

Each workload is run once on each number of workers. One of these runs supplies the predictions for
all. The exit status is 1 if a prediction is off by more than 15%.

The prediction assumes a core for each worker. Starting 64 Singulars on a few cores breaks that
assumption, so the calls are long beside it. Sleeping costs nothing, so the runs overlap.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WORKERS = (1, 2, 4, 8, 16, 32, 64)
TOLERANCE = 0.15


@dataclass
class Workload:
    name: str
    # The number of workers in the run that the prediction is made from.
    measured_on: int
    # Phase, milliseconds, and whether it ends the run.
    naps: list[tuple[int, int, bool]]


def workloads() -> list[Workload]:
    dice = random.Random(1)
    uneven = [(1, dice.randint(500, 5000), False) for _ in range(96)]
    return [
        Workload("192 equal calls", 8, [(0, 2000, False)] * 192),
        Workload("96 uneven calls between serial ones", 4, [(0, 2000, False), *uneven, (2, 1000, False)]),
        # The 14th candidate wins quickly, but few workers first spend their time on 13 slow losers.
        Workload("a race of 24", 1, [(0, 4000 if i == 13 else 12000 + 10 * i, i == 13) for i in range(24)]),
    ]


def singflow(program: Path, *arguments: str) -> Any:
    done = subprocess.run([str(program), *arguments, "--json"], check=True, stdout=subprocess.PIPE, timeout=900)
    return json.loads(done.stdout)


def measure(program: Path, workload: Workload, workers: int) -> Any:
    """Runs the workload, and gives the figures of its report."""
    puts = [
        f"--put=nap=Struct [phase := {phase}, milliseconds := {milliseconds}, wins := {str(wins).lower()}]"
        for phase, milliseconds, wins in workload.naps
    ]
    with tempfile.TemporaryDirectory() as folder:
        net = Path(__file__).with_name("naps.xpnet")
        singflow(program, "run", str(net), "-q", f"-j{workers}", f"--run-dir={folder}/run", *puts)
        return singflow(program, "report", f"{folder}/run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singflow", type=Path, default=Path(__file__).parents[1] / "target/release/singflow")
    program = parser.parse_args().singflow
    print("| Workload | Workers | Real | Predicted | Error | Real speed-up |\n|---|---:|---:|---:|---:|---:|")
    runs: dict[tuple[str, int], Future[Any]] = {}
    with ThreadPoolExecutor(len(WORKERS) * len(workloads())) as pool:
        for workers in WORKERS:
            for workload in workloads():
                runs[workload.name, workers] = pool.submit(measure, program, workload, workers)
                time.sleep(4)  # So that no two runs start their workers together.
    worst = 0.0
    for workload in workloads():
        reports = {workers: runs[workload.name, workers].result() for workers in WORKERS}
        predicted = {row["workers"]: row["seconds"] for row in reports[workload.measured_on]["scaling"]}
        name = f"{workload.name}, from -j {workload.measured_on}"
        for workers, report in reports.items():
            real = report["seconds"]
            error = predicted[workers] / real - 1
            worst = max(worst, abs(error))
            times = f"{real:.2f} s | {predicted[workers]:.2f} s | {error:+.1%}"
            print(f"| {name} | {workers} | {times} | {reports[1]['seconds'] / real:.1f} |", flush=True)
            name = ""
    sys.exit(worst > TOLERANCE)


if __name__ == "__main__":
    main()
