"""The SigMF Collection, at a rate that is no multiple of the chip rate."""

import tracemalloc
from functools import cache

import numpy as np
import pytest
import sigmf
from pytest import approx

from arraydash.errors import InputError
from arraydash.mimo_emission import Waveforms, solve
from arraydash.mimo_emission.outputs.sigmf import files
from arraydash.mimo_emission.physics.pcfm import Recording
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.results.bundle import exports

from ...remedies import mended
from ..cases import exported_phases, null, small
from ..literal import Literal


@cache
def solved(iq_format="float32"):
    nulls = [null(1.2, 1.3, 0.2, 0.4)]
    generator = {"iq_rate_ghz": "7000 MHz", "iq_format": iq_format}
    return solve(small(method="refined", nulls=nulls, null_depth_db=-45, **generator))


@pytest.mark.parametrize(("iq_format", "step"), [("float32", 0), ("int16", 2**-15)])
def test_each_element_has_a_valid_recording_whose_null_is_the_one_reported(
    iq_format, step, tmp_path
):
    result = solved(iq_format)
    result.save(tmp_path)
    path = tmp_path / "collection" / "waveforms.sigmf-collection"
    collection = sigmf.fromfile(path)  # which checks the hashes
    recordings = [collection.get_SigMFFile(stream_index=index) for index in range(len(collection))]
    for recording in recordings:
        recording.validate()
        assert recording.get_global_field("core:sample_rate") == 7e9
    iq = np.array([recording.read_samples() for recording in recordings])
    chips = (np.arange(round(39 * 7 / 4.8)) + 0.5) * 4.8 / 7
    unwrapped = np.unwrap(exported_phases(result))
    wanted = np.exp(1j * np.array([np.interp(chips, range(40), row) for row in unwrapped]))
    assert iq == approx(wanted, abs=1e-5 + 2 * step)
    paper = Literal(result.design)
    found_db = paper.null_db(lambda f: np.exp(-1j * np.outer(paper.w(f), chips)) @ iq.T * 4.8 / 7)
    assert result.metrics["collection_null_peak_db"] == approx(found_db, abs=0.15)
    assert found_db < -45
    assert result.metrics["meets_spec"] is True
    together = sigmf.fromfile(tmp_path / "waveforms.sigmf-meta")
    assert together.get_global_field("core:datatype") == ("ci16_le" if step else "cf32_le")
    assert np.abs(together.read_samples()) == approx(1, abs=1e-4)
    assert [name for name in exports(result) if "collection" in name] == ["collection.zip"]


def test_the_nulls_are_judged_on_the_rounded_samples():
    result = solved()
    phases = np.radians(result.phase_deg)
    exact, rounded = (Recording(phases, "rectangular", 1.5, each) for each in (False, True))
    assert 32767 * rounded.channel(3) == approx(np.round(32767 * exact.channel(3)), abs=0.01)
    redrawn = PROBLEM.redraw(result, solved("int16").design)
    assert redrawn.metrics == solved("int16").metrics != result.metrics


def test_waveforms_that_were_not_designed_for_the_rate_fail_at_it():
    free = solve(solved().design.replace(iq_rate_ghz=None))
    assert "collection_null_peak_db" not in free.metrics
    start = Waveforms(elements=8, phase_deg=free.phase_deg.ravel().tolist())
    result = solve(solved().design.replace(method="paper", iterations=0, start_file=start))
    assert [each.metric for each in result.missed()] == ["collection_null_peak_db"]
    assert mended(result, "method") == {"method": "refined"}
    with pytest.raises(InputError, match="must be from 1800 MHz"):
        result.design.replace(iq_rate_ghz=1)


def test_a_large_export_holds_little_more_than_one_file():
    design = small(elements=128, time_bandwidth=250, iq_oversampling=32, iq_rate_ghz=100)
    made = files(design, np.zeros((128, 1000)))
    size = 128 * 999 * 32 * 8
    tracemalloc.start()
    made["waveforms.sigmf-meta"]()
    made["collection/waveforms.sigmf-collection"]()
    describing = tracemalloc.get_traced_memory()[1]
    assert len(made["waveforms.sigmf-data"]()) == size
    writing = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert describing < 20e6
    assert writing < 1.2 * size + 20e6
