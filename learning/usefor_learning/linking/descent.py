"""Minimizes a smooth loss, and shows how far it has come."""

from collections.abc import Callable
from itertools import count

from usefor._arrays import Floats
from usefor._checkpoint import checkpoint


def minimized(loss: Callable[[Floats], tuple[float, Floats]], start: Floats, rounds: int, stage: str) -> Floats:
    """`loss` gives its gradient too."""
    from scipy.optimize import minimize
    from threadpoolctl import threadpool_limits

    done = count(1)

    def report(_: Floats) -> None:
        checkpoint(stage, next(done) / rounds)

    # With more threads, sums come out in another order, and so would the model.
    with threadpool_limits(1):
        options = {"maxiter": rounds, "maxcor": 6}
        best: Floats = minimize(loss, start, jac=True, method="L-BFGS-B", callback=report, options=options).x
    return best
