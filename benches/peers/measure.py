"""Runs mka and the peers, and checks that each did the work that it is credited with."""

from __future__ import annotations

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILT = ROOT / "target/peers"
WORKLOADS = ROOT / "benches/machine"
PROTOCOLS = ROOT / "programs/protocols"
ROUNDS = 5


@dataclass(frozen=True)
class Result:
    messages: int
    seconds: float
    peak_bytes: int = 0

    @property
    def rate(self) -> float:
        return self.messages / self.seconds


Run = Callable[[], Result]


def side_by_side(runs: Sequence[Run], rounds: int = ROUNDS) -> list[Result]:
    """The median of each. They take turns, so that a slow spell of the host hits all alike."""
    table = [[run() for run in runs] for _ in range(rounds)]
    medians = []
    for column in zip(*table, strict=True):
        seconds = statistics.median(result.seconds for result in column)
        medians.append(Result(column[0].messages, seconds, column[0].peak_bytes))
    return medians


def letters(size: int) -> str:
    return "".join(chr(ord("a") + index % 26) for index in range(size))


def checksum(drained: str) -> int:
    """What every peer prints: the letters count from 1, and the empty cell at the end as 0."""
    total = 0
    for symbol in [ord(letter) - ord("a") + 1 for letter in drained] + [0]:
        total = (total * 31 + symbol) % 2**64
    return total


def drain_messages(size: int) -> int:
    return (size + 1) * (size + 2)


def require(holds: bool, what: str) -> None:
    if not holds:
        raise SystemExit(f"wrong result from {what}")


def peer(program: str, size: int, *more: str) -> Run:
    """By the peer's own clock, which leaves out its start and its loading."""

    def run() -> Result:
        command = [str(BUILT / program), str(size), *more]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        printed = json.loads(output.splitlines()[-1])
        messages = drain_messages(size)
        require(printed["sum"] == checksum(letters(size)), program)
        require(printed.get("messages", messages) == messages, program)
        return Result(messages, printed["seconds"])

    return run


def saved(ray: str, text: str) -> list[str]:
    path = BUILT / f"{ray}-{len(text)}.txt"
    path.write_text(text)
    return ["--file", f"{ray}={path}"]


def protocol(folder: Path, name: str) -> list[str]:
    return [str(folder / f"{name}.hsi"), "--smau", str(folder / f"{name}.smau")]


def rule_30(size: int, generations: int) -> str:
    row = 1 << (size - 1 - size // 2)
    for _ in range(generations):
        row = (row >> 1 ^ (row | row << 1)) & ((1 << size) - 1)
    return format(row, f"0{size}b")


def job(name: str, size: int) -> tuple[list[str], str, str]:
    """The arguments of `mka run`, a ray, and what that must hold at the end."""
    text = letters(size)
    program = [str(WORKLOADS / f"{name}.si")]
    match name:
        case "drain":
            return protocol(WORKLOADS, name) + saved("x", text), "x", ""
        case "copy":
            return program + saved("x", text), "Out", text
        case "compare":
            return program + saved("x", text) + saved("y", text), "Out", "0"
        case "substring":
            return program + saved("x", text) + [f"N={size // 2}"], "Out", text[9:][: size // 2]
        case "rays":
            files = [word for ray in "abcdefgh" for word in saved(ray, text)]
            return protocol(WORKLOADS, name) + files, "h", ""
        case "sort":
            return protocol(PROTOCOLS, name) + saved("x", text), "x", "".join(sorted(text))
        case "rule30":
            inputs = [*saved("row", rule_30(size, 0)), "rule=30", f"generations={size}"]
            return protocol(PROTOCOLS, "rule") + inputs, "row", rule_30(size, size)
        case _:
            return [*program, f"N={size}"], "i", str(size)[::-1]


def execute(arguments: list[str], ray: str) -> tuple[Result, str]:
    """Times the whole process."""
    command = ["/usr/bin/time", "-f", "%M", str(ROOT / "target/release/mka"), "run", "--json"]
    start = time.perf_counter()
    done = subprocess.run(command + arguments, capture_output=True, text=True, check=True)
    seconds = time.perf_counter() - start
    report = json.loads(done.stdout)
    peak_bytes = 1024 * int(done.stderr.split()[-1])
    return Result(report["messages"], seconds, peak_bytes), report["rays"][ray]


def mka(name: str, size: int, threads: int = 1, kernel: str = "auto") -> Run:
    arguments, ray, expected = job(name, size)

    def run() -> Result:
        result, string = execute([*arguments, f"--threads={threads}", f"--kernel={kernel}"], ray)
        require(string == expected, name)
        require(name != "drain" or result.messages == drain_messages(size), name)
        return result

    return run


def check_drained_symbols(size: int) -> None:
    """The workload drops its symbols. An untimed run that keeps them must give the peers' sum."""
    handlers = (WORKLOADS / "drain.smau").read_text()
    head = "symbol != ChrEmpty\n"
    (BUILT / "keep.smau").write_text(handlers.replace(head, head + "    kept() = symbol\n"))
    driver = (WORKLOADS / "drain.hsi").read_text().replace(".;", "Out = kept; .;")
    (BUILT / "keep.hsi").write_text("register kept;\n" + driver)
    result, drained = execute(protocol(BUILT, "keep") + saved("x", letters(size)), "Out")
    require(checksum(drained) == checksum(letters(size)), "drain")
    require(result.messages == drain_messages(size), "drain")


def barrier_seconds() -> float:
    """From criterion: what an instant with no work costs more on two threads than on one."""
    instants = []
    for threads in (1, 2):
        path = ROOT / f"target/criterion/barrier_{threads}/new/estimates.json"
        instants.append(float(json.loads(path.read_text())["median"]["point_estimate"]))
    return (instants[1] - instants[0]) * 1e-9
