"""The warnings that a result may lie outside what the model, or the feed's data, can predict."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import Remedy
from arraydash.message import Message
from arraydash.patterns import FieldSphere, Pattern
from arraydash.results.requirement import Note

from ..inputs import specify
from ..inputs.design import Design
from ..physics.feed import length
from ..physics.mesh import Mesh

_LEAST_WAVELENGTHS = 5
_TRUSTED_SLOPE = 2.5
"""The moment method agrees on a falling reflector whose |dθ/dφ| is held to this."""
_NOTABLE_SPILLOVER_DB = 6.0
_NOTABLE_LOSS = 1e-3
_LEAST_CO_POLAR = 0.8
_DISTANT = 0.05
_OFF_AXIS_DB = 3.0
_NEARLY_BEHIND_DEG = 170.0
_CUT_OFF_DB = -20.0


def judged_on(design: Design) -> str:
    """Return the words that name the model and its effects."""
    model = specify.model(design)
    parts = {
        "the feed's 3-D pattern": model.direct,
        "its offset" if model.direct else "the feed's offset": any(model.feed.offset),
        "rim currents": model.rim,
        "the feed's shadow": model.shadow_mm,
        "a second bounce": model.bounce,
    }
    *first, last = [name for name, counts in parts.items() if counts] or [""]
    listed = " and ".join(filter(None, [", ".join(first), last]))
    return f"physical optics with {listed}" if listed else "physical optics alone"


def model_warnings(design: Design, metrics: Mapping[str, Any], mesh: Mesh) -> Iterator[Note | str]:
    """Yield a warning for each way in which physical optics, or the feed's data, may mislead."""
    if _curls(design, mesh):
        shaped = design.method in ("minimax", "iwo", "go")
        yield Note(
            Message(
                "This falling reflector curls and lights itself, so its figures are optimistic, "
                "most of all for vertical polarisation: the moment method found 3.0 dB of ripple "
                "on one that reads 1.5 dB. A second bounce shows only part of that. Take the "
                "rising branch, set {max_ray_slope=}, or check it with a full-wave solver.",
                {"max_ray_slope": _TRUSTED_SLOPE},
            ),
            "branch" if shaped else None,
            Remedy("Take the rising branch", {"branch": "rising"}) if shaped else None,
        )
    if metrics["spillover_db"] > _NOTABLE_SPILLOVER_DB:
        unseen = "" if design.feed_file else ", and that direct field is in none of these patterns"
        lost_db = metrics["spillover_db"]
        yield f"Most of the feed's power misses the reflector ({lost_db:.1f} dB){unseen}."
    lowest = specify.frequencies_ghz(design)[0]
    across = np.ptp(mesh.points[:2], axis=(1, 2)).min() * lowest / LIGHT_MM_GHZ
    if across < _LEAST_WAVELENGTHS:
        yield (
            f"At {lowest:g} GHz the reflector is only {across:.2g} λ across. Under "
            f"{_LEAST_WAVELENGTHS} λ physical optics is a rough guide."
        )
    cuts = list(dict.fromkeys(filter(None, (design.feed_e_file, design.feed_h_file))))
    # Beyond its ends a feed's cut is zero, not held, so only the gaps inside it are passed on.
    start = max([-90, *(cut.theta_deg[0] for cut in cuts)])
    yield from design.upload_warnings(start, min([90, *(cut.theta_deg[-1] for cut in cuts)]))
    for cut in cuts:
        yield from _of_cut(cut)
    if design.feed_file:
        yield from _of_sphere(design, design.feed_file, mesh)


def is_cross_polarised(design: Design) -> bool:
    """Return whether much of an uploaded feed's power on its axis is not polarised along x."""
    return bool(design.feed_file) and _co_polar_share(design) < _LEAST_CO_POLAR


def _co_polar_share(design: Design) -> float:
    feed = specify.feed(design)
    on_axis = np.abs(feed.far_field(feed.axes[:, 2:])[:, 0] @ feed.axes) ** 2
    return float(on_axis[0] / max(on_axis.sum(), 1e-300))


def _curls(design: Design, mesh: Mesh) -> bool:
    if design.method in ("minimax", "iwo") and (design.max_ray_slope or np.inf) <= _TRUSTED_SLOPE:
        return False
    if design.method == "minimax" and design.branch == "falling":
        return True
    # Over a twentieth of the sheet, so that the noise of a survey is no curl.
    phi, theta = (each[:: mesh.phi_deg.size // 20] for each in (mesh.phi_deg, mesh.theta_deg))
    falls = np.diff(theta) * np.sign(np.diff(phi)) < -1.1 * _TRUSTED_SLOPE * np.abs(np.diff(phi))
    return bool(falls.any() and np.cov(phi, theta)[0, 1] < 0)


def _of_cut(cut: Pattern) -> Iterator[str]:
    on_axis = float(cut.relative_db(0.0))
    if on_axis < -_OFF_AXIS_DB:
        yield (
            f"{cut.name} is {-on_axis:.1f} dB below its peak at 0°, which is assumed to be the "
            "feed's axis."
        )
    end = max(cut.theta_deg[0], cut.theta_deg[-1], key=abs)
    if abs(end) < _NEARLY_BEHIND_DEG and (level := float(cut.relative_db(end))) > _CUT_OFF_DB:
        yield (
            f"{cut.name} ends at {abs(end):g}°, only {-level:.1f} dB down. The feed is assumed to "
            "radiate nothing beyond, so the gain is overstated."
        )


def _of_sphere(design: Design, sphere: FieldSphere, mesh: Mesh) -> Iterator[Note]:
    feeds = [specify.feed(design, frequency) for frequency in specify.frequencies_ghz(design)]
    nearest_mm = length(feeds[0].reach(mesh.points)).min()
    pairs = [(feed, feed.waves) for feed in feeds if feed.waves]
    texts = []
    if far := [f.frequency_ghz for f in feeds if _is_distant(design, sphere, f.frequency_ghz)]:
        texts.append(
            f"has no data near {', '.join(f'{f:g}' for f in far)} GHz, so its nearest frequency "
            "is used."
        )
    if is_cross_polarised(design):
        texts.append(
            f"has only {100 * _co_polar_share(design):.0f} % of its power on the axis polarised "
            "along x, which is the co-polar direction. If it is polarised along y, turn it by 90°."
        )
    if (missed := max(waves.unresolved for _, waves in pairs)) > _NOTABLE_LOSS:
        texts.append(
            f"is too coarse or too noisy: {100 * missed:.2g} % of its power fits no smooth field. "
            "Export finer steps, with the origin near the phase centre."
        )
    lost = max(waves.lost_within(feed.wavenumber * nearest_mm) for feed, waves in pairs)
    if lost > _NOTABLE_LOSS:
        texts.append(
            f"has {100 * lost:.2g} % of its power in spherical waves of too high an order to use "
            f"at the reflector, {nearest_mm:.0f} mm away, so they are left out. Move its origin to "
            "the phase centre, or the reflector further off."
        )
    return (Note(f"{sphere.name} {text}", "feed_file") for text in texts)


def _is_distant(design: Design, sphere: FieldSphere, frequency_ghz: float) -> bool:
    """Return whether the file lacks a frequency of the band. The upload warns of the centre's."""
    is_far = abs((sphere.held_ghz(frequency_ghz) or frequency_ghz) / frequency_ghz - 1) > _DISTANT
    return is_far and frequency_ghz != design.frequency_ghz
