"""Minimum covariance determinant: the h rows whose scatter has the least determinant."""
