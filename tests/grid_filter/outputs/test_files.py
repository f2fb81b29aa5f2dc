"""What goes in and what comes out: stacks from files, refusals, knobs and exports."""

import io

import ezdxf
import numpy as np
import pytest
import skrf
from pytest import approx

from arraydash.errors import InputError
from arraydash.grid_filter import Design, Grid, solve
from arraydash.grid_filter.problem import PROBLEM
from arraydash.plots.contours import contour
from arraydash.results.csv_file import to_csv

from ..literal import from_csv

MM = 299.792458 / 9.7


def rows(*triples):
    return [dict(zip(Grid.model_fields, triple, strict=False)) for triple in triples]


STAGGERED = {"period_wl": 0.4, "grids": rows((0.3, 0.05, 0), (0.35, 0.1, 0.1), (0.8, 0.03, 0.25))}


@pytest.mark.parametrize(
    "text",
    [
        "position_wl,width_wl\n0,0.03\n0.45,0.06\n0.9,0.03\n",
        "0,0.03\n0.45,0.06\n0.9,0.03\n",
        "Position (λ);Width (λ)\n0;0,03\n0,45;0,06\n0,9;0,03\n",
        "spacing_mm,width_mm\n,0.3\n4.5,0.6\n4.5,0.3\n",
        "Spacing (mm),Width\n0,0.3\n4.5,0.6\n4.5,0.3\n",
        "plane,Width in mm,Gap in mm\n1,0.3,4.5\n2,0.6,4.5\n3,0.3,\n",
        "gap_cm,width_um\n0.45,300\n0.45,600\n0,300\n",
    ],
)
def test_a_stack_reads_in_any_form(text):
    read = Grid.read(text.encode(), "stack.csv", {"frequency_ghz": 29.9792458})
    assert read == {"rows": rows((0, 0.03, 0), (0.45, 0.06, 0), (0.9, 0.03, 0))}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("position,width\n0,0.9\n14,0.9\n", "gives no unit"),
        ("gap_mm,width_mm\n14,1\n14,1\n", "one too many"),
        ("gap_mm,width_mm\n0,1\n-14,1\n", "line 3"),
        ("x_mm,width_mm,period_mm\n0,1,6\n14,1,3\n", "one period"),
        ("depth_mm,width_mm\n0,1\n14,1\n", "position or spacing"),
    ],
)
def test_a_doubtful_stack_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Grid.read(text.encode(), "stack.csv", {"frequency_ghz": 9.7})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"grids": rows((0, 0.1866))}, "touch"),
        ({"grids": rows((0, 0.05, 0), (0, 0.05, 0.15))}, "plane 1 touch"),
        ({"grids": []}, "one row"),
        ({"grids": rows(*[(n, 0.03) for n in range(13)])}, "13 planes"),
        ({"period_wl": 1}, "too long"),
        ({"cut_frequencies_ghz": [60]}, "60 GHz"),
        ({"substrate_thickness_mm": 15}, "does not fit"),
        ({"model": "paper", "spacer_permittivity": 1.1}, "only the parallel"),
        ({"stop_angle_deg": 10}, "must be larger than"),
        ({"mode": "synthesise", "bandwidth_percent": 10}, "impossible.*under 8.3"),
        ({"mode": "synthesise", "bandwidth_percent": 8}, "limit is 12"),
        ({"mode": "synthesise", "min_width_mm": 8}, "too wide"),
    ],
)
def test_refusals_give_the_reason(values, message):
    with pytest.raises(InputError, match=message):
        Design.from_values(values)


def test_warnings():
    assert "passes unfiltered" in solve(Design()).warnings[-1]
    lobes = solve(Design(period_wl=0.6, grids=rows((0, 0.1)), bandwidth_percent=0))
    assert "grating lobes carry off power beyond 42°" in lobes.warnings[-1]
    across = solve(Design(polarisation="perpendicular")).metrics
    assert across["broadside_db"] > -0.1
    assert across["half_power_angle_deg"] is None


def test_a_knob_moves_one_gap_alone_and_keeps_its_range():
    design = Design(grids=Design().grids[::-1])
    knobs = PROBLEM.knobs(design)
    for end in knobs[1].slider[:2]:
        turned = PROBLEM.knobs(design.replace(**knobs[1].turn(end)))
        assert [knob.value for knob in turned] == approx([0.453 * MM, end, 0.453 * MM])
        assert turned[1].slider == knobs[1].slider


@pytest.mark.parametrize(("values", "points"), [({}, 21), (STAGGERED, 12)])
def test_the_tables_follow_from_the_exported_stack(values, points):
    pattern = PROBLEM.example("grid-filter-dish").pattern_file
    changes = {"map_points": points, "pattern_file": pattern, "pattern_azimuth_deg": 30}
    result = solve(Design(**values, **changes, cut_frequencies_ghz=[9.5, 9.9]))
    plain, sky = from_csv(result.table("grids.csv"), 9.7), result.table("map.csv")
    sines = np.linspace(-1, 1, points)
    assert sky["u"].size == np.sum(sines[:, None] ** 2 + sines**2 < 1 - 1e-12)
    expected = list(map(plain.level_db, sky["u"][::7], sky["v"][::7]))
    assert sky["transmission_db"][::7] == approx(expected, abs=0.01)
    assert 10 ** (sky["transmission_db"] / 10) + 10 ** (sky["reflection_db"] / 10) == approx(1)

    def level(theta, azimuth, ghz=9.7):
        sine, azimuth = np.sin(np.radians(theta)), np.radians(azimuth)
        return plain.level_db(sine * np.cos(azimuth), sine * np.sin(azimuth), ghz / 9.7)

    for ghz, azimuth, theta, found in np.array(list(result.table("cuts.csv").values())).T[::97]:
        assert found == approx(level(theta, azimuth, ghz), abs=0.01)
    gained = result.table("filtered_pattern.csv")["gain_db"] - pattern.gain_db
    assert gained[::23] == approx([level(t, 30) for t in pattern.theta_deg[::23]], abs=0.01)


def test_the_exported_stack_reads_back():
    read = Grid.read(to_csv(solve(Design()).table("grids.csv")), "grids.csv", Design().values())
    assert Design(grids=read["rows"], period_wl=read["period_wl"]) == Design()


def network(design, folder):
    result = solve(design.replace(map_points=11))
    (folder / "filter.s2p").write_bytes(result.files()["filter.s2p"]())
    return result, skrf.Network(str(folder / "filter.s2p"))


def test_touchstone_reads_back(tmp_path):
    result, read = network(Design(**STAGGERED), tmp_path)
    plain, ratios = from_csv(result.table("grids.csv"), 9.7), read.f[::50] / 9.7e9
    expected = [plain.transmission(0, 0, f) * np.exp(-2j * np.pi * f * 0.5) for f in ratios]
    assert read.s[::50, 1, 0] == approx(expected, abs=1e-4)
    assert read.z0 == approx(376.73)
    assert ratios[[0, -1]] == approx([0.9, 1.1])
    assert read.is_reciprocal(tol=1e-8)
    assert read.is_lossless(tol=1e-8)


def test_the_second_port_is_behind_the_substrate(tmp_path):
    design = Design(grids=rows((0, 0.03)), substrate_thickness_mm=2, substrate_permittivity=1)
    s = network(design, tmp_path)[1].s[200]
    assert s[1, 1] == approx(s[0, 0] * np.exp(-4j * np.pi * 2 / MM))


def test_the_masks_hold_the_strips():
    result = solve(Design())
    for plane, pitch in ((1, 0.1866), (2, 0.0933)):
        drawing = ezdxf.read(io.StringIO(result.files()[f"mask_plane_{plane}.dxf"]().decode()))
        assert drawing.units == ezdxf.units.MM
        assert not drawing.audit().has_errors
        (panel,), strips = (
            np.array([shape.get_points("xy") for shape in drawing.query(f"*[layer=='{layer}']")])
            for layer in ("OUTLINE", "COPPER")
        )
        left, right = np.sort(strips[:, :2, 0], axis=0).T
        assert (right - left)[1:-1] == approx(0.0315 * MM)
        assert np.diff(left[1:]) == approx(pitch * MM)
        assert np.sum(right - left) / panel.max() == approx(0.0315 / pitch)
        assert 0 <= panel.max() - result.metrics["filter_size_mm"] < 0.1866 * MM


def test_a_mask_holds_each_strip_at_its_own_offset():
    """The first period's middle is offset 0, and x runs the way that the offsets grow."""
    grids = rows((0, 0.03, 0.05), (0, 0.06, 0.17), (0.45, 0.03, -0.08))
    result = solve(Design(period_wl=0.4, grids=grids, map_points=11))
    for plane, wanted in ((1, {0.03: 0.05, 0.06: 0.17}), (2, {0.03: -0.08})):
        drawing = ezdxf.read(io.StringIO(result.files()[f"mask_plane_{plane}.dxf"]().decode()))
        strips = np.array([shape.get_points("xy") for shape in drawing.query("*[layer=='COPPER']")])
        left, right = strips[:, :2, 0].T / MM
        for width, offset in wanted.items():
            centres = ((left + right) / 2)[np.isclose(right - left, width)]
            assert centres.size > 10
            assert (centres - 0.2) % 0.4 == approx(offset % 0.4)


def test_the_contour_of_a_cone_is_a_circle():
    x = np.linspace(-1, 1, 41)
    radii = np.hypot(*contour(x, x, np.hypot(x, x[:, None]), 0.52))
    assert radii[~np.isnan(radii)] == approx(0.52, abs=0.001)
    assert radii.size > 200
