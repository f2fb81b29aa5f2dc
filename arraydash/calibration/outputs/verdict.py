"""Whether a calibration can be trusted, and whether the corrected array then meets its mask."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from arraydash.arrays.directions import to_polar
from arraydash.arrays.factor import field_db
from arraydash.as_built.consistency import stated_aperture
from arraydash.errors import Remedy
from arraydash.message import Key, Message, numbered, stated
from arraydash.results.requirement import Note, Requirement

from ..inputs import specify
from ..inputs.design import Design
from ..physics.diagnosis import KNOWN_DB, KNOWN_DEG
from ..physics.measure import Excess, Limits, Score
from ..physics.search import POOR_FIT_DB
from .figures import place_on_cut
from .result import NEXT_SETTINGS, Measured, Result

RIPPLE_ALLOWANCE_DB, LEVEL_ALLOWANCE_DB = 0.01, 0.1
_UNSURE_RIPPLE_DB, _UNSURE_LEVEL_DB = 0.1, 1.0
"""By how much the fit's uncertainty may carry a pattern past its mask."""
_MOST_SWAPS = 4  # that a warning lists
_OBSTACLES = {
    "too few": "There are too few readings to find every channel and also check the fit.",
    "steering": (
        "Without phases, settings that differ only by steering show one pattern, and many sets of "
        "errors give that same pattern."
    ),
    "ambiguous": "Quite different channel errors fit these readings equally well.",
}
_SEARCH = Remedy("Search for the codes", {"search_codes": True})
Finding = Requirement | Note


def judge(result: Result) -> Iterator[Finding]:
    """Yield each requirement, met or not, and every other warning."""
    measured, limits = result.measured, specify.limits(result.design)
    yield _determined(result)
    if limits and result.score:
        yield from _on_mask(result, result.score, limits)
    if measured and measured.diagnosis.obstacle != "negated":
        yield from _of_the_fit(result, measured)
        yield from _of_the_wiring(result, measured)
    if result.score and result.expected:
        yield from _with_uncertainty(result.score, result.expected)
    yield from _of_the_inputs(result)


def _determined(result: Result) -> Requirement:
    count, card = (
        len(result.next_settings),
        dict[str, Any](metric="determined", target="every channel"),
    )
    if not result.measured:
        text: str = (
            "Nothing has been measured yet, so every channel is taken as perfect. Measure the "
            f"{count} settings of {NEXT_SETTINGS}, and load the readings as "
        ) + Message("{measurements_file} and that table as {settings_file}.")
        return Requirement(
            **card, excess=None, strict_only=True, key="measurements_file", advice=text
        )
    found, design = result.measured.diagnosis, result.design
    if found.obstacle == "negated":
        text = "The measurements fit much better if every commanded phase is negated, so no "
        text += "correction is given. "
        if design.states_file or not design.phase_bits:
            text += Message(
                "Either the shifters count the other way (see {phase_bits} and {phase_codes}), or "
                "the range's phases have the opposite sign. In that case, give the column of "
                "phases the header 'phase lag'."
            )
        else:
            text += Message("Your shifters seem to count the other way: change {phase_codes}.")
        other = {"advance": "delay", "delay": "advance"}[design.phase_codes]
        remedy = Remedy(f"Codes {other} the phase", {"phase_codes": other})
        return Requirement(**card, excess=1, key="phase_codes", advice=text, remedy=remedy)
    unknown = np.flatnonzero(~found.is_ok & ~found.is_dead) + 1
    why = _OBSTACLES.get(found.obstacle) or (
        f"The errors of {numbered('channel', unknown)} are not known to {KNOWN_DB:g} dB and "
        f"{KNOWN_DEG:g}°."
    )
    cure = f"Measure the {count} settings of {NEXT_SETTINGS} too."
    if found.fit_error_db > POOR_FIT_DB and not found.obstacle:
        cure = "The poor fit is the main cause."
    text = f"The measurements do not determine the errors, so no correction is given. {why} {cure}"
    excess = 0 if result.metrics["determined"] else 1
    return Requirement(**card, excess=excess, key="measurements_file", advice=text)


def _on_mask(result: Result, score: Score, limits: Limits) -> Iterator[Requirement]:
    cause = _cause_of_a_miss(result)

    def requirement(metric: str, worst: Excess, target: str, fault: str) -> Requirement:
        theta, phi = to_polar(worst.point)
        where = f"θ = {theta * np.sign(worst.point.real):.1f}°"
        if specify.is_panel(result.design):
            where = f"θ = {theta:.1f}°, φ = {phi:.0f}°"
        along = place_on_cut(result, worst.point)
        return Requirement(
            metric=metric,
            excess=worst.db,
            target=target,
            allowance=RIPPLE_ALLOWANCE_DB if metric == "ripple_db" else LEVEL_ALLOWANCE_DB,
            key="mask_file",
            worst=None if along is None else (along, worst.level_db),
            advice=f"After the correction, {fault} by {worst.db:.2f} dB at {where}. " + cause,
            remedy=None if result.design.search_codes else _SEARCH,
        )

    if beam := score.beam:
        is_even = np.ptp((limits.upper_db - limits.lower_db)[limits.is_beam]) < 1e-3
        target = f"≤ ±{beam.limit_db:.3g} dB" if is_even else "within the mask"
        yield requirement("ripple_db", beam, target, "the ripple exceeds its limit")
    if lobes := score.sidelobes:
        is_even = np.ptp(limits.upper_db[limits.is_sidelobe]) < 1e-3
        target = f"≤ {lobes.limit_db:.4g} dB" if is_even else "under the mask"
        yield requirement("sidelobe_db", lobes, target, "a side lobe exceeds the mask")
    if floor := score.floor:
        yield requirement("floor_margin_db", floor, "≥ 0 dB", "a null falls under the floor")


def _cause_of_a_miss(result: Result) -> str:
    design = result.design
    if result.measured and result.measured.diagnosis.is_dead.any():
        return "The design relies on a channel that is dead."
    if design.states_file or design.phase_bits or design.amplitude_step_db:
        return "The hardware's steps leave errors: use finer ones, or a design with more margin."
    return "The design itself misses its mask on this model of the array."


def _with_uncertainty(score: Score, expected: Score) -> Iterator[Requirement]:
    """Yield a requirement where a predicted pass might be owed to a lucky fit."""
    checks = (
        ("ripple", score.beam, expected.beam, RIPPLE_ALLOWANCE_DB, _UNSURE_RIPPLE_DB),
        ("sidelobe", score.sidelobes, expected.sidelobes, LEVEL_ALLOWANCE_DB, _UNSURE_LEVEL_DB),
    )
    for name, nominal, likely, allowance, spare in checks:
        if nominal and likely and nominal.db <= allowance and likely.db > spare:
            what = "ripple" if name == "ripple" else "side lobes"
            yield Requirement(
                metric=f"expected_{name}_db",
                excess=likely.db - spare,
                target=f"within {spare:g} dB of the mask",
                strict_only=True,
                key="measurements_file",
                advice=(
                    f"The fit is too uncertain for this mask: the corrected {what} may exceed it "
                    f"by about {likely.db:.2f} dB. Measure more settings, or model the coupling."
                ),
            )


def _of_the_fit(result: Result, measured: Measured) -> Iterator[Finding]:
    found = measured.diagnosis
    if measured.embedded:
        remedy = "Design again on embedded_patterns.csv, which was solved from these measurements."
    else:
        remedy = (
            f"Measure {result.gains.size + 1} settings or more with phases, and this page solves "
            "the embedded patterns themselves."
        )
    text = (
        f"Channel errors explain the measurements only to {found.fit_error_db:.1f} dB, so the "
        "correction cannot be trusted. Check the positions, the frequency and the settings. If "
        f"they are right, the elements' embedded patterns differ from the model's. {remedy}"
    )
    yield Requirement.at_most(
        "fit_error_db",
        found.fit_error_db,
        POOR_FIT_DB,
        "dB",
        key="embedded_patterns_file",
        advice=text,
    )
    if (suspects := measured.numbers[measured.is_suspect]).size:
        skipped = sorted({*result.design.skipped_settings, *map(int, suspects)})
        text = (
            f"The model fits {numbered('setting', suspects)} much worse than the others. Measure "
            "again, or list what went wrong in "
        ) + Message("{skipped_settings}.")
        label = f"Skip {numbered('setting', suspects)}"
        yield Note(text, "skipped_settings", Remedy(label, {"skipped_settings": skipped}))
    if result.excitations is not None and len(measured.numbers) == 1:
        yield Note(
            "Only one setting was measured. One cut always fits, even when the model of the array "
            "is wrong, and swapped elements go unseen. Measure the settings of "
            f"{NEXT_SETTINGS} to be sure.",
            "measurements_file",
        )


def _of_the_wiring(result: Result, measured: Measured) -> Iterator[Note]:
    found, wiring, design = measured.diagnosis, result.wiring, result.design
    if found.obstacle:
        return
    swapped = np.flatnonzero(wiring != np.arange(wiring.size))
    is_sense_open = not design.states_file and (
        found.is_steering or measured.values.dtype.kind == "f"
    )
    check = Message(" Shifters that count the other way look alike here, so check {phase_codes}.")
    if swapped.size:
        pairs = [f"channel {n + 1} feeds element {wiring[n] + 1}" for n in swapped[:_MOST_SWAPS]]
        if swapped.size > _MOST_SWAPS:
            pairs.append("channels.csv lists the others")
        text = f"Some cables are swapped: {', '.join(pairs[:-1])}, and {pairs[-1]}."
        if is_reversed := np.array_equal(wiring[::-1], np.arange(wiring.size)):
            text = "The elements are numbered from the other end: their order is reversed."
        text += " The exported tables allow for that, so leave the cables as they are."
        if is_reversed:
            text += " A turntable that counts θ the other way looks the same, so check its sense."
        yield Note(text + check if is_reversed and is_sense_open else text, "settings_file")
    elif len(measured.numbers) > 1 and not found.sees_wiring:
        text = (
            "These measurements cannot show swapped or reversed elements. A cut of each setting "
            f"in {NEXT_SETTINGS} can."
        )
        yield Note(text + check if is_sense_open else text, "measurements_file")
    elif found.is_steering and found.fit.drift.size and is_sense_open:
        text = Message(
            "The settings differ only by steering, so reversed elements with shifters that count "
            "the other way would fit as well. Check {phase_codes}, or measure {table}.",
            table=NEXT_SETTINGS,
        )
        yield Note(text, "phase_codes")
    if (dead := np.flatnonzero(found.is_dead & (specify.weights(design)[wiring] != 0))).size:
        patterns = "modelled_patterns.csv" if design.is_coupled else "channels.csv"
        yield Note(
            f"{numbered('Channel', dead + 1)} {'is' if dead.size == 1 else 'are'} dead. Repair "
            "that, or design again on the array page, with "
            + stated("failed_elements", sorted((wiring[dead] + 1).tolist()))
            + f" and {patterns} as its embedded patterns."
        )


def _of_the_inputs(result: Result) -> Iterator[Note]:
    design, table = result.design, specify.states(result.design)
    weights = specify.weights(design)
    if table and not table.has_attenuator and np.ptp(field_db(weights[weights != 0])) > 1:
        text: str = Message(
            "The measured states have no attenuator, so the design's taper cannot be set. If the "
            "channels have one, give {amplitude_step_db}."
        )
        yield Note(text, "amplitude_step_db")
    if design.excitations_file and design.excitations_file.places:
        yield from _of_the_positions(design)
    pattern = design.element_pattern_file
    if pattern and pattern.cut and design.takes_element_pattern and specify.is_panel(design):
        text = f"{pattern.name} is one cut, which is taken to hold in every plane of the panel."
        yield Note(text, "element_pattern_file")
    if design.settings_file and design.settings_file.has("phase_deg") and result.measured:
        yield from _of_the_codes(result, result.measured)


def _of_the_positions(design: Design) -> Iterator[Note]:
    """Warn of a key that the positions in the design weights overrule."""
    step_wl = abs(np.diff(stated_aperture(design).x_wl[:2])[0])
    usual_wl = Design.model_fields["spacing_wl"].default
    is_other = design.spacing_wl != usual_wl and abs(design.spacing_wl - step_wl) > 0.005
    for key, is_given in (("positions_wl", design.positions_wl), ("spacing_wl", is_other)):
        if is_given:
            text = Message.of(
                Key(key), Message(" is not used, since {excitations_file} has positions.")
            )
            yield Note(text, key, Remedy("Reset it", {key: Design.model_fields[key].default}))


def _of_the_codes(result: Result, measured: Measured) -> Iterator[Note]:
    """Warn where a table's codes, which count, contradict the phases beside them."""
    file = result.design.settings_file
    assert file
    stated_deg = file.grid("phase_deg")[np.searchsorted(file.numbers, measured.numbers)]
    turned = measured.settings * np.exp(-1j * np.radians(np.nan_to_num(stated_deg)))
    if (np.abs(turned.sum(axis=1)) < 0.7 * np.abs(turned).sum(axis=1)).any():
        text = Message(
            "The phase codes of {name} disagree with its phases, and the codes are used. Check "
            "{phase_bits} and {phase_codes}, here and on the page that made the design.",
            name=file.name,
        )
        yield Note(text, "phase_codes")
