#!/usr/bin/env python3
"""The time and memory that `singflow check` takes on nets of 1 MB and 10 MB, beside Python's XML parser."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

PORT = '<inout name="x" type="long"/>'


def repeated(size: int, part: Callable[[int], str]) -> str:
    """Joins part(0), part(1), ... until there are `size` characters."""
    parts: list[str] = []
    while size > 0:
        parts.append(part(len(parts)))
        size -= len(parts[-1])
    return "".join(parts)


def stage(i: int) -> str:
    return (
        f'<place name="p{i}" type="long"/><transition name="t{i}"><defun>{PORT}'
        "<condition>${x} :gt: 0L</condition><expression>${x} := ${x} - 1L</expression></defun>"
        f'<connect-inout port="x" place="p{i}"/></transition>\n'
    )


def body(text: str) -> str:
    return f"{PORT}<expression>{text}</expression>"


def tokens(ty: str, values: str) -> str:
    return f'<net><place name="p" type="{ty}"><token>{values}</token></place></net>'


SHAPES: dict[str, Callable[[int], str]] = {
    "many transitions": lambda n: f"<net>{repeated(n, stage)}</net>",
    "many tokens": lambda n: tokens("long", repeated(n, lambda i: f"<value>{i}L</value>\n")),
    "one long literal": lambda n: tokens("set", f"<value>Set {{{repeated(n, lambda i: f'{i}, ')}}}</value>"),
    "many statements": lambda n: body(repeated(n, lambda i: f"${{v{i}}} := ${{x}} * 2L;\n")),
    "one long sum": lambda n: body("${x} := 0L" + repeated(n, lambda _: " + ${x}")),
    "one long guard": lambda n: body("") + f"<condition>true{repeated(n, lambda _: ' :and: ${x} :gt: 0L')}</condition>",
}


def measure(command: list[str]) -> str:
    """CPU time and peak memory."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return f"{usage.ru_utime + usage.ru_stime:.2f} s, {usage.ru_maxrss // 1024} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--singflow", default="target/release/singflow")
    singflow = parser.parse_args().singflow
    peer = [sys.executable, "-c", "import sys, xml.etree.ElementTree as e; e.parse(sys.argv[1])"]
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory starts from its parent's, so another process writes the nets.
        nets = {(shape, megabytes): Path(folder, f"{shape} {megabytes}") for shape in SHAPES for megabytes in (1, 10)}
        if (writer := os.fork()) == 0:
            for (shape, megabytes), path in nets.items():
                path.write_text(f'<defun name="f">{SHAPES[shape](megabytes * 10**6)}</defun>')
            os._exit(0)
        os.waitpid(writer, 0)
        print("| Net | check, 1 MB | check, 10 MB | ElementTree (XML only), 10 MB |\n|---|---|---|---|")
        for shape in SHAPES:
            small, large = (measure([singflow, "check", "-q", str(nets[shape, size])]) for size in (1, 10))
            print(f"| {shape} | {small} | {large} | {measure([*peer, str(nets[shape, 10])])} |")


if __name__ == "__main__":
    main()
