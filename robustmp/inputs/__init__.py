"""Turns what the user passed into checked float64 data with labels."""
