"""The paper's equations as written, with dense matrices and none of the library's physics."""

import numpy as np


class Literal:
    def __init__(self, design):
        self.design = design
        self.M = design.elements
        self.N = round(design.oversampling * design.time_bandwidth)
        self.fs = design.oversampling * design.fractional_bandwidth
        self.fd = design.half_wave_freq_ratio or 1 + design.fractional_bandwidth / 2
        self.f = 1 + self.fs * (np.arange(2 * self.N) / (2 * self.N) - 0.5)
        self.places = np.arange(self.M)
        if design.spacing_wl:
            self.fd = 0.5 / design.spacing_wl
        if design.positions_wl:
            self.places = 2 * self.fd * (np.array(design.positions_wl) - design.positions_wl[0])
        points = [point for beam in design.beams for point in self.beamlets(beam)]
        self.sines, self.wanted_db = np.transpose(points)

    def beamlets(self, beam):
        middle, width, count = beam.sin_theta, beam.sin_width, beam.beamlets
        if beam.width_deg:
            low, high = np.sin(
                np.arcsin(middle) + np.radians(beam.width_deg) * np.array([-0.5, 0.5])
            )
            middle, width = (low + high) / 2, high - low
            count = count if count > 1 else int(np.ceil(width * self.M)) + 1
        for x in np.linspace(-1, 1, count) if count > 1 else [0]:
            yield middle + x * width / 2, beam.level_db - beam.edge_taper_db * x**2

    def element(self, u):
        measured = self.design.element_pattern_file
        if not measured:
            return np.ones_like(u)
        gain_db = np.interp(np.degrees(np.arcsin(u)), measured.theta_deg, measured.gain_db)
        return 10 ** ((gain_db - max(measured.gain_db)) / 20)

    def w(self, f):
        return 2 * np.pi * (f - 1) / self.fs

    def t(self, f, u):
        """Eqs. 9 to 11."""
        v = np.exp(-1j * np.pi * f / self.fd * u * np.arange(self.M))
        return np.kron(v, np.exp(1j * self.w(f) * np.arange(self.N)))

    def projector(self, nodes=40):
        """ηR⁻¹, with the mean of eq. 28 taken by a quadrature far finer than it needs."""
        x, weights = np.polynomial.legendre.leggauss(nodes)
        x, columns, total = (x + 1) / 2, [], 0
        for null in self.design.nulls:
            height, width = null.freq_ratio_max - null.freq_ratio_min, null.sin_max - null.sin_min
            total += height * width
            columns += [
                self.t(f, u) * np.sqrt(height * width * a * b / 4)
                for f, a in zip(null.freq_ratio_min + height * x, weights, strict=True)
                for u, b in zip(null.sin_min + width * x, weights, strict=True)
            ]
        D, eta = np.transpose(columns), self.design.loading
        return eta * np.linalg.inv(D @ D.conj().T / total + eta * np.eye(len(D)))

    def windows(self):
        sigma = self.design.fractional_bandwidth / (2 * 2.3263)
        u = np.tile(np.exp(-((self.f - 1) ** 2) / (4 * sigma**2))[:, None], self.sines.size)
        for null in self.design.nulls:
            rows = (self.f > null.freq_ratio_min - 1e-9) & (self.f < null.freq_ratio_max + 1e-9)
            columns = (self.sines > null.sin_min - 1e-9) & (self.sines < null.sin_max + 1e-9)
            u[np.ix_(rows, columns)] = 0
        return u * np.sqrt(10 ** (self.wanted_db / 10) / np.sum(u**2, axis=0))

    def cost(self, g):
        u = self.windows()
        return np.sum((np.abs(g) / np.linalg.norm(g) - u / np.linalg.norm(u)) ** 2)

    def table_one(self, phases):
        """The final phases, every J and every H."""
        T = np.array([[self.t(f, u) for u in self.sines] for f in self.f])
        P, u = self.projector(), self.windows()
        s, b, J, H = np.exp(1j * phases).ravel(), np.ones(self.sines.size), [], []
        for _ in range(self.design.iterations):
            g = T.conj() @ s / self.M
            J.append(self.cost(g))
            if self.design.adaptive_scaling:
                shares = [np.sum(abs(x) ** 2, axis=0) / np.sum(abs(x) ** 2) for x in (u, g)]
                b = b * np.sqrt(shares[0] / shares[1])
            s = np.exp(1j * np.angle(np.einsum("qpk,qp", T, b * u * np.exp(1j * np.angle(g)))))
            for _ in range(self.design.null_iterations):
                z = P @ s
                s = np.exp(1j * np.angle(z))
                H.append(np.sum(np.abs(s - z) ** 2))
        return np.angle(s).reshape(phases.shape), [*J, self.cost(T.conj() @ s / self.M)], H

    def spectrum(self, phases, f):
        """Frequencies by elements."""
        return np.exp(-1j * np.outer(self.w(f), np.arange(self.N))) @ np.exp(1j * phases).T

    def pcfm_spectrum(self, phases, f):
        """The closed form for rectangular shaping."""
        alpha, n = np.angle(np.exp(1j * np.diff(phases))), np.arange(self.N - 1)
        rows = []
        for w in self.w(f):
            turns = np.exp(1j * (phases[:, :-1] - w * n + (alpha - w) / 2))
            rows.append(np.sum(turns * np.sinc((alpha - w) / (2 * np.pi)), axis=1))
        return np.array(rows)

    def field(self, spectrum, f, u):
        """Eq. 6, frequencies by directions."""
        steering = np.exp(1j * np.pi / self.fd * np.outer(f, u)[..., None] * self.places)
        return np.einsum("fum,fm->fu", steering, spectrum) / self.M * self.element(u)

    def g(self, phases, u):
        return self.field(self.spectrum(phases, self.f), self.f, np.asarray(u, float))

    def level_db(self, phases, u):
        return 10 * np.log10(np.mean(np.abs(self.g(phases, u)) ** 2, axis=0) / self.N)

    def psl_db(self, phases):
        r = np.abs(np.fft.ifft(np.abs(self.g(phases, self.sines)) ** 2, axis=0))
        late = np.arange(self.N + 1) >= 3 * self.design.oversampling
        return 20 * np.log10(r[: self.N + 1][late].max(axis=0) / r[0])

    def frp_percent(self, phases, angles=4000):
        """Eq. 22, by brute force over the electrical angle."""
        phi = np.pi * ((np.arange(angles) + 0.5) * 2 / angles - 1)
        g = self.spectrum(phases, self.f) @ np.exp(1j * np.outer(np.arange(self.M), phi))
        invisible = np.abs(phi) > np.pi * self.f[:, None] / self.fd
        return 100 * np.sum(np.abs(g[invisible]) ** 2) / np.sum(np.abs(g) ** 2)

    def null_db(self, spectrum_at):
        """On an even mesh of 12 points a cell or more."""
        peaks = []
        for null in self.design.nulls:
            low, high = null.freq_ratio_min, null.freq_ratio_max
            f = np.linspace(low, high, int(12 * (high - low) * self.N / self.fs) + 12)
            across = (null.sin_max - null.sin_min) * self.M * high / (2 * self.fd)
            u = np.linspace(null.sin_min, null.sin_max, int(12 * across) + 12)
            peaks.append(np.abs(self.field(spectrum_at(f), f, u)).max() ** 2)
        return 10 * np.log10(max(peaks) * self.M / (self.N * self.design.oversampling))

    def ambiguity(self, phases, u, betas, delays=(0,)):
        """Eq. 47 with f/f_d, delays by values of sin β."""
        sent, other = self.g(phases, [u]), self.g(phases, betas)
        offsets = np.outer(self.f, u - np.asarray(betas))[..., None] * self.places
        terms = sent * other.conj() * np.exp(1j * np.pi / self.fd * offsets).sum(axis=2)
        sums = np.exp(1j * np.outer(delays, self.w(self.f))) @ terms
        return np.abs(sums) ** 2 / (self.M * np.sum(np.abs(other) ** 2, axis=0))
