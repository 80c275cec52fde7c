"""The rows of a dataset's own country, disease and measure, in a file that has others too."""

import re
from collections.abc import Sequence
from dataclasses import replace

from model.core.errors import InputError
from model.core.mentions import condition, mention
from model.countries.lookup import Country, match_country
from model.data.parse import vocabulary as words
from model.data.reader import File
from model.data.tables.labels import Dimension
from model.data.types import Measure, Selection, quoted

MOST_LABELS, FEW_LABELS = 1000, 12
# Many codes of states and provinces are also those of countries, as CA and GA are.
FEDERATIONS = ("USA", "CAN", "AUS", "BRA", "IND", "CHE", "DEU")
# Their weeks of surveillance run from Sunday to Saturday, as all the Americas' do.
SUNDAY_WEEKS = frozenset(
    """USA CAN MEX GTM BLZ HND SLV NIC CRI PAN CUB DOM HTI JAM PRI BHS BRB TTO ATG GRD LCA VCT COL VEN GUY SUR ECU PER
    BOL BRA PRY URY ARG CHL HKG KOR MYS PHL SGP THA TWN""".split()  # noqa: SIM905
)
# What may stand beside a disease's name in the label of one of its types, as in "Influenza A virus".
TYPE = re.compile(r"\b(?:[a-z]|\d|virus|type|typ|tipo|untyped|total)\b|[| ]")


def local_weeks(country: str | None) -> str:
    """For `Selection`."""
    found = match_country(country or "")
    return "mmwr" if found and found.iso3 in SUNDAY_WEEKS else "iso"


def narrowed(
    file: File, selection: Selection, measure: Measure, country: Country | None, notes: list[str]
) -> Selection:
    """Chooses by each column of countries, diseases or measures, unless the user has. Asks where it cannot."""
    columns = [each for each in file.label_columns(selection) if len(each.labels) <= MOST_LABELS]
    numbers = file.number_columns(selection)
    choice = _Choice(file, selection, [each.name for each in columns], notes)
    if country:
        has_place = any(each.role == "place" and choice.is_made_for(each) for each in columns)
        _choose_country(choice, [each for each in columns if _holds_countries(each, country)], country, has_place)
    for column in (each for each in columns if each.role == "category"):
        if selection.pathogen in selection.diseases and _holds_diseases(column, selection):
            _choose_disease(choice, column)
        if words.names_measures(column.name) and not any(measure in words.measures_in(name) for name in numbers):
            _choose_measure(choice, column, measure)
    if country and selection.value is None and (own := _own_column(numbers, measure, country)):
        notes.append(f"Used the column {quoted([own])}, as the dataset is for {country.name}.")
        return replace(choice.selection, value=own)
    return choice.selection


class _Choice:
    """A selection that is narrowed column by column."""

    def __init__(self, file: File, selection: Selection, columns: list[str], notes: list[str]) -> None:
        self.file, self.selection, self._columns, self._notes = file, selection, columns, notes

    def is_made_for(self, column: Dimension) -> bool:
        return any(words.matching(name, [column.name]) for name in self.selection.where)

    def labels(self, column: Dimension) -> list[str]:
        where, exclude = (
            {name: wanted for name, wanted in conditions.items() if words.matching(name, self._columns)}
            for conditions in (self.selection.where, self.selection.exclude)
        )
        return self.file.labels(column.name, replace(self.selection, where=where, exclude=exclude))

    def keep(self, column: Dimension, own: list[str], labels: list[str], what: str) -> None:
        if len(own) < len(labels):
            self.selection = replace(self.selection, where={**self.selection.where, column.name: own})
            self._notes.append(
                f"Used only {quoted(own)} in column {quoted([column.name])}, as the dataset is for {what}. For other "
                f"rows, set {mention('where')}."
            )

    def ask(self, column: Dimension, labels: list[str], problem: str, key: str | None = None) -> InputError:
        labels = [label for label in labels if label]
        remedy = f"Correct `{key}`, or choose" if key else "Choose"
        return InputError(
            f"Column {quoted([column.name])} {problem}: it has {quoted(labels)}. {remedy} the rows, as in "
            f"{condition('where', column.name, labels[0])}.",
            field="where",
        ).about(self.file.name)


def _is_country(label: str, country: Country) -> bool:
    return (found := match_country(label)) is not None and found.iso3 == country.iso3


def are_countries(labels: Sequence[str], own: Country) -> bool:
    """Whether places are countries, and not the regions of `own`."""
    found = [label for label in labels if match_country(label)]
    share, has_own = len(found) / max(len(labels), 1), any(_is_country(label, own) for label in found)
    if own.iso3 in FEDERATIONS and all(len(label) <= 3 for label in found):
        return share >= 0.75 if has_own else share >= 0.9 and len(found) >= 12
    return share >= (0.5 if has_own else 0.75)


def _holds_countries(column: Dimension, own: Country) -> bool:
    if column.role not in ("place", "category") or words.ORIGIN.within(column.name):
        return False
    labels = [label for label in column.labels if label and not words.UNKNOWN.within(label)]
    wider = [label for label in labels if words.WORLD.within(label) or words.GROUP_OF_COUNTRIES.make_up(label)]
    places = [label for label in labels if label not in wider and not words.is_total(label)]
    countries = [label for label in places if match_country(label)]
    if words.COUNTRY.within(column.name):
        # Unless they are codes of regions or the nations of a union, several are countries in any language.
        are_parts = words.CODE.within(column.name) or all(words.words_of(it) in words.WITHIN_UNIONS for it in places)
        return bool(countries) or any(map(words.WORLD.within, wider)) or (len(places) > 1 and not are_parts)
    has_own, are_codes = any(_is_country(it, own) for it in countries), all(len(it) <= 3 for it in countries)
    if are_codes and not has_own and (column.role != "place" or words.PART.within(column.name)):
        return False
    is_beside_world = bool(wider and countries) and (has_own or not are_codes)
    return is_beside_world or (len(countries) > 1 and are_countries(places, own))


def _choose_country(choice: _Choice, columns: Sequence[Dimension], country: Country, has_place: bool) -> None:
    """With `has_place`, the user has chosen by another column of places, and may have it in any one country."""
    if any(map(choice.is_made_for, columns)):
        return
    # Names make better notes than codes.
    found = [(it, choice.labels(it)) for it in sorted(columns, key=lambda it: words.CODE.within(it.name))]
    for column, labels in found:
        if own := [label for label in labels if _is_country(label, country)]:
            choice.keep(column, own, labels, country.name)
            return
    for column, labels in found:
        places = [label for label in labels if label]
        are_several = len(places) > 1 and _holds_countries(replace(column, labels=places), country)
        is_another = len(places) == 1 and (match_country(places[0]) or words.WORLD.within(places[0]))
        if are_several or (is_another and not has_place):
            raise choice.ask(column, labels, f"has no rows for {country.name}", "country")


def _own_column(names: Sequence[str], measure: Measure, country: Country) -> str | None:
    """Where countries have a column each, as `cases_liberia` and `cases_guinea`."""
    fitting = [name for name in names if measure in words.measures_in(name)]
    fitting = fitting or [name for name in names if not words.measures_in(name)]
    rests = {name: words.without_plain_words(name, measure) for name in fitting}
    own = [name for name, rest in rests.items() if len(rest) > 3 and _is_country(rest, country)]
    return own[0] if len(own) == 1 and len(fitting) > 1 else None


def _choose_measure(choice: _Choice, column: Dimension, measure: Measure) -> None:
    """Only a label that is the measure and nothing more is taken without asking."""
    if choice.is_made_for(column) or choice.selection.is_not_people:
        return
    labels = choice.labels(column)
    own = [label for label in labels if measure in words.measures_in(label)]
    is_plain = len(own) == 1 and words.measures_in(own[0]) == [measure] and not words.other_words(own[0], measure)
    if is_plain:
        choice.keep(column, own, labels, measure)
    elif own and len(own) < len(labels):
        raise choice.ask(column, own + [label for label in labels if label not in own], "holds different measures")


def _holds_diseases(column: Dimension, selection: Selection) -> bool:
    """A ward may be named after a disease, and one town among many may be called Corona."""
    named = {label: found for label in column.labels if (found := words.diseases_in(label, selection.diseases))}
    is_bare = len(column.labels) <= FEW_LABELS and any(_is_only_a_name(label, selection) for label in named)
    is_shown = is_bare or len(set().union(*named.values())) > 1
    return words.names_diseases(column.name) or (is_shown and not words.HISTORY.within(column.name))


def _is_only_a_name(label: str, selection: Selection) -> bool:
    return not TYPE.sub("", words.without_diseases(label, selection.diseases)[0])


def _choose_disease(choice: _Choice, column: Dimension) -> None:
    selection, pathogen = choice.selection, str(choice.selection.pathogen)
    if choice.is_made_for(column):
        return
    labels = choice.labels(column)
    named = {label: words.diseases_in(label, selection.diseases) for label in labels}
    own = [label for label in labels if named[label] == {pathogen} and not words.NOT_ITSELF.starts(label)]
    if len(own) == len(labels):
        return
    own = [label for label in own if _is_only_a_name(label, selection)] or own
    if len(own) == 1 or (own and _is_only_a_name(own[0], selection)):
        # A type holds its subtypes, as "Influenza A" does "Influenza A(H3N2)".
        types = tuple(
            f"{words.words_of(it)} " for it in own if words.without_diseases(it, selection.diseases)[0] != "|"
        )
        choice.keep(column, [it for it in own if not words.words_of(it).startswith(types)], labels, pathogen)
    elif own:
        raise choice.ask(column, own, f"has several kinds of rows for {pathogen}")
    elif any(diseases and pathogen not in diseases for diseases in named.values()):
        raise choice.ask(column, labels, f"has no rows for {pathogen}", "pathogen")
