"""From the minimiser of a regression that keeps h rows to its result."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any, Literal

import numpy as np

from robustmp.core.calibration import Shape
from robustmp.core.types import Floats
from robustmp.dispatch.solving import Solution
from robustmp.postfit.consistency import correction, trimmed_variance
from robustmp.postfit.regression import regression_fields
from robustmp.postfit.slope_box import with_user_box
from robustmp.problems.preprocess.design import Design


def trimmed_fields(
    design: Design,
    solution: Solution,
    h: int,
    objective: Callable[[Floats], float],
    scale_as: Literal["lts", "lms"],
) -> dict[str, Any]:
    """The fields of a `RegressionFit`, with the certificate for the coefficients that it returns.

    ``objective`` takes the kept rows' absolute residuals on the user's data. The scale comes from
    their squares, as for "lts", or from their largest, with that estimator's small-sample factors.
    """
    best, n = solution.outcome.best, len(design.data.x)
    kept, support = design.finish(best, h)
    if best.own_rows and best.objective:
        support = design.in_data_order(best.support)
        kept = design.residuals(best).compress(support)
    sizes = np.abs(kept)
    largest = float(sizes.max())
    if scale_as == "lms":
        scale = largest / NormalDist().inv_cdf((1 + h / (n + 1)) / 2)
    else:
        mean_square = np.square(sizes / (largest or 1.0)).sum() / len(sizes)
        scale = largest * math.sqrt(mean_square / trimmed_variance(h / n, 1))
    scale *= correction(scale_as, n, design.p, h)
    return {
        "certificate": with_user_box(solution, design).certificate(float(objective(sizes))),
        **regression_fields(design, best, support, scale, Shape(scale_as, n, design.p, h)),
    }
