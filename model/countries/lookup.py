"""Populations and contacts for every country that has both a UN population and Prem's contact matrices."""

import difflib
import unicodedata
from pathlib import Path

import numpy as np

from model.core import shipped
from model.core.errors import InputError
from model.core.result import FloatArray, to_list

FILE = "mobility/countries.json"
PREM, UN = "contacts/prem2017", "countries"

# Our name: Prem's sheet, the UN's name, then any other spellings. All other countries have one name everywhere.
SPELLINGS = {
    "Bolivia": ("Bolivia (Plurinational State of", "Bolivia (Plurinational State of)"),
    "Brunei": ("Brunei Darussalam", "Brunei Darussalam"),
    "Cabo Verde": ("Cabo Verde", "Cabo Verde", "Cape Verde"),
    "Czechia": ("Czech Republic", "Czechia"),
    "Hong Kong": ("Hong Kong SAR, China", "China, Hong Kong SAR"),
    "Iran": ("Iran (Islamic Republic of)", "Iran (Islamic Republic of)"),
    "Laos": ("Lao People's Democratic Republi", "Lao People's Dem. Republic", "Lao People's Democratic Republic"),
    "North Macedonia": ("TFYR of Macedonia", "North Macedonia"),
    "Russia": ("Russian Federation", "Russian Federation"),
    "Sao Tome and Principe": ("Sao Tome and Principe ", "Sao Tome and Principe"),
    "South Korea": ("Republic of Korea", "Republic of Korea", "Korea, South", "Korea"),
    "Syria": ("Syrian Arab Republic", "Syrian Arab Republic"),
    "Taiwan": ("Taiwan", "China, Taiwan Province of China"),
    "Tanzania": ("United Republic of Tanzania", "United Republic of Tanzania"),
    "Turkey": ("Turkey", "Turkey", "Türkiye"),
    "United Kingdom": ("United Kingdom of Great Britain", "United Kingdom", "UK", "Great Britain"),
    "United States": ("United States of America", "United States of America", "US", "USA"),
    "Venezuela": ("Venezuela (Bolivarian Republic ", "Venezuela (Bolivarian Republic of)"),
    "Vietnam": ("Viet Nam", "Viet Nam"),
}


def names() -> list[str]:
    return list(shipped.read_json(FILE))


def look_up(country: str) -> tuple[FloatArray, FloatArray]:
    """People in five-year bands, and contacts a day as (home school work other, group, group of the contact)."""
    known = {_plain(spelling): name for name in names() for spelling in (name, *SPELLINGS.get(name, ()))}
    if _plain(country) not in known:
        close = difflib.get_close_matches(_plain(country), known, n=1, cutoff=0.75)
        hint = f" Did you mean {known[close[0]]}?" if close else ""
        raise InputError(
            f"country: there is no population and contact matrix for {country!r:.60}.{hint} Name a similar country "
            "and set `total` under [population], or give [population] and [contacts] files.",
            field="country",
        )
    entry = shipped.read_json(FILE)[known[_plain(country)]]
    return np.array(entry["population"], dtype=np.float64), np.array(entry["contacts"])


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def build(data: Path, out: Path) -> None:
    from python_calamine import CalamineWorkbook

    from model.data.inputs import contacts
    from model.mobility.dynamics.parameters import AGE_STARTS

    sheets = [
        sheet
        for half in (1, 2)
        for sheet in CalamineWorkbook.from_path(data / PREM / f"MUestimates_home_{half}.xlsx").sheet_names
    ]
    renamed = {spellings[0]: (name, spellings[1]) for name, spellings in SPELLINGS.items()}
    countries = {}
    for sheet in sheets:
        name, at_the_un = renamed.get(sheet, (sheet, sheet))
        try:
            population = contacts.read_un_population(data / UN, at_the_un)
        except InputError:  # The UN gives no ages for the smallest states.
            continue
        merged = contacts.merge_contacts(contacts.read_prem(data / PREM, sheet), population + 1e-6, AGE_STARTS)
        countries[name] = {"population": population.round().astype(int).tolist(), "contacts": to_list(merged.round(5))}
    provenance = shipped.Provenance(
        method="Populations of both sexes together in 2020; contact matrices merged into the model's five age groups",
        sources=(PREM, f"{UN}/wpp2019_popF_2020.tsv", f"{UN}/wpp2019_popM_2020.tsv"),
        credit="UN World Population Prospects 2019 (CC BY 3.0 IGO); contacts from Prem, Cook and Jit (2017)",
    )
    shipped.write_json(out, FILE, dict(sorted(countries.items())), provenance)
