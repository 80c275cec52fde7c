"""Parquet, as the forecast hubs publish it, gives what the same table gives as CSV."""

import datetime
import decimal
import io
import json
import subprocess
import sys

import pandas as pd
import pyarrow as pa
import pytest

from lockdownlab.datasets.library import QUICK_BYTES
from model.core.errors import InputError
from model.data import reader
from model.data.cells.effort import reading_effort
from model.data.cells.grid import Source
from model.data.types import Selection
from model.outbreak.datasets import example
from tests.model.data.packed_files import parquet, repeated_parquet
from tests.servers import LOCKDOWNLAB, ROOT, environment

WEEKS = [datetime.date(2024, 11, 9) + datetime.timedelta(weeks=week) for week in range(12)]
HUB = pd.DataFrame(
    [
        (date, place, None if (week, place) == (3, "06") else scale * (20.0 + week), "wk inc covid hosp")
        for place, scale in (("01", 1), ("06", 7), ("US", 50))
        for week, date in enumerate(WEEKS)
    ],
    columns=["date", "location", "observation", "target"],
)
CALIFORNIA = Selection(value="observation", where={"location": ("06",)}, cumulative=False)


def as_read(content):
    series = reader.read_series(content, "file", CALIFORNIA, kind="events")
    found = reader.describe(content, "file")
    return str(series.values.tolist()), series.start, [found[key] for key in ("first_date", "rows", "places")]


@pytest.mark.parametrize("compression", ["none", "snappy", "gzip", "zstd"])
@pytest.mark.parametrize(
    "options",
    [{}, {"use_dictionary": False}, {"row_group_size": 5}, {"data_page_version": "2.0"}, {"store_schema": False}],
    ids=str,
)
def test_a_hubs_file_reads_as_its_csv_does(compression, options):
    content = parquet(HUB.astype({"target": "category"}), compression=compression, **options)
    assert as_read(content) == as_read(HUB.to_csv(index=False).encode())
    assert reader.describe(content, "file")["format"] == "parquet"


@pytest.mark.parametrize("zone", [None, "UTC", "Asia/Tokyo", "America/New_York"])
def test_a_timestamp_gives_the_day_of_its_own_zone(zone):
    stamped = HUB.assign(date=pd.to_datetime(HUB["date"]).dt.as_unit("ns").dt.tz_localize(zone))
    assert as_read(parquet(stamped)) == as_read(parquet(HUB))


def test_the_row_numbers_that_pandas_saves_are_no_column():
    content = HUB.sample(frac=1, random_state=0).to_parquet()
    assert Source(content, Selection()).grid(None).row(0) == list(HUB)


def test_each_type_of_cell():
    columns = {
        "single": pa.array([0.1, float("nan")], pa.float32()),
        "decimal": [decimal.Decimal("1.234"), None],
        "whole": [1234, None],
        "truth": [True, False],
        "bytes": ["Zürich".encode(), None],
        "nothing": pa.nulls(2),
        "long": pa.array(["a", ""], pa.large_string()),
    }
    grid = Source(parquet(columns), Selection()).grid(None)
    assert grid.row(1) == ["0.1", "1.234", "1234", "True", "Zürich", "", "a"]
    assert grid.row(2) == ["", "", "", "False", "", "", ""]
    assert grid.typed[grid.cells[1, 1]] == 1.234  # A stored number is never taken to have a mark for thousands.


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (parquet(HUB)[:-20], "Download it again"),
        (parquet(HUB.iloc[:0]), "rows of data"),
        (parquet({"date": WEEKS[:1], "ages": [[1, 2]]}), "'ages' holds lists"),
        (parquet({"a": ["x"]}, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"), "delta-encoded"),
    ],
    ids=["cut off", "empty", "nested", "delta"],
)
def test_what_cannot_be_read_is_named(content, words):
    with pytest.raises(InputError, match=words):
        reader.describe(content, "file")


def test_text_that_begins_like_parquet_is_text():
    assert reader.describe(b"PAR1,date\n1,2020-03-01\n2,2020-03-02\n", "file")["format"] == "text"


def test_a_small_file_of_many_rows_is_no_quick_work():
    many = repeated_parquet({"deaths": pa.nulls(10**6, pa.int8())}, 2)
    assert len(many) < QUICK_BYTES / 100
    assert reading_effort(parquet(HUB), QUICK_BYTES) < QUICK_BYTES < reading_effort(many, QUICK_BYTES)


def test_the_library_is_loaded_only_for_parquet():
    code = (
        "import sys; from model.data import reader; reader.describe(b'date,deaths\\n2020-03-01,1', 'file');"
        "sys.exit('pyarrow.parquet' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_inspect_and_track_take_it(tmp_path):
    def output(*arguments):
        env = environment(tmp_path / "home")
        return json.loads(subprocess.check_output([*LOCKDOWNLAB, *arguments], cwd=ROOT, env=env))

    files = example.files()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    from_text = output("track", tmp_path / example.DATASET_FILE)
    (tmp_path / "a.parquet").write_bytes(pd.read_csv(io.BytesIO(files[example.DOWNLOAD])).to_parquet())
    (tmp_path / "a.toml").write_bytes(files[example.DATASET_FILE].replace(example.DOWNLOAD.encode(), b"a.parquet"))
    assert output("inspect", tmp_path / "a.parquet")["format"] == "parquet"
    found = output("track", tmp_path / "a.toml")
    assert (found["r"], found["scorecard"]) == (from_text["r"], from_text["scorecard"])
