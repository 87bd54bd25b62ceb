#!/usr/bin/env python3
"""The hybrid test on a projective variety: each codimension limit on one and two workers, and predicted scaling."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from smoothness import CHECKOUT, Bench, Case


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--singflow", type=Path, default=CHECKOUT / "target/release/singflow")
    arguments = parser.parse_args()
    case = Case(arguments.file, projective=True)

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.singflow.resolve(), 600, 8, Path(scratch))
        print("| `--codim-limit` | `-j` | Seconds | Calls | Largest process, MB |\n|--:|--:|--:|--:|--:|")
        for limit in "0123":
            for workers in "12":
                options = ["--method", "hybrid", "--codim-limit", limit, "-j", workers]
                runs = [bench.singflow(case, [*options, "--seed", str(seed)]) for seed in range(1, 6)]
                seconds = statistics.median(run.seconds for run in runs)
                calls = statistics.median(json.loads(run.output)["calls"] for run in runs)
                print(f"| {limit} | {workers} | {seconds:.2f} | {calls} | {bench.megabytes(case, options):.0f} |")

        bench.singflow(case, ["--method", "hybrid", "-j", "1", "--run-dir", f"{scratch}/run"])
        report = bench.measure([str(bench.binary), "report", f"{scratch}/run", "--json"])
        for prediction in json.loads(report.output)["scaling"]:
            print(f"Predicted for {prediction['workers']} workers: {prediction['speedup']:.2f} times as fast")


if __name__ == "__main__":
    main()
