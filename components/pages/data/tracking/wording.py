"""Messages about a dataset file, in the words of the tracking form."""

from components.pages.data import previews

# `data_track_fields.js` has the same labels.
CONTROLS = previews.CONTROLS | {
    "start": "First day", "until": "Last day", "weeks": "Weeks", "late_reports": "Late reports", "country": "Country",
    "population": "People", "openness": "Restrictions", "immune": "Immune at the start",
    "hospital": "People in hospital",
}  # fmt: skip


def in_form_words(message: str) -> str:
    message = message.replace('set `late_reports = "keep"`', "choose so under “Late reports” when you track the file")
    return previews.in_form_words(message.replace("`value` and `where`", "the columns and rows"), CONTROLS)
