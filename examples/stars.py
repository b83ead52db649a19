"""Fit the stars of the cluster CYG OB1, where four giants turn least squares the wrong way.

Run in docs/, it redraws the README's picture.
"""

import matplotlib.pyplot as plt

import robustmp as rm

stars = rm.datasets.load("starsCYG").to_frame()
stars.index += 1  # the stars' numbers in the literature
fit = rm.lts("log.light ~ log.Te", data=stars)
print(fit.summary())

figure, ax = plt.subplots(figsize=(6.4, 3.8), layout="constrained")
fit.plot(ax)
ax.set(
    title=f"Least trimmed squares on the stars of CYG OB1: {fit.status}",
    xlabel="log surface temperature",
    ylabel="log light intensity",
    ylim=(3.5, 6.5),
)
ax.legend(loc="lower left", fontsize="small")
figure.savefig("stars.png", dpi=100, metadata={"Software": None})
