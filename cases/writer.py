"""Write a complete case folder."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import nan
from pathlib import Path

import numpy as np

from finfoam.analytic import predict
from finfoam.cases import conditions, failures
from finfoam.cases.conditions import FieldSetup
from finfoam.cases.disturbances import write_inflow, write_kick
from finfoam.cases.installation import UNBOUND
from finfoam.cases.patches import MeshPatch, patches_of
from finfoam.cases.polymesh import to_polymesh, write_polymesh
from finfoam.cases.probes import write_probe
from finfoam.cases.recipe import (
    CELL_RANKS,
    REGIONS,
    UNIT_TEMPERATURE,
    ErrorEstimate,
    SolverRun,
    allowed_error,
    recipe_for,
)
from finfoam.cases.rendering import render
from finfoam.cases.spec import RECORD, CaseRecord, CaseSpec
from finfoam.cases.timed_recipe import TimedStage, timed_stage
from finfoam.core.files import PathLike
from finfoam.meshing import HexMesh
from finfoam.meshing.transfer import Storey

_LINKED = re.compile(r"/polyMesh/[^/]+$|/constant/fluid/boundaryData/")


@dataclass(frozen=True, kw_only=True, eq=False)
class WrittenMesh:
    """What the other files of a case need to know of its mesh."""

    patches: dict[str, list[MeshPatch]]
    storeys: dict[str, list[Storey]]
    """Of each region; empty for a mesh that was read back."""
    inlet_area: float
    mean_area: float = nan
    """The fluid's volume over the length of a periodic unit."""


def write_mesh(mesh: HexMesh, spec: CaseSpec, folder: Path) -> WrittenMesh:
    """Write the polyMesh of each region, and what else is given cell by cell."""
    domain, stages = spec.domain, list[SolverRun](recipe_for(spec, folder).values())
    stages += [timed_stage(spec, folder)] if spec.resolved else []
    patches, storeys = {}, {}
    for region in sorted(mesh.regions, reverse=True):  # the fluid last, for what follows
        poly = to_polymesh(mesh, region, patches_of(domain, region))
        place = folder / "constant" / ("" if spec.periodic else region) / "polyMesh"
        write_polymesh(poly, spec.dialect, place)
        patches[region], storeys[region] = list(poly.patches), poly.storeys
        for probe in (probe for stage in stages for probe in stage.probes):
            if probe.region == region:
                write_probe(probe, poly, domain, folder)
    if spec.resolved:
        write_kick(spec, poly.centres, folder)
    return WrittenMesh(
        patches=patches,
        storeys=storeys,
        inlet_area=float(np.linalg.norm(poly.faces_on("inlet")[1], axis=1).sum()),
        mean_area=poly.volume / (domain.box.x1 - domain.box.x0),
    )


def write_setup(record: CaseRecord, mesh: WrittenMesh, folder: Path) -> None:
    """Write, or write again, everything but the mesh: dictionaries, fields, scripts, record."""
    spec, files = record.spec, _Files(record, mesh, folder)
    stages = list(recipe_for(spec, Path()).values())
    timed = timed_stage(spec, Path(), cautious=record.cautious) if spec.resolved else None
    if spec.periodic:
        files.write_unit()
    else:
        files.within("flow").write_flow()
        files.write_conjugate()
    for stage in stages:
        control = {"stage": stage, "interval": min(stage.burst, stage.max_iterations), "end": None}
        files.write(f"{stage.folder}/system/controlDict", "controlDict", **control)
    if timed:
        later = files.within(str(timed.folder), timed)
        if spec.periodic:
            later.write_unit()
        elif timed.holds:
            later.write_fluid_alone()
        else:
            later.write_conjugate()
        later.write("system/controlDict", "controlDict", stage=timed, end=None)
        (later.folder / "case.foam").touch()
    for program in ("probe", "scale", "settled", *(("start", "averaged") if timed else ())):
        files.write(f"system/{program}.awk", f"awk/{program}", estimate=ErrorEstimate)
    script = {
        "stages": stages,
        "resolved": timed,
        "failures": failures,
        "coupled": conditions.COUPLED,
        "unbound": UNBOUND,
    }
    files.write("Allrun", "Allrun", **script)
    files.write("Allclean", "Allclean")
    for name in ("Allrun", "Allclean"):
        (folder / name).chmod(0o755)
    (folder / "case.foam").touch()
    record.write(folder)


def input_files(folder: PathLike) -> list[Path]:
    """The files that define the case, as opposed to those that solving it makes."""
    folder = Path(folder).expanduser()
    cases = [folder, *sorted(folder.glob("coarser/*"))]
    files = [case / name for case in cases for name in ("Allrun", "Allclean", RECORD.name)]
    for case, stage, tree in product(cases, ("", "flow", "resolved"), ("0", "constant", "system")):
        paths = (case / stage / tree).rglob("*")
        # What a stage links to counts once, even if a copy has turned the link into files.
        files += [path for path in paths if not (stage and _LINKED.search(path.as_posix()))]
    return sorted(path for path in files if path.is_file() and path.name != CELL_RANKS)


@dataclass(frozen=True)
class _Files:
    """Writes into one of the OpenFOAM cases that a case folder holds."""

    record: CaseRecord
    mesh: WrittenMesh
    folder: Path
    timed: TimedStage | None = None

    def within(self, name: str, timed: TimedStage | None = None) -> "_Files":
        return replace(self, folder=self.folder / name, timed=timed)

    def write(self, path: str, template: str, **values: object) -> None:
        file = self.folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(render(template, name=file.name, **self._common, **values), "utf-8")

    def write_flow(self) -> None:
        self._write_fields("0", "fluid", conditions.flow_fields(self.record, self._speed))
        self._write_incompressible()

    def write_unit(self) -> None:
        dialect = self.record.spec.dialect
        fields = conditions.unit_fields(self.record, self._speed, timed=bool(self.timed))
        self._write_fields("0", "fluid", fields)
        self._write_incompressible()
        self.write(dialect.drive_file, "unit/drive", speed=self._flow_rate / self.mesh.mean_area)
        if self.record.spec.needs_function_objects:
            self.write("system/temperature", "temperature", scale=UNIT_TEMPERATURE)
        else:
            self.write("constant/g", "heat/g")

    def write_fluid_alone(self) -> None:
        self._write_fields("0", "fluid", self._timed_fields())
        self._write_incompressible()
        self.write("system/temperature", "temperature")

    def write_conjugate(self) -> None:
        record, spec, dialect = self.record, self.record.spec, self.record.spec.dialect
        kind, turbulent = "heat", spec.regime.turbulence != "laminar"
        fluid, capacity = conditions.fluid_fields(record), None
        if self.timed:
            kind, turbulent = "resolved", spec.uses_les
            fluid, capacity = self._timed_fields(), spec.scales.metal_capacity
        solid = conditions.solid_fields(record, predict(record.problem).base_temperature)
        self._write_fields("0/fluid", "fluid", fluid)
        self._write_fields("0/solid", "solid", solid)
        own = ["regionProperties", "g", *(f"{name}/radiationProperties" for name in REGIONS)]
        if dialect.modular:
            own = ["fluid/thermophysicalTransport"] if turbulent else []
        for path in own:
            self.write(f"constant/{path}", f"heat/{Path(path).name}")
        self._write_turbulence("constant/fluid", "heat")
        for region in REGIONS:
            file = f"constant/{region}/{dialect.material_file}"
            self.write(file, "heat/properties", region=region, capacity=capacity)
        for region in ("", *REGIONS):
            self._write_numerics(kind, region)

    def _timed_fields(self) -> dict[str, FieldSetup]:
        """Also writes the inflow that they read."""
        assert self.timed
        end = float(self.timed.time_of(self.timed.rule.most))
        write_inflow(self.record.spec, self._speed, end, self.folder)
        return conditions.timed_fields(self.record, self._speed)

    def _write_incompressible(self) -> None:
        file = self.record.spec.dialect.viscosity_file
        self.write(f"constant/{file}", "flow/transportProperties")
        self._write_turbulence("constant", "flow")
        self._write_numerics("resolved" if self.timed else "flow", "")

    def _write_turbulence(self, place: str, stage: str) -> None:
        template = "resolved/turbulence" if self.timed else "turbulence"
        self.write(f"{place}/{self.record.spec.dialect.turbulence_file}", template, stage=stage)

    def _write_numerics(self, kind: str, region: str) -> None:
        self.write(f"system/{region}/fvSchemes", f"{kind}/fvSchemes", region=region)
        self.write(f"system/{region}/fvSolution", f"{kind}/fvSolution", region=region)
        self.write(f"system/{region}/decomposeParDict", "decomposeParDict")

    def _write_fields(self, place: str, region: str, fields: dict[str, FieldSetup]) -> None:
        for name, field in fields.items():
            by_patch = {patch.name: field.on(patch) for patch in self.mesh.patches[region]}
            kind = "volVectorField" if isinstance(field.start, tuple) else "volScalarField"
            self.write(f"{place}/{name}", "field", kind=kind, field=field, conditions=by_patch)

    @cached_property
    def _common(self) -> dict[str, object]:
        spec = self.record.spec
        return {
            "problem": self.record.problem,
            "regime": spec.regime,
            "dialect": spec.dialect,
            "ranks": spec.solver.ranks,
            "cautious": self.record.cautious,
            "allowed_error": allowed_error(spec),
            # Multigrid that pairs cells loses strength with each level, so it stops early.
            "coarsest_level": min(max(self.record.cells // (100 * spec.solver.ranks), 10), 1000),
            "orthogonal": spec.orthogonal,
            "backflow": spec.has_backflow,
            "periodic": spec.periodic,
            "boussinesq": spec.periodic and not spec.needs_function_objects,
            "conjugate": not (spec.periodic or spec.holds_wall_temperature),
            "timed": bool(self.timed),
            "les": bool(self.timed) and spec.uses_les,
            "turbulent_prandtl": conditions.TURBULENT_PRANDTL,
        }

    @property
    def _flow_rate(self) -> float:
        domain = self.record.spec.domain
        return float(self.record.problem.flow_rate * domain.share * (2 if domain.hot_top else 1))

    @property
    def _speed(self) -> float:
        """The inlet is narrower than the duct where fins reach into it."""
        problem = self.record.problem
        return problem.velocity if problem.is_open else self._flow_rate / self.mesh.inlet_area
