"""Builds the Dash app. `server` is the WSGI entry, and `python app.py` is `lockdownlab serve`."""

import sys
from pathlib import Path

# Plotly's encoder uses pandas if it is loaded, and fails on a reply while another thread is halfway through loading it.
import pandas  # noqa: F401

from callbacks import compare, data, data_form, data_tracking, exports, model_pages, routing
from components import shell
from lockdownlab import cli
from lockdownlab.config import Config, load_config
from lockdownlab.datasets.library import Library
from lockdownlab.services import open_jobs
from lockdownlab.web import client_id, mount
from lockdownlab.web.scripts import LeanDash, add_plotly
from lockdownlab.web.tracking import add_tracking
from lockdownlab.web.uploads import add_uploads


def create_app(config: Config) -> LeanDash:
    app = LeanDash(
        __name__,
        title="Lockdown Lab",
        update_title="",
        assets_folder=str(Path(__file__).resolve().parent / "assets"),
        url_base_pathname=config.url_prefix,
        index_string=shell.index_page(config.url_prefix),
        suppress_callback_exceptions=True,  # each page's components exist only while it is open
    )
    app.layout = shell.root()
    jobs = open_jobs(config)
    library = Library(jobs.datasets, config, client_id)
    routing.register(app, config.url_prefix)
    model_pages.register(app, jobs, config.url_prefix)
    compare.register(app, jobs, config.url_prefix)
    data.register(app, jobs, config.url_prefix)
    data_form.register(app, jobs, library, config.url_prefix)
    data_tracking.register(app, jobs, library, config.url_prefix)
    exports.register(app, jobs)
    mount(app, jobs, config)
    add_plotly(app.server, config.url_prefix)
    add_uploads(app.server, library)
    add_tracking(app.server, jobs, library)
    return app


if __name__ == "__main__":
    cli.main(["serve", *sys.argv[1:]])
else:
    server = create_app(load_config()).server
