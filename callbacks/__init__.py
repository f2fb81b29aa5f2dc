"""The app's callbacks. Each module declares its own as it is imported.

``browser`` lists the clientside ones, ``solving`` follows the design to the main plot, ``results``
fills the cards and the tabs, and ``jobs`` has the background callbacks. Files come and go by two
plain routes. The server keeps nothing for a user but the shared cache.
"""

from dash import Dash

from . import browser, edits, jobs, results, sharing, solving, sweeps, uploads
from .build import announce_build
from .delivery import compress_and_cache
from .downloads import download
from .guard import guard
from .managers import Jobs

__all__ = ["edits", "job_manager", "register", "results", "sharing", "solving", "sweeps"]

RENDERER_HOOKS = browser.RENDERER_HOOKS


def job_manager() -> Jobs:
    """Return the manager of the background callbacks."""
    return Jobs(jobs.solve_job)


def register(app: Dash) -> None:
    """Add the clientside and background callbacks, the routes and the headers to the app."""
    browser.register(app)
    jobs.register(app)
    app.server.add_url_rule("/upload", view_func=uploads.receive, methods=["POST"])
    app.server.add_url_rule("/download", view_func=download, methods=["POST"])
    compress_and_cache(app.server)
    guard(app)
    announce_build(app)
