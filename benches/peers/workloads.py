"""The jobs that are measured: mka's files and arguments, the peer, and the right result."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from peers import BUILT, HERE, ROOT, Array

MACHINE = ROOT / "benches/machine"
PROTOCOLS = ROOT / "programs/protocols"
SMAU = HERE / "smau"


@dataclass
class Workload:
    name: str
    arguments: list[str]
    ray: str
    # What the ray must hold at the end, where that is known without the peer.
    expected: Callable[[], str] | None = None
    messages: int | None = None
    peer: Array | None = None
    # Turns the peer's result into what the ray holds.
    spell: Callable[[Sequence[int]], str] = lambda values: digits(values)


def digits(values: Iterable[int]) -> str:
    return "".join(map(str, values))


def letters(values: Iterable[int]) -> str:
    return "".join(chr(ord("a") + value - 1) for value in values)


def symbols(codes: Iterable[int]) -> str:
    return "".join(map(chr, codes))


def spaced(values: Iterable[int]) -> str:
    return "".join(f"{value} " for value in values)


def alphabet(size: int) -> list[int]:
    """a to z, over and over."""
    return [1 + index % 26 for index in range(size)]


@dataclass
class Maker:
    """Writes the files of one workload. Each public method is a workload."""

    name: str
    size: int
    seed: int

    def __post_init__(self) -> None:
        self._random = random.Random(self.seed)

    def _draw(self, count: int, values: Sequence[int]) -> list[int]:
        return self._random.choices(values, k=count)

    def _write(self, file: str, text: str) -> Path:
        path = BUILT / "work" / self.name.replace(":", "-") / file
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        return path

    def _arguments(self, program: Path, *handlers: Path, **rays: str) -> list[str]:
        files = [f"--file={ray}={self._write(f'{ray}.txt', text)}" for ray, text in rays.items()]
        return [str(program), *(f"--smau={it}" for it in handlers), *files]

    def _protocol(self, folder: Path, name: str, *more: Path, **rays: str) -> list[str]:
        return self._arguments(folder / f"{name}.hsi", folder / f"{name}.smau", *more, **rays)

    def drain(self) -> Workload:
        size, text = self.size, alphabet(self.size)
        arguments = self._protocol(MACHINE, "drain", x=letters(text))
        peer = Array("drain", size, (text, []), 4 * (size + 1))
        return Workload(self.name, arguments, "x", lambda: "", (size + 1) * (size + 2), peer)

    def drain_and_keep(self) -> Workload:
        """The drain drops its symbols. This one keeps them, to be compared with the peers'."""
        head, text = "symbol != ChrEmpty\n", letters(alphabet(self.size))
        handlers = (
            (MACHINE / "drain.smau").read_text().replace(head, head + "    kept() = symbol\n")
        )
        driver = "register kept;\n" + (MACHINE / "drain.hsi").read_text()
        self._write("keep.smau", handlers)
        folder = self._write("keep.hsi", driver.replace(".;", "Out = kept; .;")).parent
        return Workload(self.name, self._protocol(folder, "keep", x=text), "Out", lambda: text)

    def copy(self) -> Workload:
        text = letters(alphabet(self.size))
        return Workload(
            self.name, self._arguments(MACHINE / "copy.si", x=text), "Out", lambda: text
        )

    def _automaton(
        self, states: int, rule: dict[tuple[int, ...], int], row: list[int]
    ) -> list[str]:
        heads = [f"cell:\nregister left: {', '.join(map(str, range(states)))}\n"] + [
            f"(/# state on the right #/, {right}), left = {left}, rv = {own}\n    rv = {new}\n"
            for (left, own, right), new in rule.items()
        ]
        table = self._write("table.smau", "".join(heads))
        return self._protocol(SMAU, "automaton", table, x=digits(row), steps=str(self.size))

    def rule30(self) -> Workload:
        row = self._draw(self.size, range(2))
        windows = itertools.product(range(2), repeat=3)
        arguments = self._automaton(2, {it: it[0] ^ (it[1] | it[2]) for it in windows}, row)
        peer = Array("rule30", self.size, (row, []), self.size)
        return Workload(self.name, arguments, "x", peer=peer)

    def rule30_library(self) -> Workload:
        """The library's protocol, which takes the rule as an input."""
        row = self._draw(self.size, range(2))
        inputs = {"row": digits(row), "rule": "30", "generations": str(self.size)}
        peer = Array("rule30", self.size, (row, []), self.size)
        return Workload(self.name, self._protocol(PROTOCOLS, "rule", **inputs), "row", peer=peer)

    def automaton(self) -> Workload:
        rule = dict(
            zip(itertools.product(range(6), repeat=3), self._draw(216, range(6)), strict=True)
        )
        row = self._draw(self.size, range(6))
        table = [rule.get(window, 0) for window in itertools.product(range(8), repeat=3)]
        peer = Array("automaton", self.size, (row, table), self.size)
        return Workload(self.name, self._automaton(6, rule, row), "x", peer=peer)

    def _filter10(self, arithmetic: Path) -> Workload:
        weights, samples = (self._draw(self.size, range(10)) for _ in range(2))
        inputs = {"weights": digits(weights), "samples": digits(samples)}
        arguments = self._protocol(SMAU, "filter10", arithmetic, **inputs)
        arguments.append(f"--register-width={self.size + 10}")
        peer = Array("filter10", self.size, (weights, samples), self.size, self.size - 1)
        return Workload(self.name, arguments, "Out", peer=peer)

    def filter10_formula(self) -> Workload:
        return self._filter10(SMAU / "filter10-formula.smau")

    def filter10_heads(self) -> Workload:
        """The message's type carries the sum."""
        lines = ["cell:", "register held: 0, 1, 2, 3, 4, 5, 6, 7, 8, 9"]
        for total in range(10):
            for weight, sample in itertools.product(range(10), repeat=2):
                lines += [
                    f"(/# sum {total} #/, {sample}), rv = {weight}",
                    f"    SendTo_0 NextCell (/# sum {(total + weight * sample) % 10} #/, held)",
                    f"    held = {sample}",
                ]
            lines.append(f"(/# sum {total} #/, sample), rv = ChrEmpty")
            lines.append(f"    SendToS_-1 Inward (/# result #/, {total})")
        formula = (SMAU / "filter10-formula.smau").read_text()
        feed = formula[formula.index("processor:") :]
        lines.append(feed.replace("sample and sum #/, sample, 0", "sum 0 #/, sample"))
        return self._filter10(self._write("heads.smau", "\n".join(lines)))

    def filter32(self) -> Workload:
        weights, signal = (self._draw(self.size, range(256)) for _ in range(2))
        inputs = {"weights": symbols(weights), "signal": symbols(signal)}
        peer = Array("filter32", self.size, (weights, signal), self.size, self.size - 1)
        arguments = self._protocol(PROTOCOLS, "filter", **inputs)
        return Workload(self.name, arguments, "Out", peer=peer, spell=spaced)

    def _two_strands(self, name: str) -> Workload:
        a, b = (self._draw(self.size, b"ACGT") for _ in range(2))
        peer = Array(name, self.size, (a, b), self.size, self.size - 1)
        arguments = self._protocol(PROTOCOLS, name, a=symbols(a), b=symbols(b))
        return Workload(self.name, arguments, "Out", peer=peer, spell=lambda it: digits(it)[::-1])

    def distance(self) -> Workload:
        return self._two_strands("distance")

    def align(self) -> Workload:
        return self._two_strands("align")

    def sort(self) -> Workload:
        text = self._draw(self.size, range(1, 27))
        arguments = self._protocol(PROTOCOLS, "sort", x=letters(text))
        peer = Array("sort", self.size, (text, []), self.size // 2)
        expected = letters(sorted(text))
        return Workload(self.name, arguments, "x", lambda: expected, peer=peer, spell=letters)

    def _example(self, name: str, ray: str, expected: str, **rays: str) -> Workload:
        arguments = self._arguments(ROOT / f"programs/examples/{name}.si", **rays)
        return Workload(self.name, arguments, ray, lambda: expected)

    def primes_si(self) -> Workload:
        primes = (n for n in range(2, self.size + 1) if all(n % d for d in range(2, n)))
        return self._example("primes", "Primes", " ".join(map(str, primes)), N=str(self.size))

    def sort_si(self) -> Workload:
        text = self._draw(self.size, range(1, 27))
        return self._example("sort", "Out", letters(sorted(text)), Text=letters(text))

    def multiply_si(self) -> Workload:
        a, b = (digits(self._draw(self.size, range(1, 10))) for _ in range(2))
        return self._example("multiply", "Product", str(int(a) * int(b))[::-1], A=a, B=b)

    def reverse_si(self) -> Workload:
        text = letters(alphabet(self.size))
        return self._example("reverse", "Out", text[::-1], Text=text)


KINDS = [name.replace("_", "-") for name in vars(Maker) if not name.startswith("_")]


def workload(name: str, seed: int) -> Workload:
    """`name` is KIND:SIZE."""
    kind, _, size = name.partition(":")
    if kind not in KINDS or not size.isdecimal():
        raise SystemExit(f"{name} is not KIND:SIZE, with one of these kinds: {' '.join(KINDS)}")
    made: Workload = getattr(Maker(name, int(size), seed), kind.replace("-", "_"))()
    return made
