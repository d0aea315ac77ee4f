"""A trace as a labelled plot: one panel a channel, on common axes."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from glowbench.core.trace import Trace
from glowbench.formats.output import replacing
from glowbench.formats.suffixes import PLOT_SUFFIXES

_INKS = {"red": "#c62828", "green": "#1b7f3b", "blue": "#1f56c4"}
_TIME_UNITS_S = {"s": 1.0, "ms": 1e-3, "\N{MICRO SIGN}s": 1e-6, "ns": 1e-9}


def write_plot(path: Path, trace: Trace) -> None:
    # Text stays text in an SVG, and the same trace gives the same file.
    with (
        replacing(path, PLOT_SUFFIXES) as draft,
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "glowbench"}),
    ):
        _draw(trace).savefig(draft, format=path.suffix[1:].lower(), metadata={"Date": None})


def _draw(trace: Trace) -> Figure:
    span_s = trace.times_s[-1] - trace.times_s[0]
    unit = next((name for name, unit_s in _TIME_UNITS_S.items() if span_s >= 2 * unit_s), "ns")
    figure = Figure((10, 2 + 1.5 * len(trace.volts)), dpi=120, layout="constrained")
    figure.suptitle(trace.title, parse_math=False)
    panels = figure.subplots(len(trace.volts), sharex=True, sharey=True, squeeze=False)[:, 0]
    labels = trace.labels or ["" if name == "volts" else name.title() for name in trace.volts]
    for panel, label, (name, volts) in zip(panels, labels, trace.volts.items(), strict=True):
        panel.plot(trace.times_s / _TIME_UNITS_S[unit], volts, _INKS.get(name, "#222"), lw=1)
        panel.set_ylabel(f"{label} (V)" if label else "Volts")
        panel.ticklabel_format(useOffset=False)
        panel.margins(x=0, y=0.08)
        panel.grid(alpha=0.3)
    panels[-1].set_xlabel(f"Time ({unit})")
    return figure
