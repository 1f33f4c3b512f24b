"""What the comparisons share: running both sides in turn, and printing a row of the table."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "artifacts/bench"
CORES = len(os.sched_getaffinity(0))


def ours(*arguments: object) -> dict[str, float]:
    """Runs one of the library's own benchmarks, which times itself."""
    program = ROOT / "artifacts/bin/Raster.Downscale.Benchmarks/release/Raster.Downscale.Benchmarks.dll"
    figures: dict[str, float] = json.loads(output("dotnet", program, *arguments))
    return figures


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(own: Callable[[], float], peer: Callable[[], float], rounds: int) -> tuple[float, float]:
    """Each side's median, taken in turn so that a busy host slows both alike."""
    times = [(own(), peer()) for _ in range(rounds)]
    return statistics.median(pair[0] for pair in times), statistics.median(pair[1] for pair in times)


def report(work: str, times: tuple[float, float], target: float, apart: float, allowed: float) -> None:
    """The ratio is the peer's time over ours. Answers that differ end the benchmark."""
    own, peer = times
    verdict = "met" if peer / own >= target else "MISSED"
    print(f"{work:<66} ours {own:8.4f} s  peer {peer:8.4f} s  ratio {peer / own:7.2f}  target {target:.3g} {verdict:<6}  apart {apart:.1e}", flush=True)
    if not apart <= allowed:
        sys.exit(f"The answers are further apart than {allowed:g}.")
