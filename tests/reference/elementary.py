"""Writes elementary.csv: the floats on either side of each function's value, by mpmath."""

import math
import random

import mpmath as mp

mp.mp.prec = 2400
random.seed(1)
FUNCTIONS = {name: getattr(mp, name) for name in "exp log sqrt sin cos tan sinh cosh tanh atan".split()}
FUNCTIONS |= {str(p): lambda x, p=p: x ** mp.mpf(p) for p in (0.6, -1.3, 2.5)}
EDGES = [5e-324, 1e-300, 1e-9, 0.3465, 0.3466, 0.9, 1 - 2**-53, 1.0, 1 + 2**-52, 2**0.5, 709.7, 710.2, 745.0]
EDGES += [k * math.pi / 4 for k in (1, 2, 4, 6, 8, 4002)] + [1e8, 1e22, 1e300]

print("function,x,below,above")
for name, function in FUNCTIONS.items():
    points = EDGES + [10 ** random.uniform(-2, 2) for _ in range(20)]
    if name.isalpha() and name not in ("log", "sqrt"):
        points += [-x for x in points[::2]]
    for x in points:
        if abs(x) > 1e3 and name in ("exp", "sinh", "cosh", "tanh"):
            continue
        value = function(mp.mpf(x))
        near = float(value)
        below = near if mp.mpf(near) <= value else math.nextafter(near, -math.inf)
        above = near if mp.mpf(near) >= value else math.nextafter(near, math.inf)
        print(f"{name},{x!r},{below!r},{above!r}")
