"""Sends files to the user by a plain route. Another process makes and streams a result's files.

Writing a large table would hold a web worker's interpreter, and so everyone's sliders, for seconds.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from typing import Any
from urllib.parse import quote

import multiprocess
from flask import Response, jsonify
from flask import request as http

from arraydash.errors import InputError, explained
from arraydash.inputs.design_file import DESIGN_NAME
from arraydash.jobs import job_status, threads
from arraydash.results import store
from arraydash.results.bundle import write_zip

from . import sharing, sweeps
from .answers import Download, refusal
from .managers import start_process
from .reporting import running

_MAKERS: dict[str, Callable[[Any], Download]] = {
    "export": sharing.export,
    "plotData": sharing.plot_data,
    "sweepData": sweeps.export,
}
_PIECE = 1 << 20


def download() -> Response:
    """Answer with the file, or with JSON that says why there is none."""
    request = http.get_json()
    try:
        with explained():
            if request["command"] == "sweepData" or request["key"] == DESIGN_NAME:
                return _attachment(*_MAKERS[request["command"]](request))  # always small
            return _streamed(request)
    except InputError as error:
        return jsonify(refusal(error, request))


def _streamed(request: Any) -> Response:
    """The export holds this thread until its response is closed, so it counts against a quota."""
    with ExitStack() as held:
        held.enter_context(threads.EXPORTS.held())
        response = _from_process(request, held)
        response.call_on_close(held.pop_all().close)
    return response


def _from_process(request: Any, held: ExitStack) -> Response:
    token = secrets.token_hex(16)
    pipe, theirs = multiprocess.Pipe(duplex=False)
    with theirs:
        process = start_process(_make, token, request, theirs)
    held.callback(process.join, 1)
    held.callback(pipe.close)

    def fault() -> InputError:
        found = job_status.find(token)
        return InputError((found and found.ended) or job_status.KILLED)

    def pieces() -> Iterator[bytes]:
        try:
            yield from iter(pipe.recv_bytes, b"")
        except EOFError:
            raise fault() from None  # which breaks the connection: a part must not pass for all

    try:
        name = pipe.recv()
    except EOFError:
        raise fault() from None
    return jsonify(name) if isinstance(name, dict) else _attachment(name, pieces())


def _attachment(name: str, content: Any) -> Response:
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}",
        "X-Accel-Buffering": "no",  # or nginx would keep a copy
    }
    return Response(content, headers=headers, mimetype="application/octet-stream")


def _make(token: str, request: Any, pipe: Any) -> None:
    """Send a refusal; or else the file's name, its pieces, and an empty piece at the end."""
    # Its user is waiting, and it loses nothing if the store is busy or away.
    with running(token, request, "exporting") as job, store.patiently(0), suppress(BrokenPipeError):
        try:
            with explained():
                job.wait_for_a_core()
                name, content = _MAKERS[request["command"]](request)
        except InputError as error:
            pipe.send(refusal(error, request))
            return
        pipe.send(name)
        if isinstance(content, bytes):
            _PipeFile(pipe).write(content)
        else:
            write_zip(content, _PipeFile(pipe))
        pipe.send_bytes(b"")


class _PipeFile:
    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe

    def write(self, data: bytes) -> int:
        for start in range(0, len(data), _PIECE):
            self._pipe.send_bytes(data[start : start + _PIECE])
        return len(data)

    def flush(self) -> None:
        """Nothing is held back."""
