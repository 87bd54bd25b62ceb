#!/usr/bin/env python3
"""The kernel's matrix product over F_p beside the core's peak rate, for each instruction set.

The peak is that of the same multiply-add instruction on registers alone, with no loads and no
reduction. Each prime stands for one way of writing residues as machine words.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path

PRIMES = (103, 4093, 65521, 8388593, 2147483647)
RATE = re.compile(r'instructions := "([^"]+)", product := (\d+)L, peak := (\d+)L')


def rates(singflow: Path, prime: int, size: int) -> list[tuple[str, int, int]]:
    """The name, rate and peak of each instruction set, slowest first."""
    net = Path(__file__).with_name("product.xpnet")
    command = [str(singflow), "run", str(net), f"--put=prime={prime}L", f"--put=size={size}L"]
    output = subprocess.run([*command, "--json", "-q"], check=True, stdout=subprocess.PIPE)
    tokens = " ".join(json.loads(output.stdout)["outputs"]["rate"])
    found = [(name, int(rate), int(peak)) for name, rate, peak in RATE.findall(tokens)]
    return sorted(found, key=lambda row: row[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    release = Path(__file__).parents[1] / "target/release/singflow"
    parser.add_argument("--singflow", type=Path, default=release)
    parser.add_argument("--size", type=int, default=512, help="of the square matrices")
    arguments = parser.parse_args()
    print("| p | Instructions | 10⁹ multiply-adds a second | Peak | Share of peak |")
    print("|---:|---|---:|---:|---:|")
    for prime in PRIMES:
        for name, rate, peak in rates(arguments.singflow, prime, arguments.size):
            against = f"{peak / 1e9:.0f} | {rate / peak:.0%}" if peak else " | "
            print(f"| {prime} | {name} | {rate / 1e9:.1f} | {against} |", flush=True)


if __name__ == "__main__":
    main()
