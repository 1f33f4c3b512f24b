"""The kernel against POT, against Ipopt, against the memory's speed, and against itself on one thread."""

import shutil
import statistics
import sys
import warnings

import ipopt
import numpy as np
import ot
from ipopt import Array
from timing import CORES, WORK, in_turn, ours, report, seconds

COLUMNS, TOLERANCE, MINUTE = 28, 1e-7, 60


def problem(rows: int, decades: float, zeros: float, room: float = 1) -> tuple[Array, Array, Array]:
    """A seeded prior, totals over three orders of magnitude, and capacities that add up to so many times the totals."""
    random = np.random.default_rng(1)
    prior = 10 ** (decades * random.random((rows, COLUMNS))) * (random.random((rows, COLUMNS)) >= zeros)
    totals, land = 10 ** (4 + 3 * random.random(COLUMNS)), 0.1 + random.random(rows)
    return prior, totals, land * room * totals.sum() / land.sum()


def skewed_problem(rows: int) -> tuple[Array, Array, Array]:
    """Distributed like the tight reference case: half the priors are 0, the rest log-normal within ten decades, and so are land and totals."""
    random = np.random.default_rng(1)
    prior = random.lognormal(0, 4, (rows, COLUMNS)).clip(1e-5, 1e5) * (random.random((rows, COLUMNS)) >= 0.5)
    totals, land = random.lognormal(12, 3, COLUMNS), random.lognormal(0, 1.3, rows)
    return prior, totals, land * totals.sum() / land.sum()


def hand_over(**arrays: Array) -> None:
    shutil.rmtree(WORK / "problem", ignore_errors=True)
    (WORK / "problem").mkdir(parents=True)
    for name, values in arrays.items():
        values.tofile(WORK / "problem" / name)


def distance(answer: Array) -> float:
    """The largest, over the columns, of the summed differences from our answer as a share of the column's sum."""
    own = np.fromfile(WORK / "problem/answer").reshape(answer.shape)
    return float((np.abs(own - answer).sum(0) / own.sum(0)).max())


def against_pot(work: str, prior: Array, totals: Array, capacity: Array, target: float) -> None:
    hand_over(prior=prior, totals=totals, capacity=capacity)

    # POT's own test is absolute and made at every tenth round, so it is told the fewest rounds that meet ours.
    rounds, factors = 0, np.ones(len(capacity))
    while True:
        scales, rounds = totals / (factors @ prior), rounds + 1
        factors = capacity / (prior @ scales)
        if np.abs((factors @ prior) * scales / totals - 1).max() <= TOLERANCE:
            break
        assert rounds < 20_000, "Plain scaling does not converge."
    with np.errstate(divide="ignore"):
        costs = -np.log(prior)

    def sinkhorn() -> Array:
        return np.asarray(ot.sinkhorn(capacity, totals, costs, 1, numItermax=rounds, stopThr=0, warn=False))

    times = in_turn(lambda: ours("solve", WORK / "problem", "filled", CORES)["seconds"], lambda: min(seconds(sinkhorn) for _ in range(3)), 5)
    report(f"{work}, against POT's {rounds} rounds", times, target, distance(sinkhorn()), 1e-5)


def against_ipopt() -> None:
    """Doubles the size, and then grows it by a fifth, for as long as Ipopt takes under a minute."""

    def attempt(rows: int) -> tuple[float, float, float] | None:
        prior, totals, capacity = problem(rows, decades=4, zeros=0.3, room=1.15)
        limit = 12 * (0.05 + np.random.default_rng(2).random(prior.shape)) * totals / rows
        answers: list[Array | None] = []
        peer = seconds(lambda: answers.append(ipopt.solve(prior, totals, capacity, limit, MINUTE * CORES)))
        if answers[0] is None or peer > MINUTE:
            return None
        hand_over(prior=prior, totals=totals, capacity=capacity, limit=limit)
        own = statistics.median(ours("solve", WORK / "problem", "shares", CORES)["seconds"] for _ in range(3))
        return own, peer, distance(answers[0])

    rows, best = 4000, attempt(4000)
    assert best is not None, "Ipopt did not solve the smallest problem."
    for growth in (2, 1.2):
        while best[1] * growth < MINUTE and (larger := attempt(round(rows * growth))):
            rows, best = round(rows * growth), larger
    report(f"Capacity, limits and share weighting, {rows:,} x {COLUMNS}, against Ipopt", best[:2], 1000, best[2], 1e-4)


def against_memory() -> None:
    figures = ours("stream", CORES)
    report(f"One first-order pass over {figures['megabytes']:.0f} MB, against reading them", (figures["pass"], figures["stream"]), 1 / 1.5, figures["apart"], 1e-9)


def against_one_thread() -> None:
    figures = ours("threads")
    report("One zone of 1,000,000 x 28 on 2 threads, against 1", (figures["two"], figures["one"]), 1.7, figures["apart"], 0)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    chosen = sys.argv[1:] or ["pot", "ipopt", "memory", "threads"]
    if "pot" in chosen:
        against_pot("95,000 full rows, mild prior", *problem(95_000, decades=1, zeros=0), target=3)
        against_pot("Half 0, the rest even over ten decades", *problem(95_000, decades=10, zeros=0.5), target=20)
        against_pot("Half 0, the rest log-normal", *skewed_problem(95_000), target=20)
    if "ipopt" in chosen:
        against_ipopt()
    if "memory" in chosen:
        against_memory()
    if "threads" in chosen:
        against_one_thread()
