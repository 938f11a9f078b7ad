"""Turn one region of a hexahedral mesh into OpenFOAM's polyMesh files.

This replaces gmshToFoam, splitMeshRegions and renumberMesh, so that complete cases can be written
where OpenFOAM is not installed.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from finfoam.cases.dialects import Dialect
from finfoam.cases.patches import MeshPatch
from finfoam.cases.rendering import render
from finfoam.core import SolverError
from finfoam.core.arrays import Array
from finfoam.meshing.mesh import SIDES, HexMesh, Indices, face_keys
from finfoam.meshing.transfer import Storey, storeys_of

_SAME_PLACE = 1e-10


@dataclass(frozen=True, kw_only=True, eq=False)
class PolyMesh:
    """Inner faces in upper-triangular order, then the faces of each patch."""

    points: Array
    faces: Indices
    owner: Indices
    neighbour: Indices
    patches: dict[MeshPatch, int]
    """Face counts."""
    centres: Array
    storeys: list[Storey]
    """The cells in columns, as if the fins did not taper."""

    @property
    def volume(self) -> float:
        """By Gauss's theorem."""
        faces = (self.faces_on(patch.boundary) for patch in self.patches)
        return float(sum(vectors[:, 2] @ centres[:, 2] for _, vectors, centres in faces))

    def faces_on(self, boundary: str) -> tuple[Indices, Array, Array]:
        """For each face of a boundary: its cell, its outward area vector, and its middle."""
        names = np.repeat([patch.boundary for patch in self.patches], list(self.patches.values()))
        faces = len(self.neighbour) + np.flatnonzero(names == boundary)
        a, b, c, d = self.points[self.faces[faces].T]
        return self.owner[faces], np.cross(c - a, d - b) / 2, (a + c) / 2


def to_polymesh(mesh: HexMesh, region: str, patches: list[MeshPatch]) -> PolyMesh:
    """Number the cells along the flow, so that one Gauss-Seidel sweep carries it downstream."""
    hexes = mesh.regions[region]
    in_columns = mesh.points if mesh.upright is None else mesh.upright
    upright = in_columns[hexes[:, [0, 6]]].mean(axis=1)
    order = _order(upright, axes=(0, 1, 2))
    hexes, upright = hexes[order], upright[order]
    centres = upright if mesh.upright is None else mesh.points[hexes].mean(axis=1)
    sides = hexes[:, SIDES].reshape(-1, 4)
    keys = face_keys(sides)
    by_key = np.argsort(keys, kind="stable").astype(np.int32)
    keys = keys[by_key]
    twin = keys[1:] == keys[:-1]
    mine, theirs = by_key[:-1][twin], by_key[1:][twin]
    upper = np.argsort((mine // 6).astype(np.int64) * len(hexes) + theirs // 6, kind="stable")
    outer = ~(np.append(twin, False) | np.append(False, twin))
    outer_sides, outer_keys = by_key[outer], keys[outer]

    chosen, counts = [mine[upper]], {}
    for patch in patches:
        quads = mesh.boundaries.get(patch.boundary)
        if quads is None:
            continue
        members = np.sort(outer_sides[np.isin(outer_keys, face_keys(quads))])
        if patch.kind == "cyclic" and len(members):
            members = _match_cyclic(members, sides, mesh.points)
        if len(members):
            chosen.append(members)
            counts[patch] = len(members)
    if sum(counts.values()) != len(outer_sides):
        raise SolverError(f"the {region} mesh has boundary faces that belong to no patch")

    picked = np.concatenate(chosen)
    used = np.zeros(len(mesh.points), dtype=bool)
    used[hexes] = True
    return PolyMesh(
        points=mesh.points[used],
        faces=(np.cumsum(used, dtype=np.int32) - 1)[sides[picked]],
        owner=picked // 6,
        neighbour=theirs[upper] // 6,
        patches=counts,
        centres=centres,
        storeys=storeys_of(in_columns, hexes),
    )


def write_polymesh(mesh: PolyMesh, dialect: Dialect, folder: Path) -> None:
    """Write points, faces, owner and neighbour, and a readable boundary file.

    openfoam.com converts binary labels to its own size. openfoam.org takes them to be of that size,
    which may be 32 or 64 bits, so it gets them as text.
    """
    folder.mkdir(parents=True)
    _write_packed(folder / "points", "vectorField", mesh.points)
    if dialect.modular:
        _write_text(folder / "faces", "faceList", mesh.faces, "4(%d %d %d %d)\n")
        _write_text(folder / "owner", "labelList", mesh.owner, "%d\n")
        _write_text(folder / "neighbour", "labelList", mesh.neighbour, "%d\n")
    else:
        starts = np.arange(0, mesh.faces.size + 1, 4)
        _write_packed(folder / "faces", "faceCompactList", starts, mesh.faces.ravel())
        _write_packed(folder / "owner", "labelList", mesh.owner)
        _write_packed(folder / "neighbour", "labelList", mesh.neighbour)
    first_faces = len(mesh.neighbour) + np.cumsum([0, *mesh.patches.values()])
    rows = list(zip(mesh.patches, mesh.patches.values(), first_faces, strict=False))
    (folder / "boundary").write_text(render("boundary", patches=rows, dialect=dialect))


def _write_packed(path: Path, kind: str, *lists: NDArray[Any]) -> None:
    with path.open("wb") as file:
        file.write(render("header", kind=kind, name=path.name, binary=True).encode())
        for values in lists:
            file.write(b"\n%d\n(" % len(values))
            file.write(np.ascontiguousarray(values, "<f8" if values.ndim == 2 else "<i4").data)
            file.write(b")\n")


def _write_text(path: Path, kind: str, rows: Indices, line: str) -> None:
    with path.open("w", encoding="ascii") as file:
        file.write(f"{render('header', kind=kind, name=path.name)}\n{len(rows)}\n(\n")
        for some in np.array_split(rows, 1 + len(rows) // 100_000):
            file.write(line * len(some) % tuple(some.ravel().tolist()))
        file.write(")\n")


def _match_cyclic(members: Indices, sides: Indices, points: Array) -> Indices:
    """Order faces, and turn each in place, so that both sides of the cell pair up."""
    corners = points[sides[members]]
    in_plane = (1, 2) if np.ptp(corners[..., 0]) < np.ptp(corners[..., 1]) else (0, 2)
    ranks = [_ranks(corners[..., axis].ravel()).reshape(-1, 4) for axis in in_plane]
    start = np.argmin(ranks[0] * (ranks[1].max() + 1) + ranks[1], axis=1)
    turn = (start[:, None] + np.arange(4)) % 4
    sides[members] = np.take_along_axis(sides[members], turn, axis=1)
    return members[_order(corners.mean(axis=1), axes=in_plane)]


def _order(places: Array, axes: tuple[int, ...]) -> NDArray[np.intp]:
    return np.lexsort([_ranks(places[:, axis]) for axis in reversed(axes)])


def _ranks(values: Array) -> NDArray[np.intp]:
    """Equal for values that differ only by rounding."""
    levels = np.unique(values)
    return np.searchsorted(levels[1:][np.diff(levels) > _SAME_PLACE], values, side="right")
