"""The array worked out again from a finely sampled time waveform, with none of the package."""

import numpy as np

THETA = np.linspace(-90, 90, 3601)


def sampled(sequence, design, count=2**16):
    """U_n(t) at the middles of equal steps. Each pulse is a trapezium, so ramps must not meet."""
    time = (np.arange(count) + 0.5) / count
    state = np.zeros((design.elements, count))
    rise, fall = max(design.rise_frac, 1 / count), max(design.fall_frac, 1 / count)
    for n, start, duty in zip(
        *(sequence[k] for k in ("element", "start_frac", "duty_frac")), strict=True
    ):
        corners = start + np.array([-rise / 2, rise / 2, duty - fall / 2, duty + fall / 2])
        pulse = sum(np.interp(time + k, corners, [0, 1, 1, 0]) for k in (-1, 0, 1))
        state[int(n) - 1] += pulse if 0 < duty < 1 else duty
    leak = 10 ** (-design.on_off_db / 20)
    return leak + (1 - leak) * state


def fourier(waveform, harmonics):
    count, h = waveform.shape[1], np.asarray(harmonics)
    return (np.fft.fft(waveform)[:, h] * np.exp(-1j * np.pi * h / count)).T / count


def patterns(weights, design, theta=THETA, errors_deg=None):
    """|AF|² G for each row of weights."""
    errors = (design.phase_errors_deg or 0) if errors_deg is None else errors_deg
    psi = 2 * np.pi * design.spacing_wl * np.sin(np.radians(theta))
    field = (weights * np.exp(1j * np.radians(errors))) @ np.exp(
        1j * np.outer(np.arange(design.elements), psi)
    )
    gain = np.cos(np.radians(theta)) ** design.element_cos_power
    if file := design.element_pattern_file:
        gain = 10 ** (np.interp(theta, file.theta_deg, file.gain_db) / 10)
    return np.abs(field) ** 2 * gain


def sideband_level_db(sequence, design, reach=150):
    power = patterns(fourier(sampled(sequence, design), np.arange(-reach, reach + 1)), design)
    peaks = power.max(axis=1)
    return 10 * np.log10(np.delete(peaks, reach).max() / peaks[reach])


def lobe_ratio(weights):
    power = np.abs(np.fft.fft(weights, 4096)) ** 2
    lobes = np.sort(power[(power > np.roll(power, 1)) & (power >= np.roll(power, -1))])
    return lobes[-1] / lobes[-2]


def random_pulses(rng, elements, shortest=0.03):
    """Up to three pulses an element, some over the end of the period."""
    rows = []
    for n in range(1, elements + 1):
        count = 2 * rng.integers(1, 4)
        lengths = shortest + (1 - count * shortest) * rng.dirichlet(np.ones(count))
        starts = (rng.random() + lengths.cumsum() - lengths) % 1
        rows += [
            {"element": n, "start_frac": start, "duty_frac": duty}
            for start, duty in zip(starts[::2], lengths[::2], strict=True)
        ]
    return rows
