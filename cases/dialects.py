"""The OpenFOAM versions that cases can be written for, and what differs between them.

Names differ here. Where a whole entry differs, its template asks `dialect.modular`.
"""

import re
from dataclasses import dataclass

from finfoam.core import InputError

_PACKAGE_RUN = "v1912"
_OTHERS_RUN = {
    "v2412": "conda-forge's package",
    **dict.fromkeys(("v2406", "v2512", "12", "14"), "a cut-down build"),
}

VERSIONS_RUN = (
    "Debian's package of openfoam.com v1912, conda-forge's of v2412, and cut-down builds from "
    "source of openfoam.com v2406 and v2512 and of openfoam.org 12 and 14"
)


@dataclass(frozen=True)
class Dialect:
    """One version's words, by default openfoam.com's. Get one from `dialect`."""

    version: str
    line: str = "openfoam.com"
    flow_solver: str = "simpleFoam"
    heat_solver: str = "chtMultiRegionSimpleFoam"
    viscosity_file: str = "transportProperties"
    material_file: str = "thermophysicalProperties"
    turbulence_file: str = "turbulenceProperties"
    turbulence_key: str = "RASModel"
    timed_solver: str = "chtMultiRegionFoam"
    timed_flow_solver: str = "pimpleFoam"
    drive_file: str = "constant/fvOptions"

    @property
    def modular(self) -> bool:
        """Whether the solvers are modules of foamRun and foamMultiRun, as in openfoam.org."""
        return self.line == "openfoam.org"

    @property
    def pressure_in_enthalpy(self) -> bool:
        """Whether h holds p / rho at constant density, so that a pressure drop would heat."""
        return self.modular

    @property
    def reconstructs_wrongly(self) -> bool:
        """Whether its buoyant and conjugate solvers may blow up in cells that are not upright.

        In Debian's build, fvc::reconstruct is wrong in every second such cell.
        """
        return self.version == _PACKAGE_RUN

    @property
    def caveat(self) -> str | None:
        """How far finfoam's cases are unproven on this version; None on the one validated."""
        if self.version == _PACKAGE_RUN:
            return None
        if build := _OTHERS_RUN.get(self.version):
            state = f"tested on {build} of OpenFOAM {self.version}, not on the vendor's packages"
        else:
            state = f"untested on OpenFOAM {self.version}, and were run only on {VERSIONS_RUN}"
        return f"finfoam's cases are {state} (`finfoam doctor --solve` checks yours)"

    def describe(self) -> str:
        """The version and its line, in words."""
        return f"OpenFOAM {self.version} ({self.line})"


def dialect(version: str = _PACKAGE_RUN) -> Dialect:
    """The dialect of a version such as "v1912", "v2412" or "13"."""
    name = version.strip().lower().removeprefix("openfoam").removeprefix("-").removeprefix("v")
    if re.fullmatch(r"[0-9]{2}(06|12)", name) and name >= "1912":
        return Dialect(f"v{name}")
    if name == "dev" or (re.fullmatch(r"[0-9]{2}", name) and name >= "11"):
        return Dialect(
            name,
            line="openfoam.org",
            flow_solver="foamRun",
            heat_solver="foamMultiRun",
            timed_solver="foamMultiRun",
            timed_flow_solver="foamRun",
            drive_file="system/fvConstraints",
            viscosity_file="physicalProperties",
            material_file="physicalProperties",
            turbulence_file="momentumTransport",
            turbulence_key="model",
        )
    raise InputError(
        f"OpenFOAM {version!r} is not supported; name openfoam.com's v1912 or later, such as "
        "v2412, or openfoam.org's 11 or later, such as 13"
    )
