"""CSV and Excel. Both hold the results in full, the scenarios, and every figure and table that the page shows."""

import csv
import datetime
import io
import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from components.elements.blocks import Action, Cell, Table
from components.links import flatten
from components.report import Document
from lockdownlab import __version__
from lockdownlab.cell_text import csv_safe, looks_like_formula, sheet_title, workbook_text
from model.catalogue import load_model
from model.comparison import Comparison, is_number
from model.core.definition import Quantity
from model.core.result import Result
from model.core.settings import control_at

COLUMNS = ("scenario", "section", "name", "statistic", "at", "value", "unit")
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

Record = tuple[str, str, str, str, Any, Any, str]


def to_csv(documents: Sequence[Document]) -> bytes:
    """One value a row. The byte-order mark tells Excel that this is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for document, names in zip(documents, _names(documents), strict=True):
        records = [*_about(document, names), *_summary(document, names), *_settings(document, names)]
        for name, result in zip(names, document.comparison.results, strict=True):
            records += _series(name, result)
        for table in document.tables:
            records += _cells(_owner(document, names), table)
        writer.writerows([csv_safe(value) for value in record] for record in records)
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(documents: Sequence[Document]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    named = list(zip(documents, _names(documents), strict=True))
    for title, records_of in (("About", _about), ("Summary", _summary), ("Scenario", _settings)):
        records = [record for document, names in named for record in records_of(document, names)]
        used = [index for index in range(len(COLUMNS)) if any(record[index] != "" for record in records)]
        if records:
            _add_sheet(book, title, [[record[index] for index in used] for record in [COLUMNS, *records]])
    for document, names in named:
        for name, result in zip(names, document.comparison.results, strict=True):
            _add_sheet(book, f"Series {name}", _wide_series(name, result))
        for table in document.tables:
            heading = [f"{_owner(document, names)}: {table.title}"]
            _add_sheet(book, table.title, [heading, table.columns, *_dated_rows(table)], heading_rows=2)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _names(documents: Sequence[Document]) -> list[list[str]]:
    """Scenario names for each document, unique across the file."""
    names = iter(Comparison([result for document in documents for result in document.comparison.results]).names)
    return [[next(names) for _ in document.comparison.results] for document in documents]


def _owner(document: Document, names: list[str]) -> str:
    return names[0] if len(names) == 1 else document.title


def _unit(quantity: Quantity | None) -> str:
    return "" if quantity is None else "fraction" if quantity.percent else quantity.unit


def _about(document: Document, names: list[str]) -> Iterator[Record]:
    answer = document.answer
    lines = [("made with", f"Lockdown Lab {__version__}"), (document.question, answer.headline)]
    for figure in answer.figures:
        lines.append(
            (figure.label, "; ".join(filter(None, [figure.value, figure.aside, figure.interval, *figure.differences])))
        )
    lines += [("note", text) for text in (*(notice.text for notice in answer.all_notices), *document.remarks)]
    lines += [("limit", text) for text in document.limits] + [("source", text) for text in document.sources]
    return ((_owner(document, names), "about", name, "", "", text, "") for name, text in lines)


def _summary(document: Document, names: list[str]) -> Iterator[Record]:
    results = document.comparison.results
    for name, result in zip(names, results, strict=True):
        quantities = load_model(result.scenario["model"]).summary
        for key, value in flatten(result.summary):
            figures = {"mean": value} | dict(zip(("low", "high"), result.interval(key) or (), strict=False))
            yield from (
                (name, "summary", key, part, "", it, _unit(quantities.get(key))) for part, it in figures.items()
            )
    for name, contrast in zip(names[1:], document.comparison.contrasts, strict=True):
        quantities = load_model(results[0].scenario["model"]).summary
        for key, gap in (contrast.differences | contrast.nested).items():
            for part, value in gap.to_dict().items():
                unit = "fraction" if part == "chance_lower" else _unit(quantities.get(key))
                yield name, "difference", key, part, "", value, unit


def _settings(document: Document, names: list[str]) -> Iterator[Record]:
    for name, result in zip(names, document.comparison.results, strict=True):
        settings = load_model(result.scenario["model"]).scenario
        for key, value in flatten(result.scenario):
            control = control_at(settings, key.split("."))
            unit = "" if control is None else "fraction" if control.percent else control.unit
            text = value if is_number(value) or isinstance(value, str) else json.dumps(value)
            yield name, "scenario", key, "", "", text, unit


def _columns(result: Result) -> Iterator[tuple[str, str, str, list[float]]]:
    """Each series' key, statistic, unit and values."""
    quantities = load_model(result.scenario["model"]).series
    for key, series in result.series.items():
        if key not in ("date", "day"):
            parts = series if isinstance(series, dict) else {"": series}
            yield from ((key, part, _unit(quantities.get(key)), values) for part, values in parts.items())


def _series(name: str, result: Result) -> Iterator[Record]:
    for key, part, unit, values in _columns(result):
        for at, value in zip(result.series[result.axis], values, strict=True):
            yield name, "series", key, part, at, value, unit


def _wide_series(name: str, result: Result) -> list[Sequence[Any]]:
    columns = list(_columns(result))
    headings = [" ".join(filter(None, [key, part, unit and f"({unit})"])) for key, part, unit, _ in columns]
    days = zip(map(_dated, result.series[result.axis]), *(values for *_, values in columns), strict=True)
    return [["scenario", result.axis, *headings], *([name, *day] for day in days)]


def _dated(position: Any) -> Any:
    """A workbook can sort, filter and chart a real date, and not its text."""
    is_date = isinstance(position, str) and ISO_DATE.fullmatch(position)
    return datetime.date.fromisoformat(position) if is_date else position


def _dated_rows(table: Table) -> Sequence[Sequence[Any]]:
    return [[_dated(first), *rest] for first, *rest in table.rows] if table.columns[0] == "Date" else table.rows


def _cells(owner: str, table: Table) -> Iterator[Record]:
    for first, *rest in table.rows:
        if not rest:
            yield owner, table.title, table.columns[0], "", "", first, ""
        for column, value in zip(table.columns[1:], rest, strict=True):
            if value is not None and (not isinstance(value, Action) or value.shows_a_number):
                yield owner, table.title, column, "", _unbuttoned(first), _unbuttoned(value), ""


def _unbuttoned(cell: Cell) -> Any:
    return cell.label if isinstance(cell, Action) else cell


def _add_sheet(book: Workbook, title: str, rows: Sequence[Sequence[Any]], heading_rows: int = 1) -> None:
    sheet = book.create_sheet(sheet_title(title))
    widths: dict[str, int] = {}
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell: Any = sheet.cell(number, column)
            if isinstance(value, Action | str):
                text = _unbuttoned(value)
                cell.value = workbook_text(text)
                cell.data_type = "s"  # or "=1+1" would be a formula
                if looks_like_formula(text):
                    cell.quotePrefix = True  # so that it stays text when edited
                if number > heading_rows:
                    widths[cell.column_letter] = max(widths.get(cell.column_letter, 0), len(text))
            else:
                cell.value = value
            if number <= heading_rows:
                cell.font = Font(bold=True)
                cell.alignment = Alignment(wrap_text=number == heading_rows, vertical="bottom")
                widths.setdefault(cell.column_letter, 0)
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = min(max(width + 2, 16), 100)
    sheet.freeze_panes = f"A{heading_rows + 1}"
