"""Reading a user's file from the disk, within the limit on its size."""

from pathlib import Path

from model.core.errors import InputError


def read_file(path: Path) -> bytes:
    from model.data.types import MAX_FILE_BYTES

    try:
        with path.expanduser().open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: this file cannot be read ({reason}). Check its path.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: this file is over {MAX_FILE_BYTES >> 20} MB. Cut it down to the rows that you need.")
    return content
