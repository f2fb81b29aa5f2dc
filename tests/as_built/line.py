"""The least design that has an array as built, and a small synthetic array to give it."""

from typing import ClassVar

import numpy as np
from pydantic import model_validator

from arraydash import as_built
from arraydash.inputs.settings import setting

from .. import nec

ROW = nec.Row(tuple(0.6 * n for n in range(6)), frequency_ghz=2.4)
BAND = (0.95, 1.0, 1.05)


class Fields(as_built.AsBuiltFields):
    problem: ClassVar[str] = "line"
    elements: int = setting(6, "Elements", "")
    spacing_wl: float = setting(0.6, "Spacing", "", unit="λ")
    frequency_ghz: float = setting(3.0, "Frequency", "", unit="GHz")
    fractional_bandwidth: float = setting(0.0, "Bandwidth", "")

    def nominal(self):
        return as_built.Nominal(self.elements, self.spacing_wl, self.fractional_bandwidth)


class Design(Fields):
    @model_validator(mode="after")
    def _is_consistent(self):
        as_built.check(self)
        return self


def design(files, **values):
    return Design.from_values(values, files.__getitem__)


def error_db(array, ratio=1.0, scale=1.0):
    """Of the model's patterns against NEC's every degree, whatever their common origin."""
    theta, (truth,) = ROW.embedded((ratio,), 1.0)
    fields = scale * array.fields(theta, ratio)
    fields = fields * np.exp(1j * np.angle(np.sum(truth * fields.conj(), axis=0)))
    return 20 * np.log10(np.linalg.norm(fields - truth) / np.linalg.norm(truth))
