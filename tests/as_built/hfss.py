"""Synthetic HFSS exports, whose fields are closed forms: a patch-like element at any place."""

import csv

import numpy as np

LIGHT_M_GHZ = 0.299792458
GHZ = 10.0
METRES = LIGHT_M_GHZ / GHZ


def field(towards, port, facing=(0, 0, 1), along=(1, 0, 0)):
    """The Cartesian field of a port about its own position. Each port has a gain of its own."""
    front = (1 + towards @ np.array(facing, float)) ** 2 / 4
    moment = np.array(along, float) - (towards @ np.array(along, float))[:, None] * towards
    return (1 + 0.05 * (port % 5)) * np.exp(0.1j * (port % 3)) * front[:, None] * moment


def ffd(port, place_wl=(0, 0, 0), step=10, phi_step=None, digits=5, **how):
    """One port's file, with the phase of ``place_wl`` in it."""
    axes = np.arange(0, 181, step), np.arange(0, 361, phi_step or step)
    theta, phi = (np.radians(each).ravel() for each in np.meshgrid(*axes, indexing="ij"))
    out, phi_hat = (
        np.c_[np.cos(phi), np.sin(phi), 0 * phi],
        np.c_[-np.sin(phi), np.cos(phi), 0 * phi],
    )
    towards = np.sin(theta)[:, None] * out + np.outer(np.cos(theta), [0, 0, 1])
    vector = 15 * field(towards, port, **how) * np.exp(2j * np.pi * towards @ place_wl)[:, None]
    parts = np.c_[np.sum(vector * np.cross(phi_hat, towards), 1), np.sum(vector * phi_hat, 1)]
    head = f"0 180 {axes[0].size}\n0 360 {axes[1].size}\nFrequencies 1\nFrequency {GHZ * 1e9}\n"
    return (
        head
        + f"%.{digits}g %.{digits}g %.{digits}g %.{digits}g\n"
        * len(parts)
        % tuple(parts.view(float).flat)
    ).encode()


def export(names, places_wl, *, own=True, offset_wl=(0, 0, 0), index=True, **how):
    """The files of all ports. Their phases count from each port's ``own`` origin, or from one."""
    places_wl = np.array(places_wl, float)
    files = {
        f"e_{n + 1}.ffd": ffd(n, np.add(offset_wl, 0 if own else place), **how)
        for n, place in enumerate(places_wl)
    }
    rows = [
        f"{name} e_{n + 1} " + " ".join(f"{each:.10f}" for each in METRES * place)
        for n, (name, place) in enumerate(zip(names, places_wl, strict=True))
    ]
    listed = "\n".join(["Source Name File Name X Y Z", *rows]).encode()
    return files | ({"eep.txt": listed} if index else {})


def power(sources, names, places_wl, towards, **how):
    """|F|² that HFSS would give with the table hfss_sources.csv loaded, by a plain sum."""
    total = 0
    for source, size, phase in list(csv.reader(sources.decode().splitlines()))[1:]:
        port = list(names).index(source)
        wave = float(size[:-1]) ** {"W": 0.5, "V": 1}[size[-1]] * np.exp(
            1j * np.radians(float(phase[:-3]))
        )
        turn = np.exp(2j * np.pi * towards @ np.array(places_wl, float)[port])
        total = total + wave * turn[:, None] * field(towards, port, **how)
    return np.sum(np.abs(total) ** 2, axis=1)
