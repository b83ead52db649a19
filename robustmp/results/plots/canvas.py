"""What all plots share: their axes, their colours and the way they mark rows."""

from typing import TYPE_CHECKING, Any

import numpy as np

from robustmp.core.types import Floats, Mask
from robustmp.inputs.dataset import Dataset

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
ROBUST, REFIT, FLAGGED = "#0072B2", "#009E73", "#D55E00"
CLASSICAL, ORDINARY = "#777777", "#333333"

_MOST_ROWS_LABELLED = 8
# Beyond this many rows, markers shrink and vector formats hold them as one image.
_CROWD = 2000


def axes(ax: "Axes | None") -> "Axes":
    """``ax``, or those of a new figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def literal(text: Any) -> str:
    """A name from the data, with no part of it taken for mathematics."""
    return str(text).replace("$", r"\$")


def draw_rows(ax: "Axes", x: Floats, y: Floats, flagged: Mask, data: Dataset) -> None:
    """Scatter the rows given, marking the flagged ones and naming them if they are few."""
    is_crowded = len(x) > _CROWD
    style: dict[str, Any] = {"s": 4 if is_crowded else 20, "rasterized": is_crowded}
    ax.scatter(x[~flagged], y[~flagged], c=ORDINARY, alpha=0.6, linewidths=0, **style)
    if flagged.any():
        ax.scatter(x[flagged], y[flagged], c=FLAGGED, marker="x", label="flagged", **style)
    if np.count_nonzero(flagged) <= _MOST_ROWS_LABELLED:
        for row in np.flatnonzero(flagged).tolist():
            ax.annotate(
                literal(data.label(row)),
                (x[row], y[row]),
                xytext=(5, 0),
                textcoords="offset points",
                va="center",
                fontsize="x-small",
                color=FLAGGED,
            )
