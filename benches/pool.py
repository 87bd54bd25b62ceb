#!/usr/bin/env python3
"""Measures the pool: calls a second, the cost of the journal, a Heureka's latency, and 64 and 256 workers.

Usage: benches/pool.py [SINGFLOW]    (default: target/release/singflow)
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
BINARY = Path(sys.argv[1] if len(sys.argv) > 1 else CHECKOUT / "target/release/singflow").resolve()
SINGULAR = os.environ.get("SINGFLOW_SINGULAR", "Singular")
TRIVIAL = "return(n + 1);"

CALLS = """<defun name="calls">
  <in name="count" type="long" place="count"/>
  <net>
    <place name="count" type="long"/> <place name="items" type="long"/> <place name="done" type="long"/>
    <transition name="deal">
      <defun>
        <inout name="n" type="long"/> <out name="item" type="long"/>
        <expression>${item} := ${n}; ${n} := ${n} - 1L</expression> <condition>${n} :gt: 0L</condition>
      </defun>
      <connect-inout port="n" place="count"/> <connect-out port="item" place="items"/>
    </transition>
    <transition name="call">
      <defun>
        <in name="n" type="long"/> <out name="r" type="long"/>
        <module name="bench" function="r call (n)"><code>BODY</code></module>
      </defun>
      <connect-in port="n" place="items"/> <connect-out port="r" place="done"/>
    </transition>
  </net>
</defun>"""


@dataclass
class Measure:
    """A command's wall time, and what singflow's own process took of processor and memory."""

    seconds: float
    cpu: float
    megabytes: float


def measure(arguments: list[str], folder: Path, environment: dict[str, str] | None = None) -> Measure:
    start = time.perf_counter()
    command = [str(BINARY), *arguments, "-q"]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, env=os.environ | (environment or {}))
    peak, proc = 0, Path(f"/proc/{process.pid}")
    # The process is left a zombie, so that its own times can be told from those of its children.
    while not os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT | os.WNOHANG):
        lines = (proc / "status").read_text().splitlines()
        peak = max([peak] + [int(line.split()[1]) for line in lines if line.startswith("VmHWM")])
        time.sleep(max(0.001, (time.perf_counter() - start) / 200))
    seconds = time.perf_counter() - start
    cpu = int((proc / "schedstat").read_text().split()[0]) / 1e9
    if process.wait() != 0:
        sys.exit(f"failed: {command}")
    return Measure(seconds, cpu, peak / 1024)


def calls(folder: Path, body: str, count: int) -> list[str]:
    (folder / "calls.xpnet").write_text(CALLS.replace("BODY", body))
    return ["run", "calls.xpnet", "--put", f"count={count}L"]


def trivial_calls(folder: Path, count: int = 20_000) -> None:
    arguments = [*calls(folder, TRIVIAL, count), "-j", "1"]
    best = min((measure(arguments, folder) for _ in range(3)), key=lambda run: run.seconds)
    script = f"""LIB "parallel.lib"; setcores(1); proc call(int n) {{ {TRIVIAL} }}
        list a; for (int i = 500; i > 0; i--) {{ a[i] = list(i); }} list r = parallelWaitAll("call", a); quit;"""
    start = time.perf_counter()
    subprocess.run([SINGULAR, "-q"], input=script, text=True, stdout=subprocess.DEVNULL, check=True, timeout=120)
    peer = 500 / (time.perf_counter() - start)
    print(f"Trivial calls on one worker: {count / best.seconds:.0f} a second; parallelWaitAll: {peer:.0f} a second")
    print(f"  singflow's own processor time: {best.cpu / count * 1e6:.0f} us a call")


def journalling(folder: Path) -> None:
    cases = {
        "5000 trivial calls": [*calls(folder, TRIVIAL, 5000), "-j", "1"],
        **{
            f"smooth {file.name}": ["smooth", str(file), "-j", "1", *projective]
            for file in sorted((CHECKOUT / "examples/varieties").glob("*.sing"))
            for projective in [["--projective"] if "--projective" in file.read_text() else []]
        },
    }
    print("The journal's cost (best of 9, with and without):")
    for name, arguments in cases.items():
        pairs = [
            (measure(arguments, folder), measure(arguments, folder, {"SINGFLOW_NO_JOURNAL": "1"})) for _ in range(9)
        ]
        kept, bare = (min(pair[side].seconds for pair in pairs) for side in (0, 1))
        print(f"  {name}: {kept:.3f} s, {bare:.3f} s, {kept / bare - 1:+.1%}")


def heureka_latency(folder: Path, rivals: int = 7) -> float:
    """From releasing the winner until no loser exists, not even as a zombie."""
    nets = CHECKOUT / "tests/runs/nets"
    log = folder / "calls"
    log.write_text("")
    (folder / "hold-late").touch()
    gate = folder / "gate"
    gate.unlink(missing_ok=True)
    os.mkfifo(gate)
    wait = 'if (deed == "win") { int waited = system("sh", "read line < gate"); }\n  if (deed == "fail")'
    (folder / "steps.lib").write_text((nets / "steps.lib").read_text().replace('if (deed == "fail")', wait))
    (folder / "race.xpnet").write_text((nets / "race.xpnet").read_text())
    puts = [f'--put=deed="{deed}"' for deed in ["win"] + ["spin"] * rivals]
    command = [str(BINARY), "run", "race.xpnet", "-j", str(rivals + 1), *puts]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL), gate.open("w") as opening:
        while log.read_text().count("\n") <= rivals:
            time.sleep(0.01)
        losers = [Path("/proc", line.split()[1]) for line in log.read_text().splitlines() if line.startswith("spin")]
        start = time.perf_counter()
        print(file=opening, flush=True)
        while any(loser.exists() for loser in losers):
            time.sleep(0.0005)
        latency = time.perf_counter() - start
        (folder / "hold-late").unlink()
    return latency


def many_workers(folder: Path, workers: int, nodes: int, nap: float, rounds: int) -> None:
    count, run = workers * rounds, folder / f"run-{workers}-{nodes}"
    body = f'int slept = system("sh", "exec sleep {nap}"); return(n);'
    arguments = [*calls(folder, body, count), "-j", str(workers // nodes), "--run-dir", str(run)]
    if nodes > 1:
        (folder / "hosts").write_text("".join(f"node{index}\n" for index in range(nodes)))
        (folder / "ssh").write_text('for line; do :; done; eval "$line"\n')
        arguments += ["--nodefile", "hosts"]
    result = measure(arguments, folder, {"SINGFLOW_SSH": "sh ssh"})
    records = [json.loads(line[9:]) for line in (run / "journal").read_text().splitlines()]
    slots = {record["start"]["call"]: str(record["start"]["slot"]) for _, record in records if "start" in record}
    ends: dict[str, list[float]] = {}
    for micros, record in records:
        if "complete" in record:
            ends.setdefault(slots[record["complete"]["completion"]["call"]], []).append(micros / 1e6)
    start_up = max(times[0] for times in ends.values()) - nap
    steady = nap * (count - len(ends)) / sum(times[-1] - times[0] for times in ends.values())
    place = f"behind {nodes} agents on this machine" if nodes > 1 else "of the coordinator itself"
    print(f"{workers} workers {place}, {count} calls that sleep {nap} s: {result.seconds:.1f} s")
    print(f"  start-up {start_up:.2f} s; efficiency {nap * rounds / result.seconds:.0%}, after start-up {steady:.0%}")
    print(f"  coordinator: {result.megabytes:.0f} MB, {result.cpu:.2f} s, {result.cpu / count * 1e6:.0f} us a call")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        trivial_calls(folder)
        journalling(folder)
        latencies = [heureka_latency(folder) * 1000 for _ in range(9)]
        print(
            f"Heureka, 7 busy losers gone: median {statistics.median(latencies):.0f} ms, worst {max(latencies):.0f} ms"
        )
        many_workers(folder, 64, 1, 0.2, 50)
        many_workers(folder, 256, 1, 1.0, 20)
        many_workers(folder, 256, 16, 1.0, 20)


if __name__ == "__main__":
    main()
