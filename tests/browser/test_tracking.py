from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from components.pages.data.form import FileForm
from model.outbreak.datasets import example
from tests.components.pages.test_data_form import Extended
from tests.lockdownlab.tracking.downloads import wave

pytestmark = [pytest.mark.browser, pytest.mark.slow]

NAME = "<b>Ours</b> & co"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.getElementById("track-drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_one_click_tracks_the_example_and_one_step_adds_a_week(visit):
    user = visit("/data", width=390, scheme="dark")
    page = user.page
    user.button("Try the example").press("Enter")
    expect(user.headline).to_contain_text("Synthetic example: on 26 October 2025")
    expect(user.headline).to_be_focused()
    for title in ("Deaths: the next four weeks", "R through time", "Scorecard"):
        expect(page.get_by_role("heading", name=title, exact=True)).to_be_visible()
    expect(page.get_by_role("heading", name="Deaths: the fit")).to_be_hidden()
    page.get_by_text("Past forecasts, the fit, and how the data was read").click()
    for title in ("Deaths: the fit", "Deaths: past forecasts"):
        expect(page.get_by_role("heading", name=title, exact=True)).to_be_visible()
    assert user.serious_findings() == []
    assert not user.overflows_sideways()
    first = page.url
    expect(page.get_by_role("link", name="Plan with this")).to_have_attribute(
        "href", f"/outbreak?{first.split('?')[1]}"
    )
    with page.expect_download() as hub:
        page.get_by_role("link", name="Download the forecast for a hub").click()
    assert set(pd.read_csv(hub.value.path()).reference_date) == {"2025-10-26"}
    page.get_by_text("Export", exact=True).first.click()
    with page.expect_download() as briefing:
        user.button("Briefing to print").click()
    assert "R through time" in Path(briefing.value.path()).read_text()

    with page.expect_file_chooser() as chooser:
        user.button("Add next week's download").click()
    content = example.files()[example.NEXT_DOWNLOAD]
    chooser.value.set_files({"name": "data (1).csv", "mimeType": "text/csv", "buffer": content})
    expect(user.headline).to_contain_text("Synthetic example: on 2 November 2025")
    expect(page.locator("#own-datasets li")).to_have_count(1)
    expect(visit(first).headline).to_contain_text("26 October 2025")
    page.go_back()
    expect(user.headline).to_contain_text("26 October 2025")

    user.button("Delete Synthetic example").first.click()
    user.button("Delete for good").click()
    expect(page.locator("#tracked-answer")).to_contain_text("deleted")


def test_a_dropped_file_of_many_countries_is_confirmed_and_tracked(visit):
    user = visit("/data")
    page, verdict = user.page, user.page.locator("#track-verdict")
    table = pd.concat([wave().assign(country="Spain", deaths=0), wave().assign(country="Ireland")])
    expect(user.button("Choose a file")).to_be_visible()
    page.evaluate(DROP, ["all.csv", table[["country", "date", "deaths"]].to_csv(index=False)])
    expect(verdict).to_contain_text("Still needed: “Country” and “Disease”.")
    expect(page.locator("#track-preview")).to_contain_text("Deaths, as read")
    page.get_by_label("Disease", exact=True).select_option("covid-19")
    expect(page.get_by_label("Deaths", exact=True)).to_have_value('"deaths"')
    page.get_by_label("Country", exact=True).select_option("Italy")
    expect(verdict).to_contain_text("has no rows for Italy")
    page.get_by_label("Country", exact=True).select_option("Spain")
    expect(verdict).to_contain_text("Every count is zero")
    expect(user.button("Track this data")).to_be_disabled()

    page.get_by_label("Country", exact=True).select_option("Ireland")
    expect(page.locator("#track-preview")).to_contain_text(f"{wave().deaths.sum():,} in all")
    page.evaluate(  # The second change comes before the controls are drawn again.
        """() => Object.entries({ Disease: "influenza", People: "2000000" }).forEach(([key, value]) => {
            const control = Object.assign(document.querySelector(`[data-key="${key}"]`), { value });
            control.dispatchEvent(new Event("change"));
        })"""
    )
    expect(verdict).to_contain_text("among 2 million people")
    page.reload()
    expect(verdict).to_contain_text("Ready to track")
    assert user.serious_findings() == []
    page.get_by_label("Name", exact=True).fill(NAME)
    user.button(
        "Track this data"
    ).click()  # Leaving the name's box starts a new preview, which must not lose the click.
    expect(user.headline).to_contain_text(f"{NAME}: on 27 November 2021")
    expect(page.locator("#tracked-answer")).to_contain_text("rests on few weeks")
    page.go_back()
    expect(page.get_by_label("Name", exact=True)).to_have_value(NAME)


def dropped(visit):
    user = visit("/data")
    expect(user.button("Choose a file")).to_be_visible()
    user.page.evaluate(DROP, ["Ireland covid.csv", wave()[["date", "deaths", "cases"]].to_csv(index=False)])
    expect(user.page.locator("#track-verdict")).to_contain_text("Ready to track")
    return user.page


def enter(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.get_by_label(label, exact=True).press("Tab")


def test_a_guessed_disease_goes_with_its_file_and_a_chosen_one_stays(visit):
    page = dropped(visit)
    disease, cases = page.get_by_label("Disease", exact=True), page.get_by_label("Cases", exact=True)
    expect(disease).to_have_value("covid-19")
    both = wave()[["date"]].assign(covid_cases=wave().cases, rsv_cases=wave().cases + 3).to_csv(index=False)
    page.evaluate(DROP, ["Ireland.csv", both])
    expect(page.locator("#track-verdict")).to_contain_text("Still needed: “Disease”.")
    expect(cases).to_have_value('"covid_cases"')
    disease.select_option("rsv")
    expect(cases).to_have_value('"rsv_cases"')
    page.evaluate(DROP, ["Spain measles.csv", wave()[["date", "cases"]].to_csv(index=False)])
    expect(page.get_by_label("Country", exact=True)).to_have_value("Spain")
    expect(disease).to_have_value("rsv")


def test_a_percentage_is_refused_as_people_and_tracked_as_a_share(visit):
    page = dropped(visit)
    table = wave()[["date"]].assign(percent_of_visits=(0.1 + 5 * wave().cases / wave().cases.max()).round(2))
    page.evaluate(DROP, ["Ireland flu.csv", table.to_csv(index=False)])
    expect(page.locator("#track-verdict")).to_contain_text("Choose the column")
    page.get_by_label("Cases", exact=True).select_option(label="percent_of_visits")
    expect(page.locator("#track-verdict")).to_contain_text("were not taken for people")
    page.get_by_label("Cases: unit").select_option("percent")
    expect(page.locator("#track-preview")).to_contain_text("At most 5.1%")
    page.get_by_role("button", name="Track this data").click()
    expect(page.locator("#headline")).to_contain_text("expect a share of about")
    expect(page.get_by_role("link", name="Plan with this")).to_have_count(0)


def test_a_blamed_control_is_unfolded_and_its_range_is_in_percent(visit):
    page = dropped(visit)
    page.get_by_text("Restrictions, immunity and dates").click()
    enter(page, "Schools open (%)", "107")
    expect(page.locator("#track-verdict")).to_contain_text("Schools open: should be from 0% to 100%.")
    page.reload()
    expect(page.get_by_label("Schools open (%)")).to_be_visible()
    expect(page.get_by_label("Schools open (%)")).to_have_value("107")
    expect(page.get_by_label("Header row")).to_be_hidden()
    enter(page, "Schools open (%)", "0")
    expect(page.locator("#track-verdict")).to_contain_text("Ready to track")


def test_settings_that_no_script_knows_are_drawn_and_sent(visit):
    page = dropped(visit)
    page.evaluate("controls => lab.set('track-choices', { data: { controls } })", FileForm(Extended).controls)
    enter(page, "Name", "Ours")
    page.get_by_label("Calm").select_option("It is not")
    page.get_by_text("The illness").click()
    enter(page, "Fatality (%)", "7")
    page.get_by_label("Route").select_option("Air")
    enter(page, "Cases: per", "100000")
    sent = Extended.parse(page.evaluate("JSON.parse(JSON.stringify(lab.Waiter.all.preview.question.fields))"))
    assert (sent.calm, sent.illness.fatal, sent.illness.route, sent.cases.per) == (False, 0.07, "air", 100_000)
