"""The public functions: check the input, pose the problem, run a method, report."""
