"""The command line, the Python interface and the settings, with the real mobility model."""

import dataclasses
import io
import json
import re
import subprocess
import sys

import pytest

import lockdownlab
from lockdownlab import cli, installation, papers
from lockdownlab.cli import console
from lockdownlab.config import Config, load_config
from lockdownlab.jobs import kinds
from lockdownlab.jobs.types import Task
from lockdownlab.scenario_files import parse_scenarios
from lockdownlab.services import open_jobs
from model.catalogue import load_model
from model.core import shipped
from model.core.definition import Analysis, PaperRow
from model.core.settings import Settings, setting
from tests.servers import ROOT, environment

SMALL = {"model": "mobility", "method": "manual", "horizon_days": 10, "name": "Café"}


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("LOCKDOWNLAB_BROKER_URL", raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys, monkeypatch):
    """Gives the exit code, standard output and standard error."""

    def call(*args, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as ending:
            cli.main(list(args))
        return ending.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def stand_in(monkeypatch):
    """Replaces parts of the mobility model's definition."""

    def use(**parts):
        model = dataclasses.replace(load_model("mobility"), **parts)
        for module in (kinds, papers):
            monkeypatch.setattr(module, "load_model", lambda name: model)

    return use


def test_python_and_the_command_line_agree(command, tmp_path):
    (tmp_path / "small.json").write_text(json.dumps(SMALL))
    result = lockdownlab.run(SMALL, cache=False)
    assert not (tmp_path / "home").exists()
    for source in ("small.json", tmp_path / "small.json", lockdownlab.load_scenario(SMALL)):
        assert lockdownlab.run(source) == result
    assert result.to_frame()["deaths_median"].shape == (10,)
    code, out, _ = command("run", "small.json", "-", stdin=f"{json.dumps(SMALL | {'horizon_days': 5})}\n\n")
    first, second = map(json.loads, out.splitlines())
    assert (code, first, len(second["series"]["date"])) == (0, result.to_dict(), 5)


def test_the_public_names_exist():
    assert all(getattr(lockdownlab, name) for name in lockdownlab.__all__)
    with pytest.raises(lockdownlab.InputError, match="capacity"):
        lockdownlab.run({"model": "mobility", "capacity": -1})


@pytest.mark.parametrize(
    ("args", "stdin", "words"),
    [
        (["run", "absent.json"], "", "absent.json: No such file"),
        (["run", "."], "", "directory"),
        (["run", "-"], " \n", "no scenario"),
        (["run", "-"], '{"model": "mobility"}\n{"model": mobility}', "line 2, column 11"),
        (["run", "-"], '{"model": "mobility"}\n\n{"model": "mobility", "seed": -1}', "line 3: seed"),
        (["run", "-"], '{"model": "mobility"}\n{"model": "mobility", "dataset": "x"}', "no such dataset"),
        (["run", "-"], '{"model": "mobility", "seed": 1, "seed": 2}', "seed: this setting is given twice"),
        (["run", "-"], '{"model": "mobility", "capacity": NaN}', "capacity"),
        (["run", "-"], "[" * 100_000, "nested too deeply"),
        (["worker", "--workers", "0"], "", "no workers"),
        (["precompute", "--data", "absent"], "", "not a folder"),
        (["reproduce", "--only", "other"], "", "should be one of"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_exits_2_with_one_message_before_any_result(command, args, stdin, words):
    code, out, err = command(*args, stdin=stdin)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_scenario_files_as_editors_save_them(encoding):
    one = json.dumps(SMALL, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    for text in (f"{one}\r\n{one}", f"[{one}, {one}]"):
        assert [scenario.name for scenario in parse_scenarios(text.encode(encoding), "file")] == ["Café"] * 2


def test_progress_and_a_failed_solve_go_to_standard_error(command, stand_in, monkeypatch):
    def fail(scenario, context):
        context.report("Optimising", 0.5)
        raise lockdownlab.SolveError("No plan.")

    stand_in(run=fail)
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    code, out, err = command("run", "-", stdin=json.dumps(SMALL))
    assert (code, out) == (1, "")
    assert re.fullmatch(r"Café: Optimising: 50%.*\nError: Café: No plan.\n", err)


def test_an_analysis_is_identified_by_its_essentials(stand_in):
    class Options(Settings):
        points: int = setting(3, label="Points", low=1)

    stand_in(
        analyses={
            "sweep": Analysis(
                compute=lambda scenario, options, context: {"points": options.points, "beds": scenario.capacity},
                options=Options,
                is_quick=lambda scenario: scenario.horizon_days < 100,
                essentials=lambda scenario: scenario.replace(compliance=1),
            )
        }
    )
    jobs, scenario = open_jobs(load_config()), lockdownlab.load_scenario(SMALL)

    def sweep(points=3, name="sweep", **changes):
        return jobs.submit(Task.analysis(scenario.replace(**changes), name, Options(points=points)), "ann")

    assert sweep(points=5, capacity=7).result == {"points": 5, "beds": 7}
    assert sweep().id == sweep(compliance=0.5).id != sweep(points=4).id
    assert sweep(horizon_days=200).status == "queued"
    with pytest.raises(lockdownlab.InputError, match="This model has sweep"):
        sweep(name="other")


def test_precompute_compares_the_new_files_and_reproduce_falls_back_on_them(command, stand_in, tmp_path, monkeypatch):
    provenance = shipped.Provenance(method="Copied.", sources=("count.txt",), credit="None.")

    def precompute(data, out, context):
        shipped.write_json(out, "count.json", (data / "count.txt").read_text(), provenance)

    def reproduce(data, context):
        raw = [PaperRow(quantity="Raw", paper="[b]1", ours="2", reproduced=False)] if data else []
        return [*raw, PaperRow(quantity="Count", paper="7", ours=shipped.read_json("count.json"), reproduced=True)]

    stand_in(precompute=precompute, reproduce=reproduce, hindsight=lambda data, out: None)
    build = ("precompute", "--data", ".", "--out", "built", "--only", "mobility")
    assert "count.txt is missing" in command(*build)[2]
    for count in ("6", "7"):
        (tmp_path / "count.txt").write_text(count)
        assert command(*build)[0] == 0
        table = json.loads((tmp_path / "built/papers.json").read_bytes())
        assert [row["ours"] for row in table["mobility"]] == ["2", count]
    assert "papers.json" in json.loads((tmp_path / "built/manifest.json").read_bytes())

    monkeypatch.setattr(shipped, "FOLDER", tmp_path / "built")
    rows = json.loads(command("reproduce", "--only", "mobility", "--json")[1])["mobility"]
    assert [(row["quantity"], row["precomputed"]) for row in rows] == [("Raw", True), ("Count", False)]
    assert re.search(r"Raw +\[b\]1 +2 \(precomputed\) +no", command("reproduce", "--only", "mobility")[1])
    assert "precomputed" not in command("reproduce", "--only", "mobility", "--data", ".")[1]
    shipped.read_json.cache_clear()


def test_a_users_own_model_file_is_named_when_it_hides_ours(tmp_path):
    (tmp_path / "model.py").write_text("raise SystemExit('the wrong model was imported')")
    env = environment(tmp_path / "home", {"PYTHONPATH": ROOT})
    script = subprocess.run([sys.executable, "-c", "import lockdownlab"], env=env, capture_output=True, text=True)
    assert "model.py hides Lockdown Lab's own `model`" in script.stderr


@pytest.mark.parametrize("changed", ["model/mobility/run.py", "lockdownlab/jobs/kinds.py", "precomputed/a/b.npz"])
def test_the_fingerprint_covers_code_and_shipped_data(tmp_path, changed):
    file = tmp_path / changed
    file.parent.mkdir(parents=True)
    seen = set()
    for content in (b"one", b"two", b"one"):
        file.write_bytes(content)
        seen.add(installation.fingerprint.__wrapped__(tmp_path))
    assert len(seen) == 2


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WORKERS", "-1"),
        ("CACHE_MB", "1e3"),
        ("URL_PREFIX", "/a b/"),
        ("URL_PREFIX", "/../"),
        ("BROKER_URL", "x://:pw@"),
    ],
)
def test_a_bad_setting_is_named_but_not_repeated(command, monkeypatch, name, value):
    monkeypatch.setenv(f"LOCKDOWNLAB_{name}", value)
    code, _, err = command("worker")
    assert (code, f"LOCKDOWNLAB_{name}" in err, value in err) == (2, True, False)


def test_the_docs_list_every_setting_with_its_default():
    table = (ROOT / "docs/hosting.md").read_text()
    for field in dataclasses.fields(Config):
        default = f" `{field.default}` |" if isinstance(field.default, int | str) else ""
        assert f"| `LOCKDOWNLAB_{field.name.upper()}` |{default}" in table
