"""Handing events to the scripts in `assets/`."""

from dash import ClientsideFunction, Dash, Input


def listen(app: Dash, function: str, *inputs: Input) -> None:
    """Call `lab.callbacks[function]` in the browser when an input changes."""
    app.clientside_callback(ClientsideFunction("lab", function), *inputs, prevent_initial_call=True)
