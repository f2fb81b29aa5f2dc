"""The one path for guesses, and the one function that makes a grid of a long table."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.inputs import units
from arraydash.inputs.grids import fill_gaps, to_grid
from arraydash.inputs.guesses import AmbiguousFileError, Guesses, Option
from arraydash.shaped_beam import Contour

PLANES = {"x+z": "Along x", "y+z": "Along y"}


def test_a_guess_warns_until_the_user_has_chosen():
    option, guessed, chosen = Option("plane", "", "choice", "x+z", PLANES), Guesses(), Guesses()
    assert guessed.choose(option, {}, "f", "Choose it.").value == "x+z"
    assert (guessed.warnings, guessed.unchosen) == (["Choose it."], {"plane"})
    assert chosen.choose(option, {"plane": " Y+Z"}, "f", "Choose it.").value == "y+z"
    assert (chosen.warnings, chosen.options[0].value) == ([], "y+z")
    with pytest.raises(InputError, match=r"f has no plane 'z'\. Choose from x"):
        chosen.choose(option, {"plane": "z"}, "f", "")


def test_with_no_guess_it_asks():
    with pytest.raises(AmbiguousFileError, match=r"Which\? Give plane beside path") as caught:
        Guesses().choose(Option("plane", "", "choice", None, PLANES), {}, "f", "Which?")
    assert (caught.value.asked, caught.value.options[0].key) == ("Which?", "plane")


def test_rows_in_any_order_make_the_same_grid():
    rng = np.random.default_rng(0)
    grid = rng.normal(size=(2, 3, 5, 4))
    places = rng.permutation(np.indices((2, 3, 5)).reshape(3, -1), axis=1)
    keys = dict(zip(["a {}", "b {}", "c {}"], 10 * places - 7, strict=True))
    axes, found = to_grid("f", keys, grid[*places])
    assert (found == grid).all()
    assert axes[1].tolist() == [-7, 3, 13]


def test_gaps_and_repeats():
    keys = {"element {}": np.array([1, 1, 1, 2, 2, 2]), "{}°": np.array([0, 1, 4, 0, 4, 4])}
    values = np.array([1, 2, 3, 4j, 8, 8])
    with pytest.raises(InputError, match="line 7: element 2, 4° is listed twice"):
        to_grid("f", keys, values, range(2, 8))
    with pytest.raises(InputError, match="lacks element 2, 1°"):
        to_grid("f", keys, values, merge_repeats=True)
    axes, grid = to_grid("f", keys, values, merge_repeats=True, allow_gaps=True)
    assert fill_gaps(axes[1], grid)[1] == approx([4j, 2 + 3j, 8])


def test_rows_with_an_empty_cell_are_left_out_and_counted():
    contour = Contour.read(b"theta,level_db\n0,0\n10,\n20,NaN\n30,-3\n", "c.csv")
    assert contour.theta_deg == (0, 30)
    assert "left out: 2, the first on line 3" in contour.warnings[0]


def test_milli_is_not_mega():
    assert [units.find(text).size for text in ("mS/m", "MS/m", "mhz")] == [1e-3, 1e6, 1e-3]
