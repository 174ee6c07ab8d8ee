"""The two plots of docs/performance.md."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure

OURS, THEIRS = "#0072b2", "#999999"
rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "mka", "font.family": "sans-serif"})


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, metadata={"Date": None, "Creator": None}, facecolor="white")


def plot_peers(rates: Mapping[str, float], path: Path) -> None:
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="messages a second on the drain workload")
    names = sorted(rates, key=lambda name: rates[name])
    colours = [OURS if name == "mka" else THEIRS for name in names]
    axes.scatter([rates[name] for name in names], names, s=70, color=colours, zorder=2)
    axes.grid(color="#e5e5e5")
    save(figure, path)


def plot_sizes(sizes: Sequence[int], rates: Mapping[str, Sequence[float]], path: Path) -> None:
    figure = Figure(figsize=(7, 3.5), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", xlabel="symbols drained", ylabel="10⁹ messages a second"
    )
    for (name, curve), marker in zip(rates.items(), "os", strict=True):
        axes.plot(sizes, [rate / 1e9 for rate in curve], marker=marker, label=name)
    axes.legend()
    axes.grid(color="#e5e5e5")
    save(figure, path)
