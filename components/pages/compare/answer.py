"""A comparison in words and tables."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from components.assumptions import describe
from components.elements.blocks import Answer, KeyFigure, Notice, Table
from components.elements.phrases import Format, amount, between
from components.site import page_of
from model.catalogue import fitted_datasets, load_model, parse_scenario
from model.comparison import Comparison, Difference, face_same_epidemic, is_number, unlike_fields
from model.core import words
from model.core.definition import Quantity
from model.core.notes import HINDSIGHT, RANGES
from model.core.result import Result

NARROW = 0.1  # the width of a range, as a share of its value
LOPSIDED = 0.05  # how far a mean lies from its median, as a share of the range's width
QUESTION = "Which scenario is better?"
SHARED = "This comparison uses your own data. Its link and its exports let anyone who can reach this server open it."


def answer(comparison: Comparison) -> Answer:
    names = comparison.names
    said_of: dict[str, list[str]] = {}
    for name, contrast in zip(names[1:], comparison.contrasts, strict=True):
        for note in contrast.notes:
            said_of.setdefault(note, []).append(f"“{name}”")
    notices = [Notice(f"{words.listed(subjects)}: {note}") for note, subjects in said_of.items()]
    if hindsight := [text for result in comparison.results if (text := result.note(HINDSIGHT))]:
        notices.insert(0, Notice(_about(hindsight[0], comparison), "warning"))
    if any(fitted_datasets(parse_scenario(result.scenario)) for result in comparison.results):
        notices.append(Notice(SHARED))
    return Answer(headline=_headline(comparison), figures=_cards(comparison), notices=notices)


def _about(sentence: str, comparison: Comparison) -> str:
    """The sentence, after the names of the scenarios that it holds for unless it holds for all."""
    names = [f"“{name}”" for name, it in zip(comparison.names, comparison.results, strict=True) if sentence in it.notes]
    return sentence if len(names) == len(comparison.results) else f"{words.listed(names)}. {sentence}"


def limits(comparison: Comparison) -> list[str]:
    """A line that does not hold for all of a model's scenarios names those for which it does."""
    holds_for: dict[tuple[str, str], list[str]] = {}
    for name, result in zip(comparison.names, comparison.results, strict=True):
        model = result.scenario["model"]
        for line in dict.fromkeys([*page_of(model).limits(result), *result.notes]):
            holds_for.setdefault((model, line), []).append(f"“{name}”")
    counts = Counter(result.scenario["model"] for result in comparison.results)
    general, particular = [], []
    for (model, line), names in holds_for.items():
        if len(names) < counts[model]:
            particular.append(f"{words.listed(names)}: {line}")
        else:
            general.append(line if len(counts) == 1 else f"{page_of(model).label}: {line}")
    return general + particular


def in_words(quantity: Quantity, gap: Difference, *, with_chance: bool = True) -> str:
    """Such as "1,900 fewer deaths (1,100 to 3,000); lower in 99% of samples"."""
    label = quantity.label[0].lower() + quantity.label[1:]
    if amount(quantity, max(abs(gap.low), abs(gap.high)), gap=True) == amount(quantity, 0, gap=True):
        return f"no difference in {quantity.counted or label}"
    is_lower = gap.median < 0 or (gap.median == 0 and gap.high == 0)
    size = amount(quantity, abs(gap.median), gap=True)
    down, up = ("fewer", "more") if quantity.counted else ("lower", "higher")
    if size == amount(quantity, 0, gap=True):
        text = f"typically no difference in {quantity.counted or label}"
    elif quantity.counted:
        text = f"{size} {down if is_lower else up} {quantity.counted}"
    else:
        text = f"{label}{',' * (',' in label)} {size} {down if is_lower else up}"
    if _is_lopsided(gap):
        mean = Difference(median=gap.expected, low=gap.expected, high=gap.expected, chance_lower=0)
        text = f"{in_words(quantity, mean)} on average, but typically {text.removeprefix('typically ')}"
    if gap.low == gap.high:
        return text
    near, far = (amount(quantity, abs(end), gap=True) for end in sorted((gap.low, gap.high), key=abs))
    if gap.low < 0 < gap.high:
        lowest, highest = (amount(quantity, abs(end), gap=True) for end in (gap.low, gap.high))
        text += f" ({lowest} {down} to {highest} {up})"
    elif near == amount(quantity, 0, gap=True):
        text += f" (up to {far} {down if is_lower else up})"
    else:
        text += f" ({near} to {far})"
    return f"{text}; lower in {words.chance(gap.chance_lower)} of samples" if with_chance else text


def _is_lopsided(gap: Difference) -> bool:
    """Whether the median alone would contradict the means that stand beside it."""
    apart = abs(gap.expected - gap.median)
    return apart > abs(gap.median) and apart > LOPSIDED * (gap.high - gap.low)


def outcomes(results: dict[str, Result]) -> Table:
    """Key figures of results of one model, by name."""
    first = next(iter(results.values()))
    rows = [
        [_heading(quantity), *_outcomes(list(results.values()), key)]
        for key, quantity in load_model(first.scenario["model"]).summary.items()
        if not unlike_fields(quantity, list(results.values()))
        and any(result.value(key) is not None for result in results.values())
    ]
    caption = f"Means, with 90% ranges in brackets. {first.note(RANGES) or ''}".strip() if first.samples else ""
    return Table(title="Key figures", columns=["Figure", *results], rows=rows, caption=caption)


def differences(comparison: Comparison) -> Table | None:
    base = comparison.results[0]
    quantities = load_model(base.scenario["model"]).summary
    contrasts = zip(comparison.names[1:], comparison.contrasts, strict=True)
    rows = [
        [name, _sentence(in_words(quantity, gap)), _relative(gap, base, key)]
        for name, contrast in contrasts
        for key, quantity in quantities.items()
        if (gap := contrast.differences.get(key) or contrast.nested.get(key))
    ]
    if not rows:
        return None
    caption = "Brackets hold 90% of the differences. Unless a note says otherwise, the same draws went through both."
    return Table(
        title=f"Differences from “{comparison.names[0]}”",
        columns=["Scenario", "Difference", "Relative"],
        rows=rows,
        caption=caption if base.samples else "",
    )


def differing_settings(results: dict[str, Result]) -> Table | None:
    """Of results of one model, by name."""
    rows = [row for row in _settings(results) if len(set(row[1:])) > 1]
    return Table(title="Settings that differ", columns=["Setting", *results], rows=rows) if rows else None


def shared_settings(results: dict[str, Result]) -> Table:
    """Of results of one model, by name."""
    rows = [row[:2] for row in _settings(results) if len(set(row[1:])) == 1]
    names = words.listed([f"“{name}”" for name in results])
    title = f"Settings of {names}" if len(results) == 1 else f"The same in {names}"
    return Table(title=title, columns=["Setting", "Value"], rows=rows)


def _settings(results: dict[str, Result]) -> list[list[str]]:
    """Each setting's label, and its value in each result."""
    settings = page_of(next(iter(results.values())).scenario["model"]).scenario
    described = [describe(settings, result.scenario) for result in results.values()]
    labels = dict.fromkeys(label for one in described for label in one)
    return [[label, *(one.get(label, "–") for one in described)] for label in labels]


def _headline(comparison: Comparison) -> str:
    names, base = comparison.names, comparison.results[0]
    if len(names) == 1:
        return f"Add a second scenario to set against “{names[0]}”."
    model = load_model(base.scenario["model"])
    rivals = {
        name: contrast.differences
        for name, contrast in zip(names[1:], comparison.contrasts, strict=True)
        if model.harm in contrast.differences
    }
    if not rivals:
        return "These scenarios come from different models, so they stand side by side without differences."
    # A shorter plan or a milder virus has fewer deaths, but is no better policy.
    results = dict(zip(names, comparison.results, strict=True))
    alike = [name for name in rivals if face_same_epidemic(base, results[name])]
    name = min(alike or rivals, key=lambda name: rivals[name][model.harm].expected)
    gaps = rivals[name]
    keys = [key for key in (model.harm, model.restriction) if key in gaps]
    effects = ", and ".join(in_words(model.summary[key], gaps[key], with_chance=False) for key in keys)
    if len(alike or rivals) == 1:
        subject = f"“{name}”"
    elif not alike:
        subject = f"the scenario with the least harm, “{name}”,"
    else:
        subject = f"the least harmful alternative{' in the same epidemic' * (len(alike) < len(rivals))}, “{name}”,"
    return f"Against “{names[0]}”, {subject} gives {effects}."


def _cards(comparison: Comparison) -> list[KeyFigure]:
    names, gaps = comparison.names, [{}, *(contrast.differences for contrast in comparison.contrasts)]
    cards = []
    for name, result, gap, rival in zip(names, comparison.results, gaps, comparison.dominated_by, strict=True):
        model = load_model(result.scenario["model"])
        harm = model.summary[model.harm]
        lines = [
            _sentence(in_words(model.summary[key], gap[key])) for key in (model.harm, model.restriction) if key in gap
        ]
        if rival is not None:
            lines.append(f"Dominated: “{names[rival]}” is at least as good on both harm and restriction")
        say = _wording(
            [it for it in comparison.results if it.scenario["model"] == result.scenario["model"]], model.harm
        )
        spread = between(result.interval(model.harm), say)
        cards.append(
            KeyFigure(
                label=f"{name} (baseline)" if name == names[0] else name,
                value=say(result.summary[model.harm]),
                interval=". ".join(filter(None, [harm.label, spread])),
                differences=lines or [page_of(result.scenario["model"]).answer(result).headline],
            )
        )
    return cards


def _heading(quantity: Quantity) -> str:
    return f"{quantity.label} ({quantity.unit})" if quantity.unit and not quantity.percent else quantity.label


def _wording(results: list[Result], key: str) -> Format:
    """Counts get a third digit if two would hide a narrow range, or would blur a small, exact number."""
    quantity = load_model(results[0].scenario["model"]).summary[key]

    def needs_three(result: Result) -> bool:
        value, spread = result.value(key), result.interval(key)
        return is_number(value) and (spread[1] - spread[0] < NARROW * value if spread else value < 1000)

    if quantity.counted and any(map(needs_three, results)):
        return partial(words.people, digits=3)
    return partial(amount, quantity)


def _outcomes(results: list[Result], key: str) -> Iterator[str]:
    say, doubted_by = _wording(results, key), load_model(results[0].scenario["model"]).summary[key].doubted_by
    for result in results:
        value, spread = result.value(key), result.interval(key)
        if not is_number(value):
            yield "–" if value is None else _sentence(str(value))
        elif result.note(doubted_by):
            yield f"{_sentence(words.chance(value))} in the model, but not to be relied on"
        elif spread and {say(spread[0]), say(spread[1])} != {say(value)}:
            yield f"{say(value)} ({say(spread[0])} to {say(spread[1])})"
        else:
            yield say(value)


def _relative(gap: Difference, base: Result, key: str) -> str:
    """The median difference as a share of the baseline's median."""
    typical = base.median(key) if key in base.samples else base.value(key)
    if abs(typical) < 1e-12:
        return "–"
    share = gap.median / abs(typical)
    if share >= 2:
        return f"{words.about(1 + share)} times"
    return "0%" if abs(share) < 5e-4 else ("+" if share > 0 else "−") + words.percent(abs(share))


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
