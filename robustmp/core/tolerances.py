"""Every tolerance that a certificate rests on, each with its reason."""

EPS = 2.0**-52

# A proven relative gap up to this is reported as optimal.
OPTIMAL_GAP = 1e-6

# No search aims closer than this: rounding would keep subsets that tie from being pruned.
LEAST_GAP = 1e-9

# A row adds a new direction only if this much of it, relative to its column, is left after
# elimination. Rounding leaves a few EPS times the condition number.
RANK = 1e-12

# A row lies on a hyperplane if its residual is below this share of the terms that form it.
ON_PLANE = 256 * EPS

# Bounds see a row scaled down to this many robust standard deviations. Scaling a row down only
# lowers a bound, and it keeps one wild row from wiping out the digits of the others.
FAR_ROW = 1e6

# No row is held larger than this, so that its fourth power is finite.
HUGE_ROW = 1e50
