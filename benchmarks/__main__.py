"""``python -m benchmarks [SUITE ...]`` runs suites and rewrites their tables on the page."""

import pkgutil
import re
import sys
from importlib import import_module
from pathlib import Path

from benchmarks import suites

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def main(names: list[str]) -> None:
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    if unknown := set(names) - set(known):
        raise SystemExit(f"no suite {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    for name in names or known:
        tables = import_module(f"benchmarks.suites.{name}").run()
        text = "\n\n".join(table.markdown() for table in tables)
        print(f"## {name}\n\n{text}\n", flush=True)
        PAGE.write_text(with_section(PAGE.read_text(), name, text))


def with_section(page: str, name: str, text: str) -> str:
    """The page with ``text`` between the suite's markers, which are added at the end if absent."""
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    if start not in page:
        page += f"\n{start}\n{end}\n"
    return re.sub(f"{start}.*{end}", lambda _: f"{start}\n{text}\n{end}", page, flags=re.DOTALL)


if __name__ == "__main__":
    main(sys.argv[1:])
