"""Each estimator's model in Pyomo or cvxpy, to extend, solve or write out."""

from robustmp.formulations.depth_models import depth_model
from robustmp.formulations.files import write
from robustmp.formulations.ltad_models import ltad_lp_model, ltad_model
from robustmp.formulations.regression_models import add_tangents, lms_model, lts_miqp, lts_model

__all__ = [
    "add_tangents",
    "depth_model",
    "lms_model",
    "ltad_lp_model",
    "ltad_model",
    "lts_miqp",
    "lts_model",
    "write",
]
