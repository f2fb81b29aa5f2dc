"""The MIMO emission page."""

from arraydash import as_built

from .arrangement import Arrangement

PAGE = Arrangement(
    name="MIMO",
    # Three FM waveforms of constant envelope, each with its own run of frequencies.
    sketch="M4 18q14-24 28 0t24 0t20 0t16 0t13 0t11 0t9 0t8 0t8 0t9 0t11 0t13 0t16 0t20 0t26 0"
    "M4 50q4-24 8 0t9 0t11 0t14 0t18 0t24 0t32 0t32 0t24 0t18 0t14 0t11 0t9 0t8 0"
    "M4 82q16-24 32 0t29 0t26 0t23 0t20 0t18 0t16 0t14 0t12 0t10 0t9 0t8 0t8 0t7 0",
    tabs={
        "Pattern and nulls": ("pattern", "nulls"),
        "Maps": ("electrical", "samples"),
        "Spectra": ("spectra", "frequency"),
        "Range": ("autocorrelation", "autocorrelation-map"),
        "Angle": ("cross-correlation", "zero-delay"),
        "Errors and coupling": ("errors", *as_built.PLOT_NAMES),
        "Convergence": ("cost", "null-cost"),
    },
    open_groups=("Specification", "Random errors"),
    when_empty={
        "Errors and coupling": "Set an error under Random errors, or give a model under Mutual "
        "coupling."
    },
)
