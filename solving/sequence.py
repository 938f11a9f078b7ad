"""Solve a design on ever finer meshes, each started from the one before."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from finfoam.cases import CaseSpec, OpenFOAM, read_record, supervision
from finfoam.cases.failures import DivergenceError, MachineError, minding_the_disk
from finfoam.cases.recipe import FAILURE
from finfoam.cases.times import latest_time
from finfoam.core import SolverError, write_atomic
from finfoam.core.arrays import Array
from finfoam.meshing import MeshPlan, target_y_plus
from finfoam.meshing.transfer import Storey, Transfer
from finfoam.meshing.wall import first_layer_for
from finfoam.postprocess.history import Monitor, save_history
from finfoam.solving.building import Case, mesh_levels, record_of, write_case
from finfoam.solving.flow import WrongMeshError, flow_fields, solve_flow, solve_unit
from finfoam.solving.heat import reuse_flow, solve_heat, temperatures
from finfoam.solving.resolved import can_resume, forget, solve_resolved
from finfoam.solving.stage_run import SolveOptions

_SMALLEST_PILOT = 1500
# y+ may miss its target by 10 %. Aim slightly low, since too fine a wall cell does no harm.
_Y_PLUS_MISS = 0.1
_Y_PLUS_AIM = 0.98
_SIGNED = ("U", "p")


@dataclass(frozen=True, kw_only=True)
class _Solution:
    """What the next mesh takes from a solved one."""

    velocity: float
    storeys: dict[str, list[Storey]] = field(default_factory=dict)
    flow: dict[str, Array] = field(default_factory=dict)
    temperatures: dict[str, Array] = field(default_factory=dict)
    y_plus_per_metre: float = 0.0
    """Mean y+ over the first layer's height; 0 while nothing is solved."""


def solve_case(
    spec: CaseSpec,
    folder: Path,
    foam: OpenFOAM,
    *,
    flow_from: Path | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> None:
    """Mesh and solve into a new folder. A failure is recorded there, for `read_case` to report.

    `flow_from` is a solved case with the same `flow_key`, whose meshes and flow are reused.
    A time-resolved solve goes on from what `folder` holds, so there a MachineError is raised.
    """
    # Differences between meshes are small, so a grid study needs each converged further.
    tightening = 2 if spec.mesh.levels == 3 else 1
    options = SolveOptions(foam=foam, progress=progress, tightening=tightening)
    try:
        with minding_the_disk(folder):
            if spec.periodic and flow_from:
                _copy_unit(spec, flow_from, folder)
            elif spec.periodic or spec.resolved:
                _solve_levels(spec, folder, options)
            elif flow_from is None or not reuse_flow(spec, flow_from, folder, options):
                _solve_sequence(spec, folder, options)
    except SolverError as error:
        if isinstance(error, MachineError) and can_resume(folder):
            raise
        shutil.rmtree(folder / "pilot", ignore_errors=True)
        record_of(spec, spec.plan()).write(folder)
        write_atomic(folder / FAILURE, f"{error}\n")


def _solve_sequence(spec: CaseSpec, folder: Path, options: SolveOptions) -> None:
    # Skip `plan_mesh`'s safety margin on y+: here the solved y+ corrects the first layer.
    estimate = first_layer_for(spec.problem, target_y_plus(spec.problem, spec.mesh))
    plan = spec.plan(estimate)
    solution = _Solution(velocity=spec.problem.velocity)
    serial = replace(spec, solver=replace(spec.solver, ranks=1))
    rough = replace(options, tightening=1 / 5, max_iterations=150)
    pilot = folder / "pilot"
    for ratio in (8, 4, 2):
        if plan.cells / ratio**3 >= _SMALLEST_PILOT:
            solution = _solve_coarse(serial, plan.coarsened(ratio), pilot, solution, rough)
            shutil.rmtree(pilot, ignore_errors=True)
    if solution.y_plus_per_metre:
        plan = _resized(spec, plan, solution.y_plus_per_metre * plan.first_layer)
    for last_try in (False, True):
        *coarser, _ = mesh_levels(spec, plan, folder)
        for place, level in coarser:
            solution = _solve_coarse(spec, level, place, solution, options)
        options.progress(f"meshing {plan.cells:,} cells")
        case = write_case(spec, plan, folder, velocity=solution.velocity, export=True)
        misses = None if last_try else partial(_needs_new_mesh, spec, plan)
        solution = _solve_mesh(case, solution, replace(options, needs_new_mesh=misses))
        y_plus = solution.y_plus_per_metre * plan.first_layer
        if not (misses and misses(y_plus)):
            return
        shutil.rmtree(folder)
        plan = _resized(spec, plan, y_plus)


def _solve_levels(spec: CaseSpec, folder: Path, options: SolveOptions) -> None:
    """A periodic unit is small, and a steady start is a small part of a time-resolved solve.

    So neither needs coarser meshes to start from, and each mesh is solved by itself.
    """
    for place, plan in mesh_levels(spec, spec.plan(), folder):
        try:
            _solve_level(spec, plan, place, options, export=place == folder)
        except SolverError as error:
            if place == folder or isinstance(error, MachineError):
                raise
            write_atomic(place / FAILURE, f"{error}\n")


def _solve_level(
    spec: CaseSpec, plan: MeshPlan, folder: Path, options: SolveOptions, *, export: bool
) -> None:
    if not can_resume(folder):
        for path in set(folder.glob("*")) - {folder / "coarser"}:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        options.progress(f"meshing {plan.cells:,} cells")
        case = write_case(spec, plan, folder, velocity=spec.problem.velocity, export=export)
        _solve_steady(case, {}, {}, _sized(options, case.record.cells))
    if not spec.resolved:
        return
    record = read_record(folder)
    options = _sized(options, record.cells)
    try:
        solve_resolved(folder, record, options)
    except DivergenceError:
        if record.cautious:
            raise
        options.progress("diverged, trying again with shorter steps")
        forget(folder, record)
        case = Case.at(folder).rewritten(replace(record, cautious=True))
        solve_resolved(folder, case.record, options)


def _copy_unit(spec: CaseSpec, source: Path, folder: Path) -> None:
    """j and f do not depend on the metal or the load."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(source, folder, symlinks=True)
    for place in (folder, *folder.glob("coarser/*")):
        replace(read_record(place), spec=spec).write(place)


def _solve_coarse(
    spec: CaseSpec, plan: MeshPlan, folder: Path, start: _Solution, options: SolveOptions
) -> _Solution:
    """Solve a coarser mesh. If it fails, the finer one may still succeed."""
    options.progress(f"meshing {plan.cells:,} cells")
    try:
        return _solve_mesh(write_case(spec, plan, folder, velocity=start.velocity), start, options)
    except MachineError:
        raise
    except SolverError as error:
        write_atomic(folder / FAILURE, f"{error}\n")
        return start


def _solve_mesh(case: Case, start: _Solution, options: SolveOptions) -> _Solution:
    carry = {name: Transfer(old, case.mesh.storeys[name]) for name, old in start.storeys.items()}
    flow = {
        name: carry["fluid"](values) if name in _SIGNED else carry["fluid"].positive(values)
        for name, values in start.flow.items()
    }
    warm = {name: carry[name](values) for name, values in start.temperatures.items()}
    try:
        case = _solve_steady(case, flow, warm, _sized(options, case.record.cells))
        warm = temperatures(case)
    except WrongMeshError as stopped:
        case = stopped.case
    integrals = Monitor(case.flow, case.record).integrals
    y_plus = integrals.mean(integrals.y_plus(str(latest_time(case.flow.folder))))
    return _Solution(
        velocity=case.record.velocity,
        storeys=case.mesh.storeys,
        flow=flow_fields(case),
        temperatures=warm,
        y_plus_per_metre=y_plus / case.record.first_layer,
    )


def _sized(options: SolveOptions, cells: int) -> SolveOptions:
    """The options, with progress that names the mesh."""
    return replace(options, progress=lambda text: options.progress(f"{cells:,} cells, {text}"))


def _solve_steady(
    case: Case, flow: dict[str, Array], warm: dict[str, Array], options: SolveOptions
) -> Case:
    try:
        return _solve_stages(case, flow, warm, options)
    except DivergenceError:
        options.progress("diverged, trying again with safer settings")
        return _solve_stages(case.rewritten(replace(case.record, cautious=True)), {}, {}, options)


def _solve_stages(
    case: Case, flow: dict[str, Array], warm: dict[str, Array], options: SolveOptions
) -> Case:
    if case.record.spec.periodic:
        save_history(case.folder, [{**row, "frozen": 0} for row in solve_unit(case, options)])
        return case
    supervision.clear(case.heat)
    case, rows = solve_flow(case, flow, options)
    save_history(case.folder, rows + solve_heat(case, warm, options))
    return case


def _needs_new_mesh(spec: CaseSpec, plan: MeshPlan, y_plus: float, doubt: float = 0.0) -> bool:
    """Whether y+ misses its target by more than its `doubt`, and another mesh would mend that."""
    miss = y_plus / target_y_plus(spec.problem, spec.mesh) - 1
    if abs(miss) <= _Y_PLUS_MISS + doubt or (plan.floored and miss < 0):
        return False
    return _resized(spec, plan, y_plus) is not plan


def _resized(spec: CaseSpec, plan: MeshPlan, y_plus: float) -> MeshPlan:
    """The plan with its first layer sized from the y+ that it gives; `plan` if that is as good."""
    wanted = plan.first_layer * _Y_PLUS_AIM * target_y_plus(spec.problem, spec.mesh) / y_plus
    better = spec.plan(wanted)
    return plan if abs(plan.first_layer / better.first_layer - 1) <= 0.03 else better
