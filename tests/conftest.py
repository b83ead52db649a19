"""A kernel of the package that is left to Numba's front end would slow every first use."""


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::robustmp.core.compiling.SlowCompilation")
