"""How a duct's flow divides between the fins and the clearances, all along the sink.

Three streams run side by side: between the fins, over the tips and at the sides. The sink is cut
into stretches. Within one the streams keep to themselves, and at its end they share one static
pressure. So the stream that loses most slows down, and hands fluid on to the others.

Arrays have the three streams on their first axis, and the designs on the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from finfoam.analytic import ducts
from finfoam.analytic.channel import Channel
from finfoam.analytic.clearances import Clearances
from finfoam.core.arrays import Array, Real, plain
from finfoam.problem import Problem

# Behind the first stretch. Four times as many move a resistance by about 1 %.
_STRETCHES = 6
# Times that the laws of friction are taken afresh, at the velocities last found.
_ROUNDS = 4
# Of a stream's loss. It keeps the slope of its law above 0 where the stream stands still.
_LEAST_VISCOUS = 0.01
_TOLERANCE, _MOST_STEPS = 1e-13, 60


class Stretch(NamedTuple):
    """A part of the sink's length."""

    share: Real
    velocities: Array
    """For the fins, that onto their face."""


@dataclass(frozen=True)
class Split:
    """The flow along a sink with clearance."""

    clearances: Clearances
    stretches: list[Stretch]
    dp: Real
    """Of the whole duct, up to where the streams have mixed again."""

    @property
    def face_velocity(self) -> Real:
        """Onto the fins, where the flow enters them."""
        return plain(self.stretches[0].velocities[0])

    @property
    def bypass(self) -> Real:
        """Share of the flow that is outside the sink's envelope, halfway along."""
        first, *later = self.stretches
        before, middle, halfway = first, first.share / 2, first.velocities
        for stretch in later:
            apart = (before.share + stretch.share) / 2
            reached = np.clip((0.5 - middle) / apart, 0, 1)
            halfway = halfway + reached * (stretch.velocities - before.velocities)
            before, middle = stretch, middle + apart
        problem, clear = self.clearances.problem, self.clearances.clear_share
        sink, (inner, _, beside) = problem.sink, halfway
        # The outer half gaps lie against a fin, so they do not keep up with a faster side stream.
        edges = np.minimum(beside * sink.mean_gap / sink.pitch, inner)
        within = sink.width * sink.height * ((1 - clear) * inner + clear * edges)
        return plain(np.maximum(1 - within / problem.flow_rate, 0))


class _Friction(NamedTuple):
    """A loss of viscous x v + inertial x v^2, over the density."""

    viscous: Array
    inertial: Array

    def over(self, share: Real, heads: Real = 0.0) -> "_Friction":
        """That of a share of the length, and this many dynamic pressures."""
        return _Friction(share * self.viscous, share * self.inertial + heads / 2)

    def at(self, velocities: Array) -> Array:
        return (self.viscous + self.inertial * velocities) * velocities


def has_bypass(problem: Problem) -> bool:
    """Whether any design's duct is larger than its sink."""
    return not np.equal(problem.sink.width * problem.sink.height, problem.flow_area).all()


def split_flow(clearances: Clearances, velocity: Real, sink_drop: Callable[[Real], Real]) -> Split:
    """The streams, for this velocity in the empty duct and this drop of the fully ducted sink."""
    problem, density = clearances.problem, clearances.problem.fluid.density

    def slot_drop(slot: Channel) -> Real:
        return slot.loss(problem.sink.total_length) * slot.head

    def drops(inner: float, over: float, beside: float) -> Array:
        slots = clearances.over_tips(over), clearances.beside(beside)
        return np.array([drop / density for drop in (sink_drop(inner), *map(slot_drop, slots))])

    def with_half(speeds: Array) -> tuple[Array, Array]:
        """The drops at these velocities and at half of them; of arrays of designs, in one go."""
        if speeds.ndim == 1:
            return drops(*speeds.tolist()), drops(*(speeds / 2).tolist())
        tried = np.array([speeds, speeds / 2]).swapaxes(0, 1)
        both = np.empty(tried.shape)
        both[0], both[1:] = sink_drop(tried[0]), slot_drop(clearances.both(tried[1:]))
        both /= density
        return both[:, 0], both[:, 1]

    # The drop only gives the areas the shape of the designs.
    areas = np.array(np.broadcast_arrays(*clearances.areas, sink_drop(plain(velocity)))[:3])
    flow, sealed = velocity * clearances.section, clearances.sealed_share
    sink = problem.sink
    over_base = ducts.contraction_loss(sink.height / (sink.height + problem.duct.step(sink)))
    speeds = np.broadcast_to(velocity, areas.shape)
    for _ in range(_ROUNDS):
        losses, halved = with_half(speeds)
        viscous = np.minimum(np.maximum(4 * halved / losses - 1, _LEAST_VISCOUS), 1)
        friction = _Friction(viscous * losses / speeds, (1 - viscous) * losses / speeds**2)
        # What the sink turns aside is squeezed round its edges. The fins' own drop has their entry,
        # but not the step up onto the base.
        entry = np.maximum(ducts.contraction_loss(velocity / speeds), 0)
        entry[0] = np.minimum(entry[0], over_base)
        speeds = _balanced(flow, areas, speeds, friction.over(sealed, 1 + entry), 0.0)

    # The drop is summed from what is dissipated. Then no terms cancel, however wide the duct.
    dissipated = speeds * friction.over(sealed, entry).at(speeds)
    stretches, share = [Stretch(sealed, speeds)], (1 - sealed) / _STRETCHES
    rubbing, with_head, heads = friction.over(share), friction.over(share, 1), speeds**2 / 2
    for _ in range(_STRETCHES):
        before, speeds = speeds, _balanced(flow, areas, speeds, with_head, heads)
        # A stream must bring what it gains from the fins up to its own speed (Borda-Carnot).
        gained, lead = np.maximum(speeds - before, 0), np.maximum(speeds - speeds[0], 0)
        heads = np.maximum(speeds**2 / 2 - gained * lead, 0)
        dissipated = dissipated + speeds * rubbing.at(speeds) + gained * lead**2 / 2
        stretches.append(Stretch(share, speeds))
    dissipated = dissipated + speeds * (speeds - velocity) ** 2 / 2
    return Split(clearances, stretches, plain(density * (areas * dissipated).sum(0) / flow))


def _balanced(flow: Real, areas: Array, guess: Array, needed: _Friction, heads: Real) -> Array:
    """The velocities that pass `flow`, where each stream's head and one common fall meet its need.

    By Newton's method. The flow is concave in the fall, so the steps cannot overshoot.
    """
    viscous, inertial = needed
    lacking, yielding = flow - _total(areas * guess), areas / (viscous + 2 * inertial * guess)
    fall = (lacking + _total(yielding * (needed.at(guess) - heads))) / _total(yielding)
    squared, fourfold, enough = viscous**2, 4 * inertial, _TOLERANCE * flow
    for _ in range(_MOST_STEPS):
        fall = np.maximum(fall, 0)
        drive = fall + heads
        slope = np.sqrt(squared + fourfold * drive)  # of a stream's need in its velocity
        speeds: Array = 2 * drive / (viscous + slope)
        lacking = flow - _total(areas * speeds)
        if (lacking <= enough).all():
            break
        fall = fall + lacking / _total(areas / slope)
    return speeds


def _total(streams: Array) -> Array:
    """In half the time of `sum`."""
    total: Array = streams[0] + streams[1] + streams[2]
    return total
