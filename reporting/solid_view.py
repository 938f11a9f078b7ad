"""A shaded view of a whole sink, painted from back to front so that it needs no OpenGL."""

from collections.abc import Iterator
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from finfoam.core.arrays import Array
from finfoam.geometry import Rectangle, Sink
from finfoam.reporting.blocks import Axes

MOST_FINS = 12_000  # more would be finer than the picture, so they are drawn as one block

_MOST_OUTLINED, _FEW = 2500, 300
_TRIANGLES = 30_000  # about as many are drawn, however large the sink
_STEPS, _MOST_LEVELS = 40, 10  # along the base, and up a fin
_LIGHT = np.array([-0.55, 0.25, 0.8])  # right, up and towards the viewer


class Camera(NamedTuple):
    """The screen's directions, in the sink's coordinates."""

    right: Array
    up: Array
    out: Array

    @classmethod
    def of(cls, out: tuple[float, float, float], up: tuple[float, float, float]) -> "Camera":
        """For a viewer in the direction `out`, for whom `up` is upright."""
        right = np.cross(up, out)
        return cls(*(v / np.linalg.norm(v) for v in (right, np.cross(out, right), np.array(out))))

    def flat(self, points: Any) -> Array:
        """x and y on the screen, in the last axis."""
        return np.asarray(points @ np.column_stack([self.right, self.up]))


FROM_UPSTREAM = Camera.of((-0.66, -0.58, 0.48), (0, 0, 1))


class Facets(NamedTuple):
    """The triangles that face a camera, in the order in which to paint them."""

    corners: Array
    light: Array


def facets(sink: Sink, camera: Camera) -> Facets:
    """Of the base and then of the fins, the farthest first. The viewer is above the tips."""
    length, width = sink.total_length, sink.width
    whole, middle = Rectangle(length, width), np.array([length / 2, width / 2, 0])
    step = max(length, width) / _STEPS
    x, y = np.meshgrid(*(np.linspace(0, side, ceil(side / step) + 1) for side in (length, width)))
    rim = _skin([whole.points()] * 3, np.linspace(-sink.base, 0, 3), step)[:-1] + middle
    parts = [_seen(grid, camera) for grid in (rim, np.dstack([x, y, 0 * x]))]
    if sink.total_count > MOST_FINS:
        heights = np.linspace(0, sink.height, _MOST_LEVELS)
        parts.append(_seen(_skin([whole.points()] * len(heights), heights, step) + middle, camera))
    else:
        fin, places = _seen(_fin(sink, step), camera), np.array([*_places(sink, camera)])
        corners = (fin.corners + places[:, None, None]).reshape(-1, 3, 3)
        corners[..., 1] = corners[..., 1].clip(0, width)  # the base's sides cut shifted fins
        parts.append(Facets(corners, np.tile(fin.light, len(places))))
    return Facets(*map(np.concatenate, zip(*parts, strict=True)))


def paint_solid(axes: Axes, camera: Camera, seen: Facets, colours: Array) -> None:
    """Paint the facets, whose corners have these RGBA colours, and fit the axes round them."""
    from matplotlib.collections import TriMesh
    from matplotlib.tri import Triangulation

    x, y = camera.flat(seen.corners.reshape(-1, 3)).T
    shades = colours.reshape(-1, 4).copy()
    shades[:, :3] *= np.repeat(seen.light, 3)[:, None]
    mesh = TriMesh(Triangulation(x, y, np.arange(len(x)).reshape(-1, 3)), rasterized=True)
    mesh.set(facecolor=shades.clip(0, 1), in_layout=False)
    axes.add_collection(mesh, autolim=False)
    axes.update_datalim([(x.min(), y.min()), (x.max(), y.max())])
    axes.margins(0.01)
    axes.set_aspect(1)
    axes.set_axis_off()


def outline_tips(axes: Axes, camera: Camera, sink: Sink) -> None:
    """Fine lines, which part fins of one colour. Nothing can hide a tip from a viewer above it."""
    if sink.total_count > _MOST_OUTLINED:
        return
    ring = sink.outline(sink.height).points()
    ring = ring[:: max(len(ring) // 12, 1)]
    ring = np.vstack([ring, ring[:1], [np.nan, np.nan]])
    tips = np.insert(ring, 2, sink.height, axis=1) + np.array([*_places(sink, camera)])[:, None]
    tips[..., 1] = tips[..., 1].clip(0, sink.width)
    lines = camera.flat(tips.reshape(-1, 3)).T
    colour, width = ("#ffffff8c", 0.35) if sink.total_count <= _FEW else ("#000000a0", 0.3)
    axes.plot(*lines, color=colour, linewidth=width, rasterized=True, snap=False)


def _places(sink: Sink, camera: Camera) -> Iterator[tuple[float, float, float]]:
    """Planes part the rows, and the fins of a row, so this order hides what it should."""
    reach = sink.footprint.width / 2 * (1 - 1e-6)
    far_first = sorted(
        sink.placements(range(-1, sink.count)),
        key=lambda place: (place[0] * camera.out[0], place[1] * camera.out[1]),
    )
    return ((x + sink.length / 2, y, 0.0) for x, y in far_first if -reach < y < sink.width + reach)


def _fin(sink: Sink, step: float) -> Array:
    """One fin, as finely as the number of fins allows."""
    share = _TRIANGLES / sink.total_count
    turns = None if sink.footprint.corners else np.linspace(0, 4, 24 if share > 100 else 8, False)
    step = max(step, 2 * sink.length * _MOST_LEVELS / share)
    around = len(_skin([sink.footprint.points(turns)], np.zeros(1), step)[0])
    heights = np.linspace(0, sink.height, int(np.clip(share / around, 3, _MOST_LEVELS)))
    return _skin([sink.outline(z).points(turns) for z in heights], heights, step)


def _skin(rings: list[Array], heights: Array, step: float) -> Array:
    """Points by level and round each ring, with one more level that closes the top."""
    closed = [np.vstack([ring, ring[:1]]) for ring in rings]
    sides = np.linalg.norm(np.diff(closed[0], axis=0), axis=1)
    cuts = [n + np.linspace(0, 1, ceil(side / step), False) for n, side in enumerate(sides)]
    places, corners = np.append(np.hstack(cuts), len(sides)), np.arange(len(sides) + 1)
    levels = [
        np.column_stack([*(np.interp(places, corners, each) for each in ring.T), 0 * places + z])
        for ring, z in zip(closed, heights, strict=True)
    ]
    return np.array([*levels, levels[-1] * [1, 0, 1]])


def _seen(grid: Array, camera: Camera) -> Facets:
    """A grid's columns run anticlockwise, seen from outside, and its rows upwards."""
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
    corners = quads[:, :, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals @ camera.out > 0
    normals = normals[facing] / np.linalg.norm(normals[facing], axis=1, keepdims=True)
    lit = normals @ (_LIGHT @ np.array(camera))
    return Facets(corners[facing], 0.76 + 0.34 * lit.clip(0, 1) ** 2)
