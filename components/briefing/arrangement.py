"""Which of a document's blocks are printed, and which share a row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from components.elements.blocks import Action, Block, Cell, Chart, Drawing, Notice, Table, Text
from components.report import Document

MOST_ROWS, MOST_COLUMNS = 70, 9  # The spreadsheets have the larger tables.
MOST_ROWS_UNDER_DRAWING = 30
FIRST_HEADING = "In more detail"

Row = list[Block]


def main_chart(document: Document) -> Chart | Drawing | None:
    return next((block for block in document.blocks if isinstance(block, Chart | Drawing)), None)


def sections(document: Document) -> list[tuple[str, list[Row]]]:
    """By heading, the blocks in the page's order, less those that are printed earlier."""
    main, assumptions = main_chart(document), document.assumptions
    rest = [block for block in document.blocks if block is not main and block not in assumptions]
    return [(heading, _rows(blocks)) for heading, blocks in {FIRST_HEADING: rest, **document.more}.items()]


def is_remark(block: Block) -> bool:
    return isinstance(block, Text | Notice)


def is_wide(block: Block) -> bool:
    return block.wide if isinstance(block, Chart | Drawing) else True


def _rows(blocks: Sequence[Block]) -> list[Row]:
    """A row stays on one page. It has one wide block or two narrow ones, below any remarks that lead up to them."""
    rows: list[Row] = []
    for block in _printed(blocks):
        held = [it for it in rows[-1] if not is_remark(it)] if rows else None
        if held is None or len(held) == 2 or (held and (is_wide(block) or is_wide(held[0]))):
            rows.append([])
        rows[-1].append(block)
    return rows


def _printed(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Table):
            left_out = f"The table “{block.title}” is too large to print. Export its tab as a spreadsheet to get it."
            yield _without_buttons(block) if _fits(block) else Text(left_out)
        elif isinstance(block, Chart | Drawing | Text | Notice):
            yield block
            if isinstance(block, Drawing) and block.wide and _fits(block.values, MOST_ROWS_UNDER_DRAWING):
                yield _without_buttons(replace(block.values, title=""))


def _fits(table: Table, most_rows: int = MOST_ROWS) -> bool:
    return len(table.rows) <= most_rows and len(table.columns) <= MOST_COLUMNS


def _is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, Action) and not cell.shows_a_number)


def _without_buttons(table: Table) -> Table:
    """A button in the first column names its row. Other columns of bare buttons mean nothing on paper."""
    kept = [
        index
        for index in range(len(table.columns))
        if index == 0 or not all(_is_blank(row[index]) for row in table.rows)
    ]
    rows = [[row[index] for index in kept] for row in table.rows]
    return replace(table, columns=[table.columns[index] for index in kept], rows=rows)
