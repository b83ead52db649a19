"""The instances in models/ are current, and solve without robustmp or Pyomo."""

import re

import highspy
import pytest

from models import FOLDERS, recipe
from robustmp.formulations import write

pytestmark = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def words_and_numbers(path):
    parts = re.split(r"(?<!\S)([-+]?\d[\d.]*(?:e[-+]?\d+)?)(?!\S)", path.read_text())
    return parts[::2], [float(number) for number in parts[1::2]]


def test_the_instance_is_what_its_recipe_builds(folder, tmp_path):
    write(recipe(folder)["build"](), tmp_path / "instance.lp")
    words, numbers = words_and_numbers(tmp_path / "instance.lp")
    stored_words, stored_numbers = words_and_numbers(folder / "instance.lp")
    assert words == stored_words, "run python -m models"
    assert numbers == pytest.approx(stored_numbers, rel=1e-8)


def test_a_bare_solver_finds_the_optimum_of_the_instance(folder):
    path = str(folder / "instance.lp")
    if folder.name.endswith("miqp"):
        scip = pytest.importorskip("pyscipopt").Model()
        scip.hideOutput()
        scip.readProblem(path)
        scip.optimize()
        assert scip.getStatus() == "optimal"
        value = scip.getObjVal()
    else:
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.readModel(path)
        highs.run()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        value = highs.getObjectiveValue()
    assert value == pytest.approx(recipe(folder)["optimum"](), rel=1e-5)


def test_the_formulation_has_a_page_in_the_index(folder):
    assert (folder / "README.md").is_file()
    assert f"({folder.name}/README.md)" in (folder.parent / "README.md").read_text(encoding="utf-8")
