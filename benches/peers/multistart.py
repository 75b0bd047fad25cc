"""The reference lists of `tests/reference/further.csv`, by many starts on the full grid.

Usage: multistart.py TERMS STARTS. Prints the 12 lowest objectives, each with its number of hits.

Starts are random sums of the lowest eigenvectors of each field's graph. Equations go to damped Newton's
method, and an energy without any to L-BFGS.
"""

import re
import sys

import numpy as np
import scipy.sparse as sp
from scipy.optimize import minimize
from scipy.sparse.linalg import splu
from terms import Problem, Vector, read

MODES = 24


def fields(problem: Problem) -> list[tuple[list[int], Vector]]:
    """The unknowns of each field, by their names, with its modes as columns, for free walls and for fixed ones."""
    prefixes = [re.sub(r"[\d_]", "", name) for name in problem.names]
    terms, size = problem.objective, len(prefixes)
    if problem.equations.height > 0:
        pattern = abs(problem.equations.jacobian(np.random.default_rng(0).random(size))).sign().tocsr()
        pattern = pattern[pattern.getnnz(axis=1) < 20]
    else:
        places = (np.repeat(np.arange(len(terms.rows)), terms.factors.shape[1]), terms.factors.ravel())
        pattern = sp.csr_matrix((np.ones(terms.factors.size), places))[:, :size]
    graph, result = (pattern.T @ pattern).sign(), []
    for prefix in dict.fromkeys(prefixes):
        own = [i for i in range(size) if prefixes[i] == prefix]
        links = graph[own][:, own].toarray()
        degrees = links.sum(axis=1)
        walls = [degrees, np.full(len(own), degrees.max())]
        free, fixed = (np.linalg.eigh(np.diag(wall) - links)[1][:, :MODES] for wall in walls)
        modes = np.stack([free, fixed])
        result.append((own, modes / np.abs(modes).max(axis=1, keepdims=True)))
    return result


def newton(problem: Problem, x: Vector) -> Vector | None:
    for _ in range(60):
        try:
            step = -splu(problem.equations.jacobian(x)).solve(problem.equations.values(x))
        except RuntimeError:
            break
        length = np.abs(step).max() / max(1.0, np.abs(x).max())
        if length <= 1e-8:
            return x + step
        x = x + step * min(1.0, 0.5 / length)
    return None


def descend(problem: Problem, x: Vector) -> Vector | None:
    def gradient(point: Vector) -> Vector:
        return problem.objective.jacobian(point).toarray()[0]

    options = {"ftol": 0.0, "gtol": 1e-9, "maxiter": 5000}
    end = minimize(problem.cost, x, jac=gradient, method="L-BFGS-B", options=options).x
    return end if np.abs(gradient(end)).max() < 1e-5 else None


def search(problem: Problem, starts: int) -> list[tuple[float, int]]:
    random, parts = np.random.default_rng(1), fields(problem)
    roots: list[Vector] = []
    hits: list[int] = []
    for _ in range(starts):
        x = np.zeros(len(problem.names))
        if roots and random.random() < 0.6:
            lowest = sorted(roots, key=problem.cost)[:16]
            x += lowest[random.integers(len(lowest))]
        height = max(1.0, np.abs(x).max()) * np.exp(random.uniform(-1.2, 1.2 if len(roots) > 1 else 3.0))
        for own, both in parts:
            modes = both[random.integers(2)]
            chosen = (random.random(random.integers(1, 5)) ** 2 * modes.shape[1]).astype(int)
            shape = modes[:, chosen] @ random.normal(size=len(chosen))
            x[own] += height * (shape / np.abs(shape).max()) ** random.choice([1, 1, 3, 5])
        root = (newton if problem.equations.height > 0 else descend)(problem, x)
        if root is not None:
            known = [k for k, other in enumerate(roots) if np.abs(root - other).max() < 1e-3]
            if known:
                hits[known[0]] += 1
            else:
                roots.append(root)
                hits.append(1)
    return sorted(zip(map(problem.cost, roots), hits))


if __name__ == "__main__":
    for value, count in search(read(sys.argv[1]), int(sys.argv[2]))[:12]:
        print(f"{value:.12g} {count}")
