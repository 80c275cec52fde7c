"""How much work a file will be to read, judged without reading it. Bytes alone mislead a thousandfold."""

from model.core.errors import InputError
from model.data.cells import parquet_pages
from model.data.cells.grid import code_text
from model.data.cells.limits import count_labels
from model.data.cells.parquet import is_parquet
from model.data.cells.workbooks import is_workbook, stated_size, survey
from model.data.types import Selection

# Each costs about as much as this many bytes of a plain long table: benchmarks/uploads.py times files of each kind.
PER_CELL, PER_WORKBOOK_CELL, PER_NUMBER, PER_LABEL, PER_COLUMN, PER_SHEET = 2, 30, 30, 200, 5000, 30_000
CHARACTERS_PER_BYTE = 50


def reading_effort(content: bytes, enough: int) -> int:
    """In bytes of a plain long table. Measuring stops at `enough`, so it is always quick."""
    size = len(content) if len(content) > enough else stated_size(content)
    if size > enough:
        return size
    measure = _workbook_effort if is_workbook(content) else _parquet_effort if is_parquet(content) else _text_effort
    try:
        return size + measure(content)
    except InputError:  # Reading will refuse it as quickly, unless it is told the encoding.
        return size if measure is not _text_effort or content.isascii() else enough + 1


def _parquet_effort(content: bytes) -> int:
    """How many of its cells differ is not known, so each counts as a workbook's does."""
    shape = parquet_pages.survey(content)
    return shape.unpacked + (PER_WORKBOOK_CELL * shape.rows + PER_COLUMN) * shape.columns


def _workbook_effort(content: bytes) -> int:
    found = survey(content)
    shape = PER_WORKBOOK_CELL * found.extent.cells + PER_COLUMN * found.extent.width + PER_SHEET * found.sheets
    return shape + found.unpacked + PER_LABEL * found.labels + found.characters // CHARACTERS_PER_BYTE


def _text_effort(content: bytes) -> int:
    coded = code_text(content, Selection(), [])[0]
    columns, labels = len(coded.used_columns), count_labels(coded.distinct)
    shape = PER_CELL * len(coded.widths) * columns + PER_COLUMN * columns
    return shape + PER_LABEL * labels + PER_NUMBER * (len(coded.distinct) - labels)
