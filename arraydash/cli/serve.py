"""The commands ``arraydash serve`` and ``arraydash worker`` run the dashboard and its jobs."""

import os
import signal
import socket
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import click

from ..errors import InputError
from ..jobs.threads import THREADS


@click.command()
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="Listen on this address. There is no login, so read the manual before you change it.",
)
@click.option("--port", default=8050, show_default=True, type=click.IntRange(1, 65535))
@click.option(
    "--workers",
    default=2,
    show_default=True,
    type=click.IntRange(1),
    help="Run this many web processes.",
)
def serve(host: str, port: int, workers: int) -> None:
    """Serve the dashboard."""
    _check_settings()
    _check_address(host, port)
    _settle_secret()
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    prefix = os.environ.get("ARRAYDASH_PATH_PREFIX", "").strip("/")
    click.echo(f"arraydash is at http://{address}/{prefix and prefix + '/'}  (Ctrl+C stops it)")
    if sys.platform == "win32":
        import_module("waitress").serve(
            _app().server, listen=address, threads=THREADS, server_name=host
        )
    else:
        _gunicorn(address, workers)


@click.command()
@click.option(
    "--jobs", type=click.IntRange(1), help="Run this many jobs at once; by default, one a core."
)
def worker(jobs: int | None) -> None:
    """Run the dashboard's jobs from the Redis server at ARRAYDASH_REDIS_URL."""
    from ..jobs import cluster
    from ..jobs.slots import cores
    from ..results.store import redis_url
    from ..workbench.sweep import solve_batch

    if not redis_url():
        raise InputError("Set ARRAYDASH_REDIS_URL to the address that the dashboard uses.")
    _check_settings()
    cluster.serve([*_app().jobs.for_workers, solve_batch], jobs or cores())


def _app() -> Any:
    """Import app.py, which is inside the package in a wheel, and beside it in a checkout."""
    return import_module("arraydash.webapp.app" if find_spec("arraydash.webapp") else "app")


def _check_settings() -> None:
    """Fail here, in one line, on what would otherwise fail in every worker."""
    from ..jobs.slots import cores
    from ..jobs.watch import deadline_seconds, memory_limit_mb
    from ..results import store

    cores()
    deadline_seconds()
    memory_limit_mb()
    if store.put("probe", b"probe", 1):
        return
    if store.redis_url():
        raise InputError("Redis at ARRAYDASH_REDIS_URL cannot be written to.")
    raise InputError(
        "The cache folder cannot be written to. Set ARRAYDASH_CACHE_DIR to a folder that can."
    )


def _settle_secret() -> None:
    """Fix the signing secret before the workers start, so that they all use the same one."""
    from ..jobs import secret
    from ..results import store

    secret.settle()
    store.close()


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise InputError(f"Cannot listen on {host}:{port}: {reason}. See --port, --host.") from None


def _be_quiet_once_stopping(arbiter: Any) -> None:
    """Silence gunicorn as it stops, or it blames the memory for each worker that it kills."""
    arbiter.log.error_log.addFilter(lambda record: bool(arbiter.LISTENERS))


def _prepare_worker(worker: Any) -> None:
    # On Ctrl+C the master stops its workers. To hear it twice would break their way out.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _app().jobs.warm_up()


def _gunicorn(address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        "workers": workers,
        "threads": THREADS,
        "timeout": 120,
        "graceful_timeout": 3,
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": _be_quiet_once_stopping,
        "post_worker_init": _prepare_worker,
    }

    class Dashboard(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return _app().server

    Dashboard().run()
