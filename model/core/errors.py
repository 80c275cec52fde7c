"""Errors whose messages are written for users and are safe to show them."""

import unicodedata
from typing import Literal, Self

from model.core.mentions import split_subject

Kind = Literal["invalid", "missing", "out_of_range", "unknown_key", "not_in_file"]
OVERFLOWED = "The model's numbers overflowed with these settings. Choose less extreme ones."


def _visible(sign: str) -> str:
    """Messages quote users' text, which may hold signs that cannot be seen, or that a terminal would obey."""
    return ascii(sign)[1:-1] if unicodedata.category(sign)[0] == "C" and sign != "\n" else sign


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy; `field` is a dotted path such as `weights.school`.

    `kind` is `missing`, `out_of_range`, `unknown_key`, `not_in_file` (a column or a sheet), or else `invalid`.
    `reason` is the message without the field that it begins with.

    Example:
        >>> try:
        ...     lockdownlab.run({"model": "outbreak", "compliance": 80})
        ... except lockdownlab.InputError as error:
        ...     print(error.field)
        compliance
    """

    def __init__(self, message: str, *, field: str | None = None, kind: Kind = "invalid") -> None:
        super().__init__(message if message.isprintable() else "".join(map(_visible, message)))
        self.field, self.kind = field, kind

    @property
    def reason(self) -> str:
        return split_subject(str(self), (self.field, (self.field or "").partition(".")[0]))[1]

    def about(self, subject: str, field: str | None = None) -> Self:
        """The same error, said of a file or a group. `field` replaces its own."""
        return type(self)(f"{subject}: {self}", field=field or self.field, kind=self.kind)


class SolveError(RuntimeError):
    """The input was valid, but the computation found nothing that could be shown as an answer.

    Example:
        >>> try:
        ...     lockdownlab.run({"model": "icu", "max_lockdown": 0.1})
        ... except lockdownlab.SolveError:
        ...     print("No plan keeps within the beds.")
        No plan keeps within the beds.
    """
