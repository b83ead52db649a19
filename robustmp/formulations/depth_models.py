"""Tukey depth as a mixed-integer linear model: see ``models/depth-milp``."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from robustmp.core.types import Floats
from robustmp.inputs.arrays import point_data
from robustmp.inputs.points import query_points


def depth_model(point: Any, X: Any) -> Any:
    """The Pyomo model of the fewest rows of ``X`` in a half-space through ``point``.

    Rows on the boundary go uncounted, so the optimum is the depth for data in general position
    and a lower bound on it otherwise. ``rm.depth(..., method="milp")`` adds to ``covers`` until
    the two agree.

    Examples
    --------
    >>> import robustmp as rm
    >>> X = rm.datasets.load("heart").data
    >>> model = depth_model(X.mean(axis=0), X)
    >>> len(model.counted), len(model.direction)
    (12, 3)
    """
    data = point_data(X)
    points, _, _ = query_points(point, data)
    if len(points) != 1:
        raise ValueError(f"a model is for one point; got {len(points)}")
    return half_space_model(data.x - points[0])


def half_space_model(offsets: Floats) -> Any:
    """The model for rows of shape (n, d) that have the point as their origin."""
    lengths = np.abs(offsets).sum(axis=1, keepdims=True)
    # With |direction| <= 1 in every column, a row of L1 length 1 has a big-M of 1.
    unit = (offsets / np.where(lengths > 0, lengths, 1.0)).tolist()

    model = pyo.ConcreteModel("Tukey depth")
    model.rows = pyo.RangeSet(0, len(offsets) - 1)
    model.columns = pyo.RangeSet(0, offsets.shape[1] - 1)
    model.sides = pyo.Set(initialize=["lower", "upper"])
    model.direction = pyo.Var(model.columns, bounds=(-1, 1))
    model.counted = pyo.Var(model.rows, domain=pyo.Binary)
    model.face = pyo.Var(model.columns, model.sides, domain=pyo.Binary)
    model.count = pyo.Objective(expr=pyo.quicksum(model.counted.values()))

    @model.Constraint(model.rows)
    def rows_beyond_the_boundary_count(m: Any, i: int) -> Any:
        if not any(unit[i]):
            return m.counted[i] >= 1
        return pyo.quicksum(unit[i][j] * m.direction[j] for j in m.columns) <= m.counted[i]

    @model.Constraint(model.columns, model.sides)
    def direction_reaches_its_face(m: Any, j: int, side: str) -> Any:
        return (1 if side == "upper" else -1) * m.direction[j] >= 2 * m.face[j, side] - 1

    model.one_face = pyo.Constraint(expr=pyo.quicksum(model.face.values()) == 1)
    model.covers = pyo.ConstraintList()
    return model
