"""One analytic antenna, written out as each tool would write it.

Its gain is 8 + 12 (r·b − 1) dBi about a direction b that is tilted out of every principal plane,
so a cut that is mirrored, turned or taken at the wrong φ differs from the right one.
"""

import io
import itertools

import numpy as np
import openpyxl

THETA, PHI, SIGNED = np.arange(0, 181, 10), np.arange(0, 361, 30), np.arange(-180, 181, 10)
BANDS = {2.4: 0, 5.8: -3}
"""The gain's offset in dB at each frequency in GHz."""


def gain(theta, phi=0, ghz=2.4):
    theta, phi, tilt, turn = map(np.radians, (theta, phi, 12, 25))
    along = np.cos(theta) * np.cos(tilt) + np.sin(theta) * np.sin(tilt) * np.cos(phi - turn)
    return 8 + 12 * (along - 1) + BANDS[ghz]


def parts(*where):
    """Two polarisations in dB, with 80% and 20% of the power."""
    return gain(*where) + 10 * np.log10(0.8), gain(*where) + 10 * np.log10(0.2)


def fields(*where, scale=1):
    first, second = (10 ** (part / 20) * scale for part in parts(*where))
    return 0.6 * first, -0.8 * first, -0.28 * second, 0.96 * second


def lines(rows, separator=" "):
    def text(cell):
        return cell if isinstance(cell, str) else f"{cell:.8g}"

    return "".join(separator.join(map(text, row)) + "\n" for row in rows)


def csv(rows):
    return lines(rows, ",")


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def sphere(theta=THETA, phi=PHI):
    """θ runs fastest."""
    return [(t, p) for p in phi for t in theta]


def hfss_wide(header, level, theta=SIGNED, phi=(0, 90)):
    traces = list(itertools.product(BANDS, phi))
    names = [header.format(ghz=f, phi=p) for f, p in traces]
    rows = [[t, *(level(t, p, f) for f, p in traces)] for t in theta]
    return csv([['"Theta [deg]"', *names], *rows])


def hfss_components():
    traces = list(itertools.product(enumerate(["GainRHCP", "GainLHCP"]), BANDS, (0, 90)))
    names = [
        f"dB({name})_1 [] - Freq='{f}GHz' w='4.2mm' Phi='{p}deg'" for (_, name), f, p in traces
    ]
    rows = [[t, *(parts(t, p, f)[i] for (i, _), f, p in traces)] for t in SIGNED]
    return csv([["Theta [deg]", *names], *rows])


def hfss_long(headers, levels):
    top = ["slant [deg]", "Freq [MHz]", "Phi [deg]", "Theta [deg]", *headers]
    rows = [
        [slant, f * 1000, p, t, *levels(t + slant - 45, p, f)]
        for slant in (45, 60)
        for f in BANDS
        for t, p in sphere(phi=PHI - 180)
    ]
    return csv([[f'"{name}"' for name in top], *rows])


def hfss_ffd(theta=THETA, phi=PHI, count="Frequencies 2"):
    text = lines([[axis[0], axis[-1], len(axis)] for axis in (theta, phi)]) + count + "\n"
    for f in BANDS:
        text += f"Frequency {f * 1e9:.15e}\n" + lines(fields(t, p, f) for t in theta for p in phi)
    return text


def cst_text(directions, kind="Dir.", unit="dBi", convert=lambda level: level):
    header = (
        f"Theta [deg.]  Phi   [deg.]  Abs({kind})[{unit:6}]   Abs(Left )[{unit:6}]  "
        f"Phase(Left )[deg.]  Abs(Right)[{unit:6}]  Phase(Right)[deg.]  Ax.Ratio[dB    ]\n"
    )
    rows = [
        [t, p, convert(gain(t, p)), convert(parts(t, p)[0]), 285, convert(parts(t, p)[1]), 97, 40]
        for t, p in directions
    ]
    return header + "-" * 150 + "\n" + lines(rows, "      ")


def cst_plot():
    return "".join(
        '#Parameters = {h=1.6; w=29}\n#"Theta / deg"\t'
        f'"farfield (f={f}) [1],Phi={p} [Real] []"\n#-----------\n'
        + lines(([t, gain(t, p, f)] for t in SIGNED), "\t")
        for f in BANDS
        for p in (0, 90)
    )


def cst_ffs():
    text = "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
    text += "// #Frequencies\n2\n\n// Position\n0 0 0\n\n// zAxis\n0 0 1\n\n// xAxis\n1 0 0\n\n"
    text += "// Radiated/Accepted/Stimulated Power , Frequency\n"
    text += "".join(f"0.4\n0.45\n0.5\n{f}e9\n\n" for f in BANDS)
    volts = np.sqrt(376.730313 / (2 * np.pi) * 0.45)
    for f in BANDS:
        text += f"// >> Total #phi samples, total #theta samples\n{len(PHI)} {len(THETA)}\n\n"
        text += "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n"
        text += lines([p, t, *fields(t, p, f, scale=volts)] for t, p in sphere())
    return text


def feko_ffe():
    text = "##File Type: Far Field\n##File Format: 8\n** Exported, 1 2 3\n"
    for f in BANDS:
        text += (
            f"\n#Request Name: FarField1\n#Frequency:   {f}E+09\n#Coordinate System: Spherical\n"
            f"#No. of Theta Samples: {len(THETA)}\n#No. of Phi Samples: {len(PHI)}\n"
            '#Result Type: Gain\n#No. of Header Lines: 1\n#  "Theta"  "Phi" "Re(Etheta)" '
            '"Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Theta)""Gain(Phi)""Gain(Total)"\n'
        )
        text += lines([*at, *fields(*at, f), *parts(*at, f), gain(*at, f)] for at in sphere())
    return text


def feko_graph():
    rows = ([t, 10 ** (gain(t) / 10)] for t in SIGNED)
    return 'Far field\n"Theta"[deg]\t"FarField1"\n' + lines(rows, "\t")


def nec_rows(directions, ghz=2.4):
    return "".join(
        f"{t:8.2f}{p:9.2f}{parts(t, p, ghz)[0]:11.2f}{-999.99:8.2f}{gain(t, p, ghz):9.4f}"
        f"    0.00000     0.00  {'LINEAR' if t % 50 else '':6}    2.7E-01   167.15  0.0E+00  0.00\n"
        for t, p in directions
    )


def nec(directions, stated="FREQUENCY= {:.4E} MHZ"):
    text = "   NUMERICAL ELECTROMAGNETICS CODE\n"
    for f in BANDS:
        text += f"  - - - FREQUENCY - - -\n  {stated.format(f * 1000)}\n"
        text += "  - - - ANTENNA INPUT PARAMETERS - - -\n 1 6 1 0 0.01 -0.005 72 34 0.01 0 0.005\n"
        text += "  ---------- RADIATION PATTERNS -----------\n\n THETA PHI VERTC HORIZ TOTAL\n"
        text += " DEGREES DEGREES DB DB DB\n" + nec_rows(directions, f)
        text += "\n  AVERAGE POWER GAIN= 1.0E+00\n"
    return text


def grasp(theta=SIGNED, phi=(0, 45, 90), title="Field data in cuts", codes=(3, 1, 2)):
    return "".join(
        f"{title.format(f * 1000)}\n"
        + lines([[theta[0], theta[1] - theta[0], len(theta), p, *codes]])
        + lines(fields(t, p, f) for t in theta)
        for f in BANDS
        for p in phi
    )


def grasp_conical():
    return "".join(
        "\n" + lines([[0, 30, len(PHI), t, 1, 2, 2], *(fields(t, p) for p in PHI)]) for t in THETA
    )


def msi(stated="GAIN 5.85 dBd", separator=" "):
    """The horizontal cut is the plane φ = 0 and the vertical one φ = 90, with θ upward."""
    turn = range(360)
    return lines(
        [
            *(line.split(" ", 1) for line in ("NAME Panel 4", "FREQUENCY 2400", stated)),
            ["HORIZONTAL", 360],
            *([angle, 8 - gain(angle, 0)] for angle in turn),
            ["VERTICAL", 360],
            *([down, 8 - gain(-down, 90)] for down in turn),
        ],
        separator,
    )


def nsma(units="DBI/DBR", stated=8, convert=lambda level: level - 8):
    text = f"REVNUM:,NSMA WG16.99.050\nGUNITS:,{units}\nMDGAIN:,{stated}\nNOFREQ:,2\n"
    for f in BANDS:
        text += f"PATFRE:,{f * 1000}\nNUMCUT:,4\n"
        for (cut, phi), (pol, loss) in itertools.product(
            {"AZ": 0, "EL": 90}.items(), {"H/V": 25, "V/V": 0}.items()
        ):
            text += f"PATCUT:,{cut}\nPOLARI:,{pol}\nNUPOIN:,37\nFSTLST:,-180,180\n"
            text += csv([t, convert(gain(t, phi, f) - loss), ""] for t in SIGNED)
    return text + "ENDFIL:,EOF\n"


def radio_mobile(vertical=360):
    levels = [*gain(np.arange(360), 0), *gain(90 - np.arange(vertical), 90)]
    return "".join(f"{level - 8:.4f}\n" for level in levels)


def chamber_pairs():
    rows = ([t, 0, *(x for f in BANDS for x in (gain(t, 0, f), t / 2))] for t in SIGNED)
    return '"37""0""2"\nAzimuth   Elevation   2400000000      5800000000\n' + lines(rows, "    ")


def chamber_axes():
    rows = [
        [pol, t, p, parts(t, p)[pol // 90], 241.5] for pol in (0, 90) for t in THETA for p in PHI
    ]
    top = "Date\t\t2024/01/02 10:11:12\nStep axis\t\t0\t\t180\t\t10\t\t30\n\n"
    header = ["Pol. Axis", "Step Axis", "Scan Axis", "Magnitude", "Phase"]
    return top + lines([header], "\t\t") + lines(rows, "\t\t").replace(".", ",")


def chamber_blocks():
    rows = [["Test Method", "", "Synthetic"], ["Polarization"]]
    for index, pol in enumerate(["Horizontal", "Vertical"]):
        rows.append([pol, "Frequency (MHz)"])
        for f in BANDS:
            rows.append(["", f * 1000, "Azimuth (deg)", *PHI])
            rows.append(["", "", "Elevation", *["Power (dBm)"] * len(PHI)])
            rows += [["", "", t, *parts(t, PHI, f)[index]] for t in THETA] + [[]]
    return csv([*rows, ["Point Values", "Frequency (MHz)", *range(600, 2600, 100)]])


def matrix(corner, ghz=2.4):
    return [[corner, *PHI.tolist()], *([t, *gain(t, PHI, ghz).tolist()] for t in THETA.tolist())]
