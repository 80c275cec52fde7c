"""Small files of each packed format that claim, or unpack to, far more than they hold."""

import io
import struct
import zipfile
import zlib

import numpy as np
import pyarrow as pa
from pyarrow import compute
from pyarrow import parquet as pq

from tests.model.data.heavy_files import ROWS, placed, xls, xlsx

MB = 2**20
SHEET = "xl/worksheets/sheet1.xml"


def parquet(columns, **options):
    content = io.BytesIO()
    pq.write_table(pa.table(columns), content, **options)
    return content.getvalue()


def repeated_parquet(columns, times):
    """The same group of rows again and again, so that no more than one is ever in memory."""
    content, table = io.BytesIO(), pa.table(columns)
    with pq.ParquetWriter(content, table.schema, compression="zstd") as writer:
        for _ in range(times):
            writer.write_table(table)
    return content.getvalue()


def zip_with(name, start, megabytes, others=None, *, understate=True, method=zipfile.ZIP_DEFLATED):
    """The part `name` is `start` and then spaces. If understated, its size and checksum are those of `start` alone."""
    if method == zipfile.ZIP_DEFLATED:  # After a full flush, the same packed megabyte can be repeated.
        packer = zlib.compressobj(wbits=-15)
        first, more = (packer.compress(it) + packer.flush(zlib.Z_FULL_FLUSH) for it in (start, b" " * MB))
        packed = first + more * megabytes + packer.flush()
    else:
        packer = zipfile._get_compressor(method)
        packed = packer.compress(start + b" " * MB * megabytes) + packer.flush()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, packed)
        part = archive.getinfo(name)
        part.compress_type, part.CRC = method, zlib.crc32(start)
        part.file_size = len(start) + (0 if understate else megabytes * MB)
        for other, held in (others or {}).items():
            archive.writestr(other, held)
    return content.getvalue()


def padded_xlsx(megabytes, **options):
    with zipfile.ZipFile(io.BytesIO(xlsx(placed(ROWS)))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    return zip_with(SHEET, parts.pop(SHEET), megabytes, parts, **options)


def looping_xls(size=None):
    """The last sector of its stream leads back to the first. `size` replaces the stream's stated one."""
    content = bytearray(xls(placed(ROWS)))
    entry = content.index("Workbook".encode("utf-16-le"))
    (table,), (start, stated) = struct.unpack_from("<I", content, 76), struct.unpack_from("<II", content, entry + 116)
    struct.pack_into("<I", content, 512 * (table + 1) + 4 * (start + stated // 512 - 1), start)
    struct.pack_into("<I", content, entry + 120, size or stated)
    return bytes(content)


def xls_with_an_endless_table():
    """Its list of the table's sectors goes on in a sector that leads to itself."""
    content = bytearray(xls(placed(ROWS)))
    (table,), last, lists = struct.unpack_from("<I", content, 76), len(content) // 512 - 1, 100_000
    struct.pack_into("<I", content, 44, 109 + 127 * lists)
    struct.pack_into("<II", content, 68, last, lists)
    return bytes(content) + struct.pack("<128I", *[table] * 127, last)


def _varint(number):
    number, digits = 2 * number, []
    while number > 127:
        digits.append(number & 127 | 128)
        number >>= 7
    return bytes([*digits, number])


def parquet_with_a_modest_footer():
    """The footer says that its one long text unpacks to 1 MB. Only the page's own header says 60."""
    content = parquet({"deaths": ["x" * 60 * MB]}, compression="zstd", write_statistics=False)
    stated = pq.read_metadata(io.BytesIO(content)).row_group(0).column(0).total_uncompressed_size
    assert len(_varint(stated)) == len(_varint(MB))
    return content.replace(_varint(stated), _varint(MB))


def _counting(count):
    options = {"use_dictionary": False, "column_encoding": "DELTA_BINARY_PACKED"}
    return parquet({"deaths": np.arange(count)}, compression="zstd", **options)


def _labelled(count):
    labels = compute.binary_join_element_wise("p", pa.array(np.arange(count)).cast(pa.string()), "")
    return parquet({"place": labels}, compression="zstd")


# What makes each file, and words of its refusal.
BOMBS = {
    "an .xlsx of 2 GB": (lambda: padded_xlsx(2000, understate=False), "unpacks to 2,001 MB"),
    "an .xlsx that understates 2 GB": (lambda: padded_xlsx(2000), "damaged"),
    "an .xlsx packed with bzip2": (lambda: padded_xlsx(20, method=zipfile.ZIP_BZIP2), "damaged"),
    "an .xlsx packed with LZMA": (lambda: padded_xlsx(20, method=zipfile.ZIP_LZMA), "damaged"),
    "an .xls that loops for 2 GB": (lambda: looping_xls(2000 * MB), "damaged"),
    "an .xls with an endless table of sectors": (xls_with_an_endless_table, "damaged"),
    "an .npz of 2 GB": (lambda: zip_with("header.npy", b"", 2000, understate=False), "damaged"),
    "an .npz that understates 2 GB": (lambda: zip_with("header.npy", b"{}", 2000), "damaged"),
    "Parquet of 1 GB of text": (lambda: repeated_parquet({"deaths": ["x" * 10 * MB]}, 100), "unpacks to 1,001 MB"),
    "Parquet whose footer understates a page": (parquet_with_a_modest_footer, "unpacks to 61 MB"),
    "Parquet of 50 million empty rows": (
        lambda: repeated_parquet({"deaths": pa.nulls(10**6, pa.int64())}, 50),
        "5,000,000 rows",
    ),
    "Parquet of 40 million cells": (
        lambda: repeated_parquet({f"c{it}": pa.nulls(10**6, pa.int8()) for it in range(10)}, 4),
        "30,000,000 cells",
    ),
    "Parquet of 4 million numbers": (lambda: _counting(4_000_000), "1,000,000 different values"),
    "Parquet of 3 million labels": (lambda: _labelled(3_000_000), "500,000 different labels"),
    "Parquet in 10,000 pieces": (lambda: parquet({"deaths": range(10_000)}, row_group_size=1), "too many pieces"),
}
