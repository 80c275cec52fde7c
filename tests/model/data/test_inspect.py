import json
import re
import shlex
from pathlib import Path

import pytest

from tests.model.data.tables import counts, long_table

A, B = counts(2, 20)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "data.csv"


def test_description(inspect, file):
    ages = {"0-59": A, "60+": B, "All ages": A + B}
    series = {(place, age): values.cumsum() for place in ("Liège", "Namur") for age, values in ages.items()}
    file.write_bytes(long_table("date,province,age,deaths", series, ";").decode().encode("cp1252"))
    code, out, _ = inspect(file)
    found = json.loads(out)
    assert (code, found["encoding"], found["delimiter"], found["rows"]) == (0, "cp1252", ";", 120)
    assert (found["first_date"], found["last_date"]) == ("2020-03-25", "2020-04-13")
    assert (found["places"], found["age_bands"]) == (["Liège", "Namur"], ["0-59", "60+"])
    assert [column["role"] for column in found["columns"]] == ["date", "place", "age", "number"]
    assert found["guesses"] == {"deaths": {"value": "deaths", "age": "age", "cumulative": True}}
    assert any("'All ages'" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("deaths", [], "2020-03-25,4\n2020-03-26,0\n2020-03-27,9\n"),
        ("deaths", ["--cumulative"], "2020-03-25,4\n2020-03-26,0\n2020-03-27,5\n"),
        ("deaths", ["--kind", "level"], "2020-03-25,4\n2020-03-27,9\n"),
        ("in_hospital", [], "2020-03-25,4\n2020-03-27,9\n"),
        ("cumulative_deaths", [], "2020-03-25,4\n2020-03-27,9\n"),
    ],
)
def test_series(inspect, file, name, flags, expected):
    file.write_bytes(long_table(f"date,area,{name}", {"North": [4, None, 9], "a=b": [1, 1, 1]}))
    assert inspect(file, "--value", name, "--exclude", "area=a=b", *flags)[:2] == (0, "date,value\n" + expected)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--value", "dead"], "no column named 'dead'.*'deaths'"),
        (["--where", "area=West"], "no label 'West'.*'North'"),
        (["--where", "area"], "COL=VALUE"),
        (["--decimal", "x"], "decimal cannot be"),
        (["--encoding", "klingon"], "no encoding"),
        (["--header-row", "99"], "Row 99"),
    ],
)
def test_bad_options(inspect, file, flags, message):
    file.write_bytes(long_table("date,area,deaths", {"North": A}))
    code, out, err = inspect(file, *flags)
    assert (code, out) == (2, "")
    assert re.fullmatch(f"Error: .*{message}.*\n", err)


def test_accents_in_an_ascii_locale(inspect, file):
    file.write_bytes(long_table("date,area,deaths", {"Liège": [4], "Namur": [1]}))
    label = "area=Liège".encode().decode("ascii", "surrogateescape")
    assert inspect(file, "--where", label)[:2] == (0, "date,value\n2020-03-25,4\n")


def test_the_manuals_example(inspect, file):
    manual = (Path(__file__).parents[3] / "docs" / "files.md").read_text()
    table, session = re.findall(r"```(?:csv|console)\n(.*?)```", manual, re.DOTALL)
    file.write_text(table)
    command, _, printed = session.partition("\n")
    _, out, err = inspect(file, *shlex.split(command)[4:])
    assert err + out == printed


def test_no_file(inspect, file):
    code, _, err = inspect(file)
    assert (code, "No such file" in err) == (2, True)


@pytest.mark.parametrize(
    "content",
    [
        b"date,n\n01/02/2020,5\n03/04/2020,6\n",
        b"date;n\n2020-03-01;1.234\n2020-03-02;2.345\n",
        b"date,n\n2020-03-01,5\n2020-03-02,<5\n2020-03-03,5\n",
        b"date,n\n2020-03-01,5\n2020-03-01,6\n",
        long_table("date,Area name,n", {"": 9 * (A + B), "Isle": A, "Cape": B}),
    ],
)
def test_every_remedy_in_a_message_works_as_printed(inspect, file, content):
    file.write_bytes(content)
    code, _, err = inspect(file, "--value", "n")
    remedies = re.findall(r"\((--no-[^)]+|--[a-z-]+ [^)]+)\)", err)
    assert (code, bool(remedies)) == (2, True)
    for remedy in remedies:
        assert inspect(file, "--value", "n", *shlex.split(remedy))[0] == 0
