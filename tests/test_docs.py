"""The docs' examples run, their tables are current, and their links lead somewhere."""

import doctest
import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lockdownlab
from docs.tools import markdown, tables
from model.catalogue import MODEL_NAMES
from model.core.shipped import FOLDER
from tests.servers import LOCKDOWNLAB, ROOT, environment, running_server

DOCS = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
# These install the project, or start a server that would never end.
NOT_RUN = re.compile(r"^(make|pipx|docker|export LOCKDOWNLAB_BROKER_URL|lockdownlab serve)\b", re.MULTILINE)


def name_of(doc):
    return str(doc.relative_to(ROOT))


def examples(doc):
    blocks = re.findall(r"^```(python|sh)\n(.*?)^```", doc.read_text(), re.MULTILINE | re.DOTALL)
    return [(language, code) for language, code in blocks if not NOT_RUN.search(code)]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="module")
def server(home):
    with running_server(home) as running:
        yield running


def marked(doc):
    is_slow = any("lockdownlab example" in code for _, code in examples(doc))
    return pytest.param(doc, id=name_of(doc), marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("doc", [marked(doc) for doc in DOCS if examples(doc)])
def test_the_examples_run(doc, home, request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(home))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = {}
    for language, code in examples(doc):
        if language == "python":
            exec(compile(code, name_of(doc), "exec"), variables)
        else:
            url = request.getfixturevalue("server").url if "curl " in code else ""
            script = code.replace("curl http://127.0.0.1:8050", f"curl --fail --noproxy '*' {url}")
            command = ["bash", "-eo", "pipefail", "-c", script]
            done = subprocess.run(command, env=environment(home, {"PATH": path}), capture_output=True, text=True)
            assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("doc", DOCS, ids=name_of)
def test_links_lead_somewhere(doc):
    for file, section in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", doc.read_text()):
        target = doc.parent / file if file else doc
        assert target.exists(), file
        if section:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert section in {re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings}


@pytest.fixture(scope="module")
def beside_the_example(home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("docstrings")
    subprocess.run([*LOCKDOWNLAB, "example", "demo"], cwd=folder, env=environment(home), check=True)
    return folder


PUBLIC = [name for name in lockdownlab.__all__ if name not in ("__version__", "CountryFit")]  # See calibrate_country.


@pytest.mark.parametrize(
    "name", ["", *(pytest.param(it, marks=[pytest.mark.slow] if it in ("fit", "backtest") else []) for it in PUBLIC)]
)
def test_a_public_name_has_an_example_that_runs(name, home, beside_the_example, monkeypatch):
    monkeypatch.chdir(beside_the_example)
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(home))
    documented = getattr(lockdownlab, name) if name else lockdownlab
    names = {"lockdownlab": lockdownlab, "run": lockdownlab.run, name: documented}
    example = doctest.DocTestParser().get_doctest(documented.__doc__, names, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried > 0
    assert failed == 0
    if inspect.isfunction(documented):
        described = re.findall(r"\w+", " ".join(re.findall(r"^ +([\w, ]+):", documented.__doc__, re.MULTILINE)))
        assert set(inspect.signature(documented).parameters) <= set(described)


@pytest.mark.parametrize("doc", [doc for doc in DOCS if "<!-- generated" in doc.read_text()], ids=name_of)
def test_the_generated_tables_are_current(doc, home, monkeypatch):
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(home))
    assert doc.read_text() == tables.current(doc), "Run `make docs`."


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_every_model_has_its_table_of_fields(model):
    assert f"<!-- generated: fields {model} -->" in (ROOT / f"docs/models/{model}.md").read_text()


def test_a_benchmarks_output_replaces_only_its_own_part():
    page = "<!-- measured: a -->\nold\n<!-- end -->\nkept\n<!-- measured: b -->\nother\n<!-- end -->\n"
    printed = markdown.as_blocks("None lost.\n| What |\n| --- |\n| 1 s |\n")
    new = "\n| What |\n| --- |\n| 1 s |\n\n- None lost.\n"
    assert markdown.filled(page, "measured", {"a": printed}.get) == page.replace("old", new)


def test_every_source_of_a_shipped_file_is_listed():
    listed = re.findall(r"`([\w.-]+/[\w./-]+)`", (ROOT / "docs/raw-data.md").read_text())
    patterns = [re.sub("CODE|COUNT", ".+", re.escape(name)) for name in listed]
    for entry in json.loads((FOLDER / "manifest.json").read_text()).values():
        for source in entry["sources"]:
            is_folder = any(name.startswith(f"{source}/") for name in listed)
            assert is_folder or any(re.fullmatch(pattern, source) for pattern in patterns), source
