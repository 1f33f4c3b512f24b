"""You and Wood's programme for Ipopt, with exact sparse derivatives, through its C interface."""

import ctypes as c
import ctypes.util
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
DOUBLES, INTS = c.POINTER(c.c_double), c.POINTER(c.c_int)
NO_BOUND = -1e20


def solve(prior: Array, totals: Array, capacity: Array, limit: Array, most_seconds: float) -> Array | None:
    """None if it runs out of time. The unknowns are the shares of each total, scaled to be near 1, where the prior is not 0."""
    height, width = prior.shape
    rows, columns = np.nonzero(prior)
    count, hectares = len(rows), totals[columns] / height
    wanted = (prior / prior.sum(0) * height)[rows, columns]
    in_row = hectares / capacity[rows]

    def view(pointer: Any, length: int = count) -> Any:
        return np.ctypeslib.as_array(pointer, (length,))

    @c.CFUNCTYPE(c.c_int, c.c_int, DOUBLES, c.c_int, DOUBLES, c.c_void_p)
    def objective(_: int, x: Any, __: int, value: Any, ___: Any) -> int:
        value[0] = view(x) @ (np.log(view(x) / wanted) - 1)
        return 1

    @c.CFUNCTYPE(c.c_int, c.c_int, DOUBLES, c.c_int, DOUBLES, c.c_void_p)
    def gradient(_: int, x: Any, __: int, values: Any, ___: Any) -> int:
        view(values)[:] = np.log(view(x) / wanted)
        return 1

    @c.CFUNCTYPE(c.c_int, c.c_int, DOUBLES, c.c_int, c.c_int, DOUBLES, c.c_void_p)
    def constraints(_: int, x: Any, __: int, length: int, values: Any, ___: Any) -> int:
        view(values, length)[:] = np.concatenate([np.bincount(rows, view(x) * in_row, height), np.bincount(columns, view(x), width)])
        return 1

    @c.CFUNCTYPE(c.c_int, c.c_int, DOUBLES, c.c_int, c.c_int, c.c_int, INTS, INTS, DOUBLES, c.c_void_p)
    def jacobian(_: int, __: Any, ___: int, ____: int, length: int, lines: Any, unknowns: Any, values: Any, _____: Any) -> int:
        if values:
            view(values, length)[:] = np.concatenate([in_row, np.ones(count)])
        else:
            view(lines, length)[:] = np.concatenate([rows, height + columns])
            view(unknowns, length)[:] = np.tile(np.arange(count), 2)
        return 1

    @c.CFUNCTYPE(c.c_int, c.c_int, DOUBLES, c.c_int, c.c_double, c.c_int, DOUBLES, c.c_int, c.c_int, INTS, INTS, DOUBLES, c.c_void_p)
    def hessian(_: int, x: Any, __: int, factor: float, *rest: Any) -> int:
        first, second, values = rest[4:7]
        if values:
            view(values)[:] = factor / view(x)
        else:
            view(first)[:] = view(second)[:] = np.arange(count)
        return 1

    most = limit[rows, columns] / hectares
    bounds = [np.zeros(count), most, np.r_[np.full(height, NO_BOUND), np.full(width, height)], np.r_[np.ones(height), np.full(width, height)]]
    low, high, least_sum, most_sum = (bound.ctypes.data_as(DOUBLES) for bound in bounds)
    library = c.CDLL(ctypes.util.find_library("ipopt"))
    library.CreateIpoptProblem.restype = c.c_void_p
    problem = c.c_void_p(
        library.CreateIpoptProblem(count, low, high, height + width, least_sum, most_sum, 2 * count, count, 0, objective, constraints, gradient, jacobian, hessian)
    )
    library.AddIpoptIntOption(problem, b"print_level", 0)

    # Of the orderings that MUMPS has, this one copes with the dense rows of the totals.
    library.AddIpoptIntOption(problem, b"mumps_pivot_order", 6)
    for name, word in {"sb": "yes", "mu_strategy": "adaptive", "jac_c_constant": "yes", "jac_d_constant": "yes"}.items():
        library.AddIpoptStrOption(problem, name.encode(), word.encode())
    for name, number in {"tol": 1e-7, "bound_relax_factor": 0, "max_cpu_time": most_seconds}.items():
        library.AddIpoptNumOption(problem, name.encode(), c.c_double(number))

    shares = np.minimum(wanted, most)
    status = library.IpoptSolve(problem, shares.ctypes.data_as(DOUBLES), None, None, None, None, None, None)
    library.FreeIpoptProblem(problem)
    answer = np.zeros_like(prior)
    answer[rows, columns] = shares * hectares
    return answer if status == 0 else None
