"""Errors whose messages are written for users and are safe to show them."""

OVERFLOWED = "The model's numbers overflowed with these settings. Choose less extreme ones."


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy; `field` is a dotted path such as `weights.school`.

    Example:
        >>> try:
        ...     lockdownlab.run({"model": "outbreak", "compliance": 80})
        ... except lockdownlab.InputError as error:
        ...     print(error.field)
        compliance
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class SolveError(RuntimeError):
    """The input was valid, but the computation found nothing that could be shown as an answer.

    Example:
        >>> try:
        ...     lockdownlab.run({"model": "icu", "max_lockdown": 0.1})
        ... except lockdownlab.SolveError:
        ...     print("No plan keeps within the beds.")
        No plan keeps within the beds.
    """
