"""Builds the Dash app. ``server`` is what gunicorn serves."""

import mimetypes
import os
from typing import TYPE_CHECKING

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before numpy loads: the cores go to jobs

from dash import Dash, page_container
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from arraydash.inputs.upload import MAX_FILE_BYTES
from arraydash.jobs import secret

# In a wheel this file and its folders lie inside the package.
if TYPE_CHECKING or not __package__:
    import callbacks
    import layouts
else:
    from . import callbacks, layouts

_prefix = f"/{os.environ.get('ARRAYDASH_PATH_PREFIX', '').strip('/')}".rstrip("/")

# Python takes these from Windows's registry, where other programs often set them to plain text.
# The browser would then refuse the page's scripts and styles, since they are sent with nosniff.
for _suffix, _type in {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}.items():
    mimetypes.add_type(_type, _suffix)

jobs = callbacks.job_manager()
app = Dash(
    __name__,
    title="arraydash",
    update_title="",
    index_string=layouts.INDEX,
    assets_path_ignore=["^js$"],  # modules, which assets/start.js imports
    hooks=callbacks.RENDERER_HOOKS,
    use_pages=True,
    pages_folder="",
    suppress_callback_exceptions=True,
    background_callback_manager=jobs,
    requests_pathname_prefix=f"{_prefix}/",
    routes_pathname_prefix="/",
    health_endpoint="healthz",
)
app.layout = page_container
layouts.register()
callbacks.register(app)

server = app.server
server.secret_key = secret.settle()
# An upload grows by a third in base64, and travels with its design.
server.config["MAX_CONTENT_LENGTH"] = MAX_FILE_BYTES * 8 // 5
if _prefix:  # a proxy may pass the prefix on, or strip it
    server.wsgi_app = DispatcherMiddleware(server.wsgi_app, {_prefix: server.wsgi_app})

if __name__ == "__main__":
    app.run(host="127.0.0.1", debug=False)
