"""Deflated Newton's method (Farrell, Birkisson and Funke 2015), with SciPy's `splu`.

Usage: deflation.py TERMS SECONDS. Prints the objective of each root found in that time.

Each guess is tried until it leads to no new root. The guesses are constants of both signs, and then
perturbations of the roots found.
"""

import itertools
import sys
import time
from collections.abc import Iterator

import numpy as np
from scipy.sparse.linalg import splu
from terms import Problem, Vector, read

ITERATIONS = 60


def deflated_newton(problem: Problem, x: Vector, roots: list[Vector], deadline: float) -> Vector | None:
    """Newton's method on F(x) times the product of 1 + 1/|x - root|^2, in the mean-square norm."""
    for _ in range(ITERATIONS):
        if time.perf_counter() > deadline or not np.isfinite(x).all():
            break
        try:
            step = -splu(problem.equations.jacobian(x)).solve(problem.equations.values(x))
        except RuntimeError:
            break
        if np.abs(step).max() <= 1e-9 * max(1.0, np.abs(x).max()):
            return x + step if all(np.abs(x - root).max() > 1e-5 for root in roots) else None
        squares = [np.mean((x - root) ** 2) for root in roots]
        slope = sum(-2 * np.mean((x - root) * step) / (d * (1 + d)) for root, d in zip(roots, squares))
        step /= 1 - slope
        x = x + step * min(1.0, max(1.0, np.abs(x).max()) / np.abs(step).max())
    return None


def guesses(size: int, roots: list[Vector]) -> Iterator[Vector]:
    random = np.random.default_rng(0)
    yield from (np.full(size, level) for level in (1.0, 0.0, -1.0, 5.0, -5.0))
    for _ in itertools.count():
        ground = roots[random.integers(len(roots))] if roots else np.zeros(size)
        ramp = np.linspace(*random.normal(size=2), size)
        yield ground * random.uniform(-1.5, 1.5) + ramp


if __name__ == "__main__":
    given = read(sys.argv[1])
    end = time.perf_counter() + float(sys.argv[2])
    found: list[Vector] = []
    with np.errstate(all="ignore"):
        for guess in itertools.takewhile(lambda _: time.perf_counter() < end, guesses(len(given.names), found)):
            while (new := deflated_newton(given, guess, found, end)) is not None:
                found.append(new)
    print(*(repr(given.cost(root)) for root in found))
