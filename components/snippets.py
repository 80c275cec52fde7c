"""The Python and the shell command that reproduce what is on screen."""

import json
import pprint
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

WIDTH = 92


def python_code(scenarios: Sequence[Mapping[str, Any]]) -> str:
    """One scenario is run; several are compared, the first as the baseline."""
    if len(scenarios) == 1:
        name, value, use = "scenario", scenarios[0], "result = lockdownlab.run(scenario)\nprint(result.summary)"
    else:
        name, use = (
            "scenarios",
            'comparison = lockdownlab.compare(*scenarios)\nprint(comparison.to_dict()["differences"])',
        )
        value = list(scenarios)  # type: ignore[assignment]
    literal = pprint.pformat(value, width=WIDTH, sort_dicts=False).replace("\n", "\n" + " " * (len(name) + 3))
    return f"import lockdownlab\n\n{name} = {literal}\n{use}\n"


def shell_command(scenarios: Sequence[Mapping[str, Any]]) -> str:
    lines = " \\\n  ".join(shlex.quote(json.dumps(scenario)) for scenario in scenarios)
    return f"printf '%s\\n' {lines} \\\n  | lockdownlab {'run' if len(scenarios) == 1 else 'compare'} -\n"
