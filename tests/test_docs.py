"""The docs' examples run, and their links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.servers import ROOT, environment, running_server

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
    is_slow = any("lockdownlab fit" in code for _, code in examples(doc))
    return pytest.param(doc, id=name_of(doc), marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("doc", [marked(doc) for doc in DOCS if examples(doc)])
def test_the_examples_run(doc, home, server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(home))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = {}
    for language, code in examples(doc):
        if language == "python":
            exec(compile(code, name_of(doc), "exec"), variables)
        else:
            script = code.replace("curl http://127.0.0.1:8050", f"curl --fail --noproxy '*' {server.url}")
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
