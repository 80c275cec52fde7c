"""The analyses that a page puts in every briefing, worked out in this process for scripts and the command line."""

from dataclasses import replace

import orjson

from components.report import Document
from components.site import page_of
from lockdownlab.jobs.types import Task
from lockdownlab.services import local_jobs
from model.catalogue import load_model, parse_scenario


def with_briefing_tabs(document: Document) -> Document:
    """A comparison has no tabs, and stays as it is."""
    if len(document.comparison.results) != 1:
        return document
    (result,) = document.comparison.results
    scenario, more = parse_scenario(result.scenario), {}
    for tab in page_of(scenario.model).tabs:
        if not (tab.in_briefing and tab.analysis):
            continue
        jobs, options = local_jobs(), load_model(scenario.model).analyses[tab.analysis].options()
        # Not through the cache, which the caller may have asked to leave alone.
        data = orjson.loads(jobs.compute(jobs.prepare(Task.analysis(scenario, tab.analysis, options))))
        more[tab.label] = tab.render(result, tab.options(), data)
    return replace(document, more=more | dict(document.more))
