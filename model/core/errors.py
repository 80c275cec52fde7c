"""Errors whose messages are written for users and are safe to show them."""

OVERFLOWED = "The model's numbers overflowed with these settings. Choose less extreme ones."


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy; `field` is a dotted path such as `weights.school`."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class SolveError(RuntimeError):
    """The input was valid, but the computation found nothing that could be shown as an answer."""
