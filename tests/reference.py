"""``make docs``: writes each problem's keys and metrics into its page of the manual.

They go between ``<!-- keys -->`` and ``<!-- end -->``, and ``<!-- metrics -->`` likewise.
"""

import json
import re
from pathlib import Path

from pydantic_core import to_jsonable_python

from arraydash import problems
from arraydash.inputs.settings import settings

DOCS = Path(__file__).parents[1] / "docs"


def page(problem):
    """Return the problem's page as it should read. A missing page or table is started."""
    path = DOCS / f"{problem.key}.md"
    text = path.read_text("utf-8") if path.exists() else f"# {problem.title}\n\n{problem.summary}\n"
    for name, table in {"keys": _keys(problem), "metrics": _metrics(problem)}.items():
        if f"<!-- {name} -->" not in text:
            text += f"\n## {name.capitalize()}\n\n<!-- {name} -->\n<!-- end -->\n"
        before, _, rest = re.split(f"(<!-- {name} -->)", text)
        text = f"{before}<!-- {name} -->\n{table}\n{rest[rest.index('<!-- end -->') :]}"
    return text


def _keys(problem):
    rows = []
    for field in settings(problem.design).values():
        rows.append(_key_row(field))
        if field.kind == "table":
            rows += [
                _key_row(column, f"{field.key}[].") for column in settings(field.model).values()
            ]
    return _table(["Key", "Default", "Allowed", "Meaning"], rows)


def _key_row(field, prefix=""):
    if field.default is None or field.default == ():
        default = "required" if prefix and not field.optional else field.blank
    elif field.kind == "table":
        default = f"{len(field.default)} rows" if len(field.default) > 1 else "1 row"
    else:
        default = f"`{json.dumps(to_jsonable_python(field.default))}`"
    allowed = ", ".join(f'`"{choice}"`' for choice in field.choices)
    if field.limits:
        allowed = "{:.10g} to {:.10g} {}".format(*field.limits, field.unit).replace(" °", "°")
    if field.kind in ("list", "table", "file"):
        allowed = f"{field.kind}, {allowed}".strip(", ")
    return [f"`{prefix}{field.key}`", default, allowed.strip(), f"{field.label}. {field.help}"]


def _metrics(problem):
    metrics = problem.result.METRICS.items()
    return _table(["Metric", "Meaning"], [[f"`{k}`", f"{m.label}. {m.help}"] for k, m in metrics])


def _table(heads, rows):
    lines = [
        [cell.replace("|", r"\|") for cell in row] for row in [heads, ["---"] * len(heads), *rows]
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    for each in problems.every():
        (DOCS / f"{each.key}.md").write_text(page(each), encoding="utf-8")
