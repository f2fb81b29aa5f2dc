"""The changes that may cure a MIMO emission's miss, beyond those that its verdict names."""

import math
from collections.abc import Collection, Iterator

from arraydash.arrays.grating import clear_spacing_wl
from arraydash.errors import Remedy
from arraydash.results.proposals import respaced

from ..inputs.design import Design
from ..inputs.specify import beamlets_of

_OF_THE_SEARCH = {"pcfm_null_peak_db", "collection_null_peak_db", "level_error_db"}


def proposals(design: Design, missed: Collection[str]) -> Iterator[Remedy]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    is_movable = not (design.swept_files or design.positions_wl)
    if is_movable and {"grating_lobe_db", "band_grating_lobe_db"} & {*missed}:
        top = 1 + design.fractional_bandwidth / 2
        # Each frequency is steered by its own delay, so the spacing scales with the top frequency.
        clear = clear_spacing_wl(beamlets_of(design).sines, design.elements) / top
        yield respaced(round(clear, 3))
    if _OF_THE_SEARCH & {*missed}:
        if design.method == "paper":
            yield Remedy("Use the refined method", {"method": "refined", "design_as_built": True})
        else:
            more = 3 * design.evaluations
            yield Remedy(f"Search with {more} evaluations", {"evaluations": more})
        if is_movable:
            count = math.ceil(1.5 * design.elements)
            yield Remedy(f"Use {count} elements", {"elements": count}, "geometry")
    if "iq_null_peak_db" in missed:
        yield Remedy("Export 32 samples per chip", {"iq_oversampling": 32})
    if "collection_null_peak_db" in missed and design.iq_rate_ghz:
        for factor in (2, 4, 8, 16):
            rate_ghz = factor * design.iq_rate_ghz
            label = f"Sample at {1e3 * rate_ghz:.10g} MHz"
            yield Remedy(label, {"iq_rate_ghz": rate_ghz}, "hardware")
    if design.iq_format == "int16" and {"iq_null_peak_db", "collection_null_peak_db"} & {*missed}:
        yield Remedy("Export 32-bit floats", {"iq_format": "float32"}, "hardware")
