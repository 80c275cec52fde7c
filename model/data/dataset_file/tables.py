"""The parts of a dataset file: tables that name a file and what to read from it, dates, and school closures."""

import datetime
import re
import tomllib
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from model.core.errors import InputError
from model.data.typed_text import curly_quotes_remedy, typed_text
from model.data.types import Selection

LONGEST_FILE = 100_000
# TOML would read the backslash of "data\new.csv" as an escape. One that spells a letter, as in \u00e9, stays one.
WINDOWS_PATH = re.compile(r"""(?i)(["'])(?:[^"'\n\\]|\\(?!u[0-9a-f]{4})){1,500}\.(?:csv|tsv|txt|xlsx?)\1""")


def _no_numbers(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError("should be a date such as 2020-03-19")
    return value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _as_table(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


Day = Annotated[
    datetime.date, BeforeValidator(_no_numbers), Field(ge=datetime.date(1900, 1, 1), le=datetime.date(2100, 1, 1))
]
Label = str | int | float
Conditions = dict[str, Label | list[Label]]


class Fields(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_max_length=1000)

    @classmethod
    def parse(cls, fields: Any) -> Self:
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
            raise _explain(problems[0], cls) from None


class Table(Fields):
    """One file, or several that follow each other in time, and the keys of the reader's `Selection`."""

    file: Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1, max_length=6)]
    sheet: str | None = None
    date: str | None = None
    value: str | list[str] | None = None
    age: str | None = None
    where: Conditions = {}
    exclude: Conditions = {}
    cumulative: bool | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: Annotated[int, Field(ge=1, le=10_000_000)] | None = None
    missing: Annotated[list[str], BeforeValidator(_as_list)] = []
    repeats: str | None = None
    find_totals: bool = True
    weeks: str | None = None

    @property
    def selection(self) -> Selection:
        return Selection(**self.model_dump(include=set(Table.model_fields) - {"file"}))


class PopulationTable(Table):
    """`total` scales the file's people, or else the country's, as for a region."""

    file: Annotated[list[str], BeforeValidator(_as_list), Field(max_length=1)] = []
    total: Annotated[float, Field(ge=1000, le=1e10)] | None = None


Matrix = Annotated[Table | None, BeforeValidator(_as_table)]


class ContactTables(Table):
    """One file that holds all four settings, or a file for each."""

    file: Annotated[list[str], BeforeValidator(_as_list), Field(max_length=1)] = []
    home: Matrix = None
    school: Matrix = None
    work: Matrix = None
    other: Matrix = None


class Closures(Fields):
    schools_closed: Annotated[list[tuple[Day, Day]], Field(max_length=50)] = []

    def check(self) -> None:
        for first, last in self.schools_closed:
            if first > last:
                raise InputError(
                    f"schools_closed: a closure runs from {first} to {last}. Put its first day first.",
                    field="schools_closed",
                )


def parse_toml(content: bytes) -> dict[str, Any]:
    if len(content) > LONGEST_FILE:
        raise InputError("This is too long for a dataset file. Give the TOML file that names the data, not the data.")
    text = typed_text(content, "The dataset file")
    try:
        return tomllib.loads(WINDOWS_PATH.sub(lambda path: re.sub(r"\\+", "/", path[0]), text))
    except (ValueError, RecursionError) as error:
        remedy = curly_quotes_remedy(text) or "`lockdownlab example` writes one."
        raise InputError(f"The dataset file is not valid TOML: {error}. {remedy}") from None


def _explain(problem: ErrorDetails, root: type[Fields]) -> InputError:
    path: list[str] = []
    known = root.model_fields
    for part in map(str, problem["loc"]):
        path.append(part[:40])
        kinds = (known[part].annotation, *get_args(known[part].annotation)) if part in known else ()
        table = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Fields)), None)
        if table is None:
            break
        known = table.model_fields
    field = ".".join(path)
    if problem["type"] == "extra_forbidden":
        rule = f"there is no such key. Remove it, or use one of: {', '.join(known)}"
    elif field == "schools_closed":
        rule = "should list each closure's first and last day, such as [[2020-03-16, 2020-06-30]]"
    elif field == "priors":
        rule = "should give each parameter a range, such as dRC = [4, 30]"
    elif problem["type"] == "missing":
        rule = "it is missing. Add it"
    elif problem["type"] == "model_type":
        rule = f"should be a table, such as [{field}] with a line `file = ...` under it"
    else:
        expected = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
        rule = f"{expected[0].lower()}{expected[1:]}, but is {problem['input']!s:.60}"
    return InputError(f"{field or 'dataset'}: {rule}.", field=field or None)
