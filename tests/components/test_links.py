import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.links import query_of, read_query, to_link
from components.site import MODEL_PAGES
from model.catalogue import parse_scenario
from model.core.errors import InputError

every_page = pytest.mark.parametrize("page", MODEL_PAGES, ids=lambda page: page.model)


@every_page
@settings(derandomize=True, deadline=None, max_examples=40)
@given(name=st.text(max_size=40) | st.sampled_from(["1", "null", '"x"', "[", "NaN", "a&v=2#b", "1e999"]))
def test_a_link_restores_its_scenario(page, name):
    for preset in page.presets:
        scenario = page.preset(preset).replace(name=name)
        assert page.scenario.parse(read_query(to_link(scenario)[1:])) == scenario


@every_page
def test_a_link_cut_anywhere_is_refused(page):
    query = to_link(page.scenario.parse({}))[1:]
    for length in range(1, len(query)):
        with pytest.raises(InputError, match="incomplete"):
            read_query(query[:length])


def test_a_long_scenario_goes_where_no_server_limit_applies():
    steps = [{"from_day": day, "school": day / 400, "work": 0.5, "other": 0.5} for day in range(300)]
    scenario = parse_scenario({"model": "mobility", "method": "manual", "steps": steps})
    link = to_link(scenario)
    assert link.startswith("#")
    assert type(scenario).parse(read_query(query_of("", link))) == scenario


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("capacity=1&v=2", "version '2'"),
        ("a=1&a=2&v=1", "twice"),
        ("a=1&a.b=2&v=1", "twice"),
        ("a=%FF&v=1", "characters"),
    ],
)
def test_a_damaged_link_names_the_damage(query, message):
    with pytest.raises(InputError, match=message):
        read_query(query)


def test_tracking_tags_are_not_settings():
    assert read_query("capacity=5&v=1&utm_source=mail") == {"capacity": 5}
    assert read_query("fbclid=abc") == {}


@every_page
@settings(derandomize=True, deadline=None, max_examples=150)
@given(data=st.data())
def test_a_garbled_link_opens_or_gives_a_message(page, data):
    parts = to_link(page.scenario.parse({}))[1:].split("&")
    junk = st.text(max_size=12) | st.sampled_from(
        ["NaN", "[" * 5000, "9" * 5000, "[[]]", "{}", "true", '"\\ud800"', "-1"]
    )
    index = data.draw(st.integers(0, len(parts) - 1))
    key, _, value = parts[index].partition("=")
    parts[index] = data.draw(st.sampled_from([f"{key}=@", f"@={value}", f"{key}.@={value}"])).replace(
        "@", data.draw(junk)
    )
    try:
        scenario = page.scenario.parse(read_query("&".join(parts)))
    except InputError as error:
        assert 20 < len(str(error).encode()) < 700
    else:
        assert page.scenario.parse(read_query(to_link(scenario)[1:])) == scenario
