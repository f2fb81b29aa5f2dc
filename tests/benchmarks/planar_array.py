"""The planar array's kernels beside phased-array-modeling, and its syntheses."""

from importlib.util import find_spec

import numpy as np

from arraydash.arrays.aperture import Aperture, Grid
from arraydash.arrays.dipoles import Wire
from arraydash.arrays.element import CosineElement, Element
from arraydash.arrays.lattice import Lattice
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import to_ludwig
from arraydash.arrays.quadrature import sphere_shares
from arraydash.inputs.archive import zipped
from arraydash.planar_array import Design, EmbeddedSpheres, solve
from arraydash.planar_array.problem import PROBLEM

from ..as_built import hfss
from .measure import Row, duration, in_words, memory, peak_megabytes, seconds, speedup

RNG = np.random.default_rng(0)
AXIS = np.arange(-128, 128) / 128
SCATTERED, LATTICE = RNG.uniform(-8, 8, (2, 1000)), Lattice(32, 32, 0.5, 0.5).sites[:2]
WEIGHTS = RNG.standard_normal((1024, 2)) @ [1, 1j]


def pattern(x, y):
    """From nothing but the positions, as is the directivity."""
    return Grid(Aperture(x, y), AXIS, AXIS).field(WEIGHTS[: x.size])


def directivity():
    sphere_shares.cache_clear()  # the element is integrated anew each time, as in the package
    return 1024**2 / Array(Aperture(*LATTICE), CosineElement(1)).mean_power(np.ones(1024))


class ShortDipole(Element):
    """Along y, in free space: the package's dipole_element("y")."""

    is_polarised = True

    def modes(self, points, behind=False):
        return np.sqrt(1 - points.imag**2)[None]

    def polarisation(self, points, behind=False):
        return Wire.polarisation(self, points, behind)


def _two_components(theirs):
    """16 × 16 towards 16,471 directions: the hemisphere in steps of 1° by 2°."""
    theta, phi = np.radians(np.mgrid[0:91, 0:361:2]) + np.c_[[1e-9, 0]][..., None]
    x, y = Lattice(16, 16, 0.5, 0.5).sites[:2]

    def ours():
        array = Array(Aperture(x, y), ShortDipole())
        fields = array.vector_field(WEIGHTS[:256], np.sin(theta) * np.exp(1j * phi))
        return to_ludwig(*fields, -phi)

    def other():
        element = theirs.dipole_element("y")
        return theirs.vector_total_pattern(theta, phi, x, y, WEIGHTS[:256], 2 * np.pi, element)

    np.testing.assert_allclose(ours(), other(), atol=1e-5)
    name = "Both components of 16 × 16: phased-array-modeling"
    return speedup(name, seconds(ours), seconds(other), 7)


def _coupled():
    """Each solve has dipoles of a new length, so that their coupling is solved too."""
    lengths = iter(0.47 - np.arange(1000) * 1e-6)
    small = PROBLEM.example("planar-array-coupled")
    large = small.replace(columns=16, rows=16, mainlobe_u=0.2, mainlobe_v=0.2, sidelobe_db=-30)
    for name, design, about_s in (("8 × 8", small, 1), ("16 × 16", large, 15)):
        time_s = seconds(lambda d=design: solve(d.replace(dipole_length_wl=next(lengths))))
        yield duration(f"Pencil on coupled dipoles, {name}", time_s, about_s)


def _large_set():
    """A synthetic HFSS export of 64 ports in steps of 2°, with as many digits as HFSS writes."""
    places = [(0.5 * column, 0.5 * row, 0) for column in range(4) for row in range(16)]
    files = hfss.export([f"P{n}:1" for n in range(64)], places, step=2, digits=16)
    data = zipped(files)
    del files

    def read():
        return EmbeddedSpheres.read(data, "set.zip")

    yield Row(f"Reading 64 ports, {len(data) / 1e6:.0f} MB", in_words(seconds(read)))
    yield memory("Its memory, beyond the files' own bytes", peak_megabytes(read), 100)


def _beside_the_package():
    import phased_array as theirs

    def irregular():
        return theirs.array_factor_uv(
            *np.meshgrid(AXIS, AXIS), *SCATTERED, WEIGHTS[:1000], 2 * np.pi
        )

    def transform():
        return theirs.array_factor_fft(WEIGHTS.reshape(32, 32), 0.5, 0.5, 256, 256)

    def integrated():
        """In steps of 1°, over the front alone, since the element has no back."""
        theta, phi = np.radians(np.mgrid[0:91, 0:361])
        field = theirs.array_factor_vectorized(theta, phi, *LATTICE, np.ones(1024), 2 * np.pi)
        return theirs.compute_directivity(theta, phi, np.abs(field) * np.sqrt(np.cos(theta)))

    np.testing.assert_allclose(pattern(*SCATTERED), irregular(), atol=1e-8)
    np.testing.assert_allclose(directivity(), integrated(), rtol=0.03)  # its steps are coarse
    pairs = {
        "1000 irregular elements on 256²": (lambda: pattern(*SCATTERED), irregular, 100),
        "32 × 32 on 256², against its FFT": (lambda: pattern(*LATTICE), transform, 1),
        "Directivity of 32 × 32": (directivity, integrated, 100),
    }
    for name, (ours, other, at_least) in pairs.items():
        yield speedup(f"{name}: phased-array-modeling", seconds(ours), seconds(other), at_least)
    yield _two_components(theirs)
    yield from _thinning(theirs)


def _thinning(theirs):
    """200 of 20 × 20 sites. Its genetic search runs at its defaults, and we measure both results.

    Its objective is the same side-lobe level, from an FFT of four samples a lobe.
    """
    design = Design(method="thinned", columns=20, rows=20, kept_elements=200, element_cos_power=0)
    radius = np.hypot(*np.meshgrid(*[2 * np.fft.fftfreq(80)] * 2))
    is_side, found = (radius >= 0.15) & (radius <= 1), {}

    def kept(geometry):
        return np.isin(np.arange(400), geometry.element_indices).astype(float)

    def level(geometry):
        return np.abs(np.fft.fft2(kept(geometry).reshape(20, 20), (80, 80)))[is_side].max()

    sites = theirs.create_rectangular_array(20, 20, 0.5, 0.5)
    search = theirs.thin_array_genetic_algorithm
    ours_s = seconds(lambda: found.update(ours=solve(design)))
    other_s = seconds(lambda: found.update(other=search(sites, 200, level, seed=0)))
    off = np.flatnonzero(kept(found["other"]) == 0) + 1
    other = solve(design.replace(failed_elements=off.tolist()))  # every site that is left is kept
    ours_db, other_db = (each.metrics["sidelobe_db"] for each in (found["ours"], other))
    name = "Thinning to 200 of 400"
    measured = f"{ours_db:.1f} dB : {other_db:.1f} dB".replace("-", "−")
    yield Row(f"{name}, side lobes: phased-array-modeling", measured, "lower", ours_db < other_db)
    yield speedup(f"{name}, time: phased-array-modeling", ours_s, other_s, 2)


def _codes():
    stepped = {"phase_bits": 4, "amplitude_step_db": 1, "search_codes": True}
    design = PROBLEM.example().replace(**stepped)
    table = design.replace(beams_az_deg="-45:4.5:45", beams_el_deg=[-10, 0, 10])
    yield duration("Codes of 16 × 16", seconds(lambda: solve(design)), 1)
    yield duration("Codes of its table of 63 beams", seconds(lambda: solve(table)), 15)


def _syntheses():
    area = PROBLEM.example("planar-array").replace(nulls=[], failed_elements=[])
    area, large = area.replace(ripple_db=0.35, sidelobe_db=-29), {"columns": 32, "rows": 32}
    pencil = Design(method="pencil", mainlobe_u=0.19, mainlobe_v=0.19)
    designs = {
        "Pencil, 16 × 16": (pencil, 2),
        "Pencil, 32 × 32": (pencil.replace(mainlobe_u=0.094, mainlobe_v=0.094, **large), 10),
        "Footprint, 16 × 16": (area, 2),
        "Footprint, 32 × 32": (area.replace(transition_uv=0.1, **large), 10),
    }
    for name, (design, about_s) in designs.items():
        yield duration(name, seconds(lambda design=design: solve(design)), about_s)


def rows():
    if find_spec("phased_array"):
        yield from _beside_the_package()
    else:
        yield Row("Against phased-array-modeling", "not installed")
    solve(PROBLEM.example())  # loads the tapers
    largest = PROBLEM.example().replace(columns=100, rows=100)
    # A new element each time, so that nothing is reused.
    fresh = (largest.replace(element_cos_power=1 + n / 100) for n in range(100))
    time_s = seconds(lambda: solve(next(fresh)))
    yield Row("Analysis of 100 × 100", in_words(time_s), "< 1 s", time_s < 1)
    yield memory("Its memory", peak_megabytes(lambda: solve(next(fresh))), 500)
    yield from _syntheses()
    yield from _codes()
    yield from _coupled()
    yield from _large_set()
