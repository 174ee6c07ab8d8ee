"""Measures everything, and rewrites the marked parts of docs/performance.md."""

from __future__ import annotations

import re
import subprocess
import sys
from collections.abc import Iterable, Sequence

from measure import (
    ROOT,
    Result,
    barrier_seconds,
    check_drained_symbols,
    mka,
    peer,
    side_by_side,
)
from plots import plot_peers, plot_sizes

PAGE = ROOT / "docs/performance.md"
DENSE = {
    "drain": 64_000,
    "copy": 50_000,
    "compare": 50_000,
    "substring": 50_000,
    "rays": 20_000,
    "sort": 30_000,
    "rule30": 30_000,
}
COUNT = 3_000
SIZES = [10, 100, 1_000, 4_000, 16_000, 64_000, 128_000, 256_000, 640_000]
# The drain workload has four instants with work in each moment.
INSTANTS = 4


def rate(result: Result) -> str:
    return f"{result.rate:.2e}".replace("e+0", "e").replace("e+", "e")


def ratio(result: Result, other: Result) -> str:
    times = result.rate / other.rate
    return f"{times:.2f}" if times < 10 else f"{times:,.0f}"


def table(head: str, rows: Iterable[Sequence[object]]) -> str:
    columns = head.split(" | ")
    lines = [columns, ["---"] + ["--:"] * (len(columns) - 1), *rows]
    cells = ([f"{it:,}" if isinstance(it, int) else str(it) for it in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def publish(name: str, text: str) -> None:
    print(text, end="\n\n", flush=True)
    pattern = f"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    page, count = re.subn(pattern, lambda _: text + "\n", PAGE.read_text(), count=1)
    if count != 1:
        raise SystemExit(f"{PAGE} has no part marked {name}")
    PAGE.write_text(page)


def verilator(size: int) -> str:
    return f"verilator-{size}/Vdrain"


def peers() -> None:
    check_drained_symbols(64_000)
    entrants = [
        ("NeXosim, two threads", 1_000, peer("rust/release/nexosim", 1_000, "2")),
        ("NeXosim", 1_000, peer("rust/release/nexosim", 1_000, "1")),
        ("SystemC", 1_000, peer("systemc", 1_000)),
        ("SystemC", 4_000, peer("systemc", 4_000)),
        ("Event lists", 8_000, peer("rust/release/lists", 8_000)),
        *(("Verilator", size, peer(verilator(size), size)) for size in (32_000, 50_000, 64_000)),
        ("limit", 64_000, peer("limit", 64_000)),
    ]
    jobs = [("drain", 64_000), ("copy", 50_000), ("copy", 100_000), ("rule30", 100_000)]
    jobs.append(("count", COUNT))
    results = side_by_side([run for *_, run in entrants] + [mka(*job) for job in jobs])
    theirs, ours = results[: len(entrants)], results[len(entrants) :]
    best: dict[str, Result] = {}
    for (name, _, _), result in zip(entrants, theirs, strict=True):
        best[name] = max(result, best.get(name, result), key=lambda it: it.rate)
    rows = [
        (name, size, rate(result), ratio(ours[0], result))
        for (name, size, _), result in zip(entrants, theirs, strict=True)
    ]
    rows.insert(-1, ("**mka**", 64_000, rate(ours[0]), "1"))
    publish(
        "peers",
        table("Engine | Symbols | Messages a second | mka is this many times as fast", rows),
    )
    ratios = [
        (*job, rate(result), ratio(result, best["Verilator"]), ratio(result, best["SystemC"]))
        for job, result in zip(jobs, ours, strict=True)
    ]
    publish(
        "ratios", table("Workload | Size | Messages a second | × Verilator | × SystemC", ratios)
    )
    rates = {name: result.rate for name, result in best.items()} | {"mka": ours[0].rate}
    plot_peers(rates, ROOT / "docs/images/peers.svg")


def kernels() -> None:
    rows = []
    for name, size in [*((name, 4_000) for name in DENSE), ("count", COUNT)]:
        runs = [mka(name, size, kernel=kernel) for kernel in ("scalar", "planes", "auto")]
        scalar, planes, auto = side_by_side(runs)
        better = max(scalar, planes, key=lambda it: it.rate)
        rows.append((name, size, rate(scalar), rate(planes), rate(auto), ratio(auto, better)))
    publish("kernels", table("Workload | Size | scalar | planes | auto | auto ÷ the better", rows))


def growth() -> None:
    rows = []
    for name, size in DENSE.items():
        bare, small, large = side_by_side([mka(name, 20), mka(name, size), mka(name, 10 * size)], 3)
        # Those of the inputs and the output.
        cells = {"copy": 2, "compare": 2, "substring": 1.5, "rays": 8}.get(name, 1) * size
        memory = [
            f"{(result.peak_bytes - bare.peak_bytes) / (cells * scale):.1f}"
            for result, scale in ((small, 1), (large, 10))
        ]
        rows.append((name, size, rate(small), rate(large), ratio(small, large), *memory))
    head = "Workload | Size | Messages a second | At ten times the size | Time a message grows by"
    publish("growth", table(f"{head} | Bytes a cell | At ten times the size", rows))


def threads() -> None:
    rows, solo, team = [], [], []
    for size in SIZES:
        row: list[object] = [size]
        for name in ("drain", "copy"):
            rounds = 21 if size < 100_000 else 5 if size < 500_000 else 3
            one, two = side_by_side([mka(name, size), mka(name, size, 2)], rounds)
            row += [rate(one), ratio(two, one)]
            if name == "drain":
                solo.append(one)
                team.append(two)
        rows.append(row)
    publish(
        "threads",
        table("Symbols | drain, one thread | × on two | copy, one thread | × on two", rows),
    )
    model(solo, team)


def crowding() -> None:
    rows = []
    for name in ("drain", "copy"):
        one, eight = side_by_side([mka(name, 256_000), mka(name, 256_000, 8)], 3)
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
            try:
                alone, two = side_by_side([mka(name, 256_000), mka(name, 256_000, 2)], 3)
            finally:
                busy.kill()
        rows.append((name, ratio(eight, one), ratio(two, alone)))
    publish("crowding", table("256,000 symbols | Eight threads | Two beside a busy process", rows))


def model(solo: list[Result], team: list[Result]) -> None:
    """Fits the cost of an instant to two sizes on one thread, and predicts all the rest."""

    def instant(results: list[Result], size: int) -> float:
        return (results[SIZES.index(size)].seconds - results[0].seconds) / (INSTANTS * size)

    # On average half the symbols are left.
    per_cell = (instant(solo, 256_000) - instant(solo, 16_000)) / ((256_000 - 16_000) / 2)
    fixed, barrier = instant(solo, 16_000) - per_cell * 16_000 / 2, barrier_seconds()

    def predicted(size: int, cores: int, crossing: float) -> float:
        return fixed + min(per_cell * size / 2, per_cell * size / 2 / cores + crossing)

    constants = (
        f"a = {fixed * 1e9:.0f} ns, c = {per_cell * 1e12:.1f} ps and b = {barrier * 1e9:.0f} ns."
    )
    publish("constants", constants)
    rows = []
    for size in SIZES[3:]:
        times = [predicted(size, 1, 0), instant(solo, size), predicted(size, 2, barrier)]
        rows.append([size, *(f"{time * 1e9:,.0f}" for time in [*times, instant(team, size)])])
    publish(
        "model",
        table("Symbols | One thread: model | measured | Two threads: model | measured", rows),
    )
    hosts = [("16 cores", 16, 4 * barrier), ("64 cores", 64, 10 * barrier)]
    hosts.append(("16 hosts of 64 cores", 1024, 10 * barrier + 10e-6))
    gains = [
        [name, f"{crossing * 1e6:.1f}"]
        + [
            f"{predicted(n, 1, 0) / predicted(n, cores, crossing):.0f}"
            for n in (10**6, 10**7, 10**8)
        ]
        for name, cores, crossing in hosts
    ]
    publish("prediction", table("Host | b assumed, µs | 10⁶ symbols | 10⁷ | 10⁸", gains))
    curves = {"one thread": solo, "two threads": team}
    rates = {name: [it.rate for it in results] for name, results in curves.items()}
    plot_sizes(SIZES, rates, ROOT / "docs/images/sizes.svg")


if __name__ == "__main__":
    for part in (peers, kernels, growth, threads, crowding):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
