"""``python -m models`` writes every instance anew."""

from models import FOLDERS, recipe
from robustmp.formulations import write

for folder in FOLDERS:
    write(recipe(folder)["build"](), folder / "instance.lp")
    print(f"wrote models/{folder.name}/instance.lp")
