"""Touchstone files, written here by the specification's rules."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.inputs.touchstone import is_touchstone, read_touchstone

VERSION_2 = """[Version] 2.0
# MHz S RI R 50
[Number of Ports] 2
[Two-Port Data Order] 12_21
[Number of Frequencies] 1
[Reference] 50
75
[Begin Information]
anything
[End Information]
[Network Data]
2400 0.1 0 0.2 0 0 0.3 0.4 0
[End]
"""


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("! made\n# MHz S RI R 50\n2400 0.1 0 0 0.3 0.2 0 0.4 0 ! S21 first\n", "a.S2P"),
        ("# ri r 50 mhz\n2400 0,1 0 0 0,3 0,2 0 0,4 0\n", "renamed.txt"),
        ("2.4 0.1 0 0.3 90 0.2 0 0.4 0\n", "defaults.s2p"),
        (VERSION_2, "a.ts"),
    ],
)
def test_every_spelling_gives_one_matrix(text, name):
    network = read_touchstone(text.encode("utf-16"), name)
    assert network.frequency_ghz == approx([2.4])
    assert network.s[0] == approx(np.array([[0.1, 0.2], [0.3j, 0.4]]))
    assert network.reference_ohm[0] == approx([50, 75 if name == "a.ts" else 50])


@pytest.mark.parametrize(("kind", "value"), [("Z", 3), ("Y", 1 / 3)])
def test_version_1_normalises_impedance_and_admittance(kind, value):
    network = read_touchstone(f"# GHz {kind} RI R 50\n1 {value} 0\n".encode(), "load.s1p")
    assert network.s[0, 0, 0] == approx(0.5)


def test_faults_are_named():
    assert not is_touchstone(b"# GHz level\n1 2\n", "table.txt")
    with pytest.raises(InputError, match="cut short"):
        read_touchstone(b"# GHz S RI R 50\n1 0 0 0 0 0 0\n", "a.s3p")
    with pytest.raises(InputError, match="not a Touchstone file"):
        read_touchstone(b"a,b\n1,2\n", "a.csv")
