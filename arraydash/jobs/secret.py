"""Provides the secret with which Dash signs the handles of jobs, the same for all web workers."""

import os
import secrets

from ..results import store


def settle() -> str:
    """Return the secret, and make one if there is none.

    It is kept in the store for a restart, and in the environment for workers that are forked later.
    """
    if not os.environ.get("DASH_SECRET_KEY"):
        new = secrets.token_hex(32)
        os.environ["DASH_SECRET_KEY"] = store.update("secret", lambda kept: kept or new) or new
    return os.environ["DASH_SECRET_KEY"]
