"""Measures mka beside its peers, and prints Markdown tables.

mka is timed as a whole process, with its conflict check on. A peer is timed by its own clock,
without loading, over a sample of the job's clocks at the full size. It also runs the whole job
once, and its result must be mka's; of the drain, the first 2,000 symbols are compared. A figure
is the median of runs taken in turns. Each command line of mka is shown on standard error.

Builds, results and each workload's files are kept in target/peers, or where MKA_PEERS says.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from pathlib import Path

from measure import Mka
from peers import ROOT, Failure, tools
from tables import TABLES, Bench
from workloads import KINDS, workload


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "benches/peers/run", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("rows", nargs="*", help="patterns for TABLE/ROW [default: all but the table `engines`]")
    add("--list", action="store_true", help="only list the rows")
    add("--show", metavar="KIND:SIZE", help=f"only write and show a workload:\n{' '.join(KINDS)}")
    add("--mka", type=Path, help="the binary [default: a fresh release build]")
    add("--baseline", type=Path, help="an earlier binary, for the table `programs`")
    add("--vectors", choices=["portable", "avx2", "avx512"], default="avx2", help="[default: avx2]")
    add("--seed", type=int, default=1, help="of the inputs and the random automaton [default: 1]")
    add("--seconds", type=float, default=1.5, help="repeat a row for this long [default: 1.5]")
    add("--cpu-time", action="store_true", help="for a busy host; of no use with threads")
    return parser.parse_args()


def describe_host(mka: Mka) -> None:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{len(names)} × {', '.join(set(names))}; {tools()}; MKA_VECTORS={mka.vectors}.")
    stats = mka.execute(mka.command(workload("drain:4000", 0), "--stats")).stderr
    for line in re.findall("(?i).*(?:avx|portable).*", stats):
        print(f"--stats says: {' '.join(line.split())}.")


def main() -> int:
    options = arguments()
    wanted = re.compile("|".join(options.rows) or "^(?!engines)")
    chosen = [
        (table, [row for row in table.rows if wanted.search(f"{table.measure.__name__}/{row}")])
        for table in TABLES
    ]
    names = [f"{table.measure.__name__}/{row}" for table, rows in chosen for row in rows]
    if options.list or not names:
        print("\n".join(names) or "No row matches: see --list.")
        return 0 if names else 2
    mka = Mka((options.mka or ROOT / "target/release/mka").resolve(), options.vectors)
    if options.show:
        print(mka.spell(workload(options.show, options.seed), "--threads=1"))
        return 0
    if not options.mka:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    baseline = options.baseline and options.baseline.resolve()
    bench, status = Bench(mka, baseline, options.seed, options.seconds, options.cpu_time), 0
    describe_host(mka)
    for table, rows in chosen:
        figures = table.head.count("|")
        if rows:
            print(f"\n{table.caption}\n\n| {table.head} |\n|---|{'--:|' * figures}", flush=True)
        for row in rows:
            try:
                cells = table.measure(bench, row)
            except Failure as failure:
                print(f"{row}: {failure}", file=sys.stderr)
                cells, status = ["failed"], 1
            cells += [""] * (figures - len(cells))
            print(f"| {row} | {' | '.join(cells)} |", flush=True)
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failure, OSError, re.error) as error:
        sys.exit(f"error: {error}")
