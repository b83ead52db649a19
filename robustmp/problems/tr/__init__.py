"""The coordinates of a transformation-retransformation median (Chakraborty and Chaudhuri).

One of d + 1 rows is the origin, and the edges E to the others are the axes. With the data whitened,
the criterion is trace(EᵀE) / d over det(EᵀE)^(1/d): at least 1, and 1 for orthogonal equal edges.
The determinant is the same for every origin, so each subset takes the origin with the least trace.
"""
