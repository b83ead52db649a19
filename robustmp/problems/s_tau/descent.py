"""Descent to a local minimum of a scale: Newton's step where it goes down, else reweighting."""

from robustmp.core.jit import kernel
from robustmp.core.types import Floats, Mask
from robustmp.problems.common.weighted_steps import Steps, set_residuals, solve_move
from robustmp.problems.s_tau.loss import ScaleLoss, scales, set_weights

# A step that promises less than this share of the weighted sum of squares ends the descent.
_SETTLED = 1e-15

# After a Newton step fails or is slow, this many others are taken before the next is tried. For τ
# its matrix leaves out how the M-scale moves, so on its own it can swing about the minimum.
_PAUSE = 2


@kernel
def _promise(work: Steps) -> float:
    """The share of the weighted sum of squares that the solved move expects to remove."""
    p, gain, total = len(work.move) - 1, 0.0, 1e-300
    for a in range(p):
        gain += work.factor[a, p] ** 2
    for i in range(len(work.weights)):
        total += work.weights[i] * work.residuals[i] * work.residuals[i]
    return gain / total


@kernel
def _descend(
    loss: ScaleLoss, theta: Floats, steps: int, trial: Floats, work: Steps
) -> tuple[float, bool]:
    set_residuals(theta, work)
    value, variance = scales(loss, work.squares, 1.0)
    pause, promise = 0, 1.0
    for _ in range(steps):
        if value == 0.0:
            break
        set_weights(loss, work.squares, variance, work.weights, work.curvatures)
        newton = pause <= 0 and solve_move(work.curvatures, work)
        if not newton:
            solve_move(work.weights, work)
            pause = pause - 1 if pause > 0 else _PAUSE
        promise, last = _promise(work), promise
        if newton and promise > 0.5 * last:
            pause = _PAUSE
        for a in range(len(theta)):
            trial[a] = theta[a] + work.move[a]
        set_residuals(trial, work)
        found, found_variance = scales(loss, work.squares, variance)
        # So small a step is below the resolution of the objective, but still gains digits in θ.
        if found < value or (promise < 1e-11 and found < value * (1.0 + 1e-12)):
            value, variance = found, found_variance
            for a in range(len(theta)):
                theta[a] = trial[a]
        elif newton:
            set_residuals(theta, work)
            pause = _PAUSE
        else:
            return value, True
        if promise < _SETTLED:
            return value, True
    return value, value == 0.0


@kernel
def descend(
    loss: ScaleLoss,
    thetas: Floats,
    steps: int,
    values: Floats,
    converged: Mask,
    trial: Floats,
    work: Steps,
) -> None:
    """Take each direction up to ``steps`` steps downhill, in place."""
    for k in range(len(thetas)):
        values[k], converged[k] = _descend(loss, thetas[k], steps, trial, work)
