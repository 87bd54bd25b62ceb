#!/usr/bin/env python3
"""Expression firings per second of CPU time, with few and with many tokens waiting.

Each net fills a place and then fires one transition over and over, putting back a token for each
that it takes. The time of a run that stops after the filling is subtracted.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

# The guard over the token x and the counter n, and the token that is put back.
CASES: dict[str, tuple[str, str]] = {
    "guard on the counter only": ("true", "${x}"),
    "guard holds for all tokens": ("${x} :ge: 0L", "${x}"),
    "guard fails for 99%": ("${x} mod 100L :eq: 99L", "${x}"),
    "guard fails for all but one": ("${x} :eq: SIZE - 1L", "${x}"),
    "token = counter": ("${x} :eq: SIZE - 1L - ${n}", "${x} - SIZE"),
    "token = counter, scattered": ("${x} :eq: (${n} * 7919L) mod SIZE", "${x}"),
    "token >= counter": ("${x} :ge: SIZE - 1L - ${n}", "${x} - SIZE"),
    "tangled with the counter, 1 in 3": ("(${x} + 2L * ${n}) mod 3L :eq: 1L", "${x} + 1L"),
}

NET = """<defun name="bench">
  <in name="limit" type="long" place="limit"/> <out name="n" type="long" place="n"/>
  <net>
    <place name="id" type="long" generator="true"/>
    <place name="x" type="long"/>
    <place name="limit" type="long"/>
    <place name="n" type="long"><token><value>0L</value></token></place>
    <transition name="fill" priority="1">
      <defun>
        <in name="id" type="long"/> <out name="x" type="long"/>
        <expression>${x} := ${id}</expression> <condition>${id} :lt: SIZE</condition>
      </defun>
      <connect-in port="id" place="id"/> <connect-out port="x" place="x"/>
    </transition>
    <transition name="step">
      <defun>
        <inout name="x" type="long"/> <inout name="n" type="long"/> <in name="limit" type="long"/>
        <expression>${x} := BACK; ${n} := ${n} + 1L</expression>
        <condition>${n} :lt: ${limit} :and: GUARD</condition>
      </defun>
      <connect-inout port="x" place="x"/> <connect-inout port="n" place="n"/>
      <connect-read port="limit" place="limit"/>
    </transition>
  </net>
</defun>
"""


def cpu_seconds(singflow: Path, net: Path, firings: int) -> float:
    """Runs the net for this many firings after the filling."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [str(singflow), "run", str(net), "--put", f"limit={firings}L", "--json", "-q", "-j", "1"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, timeout=600).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if json.loads(output)["outputs"]["n"] != [f"{firings}L"]:
        sys.exit(f"the net stopped early: {output.decode()}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singflow", type=Path, default=Path(__file__).parents[1] / "target/release/singflow")
    parser.add_argument("--firings", type=int, default=3_000_000)
    arguments = parser.parse_args()
    print("| Million firings a second | 10³ tokens | 10⁶ tokens |\n|---|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        net = Path(folder, "bench.xpnet")
        for name, (guard, back) in CASES.items():
            rates = []
            for size in (10**3, 10**6):
                net.write_text(NET.replace("GUARD", guard).replace("BACK", back).replace("SIZE", f"{size}L"))
                filling, total = (cpu_seconds(arguments.singflow, net, n) for n in (0, arguments.firings))
                rates.append(f"{arguments.firings / (total - filling) / 1e6:.1f}")
            print(f"| {name} | {' | '.join(rates)} |", flush=True)


if __name__ == "__main__":
    main()
