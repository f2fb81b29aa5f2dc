"""The PCFM waveforms as SigMF: one recording of all elements, and a Collection of one each."""

import hashlib
import io
import json
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats
from arraydash.version import __version__

from ..inputs.design import Design
from ..inputs.specify import built, generator_per_chip, geometry_of, scale_of
from ..physics import pcfm
from ..physics.manifold import blocks

_VERSION = "1.2.0"
_FOLDER = "collection"
Files = dict[str, Callable[[], bytes]]


def recording(design: Design, phases: Floats, per_chip: float) -> pcfm.Recording:
    """Return the waveforms at so many samples per chip, in the design's I/Q format."""
    return pcfm.Recording(phases, design.shaping, per_chip, design.iq_format == "int16")


def files(design: Design, phase_deg: Floats) -> Files:
    """Return a function that makes each file, so that only one is in memory at a time."""
    phases = np.radians(phase_deg)
    together = recording(design, phases, scale_of(design).iq_per_chip)
    found: Files = {
        "waveforms.sigmf-meta": partial(_meta_of_all, design, together),
        "waveforms.sigmf-data": partial(_data_of_all, together),
    }
    if per_chip := generator_per_chip(design):
        found |= _collection(design, recording(design, phases, per_chip))
    return found


def _encoded(samples: Complexes, signal: pcfm.Recording) -> bytes:
    """Return I and Q by turns, as little-endian floats or 16-bit integers."""
    pairs = np.ascontiguousarray(samples, "<c8").view("<f4")
    return (
        np.round(pairs * pcfm.FULL_SCALE).astype("<i2") if signal.is_16_bit else pairs
    ).tobytes()


def _interleaved(signal: pcfm.Recording) -> Iterator[bytes]:
    """Yield the samples in blocks, with the channels of each instant side by side."""
    times = signal.times
    for block in blocks(times.size, len(signal.phases)):
        yield _encoded(pcfm.sampled(signal.phases, signal.shaping, times[block]).T, signal)


def _data_of_all(signal: pcfm.Recording) -> bytes:
    buffer = io.BytesIO()
    buffer.writelines(_interleaved(signal))
    return buffer.getvalue()


def _meta_of_all(design: Design, signal: pcfm.Recording) -> bytes:
    apart = "apart" if built(design).array.spacing_wl else "apart on average"
    description = (
        f"PCFM waveforms with {design.shaping} shaping for a line of {design.elements} elements "
        f"{scale_of(design).spacing_mm:.6g} mm {apart}. Channel 0 is element 1. Each chip has "
        f"{signal.per_chip} samples, the first of them half a sample after the chip starts."
    )
    rate_hz = design.frequency_ghz * 1e9 * geometry_of(design).sample_rate * signal.per_chip
    own = {
        "core:num_channels": design.elements,
        "core:sample_rate": min(rate_hz, 1e12),
        "core:description": description,
    }
    return _meta(design, signal, _interleaved(signal), own)


def _collection(design: Design, signal: pcfm.Recording) -> Files:
    digits = len(str(design.elements))
    names = [f"element-{number:0{digits}}" for number in range(1, design.elements + 1)]

    def data(element: int) -> bytes:
        return _encoded(signal.channel(element), signal)

    @cache
    def meta(element: int) -> bytes:
        assert design.iq_rate_ghz
        position_mm = (
            built(design).array.positions_wl[element] * LIGHT_MM_GHZ / design.frequency_ghz
        )
        own = {
            "core:collection": "waveforms",
            "core:sample_rate": round(design.iq_rate_ghz * 1e9, 3),
            "core:description": f"Element {element + 1} of {design.elements}, at "
            f"{position_mm:.6g} mm. The first sample is half a sample after the pulse starts.",
        }
        return _meta(design, signal, [data(element)], own)

    def index() -> bytes:
        streams = [
            {"name": name, "hash": hashlib.sha512(meta(element)).hexdigest()}
            for element, name in enumerate(names)
        ]
        text = f"PCFM waveforms with {design.shaping} shaping, which must start together."
        own = {"core:version": _VERSION, "core:description": text, "core:streams": streams}
        return _json({"collection": own})

    found: Files = {f"{_FOLDER}/waveforms.sigmf-collection": index}
    for element, name in enumerate(names):
        found[f"{_FOLDER}/{name}.sigmf-meta"] = partial(meta, element)
        found[f"{_FOLDER}/{name}.sigmf-data"] = partial(data, element)
    return found


def _meta(
    design: Design, signal: pcfm.Recording, data: Iterable[bytes], own: dict[str, Any]
) -> bytes:
    centre_hz, digest = design.frequency_ghz * 1e9, hashlib.sha512()
    for piece in data:
        digest.update(piece)
    pulse = {
        "core:sample_start": 0,
        "core:sample_count": signal.times.size,
        "core:label": "pulse",
        "core:freq_lower_edge": centre_hz * (1 - design.fractional_bandwidth / 2),
        "core:freq_upper_edge": centre_hz * (1 + design.fractional_bandwidth / 2),
    }
    shared = {
        "core:datatype": "ci16_le" if signal.is_16_bit else "cf32_le",
        "core:version": _VERSION,
        "core:sha512": digest.hexdigest(),
        "core:recorder": f"arraydash {__version__}",
    }
    captures = [{"core:sample_start": 0, "core:frequency": centre_hz}]
    return _json({"global": shared | own, "captures": captures, "annotations": [pulse]})


def _json(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, indent=2) + "\n").encode()
