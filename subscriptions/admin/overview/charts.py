"""Data and options for the Chart.js that unfold ships."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import cycle
from typing import Literal

# Each stands out on light and on dark.
_COLOURS = ("#10b981", "#f59e0b", "#6366f1", "#0ea5e9", "#ec4899", "#84cc16", "#a855f7", "#94a3b8")
_TEXT = "#8b93a1"


@dataclass(frozen=True, slots=True)
class Chart:
    """Several series are stacked, so they must share a unit."""

    title: str
    kind: Literal["line", "bar"]
    labels: Sequence[str]
    series: Mapping[str, Sequence[int | Decimal]]
    colours: Sequence[str] = _COLOURS

    @property
    def data(self) -> str:
        datasets = [
            {
                "label": label,
                "data": list(map(str, values)),
                "borderColor": colour,
                "backgroundColor": colour if self.kind == "bar" else f"{colour}22",
            }
            for (label, values), colour in zip(self.series.items(), cycle(self.colours))
        ]
        return json.dumps({"labels": self.labels, "datasets": datasets})

    @property
    def options(self) -> str:
        legend = {"color": _TEXT, "boxWidth": 10, "boxHeight": 10}
        x_ticks = {"color": _TEXT, "maxRotation": 0, "autoSkipPadding": 16}
        y_ticks = {"color": _TEXT, "precision": 0, "maxTicksLimit": 5}
        line = {"borderWidth": 2, "fill": True, "pointRadius": 0 if self.labels[1:] else 4}
        return json.dumps(
            {
                "animation": False,
                "maintainAspectRatio": False,
                "interaction": {"mode": "index", "intersect": False},
                "datasets": {"line": line, "bar": {"maxBarThickness": 36}},
                "plugins": {"legend": {"display": len(self.series) > 1, "labels": legend}},
                "scales": {
                    "x": {"stacked": True, "grid": {"display": False}, "ticks": x_ticks},
                    "y": {"stacked": True, "beginAtZero": True, "ticks": y_ticks},
                },
            }
        )
