"""The options of the analyses."""

from model.core.settings import Settings, setting


class Ceiling(Settings):
    """The options of the trade-off."""

    max_deaths: float | None = setting(
        None,
        label="Ceiling on deaths",
        help="Find the least restrictive plan whose expected deaths stay under it.",
        low=0,
        step=100,
        initial=2000,
    )
