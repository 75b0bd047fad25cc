"""Pyomo as a client of the `polyrank` on the PATH. It writes in the working folder."""

import itertools
import json
import math
import unittest

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.dae import ContinuousSet, DerivativeVar


def solve(model, **options):
    return pyo.SolverFactory("polyrank").solve(model, options=options, symbolic_solver_labels=True)


def saved(path):
    with open(path, encoding="utf-8") as file:
        run = json.load(file)["runs"][0]
    names = [variable["name"] for variable in run["problem"]["variables"]]
    return [(s["objective"], dict(zip(names, s["values"]))) for s in run["result"]["solutions"]]


class Client(unittest.TestCase):
    def test_the_best_assignments_of_a_mixed_model(self):
        m = pyo.ConcreteModel()
        m.both, m.row, m.cost, m.linear = (pyo.Var(within=pyo.Integers, bounds=(0, 3)) for _ in range(4))
        m.open = pyo.Var(within=pyo.Binary)
        m.x = pyo.Var(bounds=(-5, 5), initialize=1)
        m.size = pyo.Expression(expr=m.both**2 + 0.5 * m.x)
        m.limit = pyo.Constraint(expr=pyo.inequality(2.5, m.both * m.row + m.linear + m.open, 4.5))
        m.level = pyo.Constraint(expr=m.size == 3)
        cost = lambda size, both, row, cost, linear, on: (
            size * both + (cost - 1.3) ** 2 + 0.37 * row + 1.1 * linear + 0.83 * on
        )
        m.objective = pyo.Objective(expr=cost(m.size, m.both, m.row, m.cost, m.linear, m.open))
        points = itertools.product(range(4), range(4), range(4), range(4), range(2))
        feasible = [p for p in points if 2.5 <= p[0] * p[1] + p[3] + p[4] <= 4.5 and abs(6 - 2 * p[0] ** 2) <= 5]
        best = sorted(cost(3, *p) for p in feasible)[:5]

        self.assertTrue(pyo.check_optimal_termination(solve(m, k=5, prove=True, seed=3, save="the list.json")))
        self.assertAlmostEqual(pyo.value(m.objective), best[0], places=9)
        self.assertEqual([round(value, 9) for value, _ in saved("the list.json")], [round(v, 9) for v in best])

    def test_both_solutions_of_bratus_problem_from_pyomo_dae(self):
        m = pyo.ConcreteModel()
        m.t = ContinuousSet(bounds=(0, 1), initialize=[0.5])
        m.u = pyo.Var(m.t, bounds=(0, 10))
        m.slope = pyo.Var(m.t)
        m.du, m.ddu = DerivativeVar(m.u), DerivativeVar(m.slope)
        m.first = pyo.Constraint(m.t, rule=lambda m, t: m.du[t] == m.slope[t] if t > 0 else pyo.Constraint.Skip)
        m.second = pyo.Constraint(
            m.t, rule=lambda m, t: m.ddu[t] + 2 * pyo.exp(m.u[t]) == 0 if t > 0 else pyo.Constraint.Skip
        )
        m.ends = pyo.Constraint([0, 1], rule=lambda m, t: m.u[t] == 0)
        m.height = pyo.Objective(expr=m.u[0.5])
        pyo.TransformationFactory("dae.collocation").apply_to(m, nfe=6, ncp=3)

        with LoggingIntercept():
            results = solve(m, k=2, time_limit=60, save="bratu.json")
        self.assertEqual(results.solver.id, 100)
        self.assertFalse(pyo.check_optimal_termination(results))
        # u(1/2) = 2 log cosh(θ/4), where θ = 2 cosh(θ/4).
        heights = [2 * math.log(theta / 2) for theta in (2.357551053877402, 8.507199570713025)]
        self.assertAlmostEqual(pyo.value(m.u[0.5]), heights[0], places=5)
        self.assertAlmostEqual(saved("bratu.json")[1][1]["u[0.5]"], heights[1], places=2)

    def test_an_infeasible_model(self):
        m = pyo.ConcreteModel()
        m.n = pyo.Var(within=pyo.NonNegativeIntegers)
        m.square = pyo.Constraint(expr=m.n**2 == 7)
        with LoggingIntercept():
            self.assertEqual(solve(m).solver.termination_condition, pyo.TerminationCondition.infeasible)

    def test_an_operator_is_refused_by_name(self):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(bounds=(0, 1))
        m.angle = pyo.Objective(expr=pyo.asin(m.x))
        with LoggingIntercept() as log, self.assertRaises(ApplicationError):
            solve(m)
        self.assertIn("`asin` (o51) in objective `angle`", log.getvalue())


if __name__ == "__main__":
    unittest.main()
