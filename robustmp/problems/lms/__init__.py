"""Least median of squares, at any coverage: the h-th smallest absolute residual."""
