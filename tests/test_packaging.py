"""The package declares what it imports, and its wheel works away from the checkout."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from functools import cache
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

CHECKOUT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
PRODUCT = ["app.py", "pages/**/*.py", "fsviz/**/*.py"]
DEVELOPMENT = ["tests/**/*.py", "benchmarks/**/*.py"]
distributions = cache(packages_distributions)


def canonical(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def files(patterns):
    return [path for pattern in patterns for path in CHECKOUT.glob(pattern)]


def imported(patterns):
    """The distributions that these files import from."""
    modules = set()
    for path in files(patterns):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module)
    foreign = {module.partition(".")[0] for module in modules}
    foreign -= {*sys.stdlib_module_names, "fsviz", "benchmarks", "tests"}
    owners = distributions()
    return {canonical(owners.get(module, [module])[0]) for module in foreign}


def test_the_dependencies_are_exactly_what_the_product_imports():
    extras = PROJECT["optional-dependencies"]
    features = "mqtt", "opcua", "notify", "fleet", "train"
    optional = [each for extra in features for each in extras[extra]]
    required = imported(PRODUCT) - set(map(canonical, optional))
    assert required == set(map(canonical, PROJECT["dependencies"]))


def test_the_extras_hold_what_tests_and_benchmarks_import():
    extras = [each for extra in PROJECT["optional-dependencies"].values() for each in extra]
    assert imported(DEVELOPMENT) <= set(map(canonical, [*PROJECT["dependencies"], *extras]))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    (wheel,) = WheelBuilder(str(CHECKOUT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    return folder


def test_the_wheel_carries_the_dashboard_where_the_command_looks(installed):
    finding = "from fsviz.cli.dashboard import HOME; print(HOME)"
    home = Path(python(installed, "-c", finding).strip())
    assert home.is_relative_to(installed)
    for path in files(["app.py", "pages/*.py", ".streamlit/config.toml"]):
        assert (home / path.relative_to(CHECKOUT)).read_bytes() == path.read_bytes()


def test_the_wheel_writes_a_report(installed):
    python(installed, "-m", "fsviz", "simulate", "--demo", "-o", "plant.csv")
    assert "FT-204" in python(installed, "-m", "fsviz", "scan", "plant.csv", "--report", "-")


def python(installed, *arguments):
    environment = os.environ | {"PYTHONPATH": str(installed)}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=installed, env=environment, encoding="utf-8")
