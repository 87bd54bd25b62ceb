#!/usr/bin/env python3
"""Times `singflow smooth` beside its peers, under one cap on time and memory, and prints a Markdown table.

A case is a folder with an expected.tsv (columns file, space, answer), or a file, which is taken as projective.
"""

import argparse
import csv
import json
import os
import re
import resource
import shutil
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
SINGULAR = [os.environ.get("SINGFLOW_SINGULAR", "Singular"), "-q", "--no-rc", "--cpus=1"]
OURS = {
    "auto": ["-j", "1"],
    "auto-j2": ["-j", "2"],
    "hybrid": ["-j", "1", "--method", "hybrid"],
    "projection": ["-j", "1", "--method", "projection"],
    "jacobian": ["-j", "1", "--method", "jacobian"],
}
COLUMNS = [*OURS, "megabytes", "singular-jacobian", "singular-projection", "fastminors", "certificate"]


@dataclass
class Case:
    path: Path
    projective: bool
    smooth: bool | None = None


@dataclass
class Measure:
    seconds: float
    output: str


@dataclass
class Bench:
    binary: Path
    limit: float
    gigabytes: float
    scratch: Path

    def measure(self, command: list[str]) -> Measure:
        environment = os.environ | {"SINGULARPATH": str(CHECKOUT / "singular-lib"), "TMPDIR": str(self.scratch)}
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.DEVNULL,
                env=environment,
                start_new_session=True,
            )
            resource.prlimit(process.pid, resource.RLIMIT_AS, (int(self.gigabytes * 2**30),) * 2)
            timer = threading.Timer(self.limit, os.killpg, (process.pid, signal.SIGKILL))
            timer.start()
            process.wait()
            seconds = time.perf_counter() - start
            timer.cancel()
            output.seek(0)
            return Measure(seconds, output.read())

    def command(self, case: Case, options: list[str]) -> list[str]:
        space = ["--projective"] if case.projective else []
        return [str(self.binary), "smooth", str(case.path), "--json", *space, *options]

    def singflow(self, case: Case, options: list[str]) -> Measure:
        return self.measure(self.command(case, options))

    def megabytes(self, case: Case, options: list[str]) -> float:
        """The peak of the largest process. Watching for it costs time, so this is a run of its own."""
        command = self.command(case, [*options, "-q", "--timeout", str(self.limit)])
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | {"TMPDIR": str(self.scratch)})
        peak = 0
        while process.poll() is None:
            with suppress(OSError):
                tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
                for pid in [process.pid, *(child for task in tasks for child in task.read_text().split())]:
                    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
                    peak = max(peak, int(found[1]) if found else 0)
            time.sleep(0.001)
        return peak / 1024

    def script(self, name: str, text: str) -> str:
        (self.scratch / name).write_text(text)
        return str(self.scratch / name)

    def singular(self, case: Case, peer: str, weights: list[int]) -> Measure:
        settings = f"int projective = {int(case.projective)}; intvec weights = {str(weights)[1:-1]};"
        if not weights:
            settings = "int projective = 0; intvec weights = 1:nvars(basering);"
        body = (CHECKOUT / "benches/peers" / peer).read_text()
        return self.measure([*SINGULAR, self.script("peer.sing", f"{case.path.read_text()}\n{settings}\n{body}")])

    def fastminors(self, case: Case) -> Measure:
        """`regularInCodimension` proves smoothness or gives up; it never says singular."""
        translate = """int n = nvars(basering); def given = basering; ring plain = char(given), x(1..n), dp;
            print(char(plain)); print(n); print(string(fetch(given, I))); quit;"""
        lines = self.measure([*SINGULAR, self.script("read.sing", case.path.read_text() + translate)]).output.split()
        field = "QQ" if lines[0] == "0" else f"ZZ/{lines[0]}"
        ideal = lines[2].replace("x(", "x_(")
        program = f"""needsPackage "FastMinors"; S = {field}[x_1..x_{lines[1]}]; R = S / ideal({ideal});
            if regularInCodimension(dim R - {int(case.projective)}, R) === true then print "smooth: 1"; exit 0"""
        return self.measure(["M2", "--script", self.script("peer.m2", program)])

    def certificate(self, case: Case) -> Measure:
        proof = self.scratch / "proof.sing"
        proof.unlink(missing_ok=True)
        self.singflow(case, ["-j", "1", "--certificate", str(proof)])
        return self.measure([*SINGULAR, str(proof)])


def verdict(output: str) -> bool | None:
    last = output.strip().rsplit("\n", 1)[-1]
    if last.startswith("{"):
        smooth: bool | None = json.loads(last)["smooth"]
        return smooth
    return {"smooth: 1": True, "smooth: 0": False, "verified: smooth": True, "verified: singular": False}.get(last)


def cell(run: Callable[[int], Measure], case: Case, limit: float) -> str:
    """The median over five seeds, or one run if that takes seconds."""
    runs = [run(1)]
    if runs[0].seconds < 1.5:
        runs += [run(seed) for seed in range(2, 6)]
    verdicts = {verdict(each.output) for each in runs}
    if None in verdicts:
        return f"> {limit:g}" if max(each.seconds for each in runs) >= limit else "no answer"
    text = f"{statistics.median(each.seconds for each in runs):.3g}"
    return text if case.smooth is None or verdicts == {case.smooth} else f"{text} WRONG"


def row(bench: Bench, case: Case, columns: list[str]) -> list[str]:
    first = bench.singflow(case, ["-j", "1"]).output
    weights = json.loads(first).get("weights", []) if first else []

    def run(column: str, seed: int) -> Measure:
        if column in OURS:
            return bench.singflow(case, [*OURS[column], "--seed", str(seed)])
        if column.startswith("singular-"):
            return bench.singular(case, column.removeprefix("singular-") + ".sing", weights)
        return bench.fastminors(case) if column == "fastminors" else bench.certificate(case)

    def text(column: str) -> str:
        if column == "megabytes":
            return f"{bench.megabytes(case, OURS['auto']):.0f}"
        return cell(partial(run, column), case, bench.limit)

    return [case.path.stem, *map(text, columns)]


def cases_of(path: Path) -> list[Case]:
    if not path.is_dir():
        return [Case(path, True)]
    rows = csv.DictReader((path / "expected.tsv").read_text().splitlines(), delimiter="\t")
    return [Case(path / r["file"], r["space"] == "projective", r["answer"] == "smooth") for r in rows]


def main() -> None:
    bundled = [CHECKOUT / f"examples/varieties/{name}.sing" for name in ("godeaux", "k3-genus-6", "grassmannian-2-5")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path, default=bundled)
    parser.add_argument("--singflow", type=Path, default=CHECKOUT / "target/release/singflow")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--memory", type=float, default=8, help="gigabytes for each process")
    parser.add_argument("--columns", default=",".join(COLUMNS), help="default: %(default)s")
    arguments = parser.parse_args()
    columns = [name for name in arguments.columns.split(",") if name != "fastminors" or shutil.which("M2")]
    if unknown := set(columns) - set(COLUMNS):
        parser.error(f"unknown columns: {', '.join(unknown)}")

    print("| case | " + " | ".join(columns) + " |\n|---|" + "--:|" * len(columns))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.singflow.resolve(), arguments.limit, arguments.memory, Path(scratch))
        for case in (case for path in arguments.cases for case in cases_of(path)):
            print("| " + " | ".join(row(bench, case, columns)) + " |", flush=True)


if __name__ == "__main__":
    main()
