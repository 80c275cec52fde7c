"""A comparison in words: which is best, and what each scenario's own page advises and warns of."""

from collections.abc import Iterator

from components.assumptions import describe
from components.elements.blocks import Advice, Answer, Notice
from components.pages.compare import tables
from components.pages.compare.figures import NO_DIFFERENCE
from components.site import page_of
from model.catalogue import fitted_datasets, load_model, parse_scenario
from model.comparison import Comparison, face_same_epidemic, not_compared
from model.core import words
from model.core.notes import HINDSIGHT
from model.core.result import Result

QUESTION = "Which scenario is better?"
SHARED = "This comparison uses your own data. Its link and its exports let anyone who can reach this server open it."


def answer(comparison: Comparison) -> Answer:
    """What all the scenarios have in common is said once, and the rest on each one's card."""
    results = comparison.results
    answers = [page_of(result.scenario["model"]).answer(result) for result in results]
    contexts = [own.context or _context(result) for own, result in zip(answers, results, strict=True)]
    warnings = list(map(_warnings, results))
    common = [text for text in warnings[0] if all(text in others for others in warnings)]
    context = contexts[0] if len(set(contexts)) == 1 else ""
    advice = [
        Advice(
            name=name,
            colour=colour,
            headline=answers[index].headline,
            context="" if context else contexts[index],
            warnings=[text for text in warnings[index] if text not in (*common, answers[index].headline)],
        )
        for index, (name, colour) in enumerate(tables.colours(comparison).items())
    ]
    table, *of_other_models = (tables.at_a_glance(comparison, it) for it in tables.by_model(comparison).values())
    notices = [
        Notice(" ".join(_hindsight(comparison)), "warning"),
        Notice(" ".join(common), "warning"),
        Notice(" ".join(_caveats(comparison))),
    ]
    return Answer(
        headline=_headline(comparison, advice),
        context=context,
        table=table,
        notices=[notice for notice in notices if notice.text],
        more=of_other_models,
        advice=advice,
    )


def limits(comparison: Comparison) -> list[str]:
    """One line for each kind of limit or remark. What does not hold for all of a model's scenarios names its own."""
    groups = tables.by_model(comparison)
    general, particular = [], []
    for model, results in groups.items():
        page = page_of(model)
        kinds: dict[str, dict[str, list[str]]] = {}  # the names of those that say each text
        for name, result in results.items():
            for kind, text in dict.fromkeys(_remarks(result)):
                kinds.setdefault(kind, {}).setdefault(text, []).append(f"“{name}”")
        for said in kinds.values():
            shared = [text for text, names in said.items() if len(names) == len(results)]
            general += [text if len(groups) == 1 else f"{page.label}: {text}" for text in shared]
            particular.append(_together({text: names for text, names in said.items() if text not in shared}))
    return [*general, *filter(None, particular)]


def _together(said: dict[str, list[str]]) -> str:
    """Each text after its names. A last sentence that they all have is said once."""
    endings = {text.rpartition(". ")[2] for text in said}
    ending = f" {endings.pop()}" if len(endings) == 1 and all(". " in text for text in said) else ""
    return " ".join(f"{words.listed(names)}: {text.removesuffix(ending)}" for text, names in said.items()) + ending


def _remarks(result: Result) -> Iterator[tuple[str, str]]:
    """The kind and the words of the page's limits, and of the notes that no card has."""
    page = page_of(result.scenario["model"])
    remarks = (it for it in result.coded_notes if it["level"] == "info" or it["code"] == HINDSIGHT)
    notes = [(it["code"], page.words().message(it["text"])) for it in remarks]
    for position, line in enumerate(page.limits(result)):
        if not any(text in line for _, text in notes):
            yield str(position), line
    yield from notes


def _warnings(result: Result) -> list[str]:
    found = (it["text"] for it in result.coded_notes if it["level"] == "warning" and it["code"] != HINDSIGHT)
    return list(map(page_of(result.scenario["model"]).words().message, found))


def _hindsight(comparison: Comparison) -> Iterator[str]:
    """This judges a model more than a scenario, so one scenario's stands for its model. `limits` has them all."""
    for results in tables.by_model(comparison).values():
        if text := next(filter(None, (result.note(HINDSIGHT) for result in results.values())), None):
            names = [f"“{name}”" for name, result in results.items() if text in result.notes]
            yield text if len(names) == len(comparison.results) else f"{words.listed(names)}. {text}"


def _context(result: Result) -> str:
    """The place and the days, for a page that does not name them itself."""
    page, days = page_of(result.scenario["model"]), result.series[result.axis]
    place = describe(page.scenario, {key: result.scenario[key] for key in page.keeps}).values()
    is_dated = result.axis == "date"
    period = words.span(*(words.day(days[end], year=True) for end in (0, -1))) if is_dated else f"{len(days)} days"
    return f"{page.label}: {'; '.join([*place, period])}"


def _caveats(comparison: Comparison) -> Iterator[str]:
    """Each kind once, after the names of the scenarios that it holds for."""
    said_of: dict[str, list[str]] = {}
    unlike: dict[str, list[str]] = {}
    contrasts = dict(zip((f"“{name}”" for name in comparison.names[1:]), comparison.contrasts, strict=True))
    for name, contrast in contrasts.items():
        for text in contrast.caveats:
            said_of.setdefault(text, []).append(name)
        for label, fields in contrast.unlike.items():
            unlike.setdefault(label, []).extend(fields)
    if unlike:
        text = page_of(comparison.results[0].scenario["model"]).words().message(not_compared(unlike))
        said_of[text] = [name for name, contrast in contrasts.items() if contrast.unlike]
    yield from (f"{words.listed(names)}: {text}" for text, names in said_of.items())
    if any(fitted_datasets(parse_scenario(result.scenario)) for result in comparison.results):
        yield SHARED


def _headline(comparison: Comparison, advice: list[Advice]) -> str:
    """Names the cheapest where costs can be compared, and else the least harmful."""
    names, base = comparison.names, comparison.results[0]
    if len(names) == 1:
        return f"Add a second scenario to set against “{names[0]}”."
    model = load_model(base.scenario["model"])
    key = model.harm if comparison.cheapest is None else model.cost
    if not (order := comparison.ranked(key)):
        return "These scenarios come from different models, so they stand side by side without differences."
    rival = next(index for index in order if index)
    has_others = len(order) < 1 + sum(key in it.differences for it in comparison.contrasts)
    scope = " in the same epidemic" * has_others
    verdict = (_least_harm if comparison.cheapest is None else _least_cost)(comparison, order, rival, scope)
    if not face_same_epidemic(base, comparison.results[rival]):
        verdict += " They face different epidemics, so policy alone does not explain that."
    named = rival if comparison.cheapest is None else comparison.cheapest
    return verdict + f" Read the warning on “{names[named]}” below." * bool(advice[named].warnings)


def _least_cost(comparison: Comparison, order: list[int], rival: int, scope: str) -> str:
    names, result = comparison.names, comparison.results[rival]
    model = load_model(result.scenario["model"])
    cost = tables.figure_of(model.cost, comparison.results)
    effects = _effects(comparison, rival, model.harm, model.overflow)
    if cost.difference(result) == NO_DIFFERENCE:
        tie = f"“{names[0]}” and “{names[rival]}” cost about the same{f', the least{scope}' * (len(order) > 2)}"
        return f"{tie}. Against “{names[0]}”, “{names[rival]}” gives {effects}."
    ratio = cost.relative(result)
    costs = f"{ratio} as much" if ratio.endswith("times") else f"{ratio[1:]} {'less' if order[0] else 'more'}".strip()
    if order[0]:
        return f"“{names[rival]}” is the cheapest{scope}. Against “{names[0]}”, it costs {costs}, with {effects}."
    subject = f"The next, “{names[rival]}”," if len(order) > 2 else f"“{names[rival]}”"
    return f"“{names[0]}” is the cheapest{scope}. {subject} costs {costs}, with {effects}."


def _least_harm(comparison: Comparison, order: list[int], rival: int, scope: str) -> str:
    model, subject = load_model(comparison.results[0].scenario["model"]), f"“{comparison.names[rival]}”"
    if len(order) > 2:
        subject = f"the least harmful alternative{scope}, {subject},"
    effects = _effects(comparison, rival, model.harm, model.restriction)
    return f"Against “{comparison.names[0]}”, {subject} gives {effects}."


def _effects(comparison: Comparison, rival: int, *keys: str) -> str:
    base, result = comparison.results[0], comparison.results[rival]
    figures = [
        tables.figure_of(key, comparison.results) for key in keys if key in comparison.contrasts[rival - 1].differences
    ]
    return ", and ".join(
        it.in_a_sentence(result) for it in figures if not (it.is_doubted(base) or it.is_doubted(result))
    )
