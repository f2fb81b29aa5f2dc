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
        count = len(self.positions_wl)
        tables = self.output(freq_ratios).split("CURRENTS AND LOCATION")[1:]
        row = rf"^\s*\d+\s+\d+{_ROW}{{4}}({_ROW})({_ROW}){_ROW}{{2}}$"
        amps = np.array([re.findall(row, text, re.M)[10::21][:count] for text in tables], float)
        currents = (amps @ [1, 1j]).reshape(-1, count, count).swapaxes(1, 2)
        return np.eye(count) - 2 * self.ohm * currents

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
