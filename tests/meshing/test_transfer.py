"""A coarse mesh's values on a finer one, against the functions that they were taken from."""

from dataclasses import replace

import numpy as np
import pytest

from finfoam.cases.patches import patches_of
from finfoam.cases.polymesh import to_polymesh
from finfoam.geometry import Duct, PinFins
from finfoam.meshing import MeshSettings, plan_mesh
from finfoam.meshing.generate import generate_mesh
from finfoam.meshing.transfer import Transfer

PINS = PinFins(thickness=2e-3, gap=2e-3, height=5e-3, base=2e-3, count=4, rows=2, row_gap=2e-3)


def carried(problem, region="fluid", **settings):
    """The transfer from a mesh 1.5 times coarser, and the middles of both meshes' cells."""
    plan = plan_mesh(problem, MeshSettings(quality="draft", **settings))
    meshes = [
        to_polymesh(generate_mesh(level), region, patches_of(plan.domain, region))
        for level in (plan.coarsened(1.5), plan)
    ]
    return Transfer(*(mesh.storeys for mesh in meshes)), *map(middles_of, meshes)


def middles_of(mesh):
    """The mean of each cell's corners."""
    faces = mesh.points[mesh.faces].mean(axis=1)
    cells = np.concatenate([mesh.owner, mesh.neighbour])
    sides = np.concatenate([faces, faces[: len(mesh.neighbour)]])
    return np.column_stack([np.bincount(cells, axis) for axis in sides.T]) / 6


@pytest.mark.parametrize("region", ["fluid", "solid"])
def test_a_linear_field_is_carried_up_to_the_walls_in_every_storey(laminar_plate, region):
    problem = replace(laminar_plate, duct=Duct(tip_clearance=5e-3))
    transfer, old, new = carried(problem, region, domain="cell")
    assert transfer(old) == pytest.approx(new, abs=1e-6)


def test_a_pressure_that_only_falls_along_the_flow_gets_no_gradient_across_it(laminar_plate):
    transfer, old, new = carried(laminar_plate)
    pressure = transfer(np.exp(-old[:, 0] / 0.03))
    section = np.unique(new[:, 0].round(9), return_inverse=True)[1]
    mean = np.bincount(section, pressure) / np.bincount(section)
    assert pressure == pytest.approx(mean[section], abs=1e-3)


def test_a_linear_field_is_carried_between_paved_meshes_of_pins(laminar_plate):
    transfer, old, new = carried(replace(laminar_plate, sink=PINS))
    assert transfer(old) == pytest.approx(new, abs=1e-6)


def test_nothing_is_carried_through_a_fin(laminar_plate):
    transfer, old, new = carried(laminar_plate, sides="cyclic")
    sink = laminar_plate.sink
    beside = np.abs(new[:, 0] / sink.length - 0.5) < 0.4
    middle = sink.first_centre + sink.pitch * (new[:, 1].min() > sink.first_centre)
    side = new[beside, 1] > middle
    assert side.any() and not side.all()
    assert transfer(1.0 * (old[:, 1] > middle))[beside] == pytest.approx(1.0 * side, abs=1e-9)


def test_a_positive_field_stays_so_where_it_plunges_towards_a_wall(laminar_plate):
    transfer, old, new = carried(laminar_plate)
    assert transfer(old[:, 2] ** 3).min() < 0
    assert transfer.positive(old[:, 2] ** 3).min() > 0
    middle = np.abs(new[:, 2] / laminar_plate.sink.height - 0.5) < 0.3
    assert transfer.positive(np.exp(old[:, 2] / 2e-3))[middle] == pytest.approx(
        np.exp(new[middle, 2] / 2e-3)
    )
