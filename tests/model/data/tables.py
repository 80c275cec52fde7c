"""Small made-up tables, and shorthands for reading them."""

import csv
import datetime
import io

import numpy as np
import openpyxl

from model.data import reader
from model.data.types import Selection

START = datetime.date(2020, 3, 25)


def days(count=20):
    return [START + datetime.timedelta(day) for day in range(count)]


def counts(*shape, seed=0, top=90):
    return np.random.default_rng(seed).integers(1, top, shape)


def text(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode()


def long_table(header, series, delimiter=","):
    """`series` maps a label, or a tuple of them, to daily values. None leaves the row out."""
    rows = [
        [date, *(labels if isinstance(labels, tuple) else [labels]), values[day]]
        for day, date in enumerate(days(len(next(iter(series.values())))))
        for labels, values in series.items()
        if values[day] is not None
    ]
    return text([header.split(","), *rows], delimiter)


def workbook(sheets, merge=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def read(content, *, kind="events", by_age=False, **selection):
    content = content.encode() if isinstance(content, str) else content
    return reader.read_series(
        content, "f.csv", Selection(**{"cumulative": False} | selection), kind=kind, by_age=by_age
    )


def summed(content, **options):
    return read(content, **options).spread().values[:, 0].tolist()


def said(result, phrase):
    return any(phrase in note for note in result.notes)
