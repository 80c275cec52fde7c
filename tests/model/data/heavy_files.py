"""Files that are far more work than their size suggests, or that pass a limit."""

import datetime
import io
import json
import subprocess
import sys
import zipfile

import xlwt
from openpyxl import Workbook

from tests.model.data.capped import ENVIRONMENT
from tests.servers import ROOT

DATES = [str(datetime.date(2020, 3, 1) + datetime.timedelta(day)) for day in range(30)]
ROWS = [["date", "deaths"], *([date, count] for count, date in enumerate(DATES))]


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(cells, merged=()):
    """`cells` are (row, column, value), counted from 0."""
    book = Workbook()
    for row, column, value in cells:
        book.active.cell(row + 1, column + 1, value)
    for top, bottom, column in merged:
        book.active.merge_cells(None, top + 1, column + 1, bottom + 1, column + 1)
    return saved(book)


def xls(cells, merged=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, column, value in cells:
        sheet.write(row, column, value)
    for top, bottom, column in merged:
        sheet.merge(top, bottom, column, column)
    return saved(book)


def placed(rows, top=0, left=0):
    return [(top + down, left + across, value) for down, row in enumerate(rows) for across, value in enumerate(row)]


def with_stray_cell(write, row, column):
    return write([*placed(ROWS), (row, column, "x")])


def raw_xlsx(rows, shared=()):
    """A workbook whose one sheet holds the XML `rows`."""
    changed = {
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst>{''.join(f'<si><t>{text}</t></si>' for text in shared)}</sst>",
    }
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx([]))) as empty,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name, part in ({name: empty.read(name) for name in empty.namelist()} | changed).items():
            book.writestr(name, part)
    return content.getvalue()


def wide_csv(columns, rows=30):
    header = ",".join(["date", *(f"place {column}" for column in range(columns - 1))])
    return "\n".join([header, *(date + ",1" * (columns - 1) for date in DATES[:rows])]).encode()


def labelled_csv(labels, quote=""):
    rows = (f"{DATES[row % 30]},{quote}pl {row:07d}{quote},1" for row in range(labels))
    return "\n".join(["date,place,deaths", *rows]).encode()


def diagonal(count):
    return [(place, place, 1) for place in range(count)]


# What makes each file, and words of its refusal.
PAST_A_LIMIT = {
    "12,000 columns": (lambda: wide_csv(12_000), "10,000 columns"),
    "12,000 columns, .xlsx": (lambda: raw_xlsx(f"<row>{'<c><v>1</v></c>' * 12_000}</row>"), "10,000 columns"),
    "one endless row": (lambda: b"date,deaths\n" + b"10," * 16_000_000, "10,000 columns"),
    "2 million labels": (lambda: labelled_csv(2_000_000), "500,000 different labels"),
    "2 million quoted labels": (lambda: labelled_csv(2_000_000, '"'), "500,000 different labels"),
    "a million labels, .xlsx": (lambda: raw_xlsx("", (f"p{n}" for n in range(10**6))), "500,000 different labels"),
    "48 million empty cells": (lambda: b"date,deaths\n" + (b"," * 47 + b"\n") * 10**6, "30,000,000 cells"),
    "a wide header on short rows": (lambda: wide_csv(9000, 0) + b"\n2020-03-01,1" * 3_000_000, "30,000,000 cells"),
    "a diagonal, .xlsx": (lambda: xlsx(diagonal(4000)), "10,000,000 cells"),
    "a staircase, .xls": (lambda: xls((row, row % 256, 1) for row in range(0, 65_536, 60)), "10,000,000 cells"),
    "a far row without addresses": (
        lambda: raw_xlsx(f'<row><c><v>1</v></c></row><row r="1048576">{"<c/>" * 99}<c><v>1</v></c></row>'),
        "10,000,000 cells",
    ),
    "one long text in many cells": (
        lambda: raw_xlsx("".join(f'<c r="A{row + 1}" t="s"><v>0</v></c>' for row in range(50_000)), ["x" * 30_000]),
        "repeats more text",
    ),
}
STRAY = {
    "I1048576, .xlsx": lambda: with_stray_cell(xlsx, 1_048_575, 8),
    "XFD1048576, .xlsx": lambda: with_stray_cell(xlsx, 1_048_575, 16_383),
    "IV65536, .xls": lambda: with_stray_cell(xls, 65_535, 255),
    "column 16,384, CSV": lambda: "\n".join(
        [*(f"{a},{b}{',' * 16_382}" for a, b in ROWS), "," * 16_383 + "x"]
    ).encode(),
}


def read_capped(makers, folder):
    """By name, what came of each file under the caps: nothing if its process was ended."""
    paths = {name: folder / f"{number}{'.npz' * ('.npz' in name)}" for number, name in enumerate(makers)}
    for name, path in paths.items():
        path.write_bytes(makers[name]())
    command = [sys.executable, "-m", "tests.model.data.capped", *paths.values()]
    subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, check=True)
    for path in paths.values():
        path.unlink()
    replies = {name: path.with_name(f"{path.name}.json") for name, path in paths.items()}
    return {name: json.loads(reply.read_text()) if reply.exists() else {} for name, reply in replies.items()}
