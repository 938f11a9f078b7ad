"""Heat transfer and friction in one rectangular channel, from laminar to turbulent flow."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from finfoam.analytic import ducts
from finfoam.core import Fluid
from finfoam.core.arrays import Real, plain

LAMINAR_LIMIT = 2300.0
TURBULENT_LIMIT = 4000.0

# What an even flux gains in thin layers: 0.453 x 3/2 over 0.664 where the velocity's layer grows
# too, and 1.490 x 4/3 over 1.849 where the velocity is developed, as it is by this x+.
_BLASIUS_GAIN, _LEVEQUE_GAIN = 1.023, 1.074
_VELOCITY_ENTRY = 0.01


@dataclass(frozen=True, kw_only=True)
class Channel:
    """A channel entered at a uniform `velocity`, with heated sides and floor."""

    fluid: Fluid
    velocity: Real
    diameter: Real
    width_share: Real
    """width / (width + height): 0 for a tall slot, 1 for floor and shroud alone."""
    heated_top: bool = False
    viscosity_factor: Real = 1.0
    """The viscosity of `fluid` over the bulk's, on which the regime is judged."""

    @classmethod
    def rectangular(
        cls,
        fluid: Fluid,
        velocity: Real,
        width: Real,
        height: Real,
        *,
        mirrored: bool = False,
        viscosity_factor: Real = 1.0,
    ) -> "Channel":
        """The channel with this section, or with this section and its mirror image above."""
        height = 2 * height if mirrored else height
        diameter, share = 2 * width * height / (width + height), width / (width + height)
        return cls(
            fluid=fluid,
            velocity=velocity,
            diameter=diameter,
            width_share=share,
            heated_top=mirrored,
            viscosity_factor=viscosity_factor,
        )

    @cached_property
    def reynolds(self) -> Real:
        """On the hydraulic diameter."""
        return self.velocity * self.diameter / self.fluid.kinematic_viscosity

    @cached_property
    def aspect(self) -> Real:
        """Short side over long side."""
        short = np.minimum(self.width_share, 1 - self.width_share)
        return plain(short / (1 - short))

    @property
    def head(self) -> Real:
        """Dynamic pressure."""
        return self.fluid.density * self.velocity**2 / 2

    @cached_property
    def laminar(self) -> "Channel":
        """The same channel if it stayed laminar at any Re; itself, if it is."""
        if np.all(self.reynolds * self.viscosity_factor <= LAMINAR_LIMIT):
            return self
        return replace(self, viscosity_factor=0.0)

    def h(self, length: Real) -> Real:
        """Mean coefficient from the inlet to `length`, on the log-mean temperature difference."""
        prandtl, run = self.fluid.prandtl, length / self.diameter
        developed = self._developed_nusselt

        def laminar(reynolds: Real) -> Real:
            # Thin boundary layers are alike in every duct; only the developed Nu depends on shape.
            x_star = run / (reynolds * prandtl)
            plates = ducts.nusselt_stephan(x_star, prandtl)
            # A developing velocity can only add to Nu, but Stephan's fit falls short in oils.
            if np.any(prandtl > 1):
                plates = np.maximum(plates, (prandtl > 1) * ducts.nusselt_graetz(x_star))
            return plain(np.sqrt(plates**2 - 7.55**2 + developed**2))

        def turbulent() -> Real:
            return self._turbulent_nusselt * _entry_factor(run)

        return self._across_regimes(laminar, turbulent) * self.fluid.conductivity / self.diameter

    def entry_exponent(self, length: Real, h: Real | None = None) -> Real:
        """n of h ~ x^-n, from the mean up to half of `length` and `h`, the mean up to all of it."""
        return plain(np.log2(self.h(length / 2) / (self.h(length) if h is None else h)))

    def flux_gain(self, length: Real, h: Real) -> Real:
        """An even heat flux over its mean temperature difference, as a multiple of `h`.

        `h` is the mean up to `length` of an isothermal wall. The developed and the entry part of
        its Nu each gain by their own exact factor, and turbulent flow gains nothing.
        """
        nusselt = h * self.diameter / self.fluid.conductivity
        developed = ducts.nusselt_developed_flux(self.aspect) / ducts.nusselt_developed(self.aspect)
        x_plus = length / (self.diameter * self.reynolds)
        entry = _LEVEQUE_GAIN + (_BLASIUS_GAIN - _LEVEQUE_GAIN) / (1 + x_plus / _VELOCITY_ENTRY)
        share = (self._developed_nusselt / nusselt) ** 2
        gain = np.sqrt(entry**2 + share * (developed**2 - entry**2))
        return plain(gain + self._turbulent_share * (1 - gain))

    def loss(self, length: Real, *, open_share: Real = 1.0) -> Real:
        """Friction loss over `length`, in dynamic pressures.

        Apparent friction includes the pressure spent on shaping the velocity profile. Where the
        channel opens into a duct, `open_share` of that returns (Kays 1950): with thin walls the
        loss is then just their drag, as a momentum balance demands.
        """
        run, developed = length / self.diameter, ducts.friction_developed(self.aspect)

        def laminar(reynolds: Real) -> Real:
            x_plus = run / reynolds
            apparent = 4 * x_plus * ducts.friction_developing(x_plus, developed)
            return apparent - open_share * _momentum_excess(x_plus, self.aspect)

        def turbulent() -> Real:
            # Jones (1976): a rectangle behaves as the tube that has its laminar friction.
            equivalent = self._turbulent_reynolds * 16 / developed
            return 4 * run * ducts.friction_konakov(equivalent) * _entry_factor(run)

        return self._across_regimes(laminar, turbulent)

    @cached_property
    def _developed_nusselt(self) -> Real:
        if self.heated_top:
            return ducts.nusselt_developed(self.aspect)
        return ducts.nusselt_developed_shrouded(self.width_share)

    @cached_property
    def _turbulent_share(self) -> Real:
        beyond = self.reynolds * self.viscosity_factor - LAMINAR_LIMIT
        return plain(np.minimum(np.maximum(beyond / (TURBULENT_LIMIT - LAMINAR_LIMIT), 0), 1))

    @cached_property
    def _turbulent_reynolds(self) -> Real:
        return plain(np.maximum(self.reynolds, TURBULENT_LIMIT / self.viscosity_factor))

    @cached_property
    def _turbulent_nusselt(self) -> Real:
        reynolds = self._turbulent_reynolds
        friction = ducts.friction_konakov(reynolds)
        return ducts.nusselt_gnielinski(reynolds, self.fluid.prandtl, friction)

    def _across_regimes(
        self, laminar: Callable[[Real], Real], turbulent: Callable[[], Real]
    ) -> Real:
        """Interpolate linearly in Re between the regimes (Gnielinski 2013).

        The result never falls below the laminar one: a short channel's boundary layers stay
        laminar at any Re, and are thinner than those of developed turbulent flow.
        """
        reynolds = self.reynolds * self.viscosity_factor
        floor = laminar(self.reynolds)
        if np.less_equal(reynolds, LAMINAR_LIMIT).all():
            return floor
        weight = self._turbulent_share
        start, end = laminar(LAMINAR_LIMIT / self.viscosity_factor), turbulent()
        return plain(np.where(weight > 0, np.maximum(floor, start + weight * (end - start)), floor))


def _entry_factor(run: Real) -> Real:
    """Hausen's 1 + (Dh/L)^(2/3), held below L = Dh where its range ends."""
    return plain(1 + np.maximum(run, 1) ** (-2 / 3))


def _momentum_excess(x_plus: Real, aspect: Real) -> Real:
    """Momentum flux of a laminar profile above that of a uniform one, in dynamic pressures.

    A short channel's is its apparent friction less Blasius's wall shear. A developed profile
    carries 1.2 times the uniform flux between plates and 1.378 times in a square.
    """
    short = 4 * (3.44 - 1.328) * np.sqrt(x_plus)
    developed = 2 * (0.2 + 0.178 * aspect * (2 - aspect))
    return plain(short * developed / np.sqrt(short**2 + developed**2))
