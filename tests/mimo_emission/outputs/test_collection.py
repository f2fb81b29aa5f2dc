"""The SigMF Collection, at a rate that is no multiple of the chip rate."""

import tracemalloc
from functools import cache

import numpy as np
import pytest
import sigmf
from pytest import approx

from arraydash.errors import InputError
from arraydash.mimo_emission import solve
from arraydash.mimo_emission.outputs.sigmf import files
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.results.bundle import exports

from ..cases import exported_phases, mended, null, small
from ..literal import Literal


@cache
def solved():
    nulls = [null(1.2, 1.3, 0.2, 0.4)]
    return solve(small(method="refined", nulls=nulls, null_depth_db=-45, iq_rate_ghz="7000 MHz"))


def test_each_element_has_a_valid_recording_whose_null_is_the_one_reported(tmp_path):
    result = solved()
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
    assert iq == approx(wanted, abs=1e-5)
    paper = Literal(result.design)
    found_db = paper.null_db(lambda f: np.exp(-1j * np.outer(paper.w(f), chips)) @ iq.T * 4.8 / 7)
    assert result.metrics["collection_null_peak_db"] == approx(found_db, abs=0.15)
    assert [name for name in exports(result) if "collection" in name] == ["collection.zip"]


def test_a_rate_that_aliases_fails_and_a_new_one_needs_no_search():
    result = solved()
    assert result.metrics["meets_spec"] is False
    better = mended(result)
    assert better.metrics["meets_spec"] is True
    assert better.design.search_fingerprint() == result.design.search_fingerprint()
    redrawn = PROBLEM.redraw(result, better.design)
    assert (redrawn.metrics, redrawn.warnings) == (better.metrics, better.warnings)
    plain = PROBLEM.redraw(result, result.design.replace(iq_rate_ghz=None))
    assert plain.metrics["meets_spec"] is True
    assert "collection_null_peak_db" not in plain.metrics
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
