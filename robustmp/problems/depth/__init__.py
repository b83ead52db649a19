"""Tukey depth: the fewest rows in a closed half-space whose boundary passes through a point.

With the point as origin, a direction u counts the rows with u·z ≥ 0. The least count is reached by
a u that is orthogonal to no row. Such a u comes from independent rows z₁, z₂, ...: give every row
the level l at which it first lies in the span of z₁, ..., zₗ, and the sign of its coordinate on
zₗ. A direction that weighs each level far above the one before can choose each level's sign freely,
and so counts the minority of each. This settles ties exactly.

Some increasing sequence of rows reaches the depth. The best direction signs the rows so that they
span a pointed cone. Take its last extreme row, then the last on a facet without it, and so on.
"""
