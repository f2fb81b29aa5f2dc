"""Links: what is too large for one, and what a damaged one gives."""

import base64
import zlib

import numpy as np
import pytest

from arraydash import InputError, Pattern
from arraydash.shaped_beam import Design
from arraydash.workbench.share import from_link, to_link


def measured(count):
    levels = np.random.default_rng(0).normal(size=count).round(3)
    return Design(
        element_pattern_file=Pattern.from_samples(np.linspace(-180, 180, count), levels, "x")
    )


def test_a_usual_measurement_travels_and_a_large_one_is_named():
    assert from_link(to_link(measured(1441))) == measured(1441)
    with pytest.raises(InputError, match="too large to travel"):
        to_link(measured(20_000))


@pytest.mark.parametrize(
    "content", [b"[]", b"{", b"\xff", b"[" * 10**5, b" " * 10**7 + b"{}"], ids=len
)
def test_a_link_that_holds_no_design_is_refused(content):
    with pytest.raises(InputError, match="damaged or cut short"):
        from_link(base64.urlsafe_b64encode(zlib.compress(content)).decode())
