"""CSV and Excel. Both hold the results in full, the scenarios, and every figure and table that the page shows."""

import csv
import datetime
import io
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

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
UNUSED = "not used"  # of a setting that has no place in its kind of scenario
LINE_HEIGHT = 15  # points
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

Record = tuple[str, str, str, str, Any, Any, str]


def to_csv(documents: Sequence[Document]) -> bytes:
    """One value a row. The byte-order mark tells Excel that this is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for document, names in zip(documents, _names(documents), strict=True):
        records = [*_about(document, names), *_summary(document, names), *_settings(document, names)]
        records += _advice(document, names)
        for name, result in zip(names, document.comparison.results, strict=True):
            records += _series(name, result)
        for table in document.tables:
            records += _cells(_owner(document, names), _with_mark(table))
        writer.writerows([csv_safe(value) for value in record] for record in records)
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(documents: Sequence[Document]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    named = list(zip(documents, _names(documents), strict=True))
    for title, records_of in (("About", _about), ("Summary", _summary), ("Scenario", _settings), ("Advice", _advice)):
        records = [record for document, names in named for record in records_of(document, names)]
        if records:
            _add_sheet(book, title, _filled_columns(records))
    for document, names in named:
        for name, result in zip(names, document.comparison.results, strict=True):
            _add_sheet(book, f"Series {name}", _wide_series(name, result))
        for table in map(_with_mark, document.tables):
            heading = [f"{_owner(document, names)}: {table.title}"]
            sheet = _add_sheet(book, table.title, [heading, table.columns, *_dated_rows(table)], heading_rows=2)
            if table.caption:
                _add_caption(sheet, table.caption)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _filled_columns(records: Sequence[Record]) -> list[list[Any]]:
    """Under their headings. The mark of an unused setting goes last, so that a value's column never moves."""
    rows = [[*it[:3], "", *it[4:], UNUSED] if it[3] == UNUSED else [*it, ""] for it in records]
    filled = [index for index in range(len(COLUMNS) + 1) if any(row[index] != "" for row in rows)]
    return [[row[index] for index in filled] for row in [[*COLUMNS, "note"], *rows]]


def _with_mark(table: Table) -> Table:
    """The mark on the row that applies, as a last column."""
    if table.current is None:
        return table
    rows = [[*row, table.current_label if index == table.current else None] for index, row in enumerate(table.rows)]
    return replace(table, columns=[*table.columns, table.current_label], rows=rows)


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
    for advice in answer.advice:
        lines.append((f"advice: {advice.name}", ". ".join(filter(None, [advice.context, advice.headline]))))
        lines += [(f"warning: {advice.name}", text) for text in advice.warnings]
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
            yield name, "mean_difference", key, "mean", "", gap.mean, _unit(quantities.get(key))
            for part, value in gap.to_dict().items():
                unit = "fraction" if part == "chance_lower" else _unit(quantities.get(key))
                yield name, "difference", key, part, "", value, unit


def _settings(document: Document, names: list[str]) -> Iterator[Record]:
    for name, result in zip(names, document.comparison.results, strict=True):
        settings = load_model(result.scenario["model"]).scenario
        for key, value in flatten(result.scenario):
            path = key.split(".")
            *groups, control = (control_at(settings, path[:depth]) for depth in range(1, len(path) + 1))
            is_used = all(it.applies_to(result.scenario) for it in (*groups, control) if it)
            unit = "" if control is None else "fraction" if control.percent else control.unit
            yield name, "scenario", key, "" if is_used else UNUSED, "", _plain(value), unit


def _advice(document: Document, names: list[str]) -> Iterator[Record]:
    for name, result in zip(names, document.comparison.results, strict=True):
        keys = load_model(result.scenario["model"]).advice
        for key, value in flatten({key: result.details[key] for key in keys if key in result.details}):
            yield name, "advice", key, "", "", _plain(value), ""


def _plain(value: Any) -> Any:
    return value if is_number(value) or isinstance(value, str) else json.dumps(value)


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
    if table.caption:
        yield owner, table.title, "note", "", "", table.caption, ""


def _unbuttoned(cell: Cell) -> Any:
    return cell.label if isinstance(cell, Action) else cell


def _add_sheet(book: Workbook, title: str, rows: Sequence[Sequence[Any]], heading_rows: int = 1) -> Worksheet:
    sheet = book.create_sheet(sheet_title(title))
    widths: dict[str, int] = {}
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell: Any = sheet.cell(number, column)
            if isinstance(value, Action | str):
                text = _unbuttoned(value)
                _write_text(cell, text)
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
    return sheet


def _add_caption(sheet: Worksheet, caption: str) -> None:
    """Below an empty row, across the table's width."""
    row, width = sheet.max_row + 2, sum(it.width for it in sheet.column_dimensions.values())
    sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=sheet.max_column)
    _write_text(sheet.cell(row, 1), caption)
    sheet.cell(row, 1).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.row_dimensions[row].height = LINE_HEIGHT * (len(caption) // width + 2)


def _write_text(cell: Any, text: str) -> None:
    cell.value = workbook_text(text)
    cell.data_type = "s"  # or "=1+1" would be a formula
    if looks_like_formula(text):
        cell.quotePrefix = True  # so that it stays text when edited
