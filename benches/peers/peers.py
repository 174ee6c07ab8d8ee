"""Builds and runs the peers. Builds and whole results are kept under target/peers."""

from __future__ import annotations

import hashlib
import json
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILT = Path(os.environ.get("MKA_PEERS", ROOT / "target/peers"))
# A peer is timed over as many clocks as take about this long, since all of them do the same work.
SAMPLE_SECONDS = 0.3
# Without -fno-merge-cond, Verilator turns selections into branches that GCC cannot vectorise.
VERILATE = (
    "verilator --cc -O3 -fno-merge-cond --x-assign fast --x-initial 0 --prefix Varray"
    " --max-num-width 1000000 -Wno-WIDTH -Wno-WIDTHCONCAT"
)


class Failure(Exception):
    """A build or a run failed, or gave a wrong result."""


class Times(NamedTuple):
    wall: float
    cpu: float


def output_of(*command: str | Path, folder: Path | None = None, text: str | None = None) -> str:
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, input=text)
    if done.returncode != 0:
        raise Failure(f"{command[0]} failed\n{done.stderr}")
    return done.stdout


def optimised(vectors: str) -> list[str]:
    """The peers get the same instructions as mka, and never fewer than AVX2."""
    if platform.machine() != "x86_64":
        return ["-O3", "-mcpu=native"]
    if vectors == "avx512":
        return ["-O3", "-march=native", "-mprefer-vector-width=512"]
    return ["-O3", "-march=x86-64-v3", "-mtune=native"]


@cache
def tools() -> str:
    return "; ".join(output_of(tool, "--version").splitlines()[0] for tool in ("verilator", "g++"))


def kept(name: str, made_from: Iterable[object], make: Callable[[Path], object]) -> Path:
    """A file that is made again only when something that it is made from has changed."""
    parts = [it.read_bytes() if isinstance(it, Path) else it for it in made_from]
    key = hashlib.sha256(repr([tools(), *parts]).encode()).hexdigest()[:12]
    path = BUILT / f"{name}-{key}"
    if not path.exists():
        print(f"making {path}", file=sys.stderr)
        BUILT.mkdir(parents=True, exist_ok=True)
        make(path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    return path


def compiled(name: str, compiler: str, sources: Sequence[Path], flags: list[str]) -> Path:
    """The first of the sources includes the others."""
    return kept(
        name, [*sources, flags], lambda to: output_of(compiler, sources[0], *flags, "-o", to)
    )


def verilated(module: str, size: int, flags: list[str]) -> Path:
    include = Path(output_of("verilator", "--getenv", "VERILATOR_ROOT").strip()) / "include"
    design, harness = HERE / f"verilog/{module}.v", HERE / "verilator.cpp"

    def make(binary: Path) -> None:
        runtime = [
            compiled(part, "g++", [include / f"{part}.cpp"], ["-O2", "-c"])
            for part in ("verilated", "verilated_threads")
        ]
        model = binary.with_suffix(".model")
        output_of(*VERILATE.split(), f"-I{design.parent}", f"-GN={size}", "--Mdir", model, design)
        whole = "".join(f'#include "{it}"\n' for it in [*sorted(model.glob("*.cpp")), harness])
        compiler = ["g++", *flags, f"-I{include}", f"-I{model}", "-pthread"]
        output_of(*compiler, *runtime, "-xc++", "-", "-o", binary, text=whole)

    made_from = [design, design.parent / "files.vh", harness, VERILATE, flags]
    return kept(f"{module}-{size}", made_from, make)


@dataclass(frozen=True)
class Array:
    """A design in verilog/, and perhaps a C loop of the same name in loops/."""

    module: str
    size: int
    inputs: tuple[Sequence[int], Sequence[int]]
    # The clocks that are charged for the job. Those that only fill or flush a pipeline are not.
    clocks: int
    flush: int = 0

    def verilator(self, vectors: str) -> Path:
        return verilated(self.module, self.size, optimised(vectors))

    def loop(self, vectors: str) -> Path | None:
        sources = [HERE / f"loops/{self.module}.c", HERE / "loops/harness.h"]
        if not sources[0].exists():
            return None
        flags = [*optimised(vectors), f"-DN={self.size}"]
        return compiled(f"{self.module}-{self.size}-loop", "gcc", sources, flags)

    def run(self, binary: Path, clocks: int) -> tuple[list[int], Times]:
        folder = BUILT / f"inputs/{self.module}-{self.size}"
        folder.mkdir(parents=True, exist_ok=True)
        for name, values in zip(("first", "second"), self.inputs, strict=True):
            (folder / f"{name}.hex").write_text("".join(f"{it:x}\n" for it in values))
        *result, wall, cpu = output_of(binary, str(clocks), folder=folder).split()
        return [int(it) for it in result], Times(float(wall), float(cpu))

    def result(self, binary: Path) -> list[int]:
        """That of the whole job."""
        clocks = self.clocks + self.flush
        path = kept(
            f"{self.module}-{self.size}-result",
            [binary, self.inputs, clocks],
            lambda to: to.write_text(json.dumps(self.run(binary, clocks)[0])),
        )
        return list(json.loads(path.read_text()))

    def timed(self, binary: Path) -> Callable[[], Times]:
        """By the peer's own clock, scaled to the whole job."""
        clocks = min(self.clocks, int(SAMPLE_SECONDS * 200 / self.run(binary, 200)[1].wall) + 200)

        def run() -> Times:
            return Times(*(it * self.clocks / clocks for it in self.run(binary, clocks)[1]))

        return run


def drain_engine(name: str, vectors: str) -> Path:
    """One of the programs in drain/."""
    folder = HERE / "drain"
    if name == "limit":
        return compiled(name, "gcc", [folder / "limit.c"], optimised(vectors))
    if name == "systemc":
        flags = [*optimised(vectors), "-std=c++17", "-lsystemc"]
        return compiled(name, "g++", [folder / "systemc.cpp"], flags)
    cargo = ["env", "RUSTFLAGS=-C target-cpu=native", "cargo", "build", "--release", "--locked"]
    output_of(*cargo, "--bin", name, "--target-dir", BUILT / "rust", folder=folder / "rust")
    return BUILT / "rust/release" / name
