"""An outside solver: nec2c on a deck, and the embedded patterns and S-matrices that it makes.

Nothing here uses arraydash. All of its arrays are synthetic.
"""

import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pytest

LIGHT_M_GHZ = 0.299792458
_ROW = r"(?:[ \t]+[-+.\dE]+)"


@cache
def run(deck):
    """nec2c's output. The test is skipped where it is not installed."""
    if not shutil.which("nec2c"):
        pytest.skip("needs nec2c (on Debian, apt-get install nec2c)")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.nec").write_text(deck)
        subprocess.run(["nec2c", "-i", "a.nec", "-o", "a.out"], cwd=folder, check=True, timeout=120)
        return Path(folder, "a.out").read_text()


def far_fields(output):
    """θ, and rE_φ in volts for each pattern of an output: patterns by angles."""
    texts = (text.split("\n\n")[1] for text in output.split("RADIATION PATTERNS")[1:])
    rows = ([line.split() for line in text.splitlines()[3:]] for text in texts)
    tables = [[(row[0], *row[-2:]) for row in table if "CARD" not in row] for table in rows]
    theta, size, phase = np.array(tables, float).transpose(2, 0, 1)
    return theta[0], size * np.exp(1j * np.radians(phase))


def pattern_db(deck):
    """θ, and the level of the deck's one pattern, at any offset."""
    theta, (field,) = far_fields(run(deck.decode() if isinstance(deck, bytes) else deck))
    return theta, 20 * np.log10(np.maximum(np.abs(field), 1e-15))


@dataclass(frozen=True)
class Row:
    """Dipoles along y, in a row along x, each behind its source. The default is nearly matched."""

    positions_wl: tuple = tuple(0.5 * n for n in range(16))
    length_wl: float = 0.46
    ohm: float = 70.0
    height_wl: float = 0.25
    frequency_ghz: float = 1.0
    directors: bool = False
    """A second wire above each, so that an element no longer has one mode."""

    def deck(self, drives, freq_ratios=(1.0,), step_deg=1.0):
        """A pattern for each frequency and each row of volts."""
        metres, tags = LIGHT_M_GHZ / self.frequency_ghz, range(1, len(self.positions_wl) + 1)
        wires = [(x, self.length_wl / 2, self.height_wl) for x in self.positions_wl]
        wires += [(x, 0.22, z + 0.2) for x, _, z in wires if self.directors]
        cards = ["CE"]
        for tag, (x, y, z) in enumerate(wires, 1):
            sizes = metres * np.array([x, -y, z, x, y, z, 0.002])
            cards.append(f"GW {tag} 21 " + " ".join(f"{size:.7g}" for size in sizes))
        cards += ["GE 1", "GN 1"] if self.height_wl else ["GE 0"]
        cards += [f"LD 4 {tag} 11 11 {self.ohm} 0" for tag in tags]
        for ratio in freq_ratios:
            cards.append(f"FR 0 1 0 0 {1000 * ratio * self.frequency_ghz:.9g} 0")
            for volts in np.asarray(drives, complex):
                driven = [(tag, v) for tag, v in zip(tags, volts, strict=True) if v]
                cards += [f"EX 0 {tag} 11 0 {v.real:.9g} {v.imag:.9g}" for tag, v in driven]
                cards.append(f"RP 0 {round(180 / step_deg) + 1} 1 1000 -90 0 {step_deg} 0")
        return "\n".join([*cards, "EN", ""])

    def driven_db(self, weights, freq_ratios=(1.0,)):
        """θ every 0.25°, and the realised gain at each frequency with all ports driven."""
        theta, fields = far_fields(run(self.deck([weights], freq_ratios, 0.25)))
        gain = self._gain_scale() * np.abs(fields) ** 2 / np.sum(np.abs(weights) ** 2)
        return theta, 10 * np.log10(np.maximum(gain, 1e-30))

    def output(self, freq_ratios=(1.0,), step_deg=2.0):
        """With each port driven in turn."""
        return run(self.deck(np.eye(len(self.positions_wl)), freq_ratios, step_deg))

    def embedded(self, freq_ratios=(1.0,), step_deg=2.0):
        """θ, and the root of realised gain: frequencies by elements by angles."""
        theta, fields = far_fields(self.output(freq_ratios, step_deg))
        return theta, np.sqrt(self._gain_scale()) * fields.reshape(len(freq_ratios), -1, theta.size)

    def s_matrices(self, freq_ratios=(1.0,)):
        """Frequencies by ports by ports, from the currents at the feeds: S = I − 2R·I/V."""
        return _s_matrices(self.output(freq_ratios), len(self.positions_wl), 21, self.ohm)

    def isolated_csv(self):
        """One dipole alone, as an element_pattern_file."""
        alone = Row((0.0,), self.length_wl, self.ohm, self.height_wl, directors=self.directors)
        theta, fields = alone.embedded(step_deg=0.5)
        levels = 20 * np.log10(np.maximum(np.abs(fields[0, 0]), 5e-3))
        return _csv("theta_deg,gain_db", zip(theta, levels, strict=True))

    def embedded_csv(self, freq_ratios=(1.0,)):
        """An embedded_patterns_file."""
        frequencies_ghz = self.frequency_ghz * np.array(freq_ratios)
        return embedded_csv(*self.embedded(freq_ratios), frequencies_ghz)

    def touchstone(self, freq_ratios=(1.0,)):
        """A coupling_file, whose name must end in .s<elements>p."""
        frequencies_ghz = self.frequency_ghz * np.array(freq_ratios)
        return touchstone(self.s_matrices(freq_ratios), frequencies_ghz, self.ohm)

    def _gain_scale(self):
        """Gain is |rE|²/(59.96 P), and one volt makes 1/8R watts available."""
        return 8 * self.ohm / 59.9585


def hemispheres(output):
    """θ and φ in degrees, and rE_θ and rE_φ in volts, shape (patterns, 2, directions)."""
    texts = (text.split("\n\n")[1] for text in output.split("RADIATION PATTERNS")[1:])
    rows = ([line.split() for line in text.splitlines()[3:]] for text in texts)
    table = np.array([[row[:2] + row[-4:] for row in t if "CARD" not in row] for t in rows], float)
    fields = table[..., 2::2] * np.exp(1j * np.radians(table[..., 3::2]))
    return table[0, :, 0], table[0, :, 1], fields.swapaxes(1, 2)


@dataclass(frozen=True)
class Panel:
    """Dipoles over ground, about the origin with x fastest, each behind its source."""

    columns: int = 6
    rows: int = 4
    spacing_wl: tuple = (0.5, 0.55)
    length_wl: float = 0.47
    ohm: float = 120.0
    frequency_ghz: float = 1.0
    crossed: bool = False
    """With a second dipole along x, fed in quadrature for right-hand circular polarisation."""
    segments: int = 21

    @property
    def places_wl(self):
        """x and y, shape (elements, 2)."""
        row, column = np.divmod(np.arange(self.columns * self.rows), self.columns)
        return np.c_[column - (self.columns - 1) / 2, row - (self.rows - 1) / 2] * self.spacing_wl

    def deck(self, drives, step_deg, freq_ratio=1.0):
        """A hemisphere for each row of volts."""
        metres, half, feed = (
            LIGHT_M_GHZ / self.frequency_ghz,
            self.length_wl / 2,
            self.segments // 2 + 1,
        )
        wires = [(x, y - half, 0.25, x, y + half, 0.25) for x, y in self.places_wl]
        if self.crossed:
            wires += [(x - half, y, 0.27, x + half, y, 0.27) for x, y in self.places_wl]
        cards = ["CE"]
        for tag, ends in enumerate(wires, 1):
            sizes = " ".join(f"{metres * size:.7g}" for size in (*ends, 0.002))
            cards.append(f"GW {tag} {self.segments} {sizes}")
        cards += ["GE 1", "GN 1"]
        cards += [f"LD 4 {tag} {feed} {feed} {self.ohm} 0" for tag in range(1, len(wires) + 1)]
        cards.append(f"FR 0 1 0 0 {1000 * freq_ratio * self.frequency_ghz:.9g} 0")
        for volts in np.asarray(drives, complex):
            volts = np.r_[volts, 1j * volts] / np.sqrt(2) if self.crossed else volts
            driven = [(tag, v) for tag, v in enumerate(volts, 1) if v]
            cards += [f"EX 0 {tag} {feed} 0 {v.real:.9g} {v.imag:.9g}" for tag, v in driven]
            counts = f"{round(90 / step_deg) + 1} {round(360 / step_deg)}"
            cards.append(f"RP 0 {counts} 1000 0 0 {step_deg} {step_deg}")
        return "\n".join([*cards, "EN", ""])

    def output(self, step_deg=6.0, freq_ratio=1.0):
        """With each port driven in turn."""
        return run(self.deck(np.eye(len(self.places_wl)), step_deg, freq_ratio))

    def embedded(self, step_deg=6.0, freq_ratio=1.0):
        """θ, φ, and the root of realised gain, shape (ports, 2, directions)."""
        theta, phi, fields = hemispheres(self.output(step_deg, freq_ratio))
        return theta, phi, np.sqrt(8 * self.ohm / 59.9585) * fields

    def driven(self, weights, step_deg=1.5, freq_ratio=1.0):
        """θ, φ, and the root of realised gain with all ports driven, shape (2, directions)."""
        theta, phi, (fields,) = hemispheres(run(self.deck([weights], step_deg, freq_ratio)))
        return theta, phi, np.sqrt(8 * self.ohm / 59.9585) * fields / np.linalg.norm(weights)

    def s_matrix(self):
        """From the currents at the feeds: S = I − 2R·I/V."""
        return _s_matrices(self.output(), len(self.places_wl), self.segments, self.ohm)[0]

    def embedded_csv(self, step_deg=6.0, freq_ratios=(1.0,)):
        """A panel's embedded_patterns_file."""
        rows = []
        for ratio in freq_ratios:
            theta, phi, fields = self.embedded(step_deg, ratio)
            for port, (e_theta, e_phi) in enumerate(fields, 1):
                parts = e_theta.real, e_theta.imag, e_phi.real, e_phi.imag
                keys = np.full((theta.size, 2), (port, ratio * self.frequency_ghz))
                rows += np.column_stack([keys, theta, phi, *parts]).tolist()
        keys = "element,frequency_ghz,theta_deg,phi_deg"
        return _csv(f"{keys},e_theta_real,e_theta_imag,e_phi_real,e_phi_imag", rows)


def _s_matrices(output, count, segments, ohm):
    tables = output.split("CURRENTS AND LOCATION")[1:]
    row = rf"^\s*\d+\s+\d+{_ROW}{{4}}({_ROW})({_ROW}){_ROW}{{2}}$"
    feeds = slice(segments // 2, segments * count, segments)
    amps = np.array([re.findall(row, text, re.M)[feeds] for text in tables], float)
    return np.eye(count) - 2 * ohm * (amps @ [1, 1j]).reshape(-1, count, count).swapaxes(1, 2)


def embedded_csv(theta_deg, fields, frequencies_ghz=(1.0,)):
    """The table, from fields of shape (frequencies, elements, angles)."""
    rows = (
        (n + 1, frequencies_ghz[f], theta_deg[a], value.real, value.imag)
        for (f, n, a), value in np.ndenumerate(fields)
    )
    return _csv("element,frequency_ghz,theta_deg,real,imag", rows)


def touchstone(matrices, frequencies_ghz=(1.0,), ohm=50.0):
    lines = [f"# GHz S RI R {ohm:g}"]
    for frequency, matrix in zip(frequencies_ghz, matrices, strict=True):
        rows = [matrix.T.ravel()] if len(matrix) == 2 else matrix
        groups = [row[start : start + 4] for row in rows for start in range(0, len(row), 4)]
        texts = [" ".join(f"{v.real:.9g} {v.imag:.9g}" for v in group) for group in groups]
        lines += [f"{frequency:.9g} {texts[0]}", *(f"  {text}" for text in texts[1:])]
    return "\n".join([*lines, ""]).encode()


def _csv(header, rows):
    return "\n".join([header, *(",".join(f"{v:.9g}" for v in row) for row in rows), ""]).encode()
