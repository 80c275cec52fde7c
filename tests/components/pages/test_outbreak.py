"""The first page's words and drawings. Where a case needs certain figures, they are put into a real result."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import orjson
import plotly.graph_objects as go
import pytest

import lockdownlab
from components import report
from components.briefing import briefing
from components.elements import cards
from components.elements.blocks import DEFAULT, Action, Chart, Drawing, Notice, Table
from components.elements.figures import to_figure
from components.pages import methods
from components.pages.outbreak import DELTA, PAGE, ladder, wording
from components.pages.outbreak.charts import Display
from model.catalogue import load_model
from model.core import words
from model.core.context import STANDALONE, Context
from model.core.notes import texts, warning
from model.outbreak.orders.catalogue import PACKAGES
from model.outbreak.planning import planner
from model.outbreak.scenario import OPENING

MODEL = load_model("outbreak")
AT_LEVEL_2 = {"level": 2, "orders": list(PACKAGES[1]), "regional_orders": []}
EXACT = {"dataset": None, "uncertain": False, "horizon_weeks": 8}


def run(context=STANDALONE, **fields):
    return MODEL.run(PAGE.scenario.parse(fields), context)


@cache
def usual():
    return run()


def with_rule(people, level, *, ahead=0, notes=(), **details):
    result = usual()
    rule = result.details["rule"] | {"people": people, "look_ahead_weeks": ahead}
    plain = {"rule": rule, "level_options": [], "tied_levels": [], "in_force": result.details["in_force"] | AT_LEVEL_2}
    return replace(
        result,
        summary=result.summary | {"level_now": level},
        details={key: it for key, it in result.details.items() if key != "close_call"} | plain | details,
        notes=texts(notes),
        coded_notes=list(notes),
    )


def applied(result, action):
    fields = result.scenario | orjson.loads(cards.on_click(action))["scenario"]
    return run(**{key: value for key, value in fields.items() if value != DEFAULT})


@pytest.mark.parametrize(
    ("people", "level", "headline", "column"),
    [
        (
            [100, 1500, 4000, 9000],
            3,
            "Move from level 2 to level 3: close some sectors, and limit gatherings to 10. "
            "Tighten above 4,000 people in hospital.",
            ["Under 100", "100 to 1,500", "1,500 to 4,000", "4,000 to 9,000", "9,000 or more"],
        ),
        (
            [0, 4000, 4000, None],
            2,
            "Stay at level 2: home working, gatherings of 100. Tighten above 4,000 people in hospital.",
            ["Not used", "Under 4,000", "Only when easing", "4,000 or more", "Not used"],
        ),
        (
            [0, 0, 800, None],
            4,
            "Move from level 2 to level 4: allow only essential work, limit gatherings to 10, tell people to stay at "
            "home, and stop travel between regions. Ease below 800 people in hospital.",
            ["Not used", "Not used", "Under 800", "800 or more", "Not used"],
        ),
        (
            [None] * 4,
            1,
            "Move from level 2 to level 1: lift every order. That holds for the whole 26 weeks.",
            ["Always", *["Not used"] * 4],
        ),
    ],
)
def test_the_headline_and_the_ladder_agree(people, level, headline, column):
    answer = PAGE.answer(with_rule(people, level))
    assert answer.headline == headline
    assert [row[2] for row in answer.table.rows] == column
    assert answer.table.current == level - 1


def test_the_headline_says_what_a_level_lifts_of_the_orders_in_force():
    today = usual().details["in_force"] | AT_LEVEL_2 | {"regional_orders": ["some-schools-closed"]}
    stay, move = (PAGE.answer(with_rule([0, 4000, 9000, None], it, in_force=today)).headline for it in (2, 3))
    assert stay.startswith("Stay at level 2, but reopen all schools.")
    assert move.startswith("Move from level 2 to level 3: close some sectors, limit gatherings to 10, and reopen all")


def test_the_trend_is_worked_through_in_the_count_that_the_rule_watches():
    signal = {"target": "cases", "last_week": 300, "week_before": 200}
    answer = PAGE.answer(with_rule([100, 500, 4000, None], 3, ahead=2, signal=signal))
    assert answer.headline.endswith("Tighten if cases are heading above 4,000 a week.")
    assert answer.table.columns[2] == "Cases a week, with the trend"
    assert "300 cases, up from 200. In 2 weeks that would make 680" in answer.table.caption


def test_a_count_above_the_threshold_cannot_be_read_as_a_contradiction():
    signal = {"target": "hospital", "last_week": 4200, "week_before": 6800}
    headline = PAGE.answer(with_rule([800, 2000, 4000, None], 1, ahead=4, signal=signal)).headline
    assert headline.endswith("Tighten if hospitals are heading above 800 (now 4,200, heading for 610).")


def test_ties_are_said_and_each_level_has_its_cost():
    options = [
        {"level": level, "cost": cost, "overflow_risk": risk, "too_risky": risk > 0.2}
        for level, cost, risk in ((2, 90, 0.31), (3, 100, 0.18), (4, 100.2, 0.17), (5, 112, 0.1))
    ]
    result = with_rule([0, 0, 4000, None], 3, ahead=1, tied_levels=[3, 4], level_options=options)
    answer, ours = PAGE.answer(result), wording.dollars(result.summary["cost"])
    assert answer.headline == (
        "Move from level 2 to level 3: close some sectors, and limit gatherings to 10. Level 4 would cost about the "
        "same. Tighten if hospitals are heading above 4,000."
    )
    costs = [row[-1] for row in answer.table.rows]
    assert costs == ["Too soon", "10% less, overflow 31%", ours, "About the same", "12% more"]


def test_figures_are_set_against_carrying_on_and_then_lifting_everything():
    deaths = PAGE.answer(usual()).figures[0]
    assert [it.partition(" than ")[2] for it in deaths.differences] == ["carrying on as now", "lifting everything"]
    assert deaths.label.startswith("Expected")
    assert deaths.aside == f"middle: {words.people(np.median(usual().samples['deaths']))}"


def test_what_was_set_under_advanced_is_named():
    assert "Assumed" not in PAGE.answer(usual()).context
    context = PAGE.answer(run(horizon_weeks=4, vaccine={"from_week": 2}, own_care=0.5, r0=3)).context
    assert context.endswith("Assumed: people's own care, 0.5 times; a vaccine from week 2")


def test_three_charts_and_one_notice_are_in_view_and_the_rest_is_in_the_exports():
    result = run(dataset="DE", capacity=100, horizon_weeks=6)
    answer, in_view = PAGE.answer(result), PAGE.tabs[0].render(result, Display(), {})
    shown = [it for it in cards.answer_details(answer) if "notice" in getattr(it, "className", "")]
    assert (len(in_view), len(shown)) == (3, 1)
    assert len(answer.notices) > 1
    exported = {table.title for table in report.of_result(result).tables}
    assert exported >= {"Deaths", "Single futures", "Deaths against the cost of closing", "The rule in full"}


def test_ones_own_thresholds_are_shown_as_given():
    result = run(policy="own_alert", thresholds=[2, 20, 200, 2000], horizon_weeks=2)
    assert [row[-1] for row in ladder.in_full(result, result.details["rule"]).rows] == [0, 2, 20, 200, 2000]


def test_a_plan_never_names_one_level_twice_running():
    steps = [{"from_week": week, "school": 0.1, "work": work, "other": 0.25} for week, work in enumerate((0.4, 0.3))]
    headline = PAGE.answer(run(policy="steps", steps=steps, horizon_weeks=3)).headline
    assert headline.endswith("Then a smaller change from 4 October.")


def test_an_unmet_limit_is_said_first():
    assert PAGE.answer(run(**EXACT, capacity=0)).headline.startswith("No rule keeps the chance of overflow within 20%.")
    assert PAGE.answer(run(policy="none")).headline.startswith("The chance of overflow is ")


def test_a_close_call_shows_both_ladders():
    other = run(policy="none").details["baselines"]["alert"]
    result = with_rule([1, 2, 3, 4], 5, close_call=other, notes=[warning("close_call", "It is close.")])
    said, (_, table, use, *_) = PAGE.answer(result).notices[0], PAGE.tab("policies").render(result, None, {})
    assert (said.text, len(table.rows), use.scenario["thresholds"]) == ("It is close.", 5, other["rule"]["thresholds"])


def test_the_page_says_when_the_limit_decides():
    def said(**fields):
        return next(
            (it.text for it in PAGE.answer(run(**DELTA, **fields)).notices if "Your limit on risk" in it.text), None
        )

    assert "not the value of a year of life" in said(life_year_value=0.1)
    assert said(life_year_value=50) is None
    assert not PAGE.answer(run(**OPENING)).notices
    assert said(life_year_value=0.1, max_overflow_risk=None) is None


def test_the_first_slider_changes_the_advice_between_its_ends():
    ends = PAGE.scenario.model_fields["life_year_value"].metadata[-1].slider
    assert len({PAGE.answer(run(**OPENING, life_year_value=end)).headline for end in ends}) == 2


def test_a_point_of_the_trade_off_can_be_picked_and_put_back():
    point = usual().details["trade_off"][0]
    for rule in (
        point["rule"],
        *[it["rule"] for it in usual().details["trade_off"] if it["rule"]["schools_first"]][:1],
    ):
        picked = applied(usual(), ladder.use(rule))
        assert picked.details["rule"]["people"] == rule["people"]
        assert applied(picked, PAGE.answer(picked).more[0]).summary == usual().summary


def test_what_happened_is_drawn_only_on_request_and_claims_no_lives():
    def drawn(**options):
        blocks = PAGE.tabs[0].render(usual(), Display(**options), {})
        names = {line.name for it in blocks if isinstance(it, Chart) for line in it.lines}
        return names, " ".join(it.text for it in blocks if isinstance(it, Notice))

    names, said = drawn(happened=True)
    assert {"What happened", "Workplaces, recorded", "The model, given the mobility that followed"} <= names
    assert "followed other policies" in said
    given = PAGE.tabs[0].render(usual(), Display(happened=True), {})[-1]
    assert any(orders.startswith("Essential work only") and "January 2021" in day for _, orders, day in given.rows)
    assert "What happened" not in drawn()[0]


@pytest.mark.parametrize(
    "fields",
    [
        *({"policy": policy} for policy in ("fixed", "own_alert", "steps", "none")),
        {"dataset": "DE", "horizon_weeks": 1, "max_overflow_risk": None, "life_year_value": 0},
        {"levels": [[1, 1 - it / 5, 1] for it in range(5)], "horizon_weeks": 3},
        {"dataset": "GB", "date": "2021-02-27", "horizon_weeks": 3},
        EXACT | {"capacity": [{"from_week": 0, "beds": 0}, {"from_week": 3, "beds": 500}]},
        EXACT | {"infected_per_100k": 0, "weights": {"school": 0, "work": 0, "other": 0}, "life_year_value": 0},
    ],
    ids=str,
)
def test_every_kind_of_result_can_be_shown_and_printed(fields):
    result = run(**fields)
    for options in (Display(happened=True), Display(log=False)):
        document = report.of_result(result, options)
        blocks = [*document.blocks, *document.more["In detail"]]
        assert all(go.Figure(to_figure(it)).data for it in blocks if isinstance(it, Chart | Drawing))
        assert not re.search(r"\b(nan|inf|None)\b(?!</dd>)", briefing([document], "1"))
    assert re.fullmatch(r"[A-Z].*\w\.|.*%\.", document.answer.headline)


@pytest.mark.parametrize("key", ["worth", "regret"])
def test_an_analysis_is_drawn_and_its_buttons_give_valid_scenarios(key):
    result, tab = run(**EXACT, vaccine={"from_week": 5}, compliance=0.8), PAGE.tab(key)
    data = MODEL.analyses[key].compute(PAGE.scenario.parse(result.scenario), tab.options(), STANDALONE)
    blocks = tab.render(result, tab.options(), data)
    cells = [cell for it in blocks if isinstance(it, Table) for row in it.rows for cell in row]
    actions = [it for it in (*blocks, *cells) if isinstance(it, Action)]
    assert len(actions) == {"worth": 4, "regret": 1}[key]
    assert all(applied(result, action).scenario != result.scenario for action in actions)
    assert f'aria-label="{blocks[1].title}"' in briefing([report.of_result(result, more={tab.label: blocks})], "1")


def test_a_recorded_outbreak_is_offered_a_new_disease_in_place_of_regret():
    switched = PAGE.tab("regret").instead(usual())[-1].scenario
    assert (switched["dataset"], switched["capacity"]) == (None, DEFAULT)
    assert not PAGE.tab("regret").instead(run(**EXACT))


def test_exports_open_with_the_ladder(tmp_path):
    for kind in ("html", "csv"):
        lockdownlab.export(usual(), tmp_path / f"out.{kind}")
    printed = (tmp_path / "out.html").read_text()
    assert (
        printed.index("The alert levels") < printed.index("Expected deaths in 26 weeks") < printed.index("<svg viewBox")
    )
    assert "The alert levels" in (tmp_path / "out.csv").read_text()


def test_another_process_ranks_the_rules_that_this_one_found(monkeypatch):
    kept = {}
    sharing = Context(recall=kept.get, keep=kept.__setitem__)
    run(sharing)
    expected = orjson.dumps(run(life_year_value=40, max_overflow_risk=0.5, capacity=5e4).to_dict())
    for search in ("rule_bank", "plan_bank"):
        monkeypatch.setattr(planner, search, None)
    assert orjson.dumps(run(sharing, life_year_value=40, max_overflow_risk=0.5, capacity=5e4).to_dict()) == expected
    with pytest.raises(TypeError, match="not callable"):
        run(sharing, compliance=0.9)


def test_each_table_of_skill_has_its_own_rivals():
    rows = [
        {"group": "Europe", "quantity": "Score", "ours": "0.8", "left_out": "0.9", "rivals": {"Ensemble": "0.7"}},
        {"group": "Panel", "quantity": "Error", "ours": "1.3", "left_out": "", "rivals": {}},
    ]
    europe, panel = methods.skill_tables(rows)
    assert (europe.columns[-1], europe.rows) == ("Ensemble", [["Score", "0.8", "0.9", "0.7"]])
    assert panel.rows == [["Error", "1.3"]]
