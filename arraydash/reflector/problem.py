"""This module describes the reflector to the page and the command line."""

from pathlib import Path

from arraydash.errors import Changes
from arraydash.patterns import Pattern
from arraydash.results.hand_over import AntennaCut, to_grid_filter
from arraydash.results.problem import Plot, Problem

from .inputs import defaults
from .inputs.design import Design
from .inputs.fields import Fields
from .outputs import effect_figures, elevation_figures, figures, sheet_figures
from .outputs.result import Result
from .solver import solve


def _baseline(design: Design) -> tuple[Changes, Changes]:
    paper = {"method": "iwo", "branch": "rising", "terms": None}
    return paper, {"method": "minimax", "terms": None}


def _antenna(result: Result) -> AntennaCut:
    cut, name = result.elevation, f"reflector at {result.design.frequency_ghz:g} GHz"
    size_mm = max(result.metrics["overall_width_mm"], result.metrics["overall_height_mm"])
    pattern = Pattern.from_samples(cut.angle_deg, cut.co_dbi, name)
    return AntennaCut(pattern, result.design.frequency_ghz, size_mm)


PROBLEM = Problem(
    title="Cosecant-squared reflector",
    summary="Shape a doubly curved reflector for a search radar, with a csc² beam in elevation and "
    "a narrow beam in azimuth.",
    source="Dastranj, Abiri and Mallahzadeh, IEEE Transactions on Antennas and Propagation, 2013",
    method="The reflector is a central curve with a parabola across each of its points. "
    "Geometrical optics gives a first curve. Invasive weed optimisation improves it at one "
    "frequency, or a minimax search across a band. Every metric comes from a separate, dense "
    "evaluation by vector physical optics, which includes spillover loss. A design may add rim "
    "currents, the feed's near field, direct radiation, offset and shadow, and a second bounce. "
    "Struts are left out.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "reflector-offset": "An offset dish by minimax, with rim and shadow",
        "reflector": "Dastranj et al.: their antenna and method",
        "reflector-minimax": "The same antenna by minimax, falling branch",
        "reflector-sphere": "A feed from its 3-D pattern, over a band",
        "reflector-wideband": "One surface for 6 to 18 GHz",
        "reflector-go": "Geometrical optics alone",
        "reflector-table1": "Dastranj et al.: Table I, as printed",
        "reflector-blockage": "Feed shadow and surface errors",
        "reflector-horn": "A feed from E- and H-plane cuts",
        "reflector-as-built": "A surface from surveyed points",
        "reflector-s-band": "An airport radar at 2.8 GHz",
    },
    plots={
        "elevation": Plot(
            "Elevation pattern",
            elevation_figures.elevation,
            live=elevation_figures.live_elevation,
            mask=elevation_figures.mask,
            handles=elevation_figures.handles,
        ),
        "deviation": Plot(
            "Deviation from csc²",
            elevation_figures.deviation,
            mask=elevation_figures.corridor,
            handles=elevation_figures.corridor_handles,
        ),
        "effect_costs": Plot("What each effect costs", effect_figures.costs),
        "effect_fields": Plot("The field that each effect adds", effect_figures.fields),
        "section": Plot("Central curve and rays", sheet_figures.section),
        "convergence": Plot("Convergence", figures.convergence, live=figures.live_convergence),
        "population": Plot(
            "Population of the weed optimisation", figures.population, live=figures.live_population
        ),
        "azimuth": Plot("Azimuth cut at the peak", figures.azimuth),
        "sky": Plot("Azimuth and elevation", figures.sky),
        "polarisation": Plot("Elevation cut in both polarisations", figures.polarisation),
        "band_ripple": Plot("Ripple against frequency", figures.band_ripple),
        "band_sidelobes": Plot("SLL against frequency", figures.band_sidelobes),
        "band_gain": Plot("Gain against frequency", figures.band_gain),
        "band_cuts": Plot("Elevation across the band", figures.band_cuts),
        "surface": Plot("Surface", sheet_figures.surface),
        "mapping": Plot("Where each ray goes", sheet_figures.mapping),
        "coverage": Plot("Range and height", figures.radar),
        "feed": Plot("Feed pattern", figures.feed),
        "trials": Plot("Trials with surface errors", figures.trials),
    },
    baseline=_baseline,
    hand_overs=(to_grid_filter(_antenna),),
    dependent_defaults=defaults.DEPENDENT_DEFAULTS,
    sliders=defaults.sliders,
)
