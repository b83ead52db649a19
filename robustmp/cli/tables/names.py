"""Give every column a name of its own."""

from collections.abc import Container


def name_columns(headings: list[str], notes: list[str]) -> list[str]:
    """Name a column without a heading by its position, and number a repeated heading."""
    taken = set(headings)
    names: list[str] = []
    for position, heading in enumerate(headings, start=1):
        name = heading
        if not heading or heading in names:
            name = unused_name(heading or f"V{position}", taken)
            taken.add(name)
        if heading and name != heading:
            notes.append(f"column {position} repeats the name {heading!r}, so it is {name!r}")
        names.append(name)
    return names


def unused_name(wanted: str, taken: Container[str]) -> str:
    name, copy = wanted, 1
    while name in taken:
        copy += 1
        name = f"{wanted}_{copy}"
    return name
