"""Proves the optimum of a GAMS scalar model, as MINLPLib writes them, with SCIP on one thread.

Usage: scip_gams.py MODEL.gms SECONDS

Prints the status, the solve's seconds, the best objective and the bound. The gap is 1e-6, and all else is SCIP's default.
"""

import ast
import operator
import re
import sys
import time
from collections.abc import Callable

import pyscipopt
from pyscipopt import Expr, Model
from pyscipopt.scip import GenExpr

Term = float | Expr | GenExpr

OPERATORS: dict[type[ast.operator], Callable[[Term, Term], Term]] = {
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
FUNCTIONS: dict[str, Callable[..., Term]] = {
    "sqr": lambda base: base**2,
    "power": operator.pow,
    "abs": abs,
    **{name: getattr(pyscipopt, name) for name in ("exp", "log", "sqrt", "sin", "cos")},
}
RELATIONS = {"e": operator.eq, "l": operator.le, "g": operator.ge}
# The type and the bounds that each kind of declaration gives.
DOMAINS: dict[str, tuple[str, float | None, float | None]] = {
    "": ("C", None, None),
    "positive": ("C", 0.0, None),
    "negative": ("C", None, 0.0),
    "binary": ("B", 0.0, 1.0),
    "integer": ("I", 0.0, None),
}


def evaluate(node: ast.expr, variables: dict[str, Expr]) -> Term:
    match node:
        case ast.Constant(value=int() | float() as value):
            return value
        case ast.Name(id=name):
            return variables[name]
        case ast.UnaryOp(op=sign, operand=operand):
            return (-1 if isinstance(sign, ast.USub) else 1) * evaluate(operand, variables)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            summands = []
            while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
                summands.append((-1 if isinstance(node.op, ast.Sub) else 1) * evaluate(node.right, variables))
                node = node.left
            summands.append(evaluate(node, variables))
            is_number = all(isinstance(summand, int | float) for summand in summands)
            return sum(summands) if is_number else pyscipopt.quicksum(summands)
        case ast.BinOp(left=left, op=operation, right=right):
            return OPERATORS[type(operation)](evaluate(left, variables), evaluate(right, variables))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return FUNCTIONS[name](*(evaluate(argument, variables) for argument in arguments))
    raise ValueError(f"not an expression of a scalar model: {ast.unparse(node)}")


def build(path: str) -> Model:
    with open(path, encoding="utf-8") as file:
        text = " ".join(line.strip() for line in file if not line.startswith(("*", "$"))).lower()
    domains = {}
    for kind, names in re.findall(r"(positive|negative|binary|integer|) ?variables (.*?);", text):
        domains.update({name.strip(): DOMAINS[kind] for name in names.split(",")})
    bounds = {(name, end): float(value) for name, end, value in re.findall(r"(\w+)\.(lo|up|fx) = (.*?);", text)}
    model, variables = Model(), {}
    for name, (kind, lower, upper) in domains.items():
        fixed = bounds.get((name, "fx"))
        ends = [bounds.get((name, "lo"), lower), bounds.get((name, "up"), upper)]
        variables[name] = model.addVar(name, kind, *(ends if fixed is None else [fixed, fixed]))
    for left, relation, right in re.findall(r"\w+\.\.(.*?)=([elg])=(.*?);", text):
        sides = (evaluate(ast.parse(side.strip(), mode="eval").body, variables) for side in (left, right))
        model.addCons(RELATIONS[relation](*sides))
    sense, objective = re.findall(r"(minimiz|maximiz)ing (\w+)", text)[0]
    model.setObjective(variables[objective], sense + "e")
    return model


def main() -> None:
    path, seconds = sys.argv[1:]
    sys.setrecursionlimit(100_000)
    model = build(path)
    model.hideOutput()
    model.setParam("limits/gap", 1e-6)
    model.setParam("limits/time", float(seconds))
    start = time.perf_counter()
    model.optimize()
    print(model.getStatus(), time.perf_counter() - start, model.getPrimalbound(), model.getDualbound())


if __name__ == "__main__":
    main()
