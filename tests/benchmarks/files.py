"""Reading files: ten times the rows should cost ten times the time and memory, or less."""

import io
from functools import partial

import numpy as np

from arraydash import Pattern
from arraydash.inputs.tables import read_table
from arraydash.patterns import FieldSphere

from ..patterns import synthetic
from ..patterns.test_sphere import ffd
from .measure import growth, seconds, speedup


def long_report(frequencies):
    """A sphere in 2° steps at each frequency, as HFSS exports it: 0.6 MB each."""
    grids = np.meshgrid(2 + np.arange(frequencies), np.arange(0, 361, 2), np.arange(0, 181, 2))
    frequency, phi, theta = (grid.ravel() for grid in grids)
    gain = synthetic.gain(theta, phi)
    np.savetxt(
        text := io.BytesIO(),
        np.c_[frequency, phi, theta, gain, gain - 1],
        "%.12g",
        ",",
        header="Freq [GHz],Phi [deg],Theta [deg],dB(GainTotal) [],dB(RealizedGainTotal) []",
        comments="",
    )
    return text.getvalue()


def nec_output(planes):
    return synthetic.nec(synthetic.sphere(np.arange(181), np.arange(planes))).encode()


def workbook(angles):
    theta = np.linspace(-180, 180, angles)
    rows = np.c_[theta, synthetic.gain(theta)].tolist()
    return synthetic.workbook({"Cut": [["Angle (deg)", "Gain (dBi)"], *rows]})


def rows():
    def reading(data):
        return partial(Pattern.read, data, "file")

    kinds = {"HFSS report": (long_report, 3), "NEC output": (nec_output, 10)}
    for name, (make, size) in (kinds | {"Workbook": (workbook, 1801)}).items():
        usual, large = make(size), make(10 * size)
        sizes = f"{len(usual) / 1e6:.2g} to {len(large) / 1e6:.2g} MB"
        yield growth(f"{name}, {sizes}", reading(usual), reading(large))
    usual, large = (ffd((0, 180, 91), (0, 360, 73), range(8, 8 + count)) for count in (1, 10))
    spheres = (partial(FieldSphere.read, data, "file") for data in (usual, large))
    yield growth("A sphere with phase, 1 to 10 frequencies", *spheres)
    data = long_report(6)
    yield speedup(
        "Any table, against numpy.genfromtxt on a clean one",
        seconds(partial(read_table, data, "file")),
        seconds(lambda: np.genfromtxt(io.BytesIO(data), delimiter=",", skip_header=1)),
    )
