"""The time-modulated array, as the page and the command line see it."""

from functools import partial
from pathlib import Path

from arraydash import as_built
from arraydash.patterns import Pattern
from arraydash.results.hand_over import AntennaCut, to_grid_filter
from arraydash.results.problem import Action, Changes, Knob, Plot, Problem

from .inputs import defaults, specify
from .inputs.design import Design
from .inputs.fields import Fields
from .inputs.specify import built
from .outputs import figures, tolerance_figures
from .outputs.result import Result
from .solver import redraw, solve

_MOST_KNOBS = 32
_MOVE_HINT = "Click to set both phase errors"


def _baseline(design: Design) -> tuple[Changes, Changes]:
    """Compare with Giovannini et al., who use one pulse of duty 0.8 and do not re-time."""
    if design.mode == "suppress":
        return {"pulses_per_element": 1}, {"pulses_per_element": max(design.pulses_per_element, 2)}
    harmonic = design.target_harmonic or 1
    if design.mode == "steer":
        return {"max_duty_frac": 0.8}, {"max_duty_frac": 0.5 / abs(harmonic)}
    return {"mode": "analyse"}, {"mode": "compensate", "target_harmonic": harmonic}


def _with_phases(design: Design, phases_deg: dict[int, float]) -> Changes:
    """Return the change that gives these elements, counted from 1, new phase errors."""
    present = design.phase_errors_deg or (0.0,) * design.elements
    return {"phase_errors_deg": [phases_deg.get(n, own) for n, own in enumerate(present, 1)]}


def _turn(design: Design, element: int, phase_deg: float) -> Changes:
    return _with_phases(design, {element: phase_deg})


def _knobs(design: Design) -> list[Knob]:
    """Return a slider for each element, or in a long array for the first ones and the
    mapped pair.
    """
    phases = design.phase_errors_deg or (0.0,) * design.elements
    return [
        Knob(f"Element {n}", "°", phase, (-180, 180, 1), partial(_turn, design, n))
        for n, phase in enumerate(phases, 1)
        if n <= _MOST_KNOBS or n in design.region_elements
    ]


def _move_errors(design: Design, a_deg: float, b_deg: float) -> Changes:
    """Set the feeds' errors so that, with the fibres' part, they give the clicked point."""
    fibres = specify.errors_deg(design.replace(phase_errors_deg=()))
    clicked = zip(design.region_elements, (a_deg, b_deg), strict=False)
    phases = {n: round(float(whole - fibres[n - 1] + 180) % 360 - 180, 1) for n, whole in clicked}
    return _with_phases(design, phases)


def _into_table(result: Result) -> Changes:
    columns = result.table("sequence.csv")
    rows = zip(*(column.round(12).tolist() for column in columns.values()), strict=True)
    pulses = [dict(zip(columns, row, strict=True)) for row in rows]
    return {"mode": "analyse", "sequence_file": None, "pulses": pulses}


def _antenna(result: Result) -> AntennaCut:
    design, beams = result.design, result.beams
    pattern = Pattern.from_samples(beams.theta_deg, beams.power_db[0], "time-modulated carrier")
    return AntennaCut.of_line(pattern, design.frequency_ghz, built(design).array.positions_wl)


PROBLEM = Problem(
    title="Time-modulated array",
    summary="Find the switch times that steer a harmonic or suppress the sidebands of a switched "
    "array, and the phase errors that it tolerates.",
    source="Giovannini et al., Journal of Lightwave Technology, 2021",
    method="Each element's switching waveform is expanded in a Fourier series, and each harmonic "
    "radiates the array factor of its coefficients, times the element's pattern. The sideband "
    "level is searched over all harmonics, and the power is integrated exactly in time, for "
    "isotropic elements. Phase errors pass if every listed harmonic keeps its direction and its "
    "lobe ratio. Sidebands are suppressed by L-BFGS on the pulses' edges, with the carrier's "
    "Chebyshev taper held fixed. Coupling enters through embedded patterns, and through "
    "switches that reflect.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "time-modulated-steer": "Steer a harmonic, 16 elements",
        "time-modulated-suppress": "Suppress sidebands, 16 elements",
        "time-modulated": "Giovannini et al.: three elements (Table 1)",
        "time-modulated-table2": "φ₃ out of tolerance (Table 2)",
        "time-modulated-table3": "φ₂ out of tolerance (Table 3)",
        "time-modulated-table4": "φ₂ and φ₃ within tolerance (Table 4)",
        "time-modulated-compensate": "Fibre errors, cancelled by re-timing",
        "time-modulated-yield": "Yield with random errors",
        "time-modulated-measured": "Synthetic measurements overlaid",
        "time-modulated-slots": "A matrix of time slots",
        "time-modulated-clock": "Suppress with a real switch and clock",
        "time-modulated-reflective": "Reflective switches on coupled dipoles",
    },
    plots={
        "patterns": Plot(
            "Harmonic patterns",
            figures.patterns,
            live=figures.live_patterns,
            mask=figures.mask,
            handles=figures.handles,
        ),
        "timing": Plot("Switching sequence", figures.timing, live=figures.live_timing),
        "region": Plot(
            "Tolerance region", tolerance_figures.region, on_click=_move_errors, hint=_MOVE_HINT
        ),
        "convergence": Plot.of_costs("Convergence", figures.convergence),
        "harmonic_map": Plot("Harmonics by angle", figures.harmonic_map),
        "spectrum": Plot("Power by harmonic", figures.spectrum),
        "shift_map": Plot(
            "Beam shift", tolerance_figures.shift_map, on_click=_move_errors, hint=_MOVE_HINT
        ),
        "ratio_map": Plot(
            "Lobe ratio", tolerance_figures.ratio_map, on_click=_move_errors, hint=_MOVE_HINT
        ),
        "shift_yield": Plot("Beam shift with random errors", tolerance_figures.shift_yield),
        "ratio_yield": Plot("Lobe ratio with random errors", tolerance_figures.ratio_yield),
        "polar": Plot("Polar patterns", figures.polar),
        **as_built.shared_plots(
            lambda result: (specify.built(result.design), result.main_weights())
        ),
    },
    baseline=_baseline,
    actions=(
        Action(
            "Edit this sequence",
            _into_table,
            ({"mode": ("suppress", "steer", "compensate")}, {"sequence_file": True}),
        ),
    ),
    knobs=_knobs,
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    redraw=redraw,
    hand_overs=(to_grid_filter(_antenna),),
)
