"""Least trimmed absolute deviation: a centre with the least sum of its h smallest distances."""
