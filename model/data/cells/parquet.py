"""Parquet, as the forecast hubs publish it. pyarrow's reader is imported only when such a file comes."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count, islice
from typing import Any

import numpy as np

from model.data.cells.limits import PARQUET, check_labels, check_values, count_labels
from model.data.cells.parquet_pages import MOST_ITEMS, PARQUET_START, survey
from model.data.cells.workbooks import plain_cell
from model.data.types import IntArray

BATCH_ROWS = 2**18
ROW_NUMBERS = re.compile(r"__index_level_\d+__")  # as pandas saves them


def is_parquet(content: bytes) -> bool:
    """A text file may begin with the same letters, but has no zero byte."""
    return content.startswith(PARQUET_START) and b"\0" in content


def code_parquet(content: bytes) -> tuple[Collection[str | float], IntArray]:
    """The distinct values, of which the first is "", and (row, column) codes into them, under a row of the names."""
    shape = survey(content)
    import pyarrow as pa
    from pyarrow import parquet

    code_of: defaultdict[str | float, int] = defaultdict(count(1).__next__, {"": 0})
    columns, labels = [], 0
    with PARQUET.decoding():
        file = parquet.ParquetFile(
            pa.BufferReader(content),
            read_dictionary=range(shape.columns),  # Or a long text would be copied into each row that has it.
            pre_buffer=False,
            thrift_container_size_limit=MOST_ITEMS // 4,
            page_checksum_verification=True,
        )
        for index, field in enumerate(file.schema_arrow):
            if ROW_NUMBERS.fullmatch(field.name) and pa.types.is_integer(field.type):
                continue
            pieces = [np.array([code_of[field.name]], np.int32)]
            for values, places in _batches(file, index):
                known = len(code_of)
                pieces.append(np.array([*map(code_of.__getitem__, values), 0], np.int32)[places])
                labels += count_labels(islice(reversed(code_of), len(code_of) - known))
                check_labels(labels)
                check_values(len(code_of))
            columns.append(np.concatenate(pieces))
            PARQUET.require(len(columns[-1]) == shape.rows + 1)
        return code_of, np.stack(columns, axis=1)


def _batches(file: Any, column: int) -> Iterator[tuple[list[str | float], IntArray]]:
    """For some rows at a time: their distinct values, and (row,) each one's place among those, or -1 if it has none."""
    import pyarrow as pa

    groups = range(file.num_row_groups)
    for batch in file.reader.iter_batches(BATCH_ROWS, groups, [column], use_threads=False) if groups else ():
        cells = batch.column(0)
        if isinstance(cells, pa.ExtensionArray):
            cells = cells.storage
        if pa.types.is_null(cells.type):
            cells = cells.cast(pa.string())
        coded = cells.dictionary_encode()
        coded.validate(full=True)
        yield _plain_values(coded.dictionary), coded.indices.cast(pa.int32()).fill_null(-1).to_numpy()


def _plain_values(values: Any) -> list[str | float]:
    import pyarrow as pa

    if pa.types.is_float32(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.string()).cast(pa.float64())  # By their digits, or 0.1 would become 0.10000000149.
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        return [it if it == it else "" for it in values.to_numpy(zero_copy_only=False).astype(float).tolist()]
    if pa.types.is_string(values.type):
        return values.to_numpy(zero_copy_only=False).tolist()
    return [it.decode(errors="replace") if isinstance(it, bytes) else plain_cell(it) for it in values.to_pylist()]
