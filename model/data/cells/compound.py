"""The container of an .xls workbook: chains of sectors, as in Microsoft's [MS-CFB].

A chain can loop, and both our libraries would follow it. So olefile is held to the size of the file, and the parser
gets a new container, which holds the one stream that was measured.
"""

import io
import struct

import numpy as np
import olefile

from model.data.cells.limits import WORKBOOK

XLS_START = b"\xd0\xcf\x11\xe0"
SECTOR_SHIFT = 12
SECTOR = 2**SECTOR_SHIFT
TABLE_SECTOR, END, FREE = 0xFFFFFFFD, 0xFFFFFFFE, 0xFFFFFFFF
LISTED_IN_HEADER = 109
ROOT, STREAM = 5, 2


def workbook_stream(content: bytes) -> bytes:
    """Raises InputError, and olefile's and struct's errors."""
    shift, table, small_table = struct.unpack_from("<30xH12xI16xI", content)
    sectors = len(content) >> shift
    # Each sector of the table describes a quarter as many sectors as it has bytes. Some writers keep spare ones.
    WORKBOOK.require(shift in (9, 12) and table <= (4 * sectors >> shift) + LISTED_IN_HEADER and small_table <= sectors)
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        size = container.get_size(name)
        stated = max(size, container.root.size) if size < container.minisectorcutoff else size
        WORKBOOK.require(stated <= len(content))
        WORKBOOK.admit(stated)
        return bytes(container.openstream(name).read())


def contained(stream: bytes) -> bytes:
    """Its sectors are the directory, the stream, and the table of what follows each."""
    count = len(stream) // SECTOR + 1
    tables = (count + 1) // (SECTOR // 4 - 1) + 1
    follows = np.full(tables * SECTOR // 4, FREE, "<u4")
    follows[1:count] = np.arange(2, count + 1)
    follows[[0, count]] = END
    follows[count + 1 : count + 1 + tables] = TABLE_SECTOR
    listed = [*range(count + 1, count + 1 + tables), *[FREE] * (LISTED_IN_HEADER - tables)]
    header = struct.pack("<8s16x5H6x", olefile.MAGIC, 0x3E, 4, 0xFFFE, SECTOR_SHIFT, 6)
    header += struct.pack(f"<{9 + LISTED_IN_HEADER}I", 1, tables, 0, 0, SECTOR, END, 0, END, 0, *listed)
    directory = _entry("Root Entry", ROOT, 1, 0, 0) + _entry("Workbook", STREAM, FREE, 1, count * SECTOR)
    parts = (header.ljust(SECTOR, b"\0"), directory.ljust(SECTOR, b"\0"), stream.ljust(count * SECTOR, b"\0"))
    return b"".join((*parts, follows.tobytes()))


def _entry(name: str, kind: int, child: int, start: int, size: int) -> bytes:
    text = f"{name}\0".encode("utf-16-le")
    return struct.pack("<64sH2B3I36xIQ", text, len(text), kind, 1, FREE, FREE, child, start, size)
