"""`fit`, `backtest`, `example` and `datasets`, and the same from Python."""

import json
from pathlib import Path

import pytest

import lockdownlab
from lockdownlab.cli import main
from tests.model.mobility.inference.synthetic import fields


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder, and gives its exit code, its lines of JSON and its messages."""
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(arguments)
        out, err = capsys.readouterr()
        return ending.value.code, [json.loads(line) for line in out.splitlines()], err

    run("example", "files")
    return run


def test_a_fitted_id_plans_backtests_moves_and_is_deleted(command):
    code, (fitted,), _ = command("fit", "files/dataset.toml")
    assert code == 0
    assert fitted["observed"]["deaths"] == 2807
    assert min(fitted["fitted"]["deaths"], fitted["fitted"]["peak_hospital"], fitted["observed"]["peak_hospital"]) > 0
    name = fitted["dataset"]
    scenario = {"model": "mobility", "dataset": name, "calibration": "drift", "method": "manual", "horizon_days": 10}
    plan = lockdownlab.run(scenario)
    assert plan.details["trust"]["backtest"]["count"] == 1
    Path("plan.json").write_text(json.dumps(scenario))
    assert "made for England: capacity 10,000" in command("run", "plan.json")[2]

    _, (found,), _ = command("backtest", name, "--until", "2020-04-20", "--calibration", "drift")
    assert found["death_ratio"] == found["forecast_deaths"]["median"] / found["recorded_deaths"]
    assert found == lockdownlab.backtest(name, "2020-04-20", calibration="drift")

    assert command("datasets", "export", name, "saved.npz")[0] == command("datasets", "delete", name)[0] == 0
    assert command("datasets", "list")[1] == []
    with pytest.raises(lockdownlab.InputError, match="deleted"):
        lockdownlab.run(scenario)
    command("datasets", "import", "saved.npz", "--id", name)
    assert lockdownlab.run(scenario, cache=False) == plan
    assert command("datasets", "import", "saved.npz", "--id", name)[0] == 2


def test_the_same_files_give_the_same_fit_under_an_id_that_they_do_not_betray(command, monkeypatch):
    first = lockdownlab.fit("files/dataset.toml")
    monkeypatch.chdir("files")
    second = lockdownlab.fit(fields())
    assert first.pop("dataset") != second.pop("dataset")
    assert first == second


def test_a_fit_without_hospital_counts_warns(command, tmp_path):
    file = tmp_path / "files/dataset.toml"
    before, _, rest = file.read_text().partition("[hospital]")
    file.write_text(before + rest[rest.index("[mobility]") :])
    _, (fitted,), messages = command("fit", str(file))
    assert "Warning: This dataset has no hospital counts" in messages
    assert fitted["observed"]["peak_hospital"] is None
    assert lockdownlab.backtest(fitted["dataset"], "2020-04-20")["hospital_error"] is None


def test_a_built_in_dataset_is_backtested_on_its_means_or_on_the_raw_counts(command, data_dir):
    arguments = ("backtest", "england-2020-04-26", "--until", "2020-04-26")
    (means,), (daily,) = command(*arguments)[1], command(*arguments, "--data", str(data_dir))[1]
    assert (means["counts"], daily["counts"]) == ("7-day means", "daily")
    assert means["recorded_deaths"] != daily["recorded_deaths"] == pytest.approx(means["recorded_deaths"], rel=0.03)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("fit", "nowhere.toml"), "cannot be read"),
        (("fit", "files/synthetic-deaths.csv"), "not valid TOML"),
        (("example", "files"), "exists already"),
        (("backtest", "england-2020-08-31", "--until", "soon"), "a date such as"),
        (("backtest", "england-2020-08-31", "--until", "2020-08-20"), "to 2020-07-31"),
        (("backtest", "england-2020-08-31", "--until", "2020-05-11", "--calibration", "best"), "drift"),
        (("backtest", "england-2020-08-31", "--until", "2020-05-11", "--data", "files"), "observed_2020-08-31.csv"),
        (("backtest", "fit-0", "--until", "2020-05-11"), "no such dataset"),
        (("datasets", "import", "files/dataset.toml"), "no fitted dataset"),
    ],
)
def test_bad_input_exits_2_with_a_remedy(command, arguments, words):
    code, results, messages = command(*arguments)
    assert (code, results) == (2, [])
    assert words in messages
