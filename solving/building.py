"""Mesh a design and write its case."""

from dataclasses import dataclass, replace
from pathlib import Path

from finfoam.cases import CaseRecord, CaseSpec, read_record
from finfoam.cases.patches import patches_of
from finfoam.cases.recipe import REGIONS, Stage, coarser_cases, recipe_for
from finfoam.cases.writer import WrittenMesh, write_mesh, write_setup
from finfoam.meshing import MeshPlan
from finfoam.meshing.export import write_vtu
from finfoam.postprocess.region import Region

LEVEL_RATIO = 1.5
"""Between the meshes of a grid study, in each direction. Celik et al. ask for more than 1.3."""


@dataclass(frozen=True)
class Case:
    """A case folder on one mesh."""

    folder: Path
    record: CaseRecord
    mesh: WrittenMesh

    @classmethod
    def at(cls, folder: Path) -> "Case":
        """A case that was written earlier."""
        record = read_record(folder)
        domain, box = record.spec.domain, record.spec.domain.box
        names = {"fluid": ""} if domain.periodic else {name: name for name in REGIONS}
        regions = {name: Region([folder], inner) for name, inner in names.items()}
        patches = {
            name: [patch for patch in patches_of(domain, name) if patch.name in region.patches]
            for name, region in regions.items()
        }
        faces = regions["fluid"].faces(*regions["fluid"].patches)
        mesh = WrittenMesh(
            patches=patches,
            storeys={},
            inlet_area=float(regions["fluid"].faces("inlet").area.sum()),
            mean_area=float(faces.area @ (faces.normal * faces.centre)[:, 2]) / (box.x1 - box.x0),
        )
        return cls(folder, record, mesh)

    @property
    def flow(self) -> Stage:
        return recipe_for(self.record.spec, self.folder)["flow"]

    @property
    def heat(self) -> Stage:
        return recipe_for(self.record.spec, self.folder)["heat"]

    def rewritten(self, record: CaseRecord) -> "Case":
        """The case on the same mesh, set up for another record."""
        write_setup(record, self.mesh, self.folder)
        return replace(self, record=record)


def build_case(spec: CaseSpec, folder: Path) -> None:
    """Write a complete case, with the coarser ones of a grid study inside it. Needs no OpenFOAM."""
    plan = spec.plan()
    for place, level in mesh_levels(spec, plan, folder):
        write_case(spec, level, place, velocity=spec.problem.velocity, export=place == folder)


def mesh_levels(spec: CaseSpec, plan: MeshPlan, folder: Path) -> list[tuple[Path, MeshPlan]]:
    """The folder and plan of each mesh that is kept, coarsest first."""
    coarser = coarser_cases(folder) if spec.mesh.levels == 3 else []
    levels = [(place, plan.coarsened(LEVEL_RATIO**n)) for n, place in enumerate(coarser, 1)]
    return [*reversed(levels), (folder, plan)]


def write_case(
    spec: CaseSpec, plan: MeshPlan, folder: Path, *, velocity: float, export: bool = False
) -> Case:
    """`export` also saves the mesh as mesh.msh and mesh.vtu."""
    from finfoam.meshing.generate import generate_mesh

    folder.mkdir(parents=True, exist_ok=True)
    mesh = generate_mesh(plan, msh=folder / "mesh.msh" if export else None)
    if export:
        write_vtu(mesh, folder / "mesh.vtu")
    record = replace(record_of(spec, plan), velocity=velocity, cells=mesh.cells)
    return Case(folder, record, write_mesh(mesh, spec, folder)).rewritten(record)


def record_of(spec: CaseSpec, plan: MeshPlan) -> CaseRecord:
    return CaseRecord(
        spec=spec,
        velocity=spec.problem.velocity,
        cells=plan.cells,
        first_layer=plan.first_layer,
        floored=plan.floored,
    )
