"""Every example in a docstring, and every Python snippet in the README and the manual, runs."""

import doctest
import importlib
import importlib.util
import pkgutil
import re
from pathlib import Path

import numpy as np
import pytest

import public
import trigquad as tq
from references import NO_CLUSTER, UNDER_WINE

ROOT = Path(__file__).resolve().parents[1]
MODULES = [module.name for module in pkgutil.walk_packages(tq.__path__, "trigquad.")]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples(name):
    module = importlib.import_module(name)
    assert doctest.testmod(module, extraglobs={"np": np, "tq": tq}).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets(page, tmp_path, monkeypatch):
    """The snippets of a page share one namespace, as if typed in order."""
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for snippet in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
        if "import jax" in snippet and not importlib.util.find_spec("jax"):
            continue  # CI runs it again with JAX
        if "LocalCluster" in snippet and UNDER_WINE:
            pytest.skip(NO_CLUSTER)
        exec(compile(snippet, page.name, "exec"), namespace)


@pytest.mark.parametrize("module", [*public.MODULES, tq.dask], ids=lambda module: module.__name__)
def test_the_reference_lists_every_public_name(module):
    listed = set(re.findall(r"`([\w.]+)", (ROOT / "docs" / "api.md").read_text("utf-8")))
    names = {f"{module.__name__}.{name}" for name in public.callables([module])}
    assert {name.removeprefix("trigquad.") for name in names} <= listed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_changelog_begins_with_this_version():
    versions = re.findall(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.M)
    assert versions[0] == tq.__version__
