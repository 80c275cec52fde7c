"""Damages sound files at random, and reads them: `python -m tests.model.data.fuzzing KIND FIRST_SEED LAST_SEED`.

Each seed gives one file, the same every time. A seed is printed before its file is read, so that a crash names it.
"""

import io
import random
import re
import sys
import traceback
import warnings
import zipfile
from functools import cache

import numpy as np
import pandas as pd

from components.links import read_query
from lockdownlab.scenario_files import parse_scenarios
from model.catalogue import load_model, parse_scenario
from model.core import archive
from model.core.errors import InputError
from model.data import reader
from model.data.cells.effort import reading_effort
from model.data.dataset_file.tables import parse_toml
from model.data.types import Selection
from model.icu.analyses.pasted_counts import read_counts
from model.outbreak.datasets import example
from model.outbreak.datasets.file import TrackingFile
from tests.model.data import heavy_files as files
from tests.model.data.capped import cap, ran_out
from tests.model.data.packed_files import parquet
from tests.servers import ROOT

SOUND = (
    "date,region,age,deaths\n"
    + "".join(
        f"{date},{region},{age},{day + len(age)}\n"
        for day, date in enumerate(files.DATES[:6])
        for region in ("North", "Total")
        for age in ("0-59", "60+", "all")
    ),
    "Weekly report\n\nyear;week;cases;deaths\n" + "".join(f'2020;{it};"1.{it}00";{it},5\n' for it in range(1, 10)),
    "week\tas_of\tdeaths\n" + "".join(f"2020-W{40 + it}\t2021-01-0{1 + it % 2}\t{it}\n" for it in range(14)),
    "place,3/1/20,3/2/20,3/3/20,3/4/20\nA,1,2,3,5\nB,0,<5,7,9\n",
    "age,people\n0-4,100\n5-64,2000\n65+,300\n",
    "age,0-19,20+\n0-19,5.1,2\n20+,1,4\n",
    "date,school,work,other\n" + "".join(f"{date},1,0.8,0.5\n" for date in files.DATES[:12]),
)
ODD = (
    *("", " ", "\n", "\r", ",", ";", "\t", '"', "'", "\0", "\ufeff", "-", "+", "%", "<", ">", "/", ".", "=", "²", "٣"),
    *("0", "-1", "53", "1e309", "1e308", "1e-400", "nan", "inf", "9" * 30, "9" * 5000, "2147483648", "1048577", "XFD"),
    *("0001-01-01", "9999-12-31", "2020-02-30", "2021-W53", "0000-W01", "31/12/99", "2020-03-01T25:00+99", "March"),
    *("total", "unknown", "date", "deaths", "age", "week", "year", "90-5", "200+", "<1", "1,2.3", "sep=;"),
)
WORD = re.compile(rb"[\w.+-]+")


def with_odd_words(content, chance):
    for _ in range(chance.choice((1, 1, 2, 5))):
        lines, words = content.splitlines(keepends=True), list(WORD.finditer(content))
        if not words:
            break
        word, odd, line = chance.choice(words), chance.choice(ODD).encode(), chance.randrange(len(lines))
        content = chance.choice(
            (
                content[: word.start()] + odd + content[word.end() :],
                content[: word.end()] + odd + content[word.end() :],
                content[: word.start()] + chance.choice(words)[0] + content[word.end() :],
                content.replace(word[0], odd),
                b"".join(lines[:line] + lines[line + 1 :]),
                b"".join(lines[:line] + chance.choices(lines, k=2) + lines[line:]),
                content[: word.end()],
            )
        )
    return content


def with_odd_bytes(content, chance):
    """Among the bytes that say something, which most of a container's do not."""
    changed, telling = bytearray(content), [at for at, byte in enumerate(content) if 0 < byte < 255] or [0]
    for _ in range(chance.choice((1, 1, 2, 8))):
        at = chance.choice(telling) + chance.randrange(3)
        odd = chance.choice((chance.randbytes(1), chance.randbytes(1), b"\0", b"\xff\xff", b"\xff\xff\xff\x7f"))
        changed[at : at + len(odd)] = odd
    return bytes(changed[: chance.randrange(len(changed))] if chance.random() < 0.03 else changed)


def inside_the_zip(content, damage, chance):
    """Damage to the packed bytes would seldom get past the checksums."""
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    name = chance.choice([name for name in parts if re.search(r"sheet1|Strings|workbook\.xml$|npy", name)])
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as new:
        for each, part in (parts | {name: damage(parts[name], chance)}).items():
            new.writestr(each, part)
    return packed.getvalue()


@cache
def workbook(write):
    return write([*files.placed(files.ROWS[:8]), (900, 200, "far")], merged=[(10, 12, 0)])


@cache
def hub_file(compression, version):
    table = pd.read_csv(io.StringIO(SOUND[0]), parse_dates=["date"]).astype({"region": "category"})
    return parquet(table, compression=compression, data_page_version=version, store_schema=False, row_group_size=20)


def text(chance):
    content = with_odd_words(chance.choice(SOUND).encode(), chance)
    if chance.random() < 0.2:
        encoded = content.decode(errors="replace").encode(chance.choice(("utf-16", "cp1252", "utf-8")), "replace")
        return with_odd_bytes(encoded or b"x", chance)
    return content


def zipped(content, damage, chance):
    return with_odd_bytes(content, chance) if chance.random() < 0.2 else inside_the_zip(content, damage, chance)


def stored(name):
    return (ROOT / "tests/stored/version_2" / name).read_bytes().splitlines()


PASTED = (b"1, 2, 30, 400, 5e3", b"Cases\n" + b"1,200\n" * 9, "\n".join(f"{a};{b}" for a, b in files.ROWS).encode())
DATASET = archive.Format(kind="toy").pack({"name": "Here"}, {"counts": np.arange(6.0)})
KINDS = {
    "text": text,
    "xlsx": lambda chance: zipped(workbook(files.xlsx), with_odd_words, chance),
    "xls": lambda chance: with_odd_bytes(workbook(files.xls), chance),
    "parquet": lambda chance: with_odd_bytes(
        hub_file(chance.choice(("none", "snappy", "zstd")), chance.choice(("1.0", "2.0"))), chance
    ),
    "npz": lambda chance: zipped(DATASET, with_odd_bytes, chance),
    "link": lambda chance: with_odd_words(chance.choice(stored("scenario_links.txt")).partition(b"?")[2], chance),
    "scenario": lambda chance: with_odd_words(chance.choice(stored("scenarios.jsonl")), chance),
    "toml": lambda chance: with_odd_words(example.files()[example.DATASET_FILE], chance),
    "pasted": lambda chance: with_odd_words(chance.choice(PASTED), chance),
}
DEATHS = Selection(value="deaths")
READERS = (
    lambda content: reader.describe(content, "file"),
    lambda content: reader.read_series(content, "file", DEATHS, kind="events", by_age=True),
    lambda content: reader.read_as_published(content, "file"),
    lambda content: reader.read_mobility(content, "file"),
    lambda content: reader.read_population(content, "file"),
    lambda content: reader.read_contacts(content, "file"),
)
OTHER_READERS = {
    "text": READERS,
    "npz": [archive.read],
    "link": [lambda content: parse_scenario(read_query(content.decode()) | {"model": "outbreak"})],
    "scenario": [lambda content: parse_scenarios(content, "file")],
    "toml": [lambda content: TrackingFile.parse(parse_toml(content))],
    "pasted": [lambda content: read_counts(content.decode())],
}


def outcome(kind, content):
    """Whether it was read or refused. Anything else that happens is raised."""
    reading_effort(content, 2**20)
    found = "refused"
    for read in OTHER_READERS.get(kind, READERS[:2]):
        try:
            read(content)
            found = "read"
        except InputError as error:
            assert str(error).replace("\n", "").isprintable() and len(str(error)) < 2000, repr(str(error))
            assert not ran_out(error)
    return found


if __name__ == "__main__":
    kind, first, last = sys.argv[1], *map(int, sys.argv[2:])
    if kind in ("link", "scenario"):
        load_model("outbreak")  # Libraries do not count against the cap.
    cap(cpu_seconds=60 + (last - first) // 10)
    warnings.simplefilter("error")
    for seed in range(first, last):
        content = KINDS[kind](random.Random(seed))
        print(seed, end=" ", flush=True)
        try:
            print(outcome(kind, content))
        except Exception:
            print("failed")
            traceback.print_exc(-3)
