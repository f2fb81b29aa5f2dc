"""From a calibration's design to its result: diagnose, correct, and predict."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats, Integers
from arraydash.arrays.factor import field_db
from arraydash.progress import Progress, Step, silent

from ..inputs import specify
from ..inputs.design import Design
from ..outputs.result import Measured, Result
from ..outputs.verdict import judge
from ..physics import planning
from ..physics.diagnosis import Diagnosis, diagnose
from ..physics.fit import Readings
from ..physics.measure import Score
from .correct import Predictor, commands_for, realisable

_SAME_WEIGHTS = 0.02  # rms, over the design's rms
_CUT_STEPS_PER_LOBE = 2


def solve(design: Design, progress: Progress = silent) -> Result:
    """Find the errors of the array's channels, and the weights and codes that correct them.

    Parameters
    ----------
    design : Design
    progress : callable, optional
        Is called with a `Step` from time to time.

    Returns
    -------
    Result

    Examples
    --------
    Element 2 of four is 30° ahead. The array is measured at broadside, with the settings that a
    first solve asks for.

    >>> import numpy as np
    >>> from arraydash.calibration import Design, Measurements, Settings, solve
    >>> design = Design(elements=4)
    >>> plan = solve(design.replace(planned_measurement="power")).table("next_settings.csv")
    >>> weights = np.exp(1j * np.radians(plan["phase_deg"])).reshape(-1, 4)
    >>> level_db = 20 * np.log10(abs(weights @ np.exp(1j * np.radians([0, 30, 0, 0]))))
    >>> read = Measurements.from_table({"setting": np.unique(plan["setting"]), "gain_db": level_db})
    >>> unit = design.replace(settings_file=Settings.from_table(plan), measurements_file=read)
    >>> solve(unit).table("channels.csv")["phase_deg"].round(1)
    array([-7.5, 22.5, -7.5, -7.5])
    """
    wanted, built = specify.weights(design), specify.built(design)
    gains = np.ones(wanted.size, complex)
    wiring: Integers = np.arange(wanted.size)
    is_used, is_determined, readings, measured, metrics = wanted != 0, None, None, None, {}
    if design.measurements_file:
        readings, numbers, scale = specify.readings(design)
        found = diagnose(readings, specify.centred_places_wl(design), progress)
        measured = _measured(design, readings, numbers, scale, found)
        gains, wiring = found.gains, found.fit.wiring
        is_used = (wanted[wiring] != 0) & found.is_ok
        is_settled = found.is_ok | found.is_dead | (wanted[wiring] == 0)
        is_determined = bool(is_settled.all() and is_used.any())
        metrics = _fit_metrics(found, is_determined)
    progress(Step(0.9, "Choosing the codes"))
    predictor, commands = Predictor.of(design, gains, wiring), None
    scores: dict[str, Score | None] = {}
    if is_determined is not False:
        commands = commands_for(design, np.where(is_used, wanted[wiring] / gains, 0), predictor)
        scores[""] = predictor.score(commands)
    if measured:
        scores["measured_"] = _measured_score(design, measured)
    if measured and commands is not None:
        scores["uncorrected_"] = predictor.score(wanted)
        scores["expected_"] = predictor.expected(commands, measured.diagnosis)
    for prefix, score in scores.items():
        if score:
            metrics[f"{prefix}ripple_db"] = score.ripple_db
            metrics[f"{prefix}sidelobe_db"] = score.sidelobe_db
    if (score := scores.get("")) and score.floor:
        metrics["floor_margin_db"] = -score.floor.db
    result = Result(
        design=design,
        metrics={"determined": is_determined, "ripple_db": None, "sidelobe_db": None, **metrics},
        judged_on=as_built.judged_on(design, built),
        gains=gains,
        wiring=wiring,
        excitations=commands,
        next_settings=realisable(design, _next_settings(design, readings)),
        measured=measured,
        score=scores.get(""),
        expected=scores.get("expected_"),
        peak=predictor.peak,
    )
    return replace(result, verdict=[*judge(result), *built.notes, *design.upload_warnings()])


def _measured(
    design: Design, readings: Readings, numbers: Floats, scale: float, found: Diagnosis
) -> Measured:
    wanted, settings = specify.weights(design), readings.weights
    likeness = np.abs(settings @ wanted.conj()) / np.linalg.norm(settings, axis=1)
    is_design = likeness.max() ** 2 > (1 - _SAME_WEIGHTS**2) * np.vdot(wanted, wanted).real
    embedded = planning.embedded_patterns(readings, found.fit, found.is_dead)
    return Measured(
        diagnosis=found,
        numbers=numbers,
        settings=settings,
        setting=readings.setting,
        points=readings.points[readings.direction],
        values=scale * readings.values,
        modelled=scale * found.predicted,
        design_setting=int(likeness.argmax()) if is_design else None,
        embedded=embedded and (embedded[0], scale * embedded[1]),
    )


def _fit_metrics(found: Diagnosis, is_determined: bool) -> dict[str, Any]:
    """Return the metrics of the fit. One that the readings do not support has no value."""
    live, fit = found.gains[found.is_ok], found.fit
    faults = {
        "dead_elements": found.is_dead.sum(),
        "swapped_elements": np.sum(fit.wiring != np.arange(fit.wiring.size)),
        "pointing_error_deg": np.degrees(np.linalg.norm(fit.pointing_rad[:2])),
        "offset_wl": found.offset_wl,
    }
    return {
        "fit_error_db": found.fit_error_db,
        "holdout_error_db": found.holdout_error_db,
        "amplitude_rms_db": field_db(live).std() if is_determined else None,
        "phase_rms_deg": np.angle(live, deg=True).std() if is_determined else None,
        **(dict.fromkeys(faults) if found.obstacle else faults),
    }


def _measured_score(design: Design, measured: Measured) -> Score | None:
    if not (limits := specify.limits(design)) or measured.design_setting is None:
        return None
    rows = measured.setting == measured.design_setting
    level_db, seen = field_db(measured.values[rows]), limits.at(measured.points[rows])
    if limits.is_beam.any() and seen.is_beam.sum() < 2:  # then nothing says where 0 dB is
        return None
    return seen.score(level_db, float(level_db.max()))


def _next_settings(design: Design, readings: Readings | None) -> Complexes:
    """Plan for the directions that were measured, or else for those that the design intends."""
    if readings:
        last = int(specify.last_setting(design))
        return planning.next_settings(readings.fields(()), readings.has_phase, abs(last) + 1)
    is_one_direction = design.planned_measurement in ("power", "field")
    points = np.zeros(1, complex) if is_one_direction else specify.sky(design, _CUT_STEPS_PER_LOBE)
    has_phase = design.planned_measurement in ("patterns", "field")
    return planning.next_settings(specify.port_fields(design)(points), has_phase, 0)
