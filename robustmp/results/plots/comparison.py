"""The plot of a comparison of methods."""

from typing import TYPE_CHECKING, Any

import numpy as np

from robustmp.results.plots import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from robustmp.results.comparison import Comparison

# The seeds of a method are spread over this share of its row, so that equal results all show.
_SPREAD = 0.5


def excess_plot(table: "Comparison", ax: "Axes | None") -> "Axes":
    """A row for each method, with a dot for each seed's excess and a bar at the median."""
    ax, facts, shown = canvas.axes(ax), table.attrs, []
    for place, row in enumerate(table.itertuples()):
        percent = 100 * np.array(facts["excesses"][row.Index])
        heights = place + _SPREAD * ((np.arange(len(percent)) + 0.5) / len(percent) - 0.5)
        finite, first = np.isfinite(percent), place == 0
        style: dict[str, Any] = {"alpha": 0.7, "linewidths": 0, "label": "one seed" * first}
        ax.scatter(percent[finite], heights[finite], s=18, c=canvas.ROBUST, **style)
        # An excess over a reference of 0 is infinite, and is drawn at the edge.
        style = {"transform": ax.get_yaxis_transform(), "c": canvas.FLAGGED, "marker": ">"}
        ax.scatter(np.full((~finite).sum(), 0.99), heights[~finite], s=18, **style)
        if np.isfinite(row.excess):
            label = "median" * first
            ax.vlines(100 * row.excess, place - 0.35, place + 0.35, canvas.ORDINARY, label=label)
        shown += list(percent[finite & (percent > 0)])
    ax.axvline(0, color=canvas.CLASSICAL, linestyle=":", linewidth=1)
    most = max(shown, default=1.0)
    ax.set_xlim(-0.04 * most, 1.06 * most)
    if shown and most > 30 * min(shown):
        linear = 10 ** np.floor(np.log10(max(min(shown), 1e-4 * most)))
        ax.set_xscale("symlog", linthresh=linear)
        ax.set_xlim(-0.2 * linear, 1.5 * most)
        ax.xaxis.set_major_formatter("{x:g}")
    labels = [
        f"{canvas.literal(row.Index)}\n{row.hit_rate:.0%} hits, {row.seconds:.2g} s"
        for row in table.itertuples()
    ]
    ax.set_yticks(range(len(labels)), labels, fontsize="small")
    ax.set_ylim(len(labels) - 0.5, -0.5)
    title = f"Methods for {facts['estimator']}"
    return canvas.finish(ax, title, f"excess over the {facts['over']} (%)", "")
