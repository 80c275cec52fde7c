"""Dataset and scenario files, as Windows editors and word processors save them."""

import pytest

from lockdownlab.scenario_files import parse_scenarios
from model.core.errors import InputError
from model.data.dataset_file.tables import parse_toml

DATASET = 'name = "Île de Ré"\n\n[deaths]\nfile = "décès.csv"\n'
SCENARIO = '{\n  "model": "mobility",\n  "name": "Île de Ré"\n}\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("old", "new"), [("\n", "\r\n"), ("\n", "\r"), (' "', '\xa0"')])
def test_encodings_line_ends_and_spaces(encoding, old, new):
    def saved(text):
        return (text.replace(old, new) + "\x1a").encode(encoding)

    assert parse_toml(saved(DATASET)) == {"name": "Île de Ré", "deaths": {"file": "décès.csv"}}
    assert parse_scenarios(saved(SCENARIO), "f")[0].name == "Île de Ré"


@pytest.mark.parametrize("path", [r'"data\new.csv"', r'"data\\new.csv"', r"'data\new.csv'", r'"data/\u006eew.csv"'])
def test_windows_paths(path):
    assert parse_toml(f"file = {path}".encode()) == {"file": "data/new.csv"}


def test_a_code_page_that_a_few_words_cannot_show_is_not_guessed():
    with pytest.raises(InputError, match="not in UTF-8"):
        parse_scenarios(SCENARIO.replace("Île de Ré", "湖北省武汉市").encode("gbk"), "f")


def test_curly_quotation_marks_are_named():
    with pytest.raises(InputError, match="Line 4 has curly"):
        parse_toml(DATASET.replace('"décès.csv"', "“a.csv”").encode())
    with pytest.raises(InputError, match="Line 2 has curly"):
        parse_scenarios(SCENARIO.replace('"mobility"', "“mobility”").encode(), "f")
