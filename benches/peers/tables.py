"""The tables. Each has a head, the names of its rows, and a method that measures one row."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from measure import Mka, Run, side_by_side
from peers import Array, Failure, Times, drain_engine, output_of
from workloads import Workload, alphabet, workload

# How many pops of the drain are compared. At the largest size the peer takes a minute for all.
POPS_COMPARED = 2_000
PROGRAMS = ["primes-si:60", "sort-si:26", "multiply-si:7", "reverse-si:450"]


def rate(work: float, seconds: float) -> str:
    return f"{work / seconds:.1e}".replace("e+0", "e").replace("e+", "e")


def times(ratio: float) -> str:
    return f"{ratio:#.2g}" if ratio < 1 else f"{ratio:.2f}" if ratio < 10 else f"{ratio:,.0f}"


@dataclass
class Bench:
    mka: Mka
    baseline: Path | None
    seed: int
    seconds: float
    by_cpu_time: bool
    gains: dict[str, float] = field(default_factory=dict)

    def measure(self, *runs: Run) -> list[float]:
        return side_by_side(runs, self.seconds, self.by_cpu_time)

    def compare_results(self, job: Workload, peer: Array, binary: Path) -> None:
        if peer.module == "drain":
            self.mka.timed(workload(f"drain-and-keep:{POPS_COMPARED}", self.seed))()
            is_same = peer.run(binary, 4 * POPS_COMPARED)[0] == alphabet(POPS_COMPARED)
        else:
            is_same = job.spell(peer.result(binary)) == self.mka.ray(job)
        if not is_same:
            raise Failure(f"mka and {binary} give different results")

    def arrays(self, row: str) -> list[str]:
        name, _, vectors = row.partition(",")
        job, mka = workload(name, self.seed), replace(self.mka, vectors=vectors or self.mka.vectors)
        peer = job.peer
        assert peer
        binaries = [peer.verilator(self.mka.vectors), peer.loop(self.mka.vectors)]
        rivals = [it for it in binaries if it]
        ours, *theirs = self.measure(mka.timed(job), *map(peer.timed, rivals))
        cells = [rate(peer.size**2, ours)]
        for binary, seconds in zip(rivals, theirs, strict=True):
            self.compare_results(job, peer, binary)
            cells += [rate(peer.size**2, seconds), times(seconds / ours)]
        return cells

    def programs(self, row: str) -> list[str]:
        if row == "mean":
            gains = [self.gains[it] for it in PROGRAMS if it in self.gains]
            is_whole = len(gains) == len(PROGRAMS)
            return ["", "", "", times(statistics.geometric_mean(gains))] if is_whole else []
        job = workload(row, self.seed)
        binaries = [it for it in (self.mka.binary, self.baseline) if it]
        ours, *theirs = self.measure(*(replace(self.mka, binary=it).timed(job) for it in binaries))
        commands = self.mka.count(job, "commands")
        cells = [f"{ours:.3f}", f"{commands / ours:,.0f}" if commands else ""]
        for seconds in theirs:
            self.gains[row] = seconds / ours
            cells += [f"{seconds:.3f}", times(seconds / ours)]
        return cells

    def kernels(self, row: str) -> list[str]:
        job = workload(row, self.seed)
        all_three = self.measure(
            *(self.mka.timed(job, 1, it) for it in ("scalar", "planes", "auto"))
        )
        return [*(f"{it:.3f}" for it in all_three), times(min(all_three[:2]) / all_three[2])]

    def threads(self, row: str) -> list[str]:
        jobs = [workload(f"{kind}:{row}", self.seed) for kind in ("drain", "copy")]
        seconds = self.measure(*(self.mka.timed(job, count) for job in jobs for count in (1, 2)))
        cells, rates = [], []
        for job, one, two in zip(jobs, seconds[::2], seconds[1::2], strict=True):
            rates.append(self.mka.count(job, "messages") / one)
            cells += [rate(rates[-1], 1), times(one / two)]
        return [*cells, times(rates[1] / rates[0])]

    def crowding(self, row: str) -> list[str]:
        one, two, eight = (self.mka.timed(workload(row, self.seed), it) for it in (1, 2, 8))
        alone, crowded = self.measure(one, eight)
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as neighbour:
            try:
                one_beside, two_beside = self.measure(one, two)
            finally:
                neighbour.kill()
        return [times(alone / crowded), times(one_beside / two_beside)]

    def growth(self, row: str) -> list[str]:
        kind, size = row.split(":")
        _, bare = self.mka.with_peak(workload(f"{kind}:20", self.seed))
        cells, rates = [], []
        for count in (int(size), 10 * int(size)):
            job = workload(f"{kind}:{count}", self.seed)
            took, peak = self.mka.with_peak(job)
            seconds = took.cpu if self.by_cpu_time else took.wall
            rates.append(self.mka.count(job, "messages") / seconds)
            cells += [rate(rates[-1], 1), f"{(peak - bare) / count:.1f}"]
        return [*cells, times(rates[1] / rates[0])]

    def engines(self, row: str) -> list[str]:
        name, size, *threads = row.replace(",", ":").split(":")
        job, binary = workload(f"drain:{size}", self.seed), drain_engine(name, self.mka.vectors)
        checksum = 0
        for symbol in [*alphabet(int(size)), 0]:
            checksum = (checksum * 31 + symbol) % 2**64

        def run() -> Times:
            printed = json.loads(output_of(binary, size, *threads).splitlines()[-1])
            if printed["sum"] != checksum or printed.get("messages", job.messages) != job.messages:
                raise Failure(f"a wrong result from {binary}")
            return Times(printed["seconds"], printed["seconds"])

        ours, theirs = self.measure(self.mka.timed(job), run)
        messages = self.mka.count(job, "messages")
        return [rate(messages, ours), rate(messages, theirs), times(theirs / ours)]


@dataclass(frozen=True)
class Table:
    measure: Callable[[Bench, str], list[str]]
    caption: str
    head: str
    rows: list[str]


def sizes(kind: str, *counts: int) -> list[str]:
    return [f"{kind}:{count}" for count in counts]


TABLES = [
    Table(
        Bench.arrays,
        "Cell steps a second on one thread. N cells run N steps.",
        "Array and N | mka | Verilator | mka ÷ Verilator | C loop | mka ÷ C loop",
        [
            *sizes("drain", 64_000, 256_000),
            "drain:256000,portable",
            "rule30:100000",
            "rule30-library:100000",
            *sizes("automaton", 30_000, 50_000),
            "filter10-heads:8000",
            "filter10-formula:50000",
            "distance:50000",
            "align:50000",
            "filter32:50000",
            "sort:50000",
        ],
    ),
    Table(
        Bench.programs,
        "Ordinary programs, the geometric mean of their gains, and small runs, on one thread.",
        "Program and size | Seconds | Commands a second | Baseline's seconds | Gain",
        [*PROGRAMS, "mean", "reverse-si:3", "drain:1000", "copy:1000", "automaton:300"],
    ),
    Table(
        Bench.kernels,
        "Seconds on each kernel, on one thread.",
        "Work | scalar | planes | auto | auto's speed ÷ the better's",
        [
            *sizes("filter10-heads", 100, 500, 2_000, 4_000),
            *sizes("automaton", 100, 500, 2_000),
            *sizes("drain", 100, 500, 4_000),
            "reverse-si:50",
        ],
    ),
    Table(
        Bench.threads,
        "Messages a second on one thread, and the gain from a second.",
        "Symbols | drain | Gain | copy | Gain | copy ÷ drain",
        ["1000", "16000", "64000", "128000", "256000", "400000"],
    ),
    Table(
        Bench.crowding,
        "The gain over one thread under the same load.",
        "Work | Eight threads | Two beside a busy process",
        ["drain:128000", "copy:128000"],
    ),
    Table(
        Bench.growth,
        "One run each, on one thread. Memory is the peak, less that of a run on 20 symbols.",
        "Work | Messages a second | Bytes a cell | At ten times the size | Bytes a cell | Ratio",
        ["drain:128000"],
    ),
    Table(
        Bench.engines,
        "Messages a second on the drain, beside other engines at the same size.",
        "Engine, N and threads | mka | The engine | mka ÷ the engine",
        ["nexosim:1000,1", "nexosim:1000,2", "systemc:4000", "lists:8000", "limit:256000"],
    ),
]
