"""The worked example, to be varied."""

import datetime

from model.data.dataset_file.tables import parse_toml
from model.mobility.datasets import example
from model.mobility.datasets.building import assemble
from model.mobility.datasets.file import DatasetFile
from model.mobility.datasets.readings import read_all


def day(number):
    return example.START + datetime.timedelta(number)


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def fields(**changes):
    """The example's dataset file. A change to None removes the key."""
    changed = parse_toml(example.files()["dataset.toml"]) | changes
    return {key: value for key, value in changed.items() if value is not None}


def assembled(files=None, **changes):
    file = DatasetFile.parse(fields(**changes))
    return assemble(file, read_all(file, (example.files() | (files or {})).__getitem__))


def with_deaths(counts, first_day=0, **changes):
    """The example with these daily deaths of all ages, and no hospital counts."""
    table = csv("date,deaths", [(day(number), count) for number, count in enumerate(counts, first_day)])
    deaths = {"file": "d.csv", "cumulative": False}
    return assembled({"d.csv": table}, **{"deaths": deaths, "hospital": None} | changes)
