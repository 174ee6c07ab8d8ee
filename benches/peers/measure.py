"""Timing, and running mka as a whole process."""

from __future__ import annotations

import json
import os
import resource
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from peers import Failure, Times
from workloads import Workload

MOST_ROUNDS = 21

Run = Callable[[], Times]


def side_by_side(runs: Sequence[Run], seconds: float, by_cpu_time: bool) -> list[float]:
    """The median time of each. They take turns, so that a slow spell of the host hits all alike."""
    rounds: list[list[Times]] = []
    end = time.monotonic() + seconds
    while not rounds or (time.monotonic() < end and len(rounds) < MOST_ROUNDS):
        rounds.append([run() for run in runs])
    return [
        statistics.median(times.cpu if by_cpu_time else times.wall for times in column)
        for column in zip(*rounds, strict=True)
    ]


def cpu_time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Mka:
    binary: Path
    vectors: str
    # The first report of each workload. Every later run must give the same.
    reports: dict[str, Any] = field(default_factory=dict)

    def command(self, workload: Workload, *flags: str) -> list[str]:
        return [str(self.binary), "run", *workload.arguments, *flags]

    def spell(self, workload: Workload, *flags: str) -> str:
        return f"MKA_VECTORS={self.vectors} {shlex.join(self.command(workload, *flags))}"

    def execute(self, command: list[str]) -> subprocess.CompletedProcess[str]:
        environment = os.environ | {"MKA_VECTORS": self.vectors}
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
        if done.returncode != 0:
            raise Failure(f"exit status {done.returncode}\n{done.stderr or done.stdout}")
        return done

    def check(self, workload: Workload, output: str) -> None:
        report = json.loads(output)
        if workload.expected and report["rays"][workload.ray] != workload.expected():
            raise Failure(f"a wrong result from {workload.name}")
        if workload.messages not in (None, report["messages"]):
            raise Failure(f"a wrong count of messages from {workload.name}")
        if self.reports.setdefault(workload.name, report) != report:
            raise Failure(f"two different reports from {workload.name}")

    def timed(self, workload: Workload, threads: int = 1, kernel: str = "auto") -> Run:
        flags = ["--json", f"--threads={threads}", f"--kernel={kernel}"]
        print(self.spell(workload, *flags), file=sys.stderr)

        def run() -> Times:
            wall, cpu = time.perf_counter(), cpu_time_of_children()
            done = self.execute(self.command(workload, *flags))
            times = Times(time.perf_counter() - wall, cpu_time_of_children() - cpu)
            self.check(workload, done.stdout)
            return times

        return run

    def with_peak(self, workload: Workload) -> tuple[Times, int]:
        """One run, and its peak memory in bytes. A direct child's peak would include Python's."""
        flags = ["--json", "--threads=1"]
        print(self.spell(workload, *flags), file=sys.stderr)
        done = self.execute(["/usr/bin/time", "-f", "%e %U %S %M", *self.command(workload, *flags)])
        self.check(workload, done.stdout)
        wall, user, system, kibibytes = map(float, done.stderr.split()[-4:])
        return Times(wall, user + system), int(1024 * kibibytes)

    def count(self, workload: Workload, what: str) -> int:
        """`messages` or `commands`, from a workload that has been run."""
        return int(self.reports[workload.name][what])

    def ray(self, workload: Workload) -> str:
        """The result of a workload that has been run."""
        return str(self.reports[workload.name]["rays"][workload.ray])
