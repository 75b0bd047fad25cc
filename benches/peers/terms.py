"""A polynomial problem as `benches/gallery.rs` writes it, evaluated with NumPy.

The first line names the unknowns. Each other line is a term: its row (0 for the objective, then the
equations), its coefficient, and the indices of its factors.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Vector = NDArray[np.float64]


@dataclass
class Terms:
    """Polynomials. Short products are padded with the index of an extra coordinate that is 1."""

    rows: NDArray[np.int64]
    coefficients: Vector
    factors: NDArray[np.int64]
    height: int

    def values(self, x: Vector) -> Vector:
        products = np.append(x, 1.0)[self.factors].prod(axis=1)
        return np.bincount(self.rows, self.coefficients * products, self.height)

    def jacobian(self, x: Vector) -> sp.csc_matrix:
        values, degree = np.append(x, 1.0)[self.factors], self.factors.shape[1]
        slopes = [self.coefficients * np.delete(values, k, axis=1).prod(axis=1) for k in range(degree)]
        columns = self.factors.T.ravel()
        held = columns < len(x)
        places = (np.tile(self.rows, degree)[held], columns[held])
        return sp.csc_matrix((np.concatenate(slopes)[held], places), (self.height, len(x)))


@dataclass
class Problem:
    names: list[str]
    objective: Terms
    equations: Terms

    def cost(self, x: Vector) -> float:
        return float(self.objective.values(x)[0])


def read(path: str) -> Problem:
    with open(path, encoding="utf-8") as file:
        names, lines = file.readline().split(), [line.split() for line in file]

    def terms(own: list[list[str]], first: int) -> Terms:
        degree = max((len(line) - 2 for line in own), default=1)
        factors = [line[2:] + [len(names)] * (degree + 2 - len(line)) for line in own]
        rows = np.array([int(line[0]) - first for line in own], dtype=np.int64)
        coefficients = np.array([float(line[1]) for line in own])
        table = np.array(factors, dtype=np.int64).reshape(len(own), degree)
        return Terms(rows, coefficients, table, int(rows.max(initial=-1)) + 1)

    objective = terms([line for line in lines if line[0] == "0"], 0)
    return Problem(names, objective, terms([line for line in lines if line[0] != "0"], 1))
