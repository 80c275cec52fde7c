"""pyproject.toml names all that the product imports. `.ci/installs.py` runs its lower bounds."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.servers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = list(map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"]))
BOUNDS = {canonicalize_name(it.name): {bound.operator for bound in it.specifier} for it in REQUIRED}
OURS = ("callbacks", "components", "lockdownlab", "model")


def imported_modules():
    for file in (ROOT / "app.py", *(file for folder in OURS for file in (ROOT / folder).rglob("*.py"))):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_every_import_is_declared():
    outside = {name.partition(".")[0] for name in imported_modules()} - {*OURS, *sys.stdlib_module_names}
    providers = packages_distributions()
    assert "flask" in outside
    assert {name for name in outside if not BOUNDS.keys() & map(canonicalize_name, providers.get(name, []))} == set()


def test_each_has_a_lower_bound_and_those_whose_internals_we_use_an_upper_one():
    assert [name for name, operators in BOUNDS.items() if ">=" not in operators] == []
    assert [name for name in ("dash", "diskcache", "llvmlite", "numba", "plotly") if "<" not in BOUNDS[name]] == []
