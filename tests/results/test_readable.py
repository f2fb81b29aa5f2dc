"""Results as people read them: table cells and hover labels."""

import numpy as np

from arraydash import plots
from arraydash.plots.layout import with_hover
from arraydash.results.readable import readable_rows


def test_a_column_has_the_decimals_that_it_needs_and_hides_no_small_number():
    columns = {
        "element": np.arange(1, 4),
        "code": np.array([0.0, 12.0, np.nan]),
        "level_db": [-1e-9, -3.14159, None],
        "x_mm": np.array([0, 15.9464073, 366.767369]),
        "ber": [0.5, 2e-9, 0.0],
    }
    assert readable_rows(columns, 5) == [
        ("1", "0", "0.00", "0.000", "0.5"),
        ("2", "12", "−3.14", "15.946", "2e−09"),
        ("3", "", "", "366.767", "0"),
    ]


def test_hover_labels_take_their_names_and_units_from_the_axes():
    traces = [
        plots.line([0], [0], "Curve"),
        plots.heatmap([0], [0], [[0]], "Gain (dBi)"),
        plots.band([0], [0], [1], "Band"),
    ]
    figure = plots.figure(traces, plots.axis("Angle (°)"), plots.axis("Level (dB)"))
    curve, sky, band = with_hover(figure)["data"]
    assert curve["hovertemplate"] == "Angle: %{x}°<br>Level: %{y} dB"
    assert "Gain: %{z:.4~g} dBi" in sky["hovertemplate"]
    assert "hovertemplate" not in band
