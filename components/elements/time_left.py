"""The wording of a wait, for pages and the command line."""


def time_left(seconds: float) -> str:
    wait = f"{max(round(seconds), 1)} s" if seconds < 90 else f"{round(seconds / 60)} min"
    return f"about {wait} left"
