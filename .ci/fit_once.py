"""Fits once with each method of each estimator, and uses every other dependency once."""

import io
import shutil
import tempfile
import warnings
from contextlib import redirect_stdout
from pathlib import Path

import joblib
import matplotlib
import pyomo.environ as pyo
from distributed import Client

import robustmp as rm
from robustmp.cli import main
from robustmp.core.compiling import SlowCompilation
from robustmp.registry import ESTIMATORS

PROVERS = ("exact", "tree", "cells", "enumerate", "milp", "miqp")

matplotlib.use("Agg")
warnings.simplefilter("error", SlowCompilation)
heart = rm.datasets.load("heart")
X, y = heart.X, heart.y

for name, estimator in ESTIMATORS.items():
    arguments = (X, y) if estimator.is_regression else (X,)
    arguments = (heart.data.mean(axis=0), heart.data) if estimator.takes_points else arguments
    proven = []
    for method in ("exact", "fast", *estimator.methods):
        chosen = rm.methods.Adaptive(stages=20) if method == "adaptive" else method
        fit = estimator.load()(*arguments, method=chosen, n_jobs=1)
        # What is proven about an MM fit is its initial S-estimate.
        certificate = (fit.initial if name == "mm" else fit).certificate
        print(name, method, certificate.status, flush=True)
        if method in PROVERS:
            assert certificate.status == "optimal"
            proven.append(certificate.objective)
    assert max(proven) - min(proven) <= 2e-6 * max(abs(proven[0]), 1)

programs = {"cbc": "cbc", "glpk": "glpsol"}
for solver in ("scip", *(name for name, program in programs.items() if shutil.which(program))):
    assert rm.lts(X, y, method="milp", solver=solver).status == "optimal"
rm.lts(X, y, method=rm.methods.Adaptive(bound="milp", stages=2))

model = rm.formulations.lts_model(X, y)
model.early_rows = pyo.Constraint(expr=sum(model.keep[i] for i in range(4)) >= 3)
assert rm.formulations.solve(model).status == "optimal"
problem = rm.formulations.lts_miqp(X, y)
more = [*problem.constraints, problem.var_dict["keep"][:4].sum() >= 3]
assert rm.formulations.solve(type(problem)(problem.objective, more)).status == "optimal"

frame = heart.to_frame()
fit = rm.lts(f"{frame.columns[-1]} ~ .", data=frame)
assert fit.plot().has_data()
assert rm.sklearn.LTSRegressor().fit(X, y).score(X, y) > 0
with Client(processes=False, n_workers=1, dashboard_address=None), joblib.parallel_config("dask"):
    assert rm.lts(X, y, method="exact", n_jobs=2).status == "optimal"
with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
    sheet = str(Path(folder, "heart.xlsx"))
    frame.to_excel(sheet, index=False)
    assert main(["lts", sheet]) == 0
    assert main(["export", "lms", str(heart.path), "--output", str(Path(folder, "heart.mps"))]) == 0
print("Every method ran on the lowest versions.")
