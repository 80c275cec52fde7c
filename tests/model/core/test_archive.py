"""The stored form that all datasets share."""

import io

import numpy as np
import pytest

from model.core import archive
from model.core.archive import Archive, Checked, Format
from model.core.errors import InputError

DAYS = range(1, 10)


class Header(Checked):
    place: str


def name_to_place(old):
    class Before(Checked):
        name: str

    return Archive({"place": old.header_as(Before).name}, old.arrays)


def thousands_to_people(old):
    return Archive(old.header, {"people": 1000 * old.array("thousands", (DAYS,), 0, 1e6)})


FIRST, SECOND, THIRD = (Format(kind="toy", migrations=(name_to_place, thousands_to_people)[:n]) for n in range(3))


def zipped(**arrays):
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def text(header):
    return np.frombuffer(header, np.uint8)


@pytest.mark.parametrize(
    "content",
    [
        FIRST.pack({"name": "Here"}, {"thousands": [1, 2]}),
        SECOND.pack({"place": "Here"}, {"thousands": [1, 2]}),
        THIRD.pack({"place": "Here"}, {"people": [1000, 2000]}),
    ],
    ids="123",
)
def test_every_earlier_version_opens_as_the_current_one(content):
    opened = THIRD.unpack(content)
    assert opened.header_as(Header).place == "Here"
    assert opened.array("people", (2,), 0, 1e9).tolist() == [1000, 2000]


def test_a_later_version_and_another_kind_are_named_for_what_they_are():
    with pytest.raises(InputError, match="Upgrade"):
        SECOND.unpack(THIRD.pack({}, {}))
    with pytest.raises(InputError, match="another model"):
        Format(kind="mobility").unpack(FIRST.pack({}, {}))
    assert [archive.read(Format(kind=kind).pack({}, {})).kind for kind in ("toy", "mobility")] == ["toy", "mobility"]


@pytest.mark.parametrize("error", [KeyError, ValueError, TypeError, AttributeError])
def test_a_bug_in_a_migration_is_not_blamed_on_the_file(error):
    def buggy(old):
        raise error

    with pytest.raises(error) as raised:
        Format(kind="toy", migrations=(buggy,)).unpack(FIRST.pack({}, {}))
    assert not isinstance(raised.value, InputError)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"date,deaths\n",
        zipped(values=np.ones(2)),
        zipped(header=np.array([{"version": 1}], dtype=object)),
        *(zipped(header=text(it)) for it in (b"{", b"[1]", b'{"kind": 1}', b'{"kind": "toy"}')),
        *(FIRST.pack({"version": version}, {}) for version in (0, "1", 1.5, None)),
        FIRST.pack({}, {"thousands": [1]}),
        FIRST.pack({"name": "Here"}, {}),
        FIRST.pack({"name": "Here"}, {"thousands": [1]})[:-30],
    ],
    ids=lambda content: str(len(content)),
)
def test_what_is_no_sound_file_is_called_damaged(content):
    with pytest.raises(InputError, match="damaged"):
        THIRD.unpack(content)


@pytest.mark.parametrize("values", [[], np.ones(10), [[1]], 1, ["1"], [-1], [np.inf], [np.nan], [1j]], ids=str)
def test_an_array_of_the_wrong_shape_type_or_range_is_refused(values):
    with pytest.raises(InputError, match="damaged"):
        FIRST.unpack(FIRST.pack({}, {"values": values})).array("values", (DAYS,), 0, 5)


def test_gaps_are_kept_where_they_are_allowed():
    values = FIRST.unpack(FIRST.pack({}, {"values": [np.nan, 2]})).array("values", (2,), 0, 5, gaps=True)
    np.testing.assert_array_equal(values, [np.nan, 2])


def test_a_file_that_unpacks_too_far_is_refused():
    with pytest.raises(InputError, match="damaged"):
        FIRST.unpack(FIRST.pack({}, {"values": np.zeros(archive.MOST_BYTES, np.uint8)}))
