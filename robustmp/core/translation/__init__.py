"""A short way from a kernel's source to LLVM's code, for the plain Python that kernels are in.

Numba's own front end handles far more, and takes twenty times as long over a kernel. It remains the
definition of what a kernel means: whatever is not known here raises `Unsupported`, and is left to
Numba. See docs/kernels.md.
"""
