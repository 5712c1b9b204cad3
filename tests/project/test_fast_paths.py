"""Only the three fast paths use other packages' private parts, and those packages' versions are bounded."""

import ast
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from tests.support.site import ROOT

# For each fast path, the modules that only it may import, and the attributes that only it may use.
PRIVATE_PARTS = {
    "dispatchfallback/handler.py": (["django.core.handlers"], {"_handler_class", "_iterator"}),
    "dispatchfallback/serving.py": (
        ["daphne", "twisted", "autobahn"],
        {"_response_started", "dataBuffer", "_tempDataLen", "writeSomeData", "payloadHybi"},
    ),
    "dispatchfallback/core/prepared.py": (
        ["django.db.models.query", "django.db.models.sql"],
        {"get_compiler", "klass_info", "_result_cache", "_prefetch_done", "_prefetched_objects_cache"},
    ),
}


def names_used(path):
    """Yield the dotted name of each import, each attribute, and each string that might name an attribute."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


@pytest.fixture(scope="module")
def names_by_file():
    packages = ("dispatchfallback", "outages", "cards", "catchup")
    paths = (path for package in packages for path in (ROOT / package).rglob("*.py"))
    return {path.relative_to(ROOT).as_posix(): set(names_used(path)) for path in paths}


@pytest.mark.parametrize("fast_path", PRIVATE_PARTS)
def test_only_the_fast_path_uses_its_private_parts(names_by_file, fast_path):
    modules, attributes = PRIVATE_PARTS[fast_path]
    prefixes = tuple(f"{module}." for module in modules)
    users = {
        file
        for file, names in names_by_file.items()
        if names & attributes or any(f"{name}.".startswith(prefixes) for name in names)
    }
    assert users == {fast_path}


@pytest.mark.parametrize("package", ["django", "asgiref", "daphne", "twisted", "autobahn"])
def test_the_package_is_declared_with_both_bounds_and_the_tested_version_is_within_them(package):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    bounds = {each.name: each.specifier for each in map(Requirement, project["dependencies"])}[package]
    assert {bound.operator for bound in bounds} == {">=", "<"}
    assert version(package) in bounds
