#!/usr/bin/env python3
"""examples/nets/modular.xpnet beside modStd of modstd.lib, on the same number of cores."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

NET = Path(__file__).resolve().parent.parent / "examples/nets/modular.xpnet"


def dense(variables: int, degrees: str, ordering: str) -> str:
    """Seeded random polynomials with all monomials up to the given degrees."""
    return f"""
        ring r = 0, x(1..{variables}), {ordering};
        system("random", 1);
        ideal I; ideal monomials; intvec degrees = {degrees};
        for (int i = 1; i <= size(degrees); i++) {{
          monomials = (maxideal(1) + ideal(1))^degrees[i];
          monomials = simplify(monomials, 4 + 2);
          I[i] = (matrix(monomials) * random(99, ncols(monomials), 1))[1, 1];
        }}"""


IDEALS = {
    "cyclic 6": 'LIB "polylib.lib"; ring r = 0, x(1..6), dp; ideal I = cyclic(6);',
    "katsura 8": 'LIB "polylib.lib"; ring r = 0, x(1..8), dp; ideal I = katsura(8);',
    "6 quadrics in 6 variables": dense(6, "2, 2, 2, 2, 2, 2", "dp"),
    "4 cubics in 4 variables": dense(4, "3, 3, 3, 3", "dp"),
}


def seconds(command: list[str], script: str = "") -> float:
    start = time.perf_counter()
    output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
    if "   ? " in output:
        raise RuntimeError(output)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singflow", default="target/release/singflow")
    parser.add_argument("-j", "--workers", type=int, default=2)
    arguments = parser.parse_args()
    singular = [os.environ.get("SINGFLOW_SINGULAR", "Singular"), "-q", "--no-rc", f"--cpus={arguments.workers}"]
    print("| Ideal | modular.xpnet | modStd |\n|---|---|---|")
    for name, script in IDEALS.items():
        with tempfile.TemporaryDirectory() as folder:
            source, results = Path(folder, "ideal.sing"), Path(folder, "results")
            source.write_text(script)
            run = ["run", str(NET), "--put", f"ideal=@{source}", "--out", str(results), "-j", str(arguments.workers)]
            ours = seconds([arguments.singflow, *run])
            peer = f'LIB "modstd.lib"; {script} setcores({arguments.workers}); ideal G = modStd(I);'
            theirs = seconds(singular, f"{peer} quit;")
            (result,) = results.iterdir()
            agree = f"""ideal H = read("ssi:r {result}"); attrib(H, "isSB", 1);
                if (size(reduce(G, H)) + size(reduce(H, G)) > 0) {{ ERROR("the bases differ"); }}"""
            seconds(singular, f"{peer} {agree} quit;")
        print(f"| {name} | {ours:.2f} s | {theirs:.2f} s |", flush=True)


if __name__ == "__main__":
    main()
