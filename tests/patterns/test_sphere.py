"""Spheres and complex fields, against a Huygens source whose field is known everywhere."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.patterns import FieldSphere, Sphere
from arraydash.patterns.fields import field_blocks


def huygens(theta_deg, phi_deg, shift=1.0):
    """E_θ and E_φ, polarised along x and moved along x, for signed θ too."""
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    field = ((1 + np.cos(theta)) / 2) ** 2 * np.exp(1j * shift * np.sin(theta) * np.cos(phi))
    return field * np.cos(phi), -field * np.sin(phi)


def rows(*fields):
    return "".join(
        " ".join(f"{z.real:.8e} {z.imag:.8e}" for z in row) + "\n"
        for row in zip(*(field.ravel() for field in fields), strict=True)
    )


def ffd(theta=(0, 180, 37), phi=(0, 360, 25), gigahertz=(10,), field=huygens):
    grid = np.linspace(*theta)[:, None], np.linspace(*phi)
    head = "{} {} {}\n{} {} {}\n".format(*theta, *phi) + f"Frequencies {len(gigahertz)}\n"
    blocks = [f"Frequency {f}e9\n" + rows(*field(*grid, f / 10)) for f in gigahertz]
    return (head + "".join(blocks)).encode()


def grasp(components, planes=range(0, 180, 15)):
    theta, text = np.linspace(-180, 180, 73), ""
    for phi in planes:
        along, across = huygens(theta, phi)
        co = along * np.cos(np.radians(phi)) - across * np.sin(np.radians(phi))
        pair = {1: (along, across), 2: (co / 2**0.5, co / 2**0.5), 3: (co, 0 * co)}[components]
        text += f"Field\n-180 5 73 {phi} {components} 1 2\n" + rows(*pair)
    return text.encode()


def assert_is_huygens(sphere, gigahertz=10):
    found = np.array(sphere.fields(gigahertz))
    true = np.array(huygens(sphere.theta_deg[:, None], sphere.phi_deg, gigahertz / 10))
    assert found / found[0, 0, 0] == approx(true, abs=2e-4)


@pytest.mark.parametrize(
    "data",
    [
        ffd(),
        ffd((-180, 180, 73), (2.5, 167.5, 12)),
        ffd(phi=(-180, 180, 25)),
        *map(grasp, (1, 2, 3)),
    ],
    ids=["ffd", "signed", "from -180", "spherical", "circular", "ludwig"],
)
def test_every_layout_gives_the_same_fields(data):
    sphere = FieldSphere.read(data, "feed")
    assert (sphere.whole, sphere.has_phase, sphere.doubts()) == (True, True, [])
    assert_is_huygens(FieldSphere.model_validate(sphere.model_dump(mode="json")))


def test_the_nearest_frequency_serves_and_a_distant_one_warns():
    sphere = FieldSphere.read(ffd(gigahertz=(8, 10, 12)), "feed.ffd")
    assert sphere.frequencies_ghz == (8, 10, 12)
    assert_is_huygens(sphere, 12)
    assert sphere.cautions(11.8) == []
    assert "is for 12 GHz, far from the design's 20 GHz" in sphere.cautions(20)[0]


def test_gain_is_the_directivity_between_samples_too():
    gain = Sphere.read(ffd(), "feed.ffd").gain()
    theta = np.array([0, 12.5, 61, -33])
    true = 10 * np.log10(5 * ((1 + np.cos(np.radians(theta))) / 2) ** 4)
    assert gain(theta, 358.0) == approx(true, abs=0.03)


def test_a_missing_back_and_missing_planes_are_said():
    front = Sphere.read(ffd((0, 90, 19)), "front.ffd")
    assert not front.whole
    assert "θ = 0° to 90° only" in front.doubts()[0]
    assert front.gain()(120, 0) == approx(front.gain()(0, 0) - 80, abs=0.01)
    table = "theta,phi,gain_db\n" + "".join(
        f"{t},{p},{-t * (1 + p / 90) / 10}\n" for t in range(0, 181, 10) for p in (0, 45, 90)
    )
    quadrant = Sphere.read(table.encode(), "quadrant.csv")
    assert "φ = 0°, 45°, 90° only" in quadrant.doubts()[0]
    assert quadrant.gain()(40, np.array([135, 180, 270, 315])) == approx([-6, -4, -8, -6], abs=1e-3)


def test_a_lone_cut_is_turned_and_has_no_phase():
    table = "angle,gain_db\n" + "".join(f"{t},{-abs(t) / 10}\n" for t in range(-180, 181, 10))
    sphere = FieldSphere.read(table.encode(), "cut.csv")
    assert "one cut only" in sphere.doubts()[0]
    assert sphere.gain()(50, np.array([0, 77, 200])) == approx([-5] * 3, abs=1e-3)
    with pytest.raises(InputError, match="has no phase"):
        sphere.fields()


def test_a_beam_along_x_becomes_the_boresight_and_can_be_turned():
    def level(theta, phi):
        y, z = np.sin(theta) * np.sin(phi), np.cos(theta)
        return 10 * np.sin(theta) * np.cos(phi) + 2 * y - 4 * z**2

    table = "theta,phi,gain_db\n" + "".join(
        f"{t},{p},{level(*np.radians([t, p]))}\n"
        for t in range(0, 181, 5)
        for p in range(0, 360, 5)
    )
    sphere = Sphere.read(table.encode(), "wall.csv")
    assert "points along +x" in sphere.doubts()[0]
    ahead, phi = 10 * np.cos(np.radians(30)), np.array([0, 90, 180])
    assert sphere.gain()(30, phi) == approx(ahead + np.array([1, -1, -1]), abs=0.01)
    turned, _ = Sphere.offer(table.encode(), "wall.csv", {"boresight_axis": "x", "turn_deg": 90})
    assert turned.doubts() == []
    assert turned.gain()(30, phi + 90) == approx(sphere.gain()(30, phi), abs=0.01)


def test_a_quarter_turn_takes_the_polarisation_from_x_to_y():
    sphere, _ = FieldSphere.offer(ffd(), "feed.ffd", {"turn_deg": 90})
    found = np.array(sphere.fields())
    true = np.array(huygens(sphere.theta_deg[:, None], sphere.phi_deg - 90))
    assert found / found[1, 0, 0] == approx(true, abs=2e-4)


def test_blocks_keep_their_configuration_and_origin():
    text = "##File Type: Far field\n"
    for port in (1, 2):
        text += (
            f"#Configuration Name: Port{port}\n#Frequency: 1e9\n#Origin: (0.{port}, 0, 0)\n"
            '#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"\n'
        )
        text += "".join(f"{theta} 0 {port} -1 0 3\n" for theta in range(0, 91, 10))
    blocks = field_blocks(text.encode(), "array.ffe")
    assert [(b.source.name, b.source.origin_mm, b.frequency_ghz) for b in blocks] == [
        ("Port1", (100, 0, 0), 1),
        ("Port2", (200, 0, 0), 1),
    ]
    assert (blocks[1].e_theta[0], blocks[1].e_phi[0]) == (2 - 1j, 3j)


def test_real_fields_give_the_gain_that_their_files_state(corpus):
    (cst,) = field_blocks((corpus / "cst_source_10ghz.ffs").read_bytes(), "cst")
    assert (cst.source.origin_mm, cst.source.power_w) == (approx((0, 0, 24.604)), 0.5)
    nec = field_blocks((corpus / "nec_4nec2_dipole.out").read_bytes(), "nec")[0]
    assert (nec.source.name, nec.source.volts) == ("tag 1 segment 11", 1)
    gain = abs(nec.e_theta[0]) ** 2 / (59.96 * nec.source.power_w)
    assert 10 * np.log10(gain) == approx(1.92, abs=0.01)
