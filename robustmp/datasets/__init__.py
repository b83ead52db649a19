"""Classic small tables of robust statistics, and generators of contaminated data."""

from robustmp.datasets.bundled import Dataset, load, names
from robustmp.datasets.gaussian import contaminated, shifted_normal
from robustmp.datasets.hyperplanes import flat_sphere, hyp_half_uniform, hyp_uniform

__all__ = [
    "Dataset",
    "contaminated",
    "flat_sphere",
    "hyp_half_uniform",
    "hyp_uniform",
    "load",
    "names",
    "shifted_normal",
]
