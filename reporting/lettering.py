"""Labels and legends that fit their figure, whatever names and units a study brings."""

from math import ceil
from textwrap import fill
from typing import Any

import numpy as np

_MARGIN = 3  # pixels
_SLACK = 1.08  # a label may reach a little past its axes, into their margins


def make_room(figure: Any) -> bool:
    """In a figure that is laid out, wrap what is too long. Returns whether to lay it out again."""
    changed = [_narrow(figure, legend) for legend in list(figure.legends)]
    plots = [axes for axes in figure.axes if axes.axison]
    for axes in plots:
        if axes.get_aspect() == "auto":
            box = axes.bbox
            changed += [_wrap(axes.xaxis.label, box.width), _wrap(axes.yaxis.label, box.height)]
    return any([*changed, _inset(figure, [a for a in plots if a.get_aspect() != "auto"])])


def pin_labels(figure: Any, *, only_empty: bool = False) -> None:
    """Hold the axes' labels in place, or matplotlib measures every tick again at each painting."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            label = axis.label
            if not label.get_text():
                axis.set_label_coords(0.5, 0.5)
            elif not only_empty and axes.get_aspect() == "auto" and not axes.get_axes_locator():
                axis.get_tightbbox()  # places the label beside its ticks as they now are
                place = (label.get_transform() - axes.transAxes).transform(label.get_position())
                axis.set_label_coords(*place)


def take_in_notes(axes: Any) -> None:
    """Widen a drawing's limits until its lettering lies within them."""
    for _ in range(3):  # each widening shrinks the drawing, but not its letters
        axes.apply_aspect()
        boxes = [axes.bbox, *(text.get_window_extent() for text in axes.texts)]
        ends = min(box.x0 for box in boxes), max(box.x1 for box in boxes)
        if ends[1] - ends[0] < axes.bbox.width + 1:
            return
        axes.set_xlim(axes.transData.inverted().transform([(x, 0) for x in ends])[:, 0])


def _inset(figure: Any, shaped: list[Any]) -> bool:
    """Axes of a fixed shape shift in their cell, and the layout misses what they push out."""
    if not (shaped and figure.get_constrained_layout()):
        return False
    for axes in shaped:
        axes.apply_aspect()
    boxes = np.array([axes.get_tightbbox(bbox_extra_artists=[]).get_points() for axes in shaped])
    size = figure.bbox.size
    low = (_MARGIN - boxes[:, 0].min(axis=0)).clip(min=0) / size
    high = (_MARGIN + boxes[:, 1].max(axis=0) - size).clip(min=0) / size
    if not (low.any() or high.any()):
        return False
    figure.get_layout_engine().set(rect=(*low, *(1 - low - high)))
    return True


def _wrap(label: Any, room: float) -> bool:
    text = label.get_text()
    if len(text) < 12:
        return False
    box = label.get_window_extent()
    excess = (box.height if label.get_rotation() else box.width) / (_SLACK * room)
    if excess <= 1:
        return False
    longest = max(map(len, text.splitlines()))
    lines = ceil(len(text) / longest * excess)
    label.set_text(fill(text, ceil(len(text) / lines) + 4, break_long_words=False))
    return True


def _narrow(figure: Any, legend: Any) -> bool:
    """A legend cannot change its columns, so one that is too wide is made anew."""
    width, columns = legend.get_window_extent().width, legend._ncols
    if width <= figure.bbox.width or columns == 1:
        return False
    side = "lower" if legend.get_window_extent().y0 < figure.bbox.height / 2 else "upper"
    labels = [text.get_text() for text in legend.get_texts()]
    legend.remove()
    fewer = figure.legend(
        legend.legend_handles, labels, loc=f"outside {side} center", ncols=columns - 1
    )
    _narrow(figure, fewer)
    return True
