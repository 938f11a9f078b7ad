"""Published correlations for straight ducts, as pure functions of numbers or arrays.

Friction factors are Fanning's. `aspect` is short side over long side, x+ = x / (Dh Re) and
x* = x+ / Pr. Nusselt numbers are means from the inlet, for isothermal walls, on the log-mean
temperature difference and on Dh, unless stated otherwise.
"""

import numpy as np

from finfoam.core.arrays import Real, plain


def friction_developed(aspect: Real) -> Real:
    """f Re of developed laminar flow in a rectangular duct (Shah and London 1978, to 0.07 %).

    >>> round(friction_developed(0.25), 3)
    18.234
    """
    return 24 * _polynomial(aspect, 1, -1.3553, 1.9467, -1.7012, 0.9564, -0.2537)


def nusselt_developed(aspect: Real) -> Real:
    """Nu_T of developed laminar flow, four isothermal walls (Shah and London 1978)."""
    return 7.541 * _polynomial(aspect, 1, -2.610, 4.970, -5.119, 2.702, -0.548)


def nusselt_developed_flux(aspect: Real) -> Real:
    """Nu_H1 of developed laminar flow, four walls heated evenly along it (Shah and London)."""
    return 8.235 * _polynomial(aspect, 1, -2.0421, 3.0853, -2.4765, 1.0578, -0.1861)


def nusselt_developed_flux_shrouded(aspect: Real) -> Real:
    """Nu_H1 with one short wall adiabatic, as under a shroud (Shah and London 1978)."""
    return 8.235 * _polynomial(aspect, 1, -1.883, 3.767, -5.814, 5.361, -2.0)


def nusselt_developed_shrouded(width_share: Real) -> Real:
    """Nu_T of developed laminar flow with isothermal sides and floor and an adiabatic top.

    `width_share` is width / (width + height): 0 for a tall slot and 1 for a bare floor. A
    polynomial through the exact eigenvalue solution, within 0.8 %.
    """
    return _polynomial(width_share, 7.541, -17.916, 30.514, -35.88, 20.603)


def friction_muzychka(x_plus: Real, aspect: Real) -> Real:
    """Apparent f Re of developing laminar flow: sqrt(3.44^2 / x+ + (f Re)^2).

    Muzychka and Yovanovich; uniform inlet velocity, any x+. It lies -2.5 to +3.4 % from Shah and
    London's table for rectangles.

    >>> round(friction_muzychka(0.01, 0.2), 2)
    39.33
    """
    return friction_developing(x_plus, friction_developed(aspect))


def friction_developing(x_plus: Real, developed: Real) -> Real:
    """The same for a duct whose developed f Re is known."""
    return plain(np.sqrt(3.44**2 / x_plus + developed**2))


def friction_shah(x_plus: Real) -> Real:
    """Apparent f Re between parallel plates (Shah 1978); laminar, 2.5 % for x+ above 4e-4."""
    short = 3.44 / np.sqrt(x_plus)
    return plain(short + (24 + 0.674 / (4 * x_plus) - short) / (1 + 2.9e-5 / x_plus**2))


def friction_konakov(reynolds: Real) -> Real:
    """f of developed turbulent flow in a smooth tube: (1.8 log10 Re - 1.5)^-2 / 4; Re from 4000."""
    return plain(0.25 / (1.8 * np.log10(reynolds) - 1.5) ** 2)


def contraction_loss(open_share: Real) -> Real:
    """Kc = 0.42 (1 - sigma^2) of a sharp entry, on the velocity inside (Culham, Muzychka 2001)."""
    return 0.42 * (1 - open_share**2)


def expansion_loss(open_share: Real) -> Real:
    """Ke = (1 - sigma)^2 of a sudden exit: the momentum balance of a uniform jet (Borda-Carnot).

    The form (1 - sigma^2)^2 found in heat sink papers does not satisfy that balance.
    """
    return (1 - open_share) ** 2


def nusselt_teertstra(reynolds_star: Real, prandtl: Real) -> Real:
    """Nu on the gap and on wall minus INLET temperature, between isothermal plates.

        Nu^-3 = (Re* Pr / 2)^-3 + (0.664 Re*^0.5 Pr^(1/3) (1 + 3.65 / Re*^0.5)^0.5)^-3

    Teertstra, Yovanovich and Culham (1999); laminar, 0.26 < Re* < 175. The fluid's warming is
    part of it.

    >>> round(nusselt_teertstra(10, 0.7), 5)
    2.40233
    """
    root = np.sqrt(reynolds_star)
    developing = 0.664 * root * np.cbrt(prandtl) * np.sqrt(1 + 3.65 / root)
    developed = reynolds_star * prandtl / 2
    return plain((developed**-3 + developing**-3) ** (-1 / 3))


def nusselt_stephan(x_star: Real, prandtl: Real) -> Real:
    """Nu between parallel plates, with velocity and temperature both developing.

        Nu = 7.55 + 0.024 x*^-1.14 / (1 + 0.0358 Pr^0.17 x*^-0.64)

    Stephan (1959); laminar, 0.1 < Pr < 1000. Above Pr 8 it can fall below `nusselt_graetz`.

    >>> round(nusselt_stephan(0.01, 0.7), 3)
    10.335
    """
    return plain(7.55 + 0.024 / (np.sqrt(x_star) * (x_star**0.64 + 0.0358 * prandtl**0.17)))


def nusselt_graetz(x_star: Real) -> Real:
    """Nu between parallel plates in flow that is developed from the start; laminar, any Pr.

    Leveque's 1.849 x*^(-1/3) joined to the developed 7.541, within 1 % of Graetz's series.
    """
    return plain((7.541**3.6 + 1.849**3.6 * x_star**-1.2) ** (1 / 3.6))


def nusselt_baehr_stephan(graetz: Real, prandtl: Real) -> Real:
    """Nu in a ROUND tube, with velocity and temperature both developing; Gz = 1 / x*.

        Nu = (3.657 / tanh(2.264 Gz^(-1/3) + 1.7 Gz^(-2/3)) + 0.0499 Gz tanh(1 / Gz))
             / tanh(2.432 Pr^(1/6) Gz^(-1/6))

    Baehr and Stephan; laminar, Pr above 0.1. Its long limit is half that of a tall fin gap.
    """
    root = np.cbrt(1 / graetz)
    thermal = 3.657 / np.tanh(2.264 * root + 1.7 * root**2) + 0.0499 * graetz * np.tanh(1 / graetz)
    return plain(thermal / np.tanh(2.432 * (prandtl / graetz) ** (1 / 6)))


def nusselt_muzychka(z_star: Real, aspect: Real, prandtl: Real) -> Real:
    """Nu in a rectangular duct, with velocity and temperature both developing.

    The length in Nu, Re and z* = L / (length Re Pr) is the square root of the flow area. A blend
    of the flat-plate, Leveque and developed limits (Muzychka and Yovanovich 2004); laminar,
    Pr above 0.1, within about 15 %.
    """
    series = 1 - 192 * aspect / np.pi**5 * np.tanh(np.pi / (2 * aspect))
    friction = 12 / (np.sqrt(aspect) * (1 + aspect) * series)
    flat_plate = 2 * 0.564 / (1 + (1.664 * prandtl ** (1 / 6)) ** 4.5) ** (2 / 9) / np.sqrt(z_star)
    leveque = 1.5 * 0.409 * np.cbrt(friction / z_star)
    developed = 3.24 * friction / (8 * np.sqrt(np.pi) * aspect**0.1)
    power = 2.27 + 1.65 * np.cbrt(prandtl)
    return plain((flat_plate**power + (developed**5 + leveque**5) ** (power / 5)) ** (1 / power))


def nusselt_gnielinski(reynolds: Real, prandtl: Real, friction: Real) -> Real:
    """Nu of developed turbulent flow: (f/2) (Re - 1000) Pr / (1 + 12.7 (f/2)^0.5 (Pr^(2/3) - 1)).

    Gnielinski (1976); Re 4000 to 1e6, Pr 0.5 to 2000.
    """
    half = friction / 2
    sublayer = 1 + 12.7 * np.sqrt(half) * (prandtl ** (2 / 3) - 1)
    return plain(half * (reynolds - 1000) * prandtl / sublayer)


def entry_length(reynolds: Real, prandtl: Real, diameter: Real) -> Real:
    """Laminar thermal development length, 0.05 Re Pr Dh. Pr = 1 gives that of the velocity."""
    return 0.05 * reynolds * prandtl * diameter


def _polynomial(x: Real, *coefficients: float) -> Real:
    """Horner's rule, lowest power first. NumPy's own takes ten times as long on one number."""
    value: Real = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * x + coefficient
    return plain(value)
