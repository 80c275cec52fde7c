"""What a page can show, as plain data. The browser, the spreadsheets and the briefing all draw from these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from components.elements import palette

Values = Sequence[float | None]

DEFAULT = "<default>"  # As a field's value in an `Action` or a preset: let the field take its default again.


@dataclass(frozen=True, kw_only=True)
class Action:
    """A button that replaces top-level fields of the scenario, or of the options of the tab that it is in."""

    label: str
    scenario: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def shows_a_number(self) -> bool:
        """Then its label belongs in exports, unlike a bare "Load"."""
        return any(map(str.isdigit, self.label))


@dataclass(frozen=True)
class Choices:
    """A row of buttons, of which the one labelled `chosen` shows as pressed. `label` stands before them."""

    actions: Sequence[Action]
    chosen: str = ""
    label: str = ""


Cell = str | float | Action | None


@dataclass(frozen=True, kw_only=True)
class Table:
    """Numbers stay numbers, so that they sort and export. Put units in the column names.

    `swatches` gives each row a colour, and `current` is the row that applies now. `current_label` may mark it as
    something else.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    sortable: bool = False
    wide: bool = True
    swatches: Sequence[str] = ()
    current: int | None = None
    current_label: str = "Now"


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Link:
    """`address` is below the site's root, such as "data?tab=own&v=1". Files leave links out: they know no server."""

    label: str
    address: str


@dataclass(frozen=True)
class Notice:
    text: str
    tone: Literal["info", "warning", "error"] = "info"
    link: Link | None = None


@dataclass(frozen=True, kw_only=True)
class Range:
    """A shaded band around a line. `name` says what it holds, such as "90%"."""

    name: str
    low: Values
    high: Values


@dataclass(frozen=True, kw_only=True)
class Line:
    """One series. `x` is given only if it differs from the chart's, and None in `y` leaves a gap."""

    name: str
    y: Values
    colour: str = palette.RESULT
    x: Sequence[Any] | None = None
    ranges: Sequence[Range] = ()
    style: Literal["solid", "dashed", "dotted", "points", "rings"] = "solid"
    stepped: bool = False


@dataclass(frozen=True)
class Guide:
    """A labelled straight line across a chart."""

    label: str
    at: Any
    colour: str = palette.LIMIT  # of a level


@dataclass(frozen=True, kw_only=True)
class Chart:
    """Lines against ISO dates, or against numbers named by `x_title`.

    Attributes:
        percent: the values are fractions, drawn as percentages.
        levels, moments: horizontal and vertical guides.
        periods: stretches of the x axis to shade, as (start, end).
        y_max: cuts the axis off, so that a runaway baseline does not flatten the rest.
        y_min: where a logarithmic axis that ends at `y_max` begins.
    """

    title: str
    unit: str
    x: Sequence[Any]
    lines: Sequence[Line]
    x_title: str = ""
    caption: str = ""
    percent: bool = False
    log: bool = False
    from_zero: bool = True
    levels: Sequence[Guide] = ()
    moments: Sequence[Guide] = ()
    periods: Sequence[tuple[Any, Any]] = ()
    y_max: float | None = None
    y_min: float | None = None
    x_range: tuple[Any, Any] | None = None
    wide: bool = False

    @property
    def highest(self) -> float:
        """The largest value that is drawn."""
        series = [values for line in self.lines for values in (line.y, *(shaded.high for shaded in line.ranges))]
        return max([*(value or 0 for values in series for value in values), *(it.at for it in self.levels), 0])

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """Each entry's name, colour and style."""
        ranges = {shaded.name: line.colour for line in reversed(self.lines) for shaded in line.ranges}
        if len({line.colour for line in self.lines if line.ranges}) > 1:
            ranges = dict.fromkeys(ranges, palette.BASELINE)
        lines: list[tuple[str, str, str]] = [(line.name, line.colour, line.style) for line in self.lines]
        return lines + [(f"{name} range", colour, "range") for name, colour in ranges.items()]

    def table(self) -> Table:
        unit, scale = ("%", 100) if self.percent else (self.unit, 1)
        columns: dict[str, dict[Any, float | None]] = {}
        for line in self.lines:
            parts = {line.name: line.y}
            for shaded in line.ranges:
                parts |= {
                    f"{line.name}, {shaded.name} low": shaded.low,
                    f"{line.name}, {shaded.name} high": shaded.high,
                }
            for name, values in parts.items():
                heading = f"{name} ({unit})" if unit else name
                while heading in columns:
                    heading += " "
                scaled = values if scale == 1 else [None if v is None else round(v * scale, 9) for v in values]
                columns[heading] = dict(zip(self.x if line.x is None else line.x, scaled, strict=True))
        positions = sorted({x for column in columns.values() for x in column})
        rows = list(map(list, zip(positions, *(map(it.get, positions) for it in columns.values()), strict=True)))
        return Table(title=self.title, columns=[self.x_title or "Date", *columns], rows=rows)


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """Any other Plotly figure, such as a map or a scatter, with the same values as a table.

    `layout` is laid over the house style. A point whose `customdata` is `figures.on_click(action)` can be clicked;
    give the table the same `Action`, for people who use a keyboard. Escape users' text with `figures.plain`.
    """

    title: str
    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    values: Table
    unit: str = ""
    caption: str = ""
    legend: Sequence[tuple[str, str]] = ()  # (name, colour)
    height: int = 360
    wide: bool = True

    def table(self) -> Table:
        return self.values


Block = Chart | Drawing | Table | Text | Notice | Action | Choices


@dataclass(frozen=True, kw_only=True)
class KeyFigure:
    """A figure in words, with its interval and its differences from named baselines.

    `aside` is the same value in other terms, such as a share of GDP.
    """

    label: str
    value: str
    aside: str = ""
    interval: str = ""
    differences: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Advice:
    """What one of several scenarios' own pages says first. `colour` is that of its lines in the charts."""

    name: str
    colour: str
    headline: str
    context: str = ""
    warnings: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The top of a model's page: one sentence, three or four figures, and any warnings.

    `hindsight` says what really followed. It stands between the headline and the figures, and in every export.
    If it `folds`, all but the first notice are a click away, with the small print.
    `context` says what the headline is about, and `table` spells it out beside the figures. After the notices come
    `more`, such as another choice, and then the `small_print`. A comparison has each scenario's `advice` after them.
    """

    headline: str
    hindsight: Notice | None = None
    figures: Sequence[KeyFigure] = ()
    notices: Sequence[Notice] = ()
    context: str = ""
    table: Table | None = None
    more: Sequence[Block] = ()
    small_print: Sequence[str] = ()
    advice: Sequence[Advice] = ()
    folds: bool = False

    @property
    def all_notices(self) -> list[Notice]:
        return [*filter(None, [self.hindsight]), *self.notices]


def band_line(name: str, band: Mapping[str, Any], colour: str = palette.RESULT, levels: Sequence[int] = (90,)) -> Line:
    """The median of an uncertain series, with its bands at the given levels."""
    suffixes = {level: "" if level == 90 else str(level) for level in levels}
    ranges = [
        Range(name=f"{level}%", low=band[f"low{suffix}"], high=band[f"high{suffix}"])
        for level, suffix in suffixes.items()
    ]
    return Line(name=name, y=band["median"], colour=colour, ranges=ranges)
