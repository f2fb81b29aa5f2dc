"""The PCFM waveforms as a SigMF recording, with one channel for each element."""

import hashlib
import json

import numpy as np

from arraydash.arrays import Floats
from arraydash.version import __version__

from ..inputs.design import Design
from ..inputs.specify import geometry_of, scale_of
from ..physics import pcfm


def data(design: Design, phases: Floats) -> bytes:
    """Pairs of little-endian floats, with the channels of each instant side by side."""
    iq = pcfm.oversampled(phases, design.shaping, scale_of(design).iq_per_chip)
    return np.ascontiguousarray(iq.T, "<c8").tobytes()


def metadata(design: Design, phases: Floats) -> bytes:
    geometry, scale = geometry_of(design), scale_of(design)
    centre_hz = design.frequency_ghz * 1e9
    count = (geometry.samples - 1) * scale.iq_per_chip
    description = (
        f"PCFM waveforms with {design.shaping} shaping for a line of {geometry.elements} elements "
        f"{scale.spacing_mm:.6g} mm apart. Channel 0 is element 1. Each chip has "
        f"{scale.iq_per_chip} samples, the first of them half a sample after the chip starts."
    )
    document = {
        "global": {
            "core:datatype": "cf32_le",
            "core:version": "1.2.0",
            "core:num_channels": geometry.elements,
            "core:sample_rate": min(centre_hz * geometry.sample_rate * scale.iq_per_chip, 1e12),
            "core:sha512": hashlib.sha512(data(design, phases)).hexdigest(),
            "core:description": description,
            "core:recorder": f"arraydash {__version__}",
        },
        "captures": [{"core:sample_start": 0, "core:frequency": centre_hz}],
        "annotations": [
            {
                "core:sample_start": 0,
                "core:sample_count": count,
                "core:label": "pulse",
                "core:freq_lower_edge": centre_hz * (1 - geometry.bandwidth / 2),
                "core:freq_upper_edge": centre_hz * (1 + geometry.bandwidth / 2),
            }
        ],
    }
    return (json.dumps(document, indent=2) + "\n").encode()
