"""``make bench``: prints one table. ``make bench ARGS=shaped_beam`` runs one module."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from arraydash import problems

_VERDICTS = {True: "met", False: "MISSED", None: ""}


def main(wanted):
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = [module.name for module in found if module.name not in ("__main__", "measure")]
    print("| Benchmark | Measured | Target | |\n|---|---|---|---|")
    for name in wanted or names:
        key = name.replace("_", "-")
        title = (
            problems.find(key).title
            if key in problems.KEYS
            else name.replace("_", " ").capitalize()
        )
        print(f"| **{title}** | | | |")
        for row in import_module(f"{__package__}.{name}").rows():
            print(
                f"| {row.name} | {row.measured} | {row.target} | {_VERDICTS[row.met]} |", flush=True
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["ARRAYDASH_CACHE_DIR"] = cache
        main(sys.argv[1:])
