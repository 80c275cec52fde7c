"""The same table, as different programs and people save it."""

import codecs
import datetime
import io
import zipfile

import pytest

from model.core.errors import InputError
from model.data import reader
from model.data.cells.limits import WORKBOOK
from model.data.types import MAX_FILE_BYTES
from tests.model.data.tables import START, days, read, said, summed, text, workbook

VALUES = [1200, 7, -3, 0, 45, 13456, 980, 12, 5, 77]
DAYS = days(len(VALUES))
ROWS = [[day, value] for day, value in zip(DAYS, VALUES, strict=True)]


def check(content, **selection):
    series = read(content, value="deaths", **selection)
    assert (series.start, series.values[:, 0].tolist()) == (START, VALUES)


@pytest.mark.parametrize(
    ("encoding", "place"),
    [
        *((name, "Île-de-France") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cp1252", "Baden-Württemberg"),
        ("cp850", "Castilla y León Ñuñoa Cádiz"),
        ("mac_roman", "Auvergne-Rhône-Alpes Isère Médoc"),
        ("cp1250", "Łódź Śląskie"),
        ("cp1251", "Московская область"),
        ("cp932", "東京都と神奈川県の合わせた地域"),
    ],
)
def test_encodings(encoding, place):
    rows = [["place", "date", "deaths"], *([name, *row] for row in ROWS for name in (place, "Elsewhere"))]
    check(text(rows).decode().encode(encoding), where={"place": place})


@pytest.mark.parametrize("delimiter", ",;\t| ")
@pytest.mark.parametrize("line_end", ["\n", "\r"])
def test_delimiters_and_line_ends(delimiter, line_end):
    check(text([["Date", "DEATHS"], *ROWS[::-1]], delimiter).replace(b"\r\n", line_end.encode()))


@pytest.mark.parametrize("save", [text, lambda rows: text(rows, ";"), lambda rows: workbook({"Data": rows})])
def test_titles_gaps_and_footers(save):
    title = [["Deaths, by day"], ["Published:", "29 May 2020"], [], ["", ""]]
    footer = [[], ["Total", sum(VALUES)], ["Source: the ministry, 2020"]]
    check(save([*title, [" date ", "deaths"], ["", "people"], *ROWS[:4], [], ["date", "deaths"], *ROWS[4:], *footer]))


def test_excel_separator_line():
    check(codecs.BOM_UTF8 + b"sep=;\r\n" + text([["date", "deaths"], *ROWS], ";"))


SPELLINGS = [
    *"%d/%m/%Y %m/%d/%Y %d.%m.%y %m/%d/%y %Y/%m/%d %Y%m%d %d-%b-%y %d%b%Y %y-%m-%d".split(),  # noqa: SIM905
    *("%B %d, %Y", "%a, %d %b %Y", "%Y-%m-%dT23:30:00+02:00", "%m/%d/%Y 12:00:00 AM", "%Y年%m月%d日"),
    lambda day: (day - datetime.date(1899, 12, 30)).days,
    lambda day: 86_400_000 * (day - datetime.date(1970, 1, 1)).days,
    lambda day: f"{day.day}. {['März', 'April'][day.month - 3]} 2020",
    lambda day: f"{day.day} de {['marzo', 'abril'][day.month - 3]} de 2020",
]


@pytest.mark.parametrize("spell", SPELLINGS)
def test_dates_down_and_across(spell):
    dates = [spell(day) if callable(spell) else day.strftime(spell) for day in DAYS]
    check(text([["date", "deaths"], *zip(dates, VALUES, strict=True)]))
    series = read(text([["place", *dates], ["North", *VALUES]]))
    assert (series.start, series.values[:, 0].tolist()) == (START, VALUES)


def test_year_month_and_day_in_their_own_columns():
    check(text([["year", "month", "day", "deaths"], *([day.year, day.month, day.day, value] for day, value in ROWS)]))


def test_order_is_judged_from_consecutive_days_and_said():
    series = read("date,deaths\n" + "".join(f"04/0{day}/2020,5\n" for day in range(1, 7)))
    assert series.start == datetime.date(2020, 4, 1)
    assert said(series, "month first")


def test_ambiguous_dates_name_a_remedy_that_works():
    content = "date,deaths\n01/02/2020,5\n03/04/2020,6\n"
    with pytest.raises(InputError, match=r"column 'date', row 2.*01/02/2020.*date_order") as error:
        read(content)
    assert error.value.field == "date_order"
    assert read(content, date_order="mdy").start == datetime.date(2020, 1, 2)


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["13/03/2020", "03/14/2020", "15/03/2020"], "mix orders.*row 2.*row 3"),
        (["2020-03-01", "2020-02-30", "2020-03-03"], "row 3, '2020-02-30' is not a date"),
        (["2020-11-03", "2020-12-03", "13/03/2020", "14/03/2020"], "row 2.*swapped"),
        (["2020-03-01", "2020-03-02", "2090-03-03"], "row 4, 2090-03-03 is far from the other dates"),
        (["25-Mar", "26-Mar", "27-Mar"], "No dates were found"),
    ],
)
def test_wrong_dates_are_refused(dates, message):
    with pytest.raises(InputError, match=message):
        read(text([["date", "deaths"], *([date, 5] for date in dates)]))


def test_a_choice_of_date_columns_is_the_users():
    content = text([["onset", "reported", "deaths"], *([day, day + datetime.timedelta(3), n] for day, n in ROWS)])
    with pytest.raises(InputError, match="'onset', 'reported'"):
        read(content)
    check(content, date="Onset")


@pytest.mark.parametrize("group", [",", ".", " ", "\xa0", "\u202f", "'"])
@pytest.mark.parametrize("delimiter", ",;")
def test_thousands(group, delimiter):
    check(text([["date", "deaths"], *([day, f"{n:,}".replace(",", group)] for day, n in ROWS)], delimiter))


def column(cells, name="amount", delimiter=";"):
    return text([["date", name], *zip(DAYS, cells, strict=False)], delimiter)


def test_one_number_settles_the_decimal_mark_of_its_column():
    assert summed(column(["1,234", "2,5", "1.000,5", "−3", "(4)"])) == [1.234, 2.5, 1000.5, -3, -4]


def test_numbers_in_a_workbook_are_never_in_doubt():
    assert summed(workbook({"a": [["date", "deaths"], [DAYS[0], 1.234], [DAYS[1], 5]]})) == [1.234, 5]


def test_ambiguous_numbers_name_a_remedy_that_works():
    content = column(["1.234", "2.345"])
    with pytest.raises(InputError, match=r"column 'amount', row 2 has '1\.234'.*decimal"):
        read(content)
    assert summed(content, decimal=",") == [1234, 2345]


def test_text_among_numbers_names_a_remedy_that_works():
    content = column([7, "<5", 9])
    with pytest.raises(InputError, match=r"row 3, '<5' is not a number.*missing"):
        read(content)
    assert summed(content, missing=["<5"]) == pytest.approx([7, float("nan"), 9], nan_ok=True)


def test_a_footnote_mark_is_no_digit():
    assert summed(column(["12¹", "7*"])) == [12, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no table"),
        (b"date,deaths\n2020-03-01,5\n2020-03-02,1,234\n2020-03-03,7\n", "Row 3 has more cells"),
        (b'date,place,deaths\n2020-03-01,"A,5\n2020-03-02,A,6\n2020-03-03,A,7\n', "Line 2 opens a quotation"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"\x1f\x8b\x08", "Unpack"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"date,deaths,deaths\n2020-03-01,1,2\n2020-03-02,1,2\n", "More than one column"),
    ],
)
def test_broken_files_get_a_message(content, message):
    with pytest.raises(InputError, match=f"f.csv: .*{message}"):
        read(content, value="deaths")


def test_a_short_row_is_pointed_out():
    rows = [[day, 9, 1] for day in days()]
    assert said(read(text([["date", "cases", "deaths"], *rows, [days(21)[-1], 1]]), value="cases"), "Row 22 has fewer")


def test_a_stray_byte_does_not_change_the_encoding():
    content = text([["place", "date", "deaths"], *(["Liège", *row] for row in ROWS)]) + b"\xa9 The ministry"
    check(content, where={"place": "Liège"})


def test_size_limits():
    with pytest.raises(InputError, match="limit of 50 MB"):
        read(bytes(MAX_FILE_BYTES + 1))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/workbook.xml", "x")
        archive.infolist()[0].file_size = WORKBOOK.most_bytes + 1
    with pytest.raises(InputError, match="unpacks to"):
        read(packed.getvalue())


def test_sheets():
    table = [["date", "deaths"], *ROWS]
    check(workbook({"Cover": [["About"], ["Some words"]], "Beds": [["date", "beds"], *ROWS], "Deaths": table}))
    content = workbook({"North": table, "South": table})
    with pytest.raises(InputError, match="'North', 'South'"):
        read(content, value="deaths")
    check(content, sheet="south")
    assert reader.describe(content, "f.xlsx")["sheets"] == ["North", "South"]


def test_headers_of_two_rows():
    rows = [["Date", "Cases", "", "Deaths", ""], ["", "New", "Total", "New", "Total"]]
    assert summed(text([*rows, *([day, 1, 2, n, 3] for day, n in ROWS)]), value="deaths new") == VALUES


@pytest.mark.parametrize("merged", [False, True])
def test_labels_written_once_for_a_block(merged):
    rows = [["place", "date", "deaths"]]
    for place, factor in (("North", 3), ("South", 1)):
        rows += [[place if day == START else None, day, factor * value] for day, value in ROWS]
    check(workbook({"a": rows}, ["A2:A11", "A12:A21"]) if merged else text(rows), where={"place": "South"})


def test_dates_written_once_for_a_block():
    rows = [row for day, n in ROWS for row in ([day, "North", 1], ["", "South", n - 1])]
    check(text([["date", "place", "deaths"], *rows]))
