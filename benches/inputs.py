#!/usr/bin/env python3
"""Times `singflow smooth` on many small files, and on large ones, beside plain Singular.

Usage: benches/inputs.py target/release/singflow
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SINGULAR = [os.environ.get("SINGFLOW_SINGULAR", "Singular"), "-q", "-t", "--no-rc"]
CUBIC_TERMS = [f"x^{i}*y^{j}*z^{3 - i - j}" for i in range(4) for j in range(4 - i)]
# The peer has this long for a large file.
PEER_SECONDS = 20


def peak(process: str) -> int:
    """The most memory, in kB, that the process or one below it has had."""
    folder = Path("/proc", process)
    try:
        own = [int(line.split()[1]) for line in (folder / "status").read_text().splitlines() if "VmHWM" in line]
        children = [child for task in folder.glob("task/*/children") for child in task.read_text().split()]
    except OSError:
        return 0
    return max([0, *own, *map(peak, children)])


def measure(command: list[str]) -> tuple[str, str]:
    """The output of the command, and its time and the memory of its largest process."""
    start, memory = time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as file:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=file)
        while process.poll() is None:
            memory = max(memory, peak(str(process.pid)))
            time.sleep(0.01)
        seconds = time.monotonic() - start
        file.seek(0)
        output = file.read()
    if process.returncode == 124:
        return output, f"over {PEER_SECONDS} s"
    assert process.returncode == 0, f"{command[:3]} failed: {output[-500:]}"
    return output, f"{seconds:6.2f} s, {memory // 1024:4} MB"


def cubics(singflow: str, folder: Path, rng: random.Random) -> None:
    files = [folder / f"cubic-{index}.sing" for index in range(1000)]
    for file in files:
        terms = "+".join(f"{rng.randrange(101)}*{term}" for term in CUBIC_TERMS)
        file.write_text(f"ring r = 101, (x,y,z), dp;\nideal I = {terms};\n")
    output, cost = measure([singflow, "smooth", "--projective", "--json", "-q", "-j", "2", *map(str, files)])
    verdicts = {answer["file"]: answer["smooth"] for answer in map(json.loads, output.splitlines())}
    print(f"1000 plane cubics, singflow -j 2:           {cost}; {sum(verdicts.values())} are smooth")

    criterion = folder / "criterion.sing"
    criterion.write_text("dim(std(I + jacob(I))) <= 0; quit;\n")
    loop = f'for file; do {" ".join(SINGULAR)} "$file" "{criterion}"; done'
    output, cost = measure(["sh", "-c", loop, "sh", *map(str, files)])
    print(f"1000 plane cubics, a Singular for each:     {cost}")
    assert [verdicts[str(file)] for file in files] == [word == "1" for word in output.split()]


def large(singflow: str, folder: Path, rng: random.Random) -> None:
    """Each ideal holds the generator 1, so that the time is that of reading it."""

    def term() -> str:
        return f"{rng.randrange(1, 999)}*" + "*".join(f"{name}^{rng.randrange(1, 30)}" for name in "abcde")

    def script(start: str, separator: str, size: int) -> str:
        terms = separator.join(term() for _ in range(size // 29))
        return f"{start}ring r = 32003, (a,b,c,d,e), dp;\nideal I = 1, {terms};\n"

    shapes: dict[str, Callable[[int], str]] = {
        "one polynomial": lambda size: script("", "+", size),
        "many generators": lambda size: script("", ",\n", size),
        "a program": lambda size: script("int n;\n", "+", size),
    }
    file, saved = folder / "large.sing", folder / "large.ssi"
    for megabytes in (1, 10):
        for name, shape in shapes.items():
            file.write_text(shape(megabytes * 10**6))
            _, ours = measure([singflow, "smooth", "-q", str(file)])
            _, theirs = measure(["timeout", str(PEER_SECONDS), *SINGULAR, str(file)])
            print(f"{megabytes:2} MB, {name:16} singflow: {ours}; Singular: {theirs}")
        file.write_text(script("", "+", megabytes * 1_350_000) + f'write("ssi:w {saved}", I);\n')
        measure([*SINGULAR, str(file)])
        _, ours = measure([singflow, "smooth", "-q", str(saved)])
        _, theirs = measure([*SINGULAR, "-c", f'def I = read("ssi:r {saved}");'])
        print(f"{saved.stat().st_size / 1e6:2.0f} MB, {'ssi':16} singflow: {ours}; Singular: {theirs}")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        cubics(sys.argv[1], Path(folder), random.Random(1))
        large(sys.argv[1], Path(folder), random.Random(1))


if __name__ == "__main__":
    main()
