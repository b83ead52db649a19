"""Least trimmed squares: the sum of the h smallest squared residuals."""
