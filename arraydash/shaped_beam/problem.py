"""The shaped-beam problem, as the page and the command line see it."""

from pathlib import Path

from arraydash import as_built
from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, fitting_nbar
from arraydash.as_built.hand_over import TO_CALIBRATION
from arraydash.errors import Changes
from arraydash.patterns import Pattern
from arraydash.results.hand_over import AntennaCut, to_grid_filter
from arraydash.results.problem import Plot, Problem

from .inputs.defaults import DEPENDENT_DEFAULTS
from .inputs.design import Design
from .inputs.fields import Fields
from .inputs.specify import built
from .outputs import figures, mask_figures
from .outputs.result import Result
from .solver import redraw, solve


def _baseline(design: Design) -> tuple[Changes, Changes]:
    if design.shape == "pencil":
        level_db = min(max(design.sidelobe_db, BAYLISS_LIMITS_DB[0]), BAYLISS_LIMITS_DB[1])
        taylor = {"taper": "taylor", "taper_sidelobe_db": level_db, "nbar": fitting_nbar(level_db)}
        return {"method": "taper", **taylor}, {"method": "minimax"}
    paper = {"method": "orchard", "edges": "peak", "element_fit": "polynomial"}
    method = "orchard" if design.method == "given" else design.method
    ours = {"method": method, "edges": "pinned", "element_fit": "spline"}
    contour = {} if design.has_contour else {"shape": "flat"}
    return paper | contour, ours | contour


def _antenna(result: Result) -> AntennaCut:
    design, cut = result.design, result.pattern
    pattern = Pattern.from_samples(cut.theta_deg, cut.total_db, "shaped beam")
    return AntennaCut.of_line(pattern, design.frequency_ghz, built(design).array.positions_wl)


PROBLEM = Problem(
    title="Linear array and shaped beam",
    summary="Find the amplitudes and phases of a linear array for a steered beam, a downtilt with "
    "null fill, or a contour such as csc².",
    source="Bruintjes, Kokkeler, Karagiannis and Smit, Proceedings of EuCAP, 2015; "
    "and Orchard, Elliott and Stern, IEE Proceedings H, 1985",
    method="Orchard–Elliott synthesis moves the roots of the array polynomial until array factor "
    "and element together ripple evenly round the contour and every side lobe is on its level. "
    "The convex method finds the lowest possible side lobes by a linear programme on the power "
    "pattern. The minimax method works on the excitations themselves, and designs for coupling, "
    "a band and failed elements. A pencil beam is a steered taper, or has the highest directivity "
    "that its limits allow. Every metric is measured on a dense pattern of the final "
    "excitations, on the array as built. Unless coupling is given, all elements are alike.",
    design=Design,
    fields=Fields,
    result=Result,
    solve=solve,
    folder=Path(__file__).parent,
    examples={
        "shaped-beam": "A 10 dB ramp, with the element compensated",
        "shaped-beam-steered": "Linear array: a steered Taylor taper on 5 bits",
        "shaped-beam-base-station": "Base station: downtilt, upper SLL and null fill",
        "shaped-beam-monopulse": "Monopulse: sum and difference beams, with time delay",
        "shaped-beam-uncompensated": "The same ramp, with the element ignored",
        "shaped-beam-flat": "Flat top",
        "shaped-beam-csc2cos": "Cosecant squared",
        "shaped-beam-contour": "A contour from a table",
        "shaped-beam-hardware": "Real phase shifters, with errors",
        "shaped-beam-convex": "Convex: how many elements?",
        "shaped-beam-radar": "A radar's csc² beam on 6-bit shifters",
        "shaped-beam-coupled": "Coupled dipoles spoil an ideal design",
        "shaped-beam-minimax": "Minimax designs for the coupled dipoles",
        "shaped-beam-tutorial": "The tutorial's design",
    },
    plots={
        "pattern": Plot(
            "Pattern",
            figures.pattern,
            live=figures.live_pattern,
            mask=mask_figures.stated,
            handles=mask_figures.handles,
        ),
        "deviation": Plot("Deviation from the contour", figures.deviation),
        "convergence": Plot("Convergence", figures.convergence, live=figures.live_convergence),
        "amplitudes": Plot("Amplitudes", figures.amplitudes),
        "phases": Plot("Phases", figures.phases),
        "roots": Plot("Roots on the Schelkunoff circle", figures.roots, live=figures.live_roots),
        "flips": Plot(
            "Root flips",
            figures.flips,
            on_click=lambda design, rank, range_db: {"flip_rank": round(rank)},
            hint="Click a point to use that root flip",
        ),
        "polar": Plot("Polar pattern", figures.polar),
        "element": Plot("Element: data and fit", figures.element),
        "band_ripple": Plot("Ripple over the band", figures.band_ripple),
        "band_sidelobes": Plot("SLL over the band", figures.band_sidelobes),
        **as_built.shared_plots(lambda result: (built(result.design), result.excitations)),
    },
    baseline=_baseline,
    hand_overs=(TO_CALIBRATION, to_grid_filter(_antenna)),
    dependent_defaults=DEPENDENT_DEFAULTS,
    redraw=redraw,
)
