"""Imports point one way: down the map in docs/contributing.md."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import hirsch

SOURCE = Path(hirsch.__file__).parent
MANUAL = Path(__file__).parent.parent / "docs/contributing.md"


def file_of(module):
    """The file of a module inside the package, or None for any other name."""
    package, _, rest = module.partition(".")
    candidates = [rest.replace(".", "/") + ending for ending in (".py", "/__init__.py")]
    if package == "hirsch" and rest:
        return next((each for each in candidates if (SOURCE / each).exists()), None)
    return None


def imported_by(path):
    """Imports inside functions count too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (file_of(each.name) for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            for each in node.names:
                yield file_of(f"{node.module}.{each.name}") or file_of(node.module)


IMPORTS = {
    name: set(filter(None, imported_by(path)))
    for path in SOURCE.rglob("*.py")
    if not (name := path.relative_to(SOURCE).as_posix()).startswith("__")
}


def floors():
    table = MANUAL.read_text().split("| in `hirsch/` | job |\n|---|---|\n")[1].split("\n\n")[0]
    rows = (re.findall("`(.+?)`", row.split("|")[1]) for row in table.splitlines())
    return {part: floor for floor, parts in enumerate(rows) for part in parts}


def test_imports_point_down_the_map():
    floor = floors()
    part = {name: max(filter(name.startswith, floor), key=len) for name in IMPORTS}
    assert set(part.values()) == set(floor)
    upward = [
        (name, other)
        for name, others in IMPORTS.items()
        for other in others
        if part[other] != part[name] and floor[part[other]] <= floor[part[name]]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)  # or it raises


def test_there_is_one_way_into_the_engine():
    for entrance in "engine/solve.py", "engine/short.py":
        users = [name for name, others in IMPORTS.items() if entrance in others]
        assert users == ["aligning/optimum.py"]
