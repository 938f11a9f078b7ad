"""The three passages round a sink with clearance: between the fins, over them and beside them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from finfoam.analytic.channel import Channel
from finfoam.analytic.flush import exposed_share
from finfoam.core.arrays import Array, Real, plain
from finfoam.geometry import Duct
from finfoam.problem import Ducted, Problem

# A slot this much narrower than the fins' gap passes nothing that a float can hold beside 1.
_CLOSED = 1e-7
# A slot this much broader than it is high does not feel its ends.
_ENDLESS = 1e6
# Open air is a duct with this much room, in square roots of the sink's face.
_OPEN = 100.0


@dataclass(frozen=True)
class Clearances:
    """Their sections, and how readily the flow changes from one to another."""

    problem: Problem

    @cached_property
    def duct(self) -> Duct:
        """The problem's, or one that stands for open air."""
        if not self.problem.is_open:
            return self.problem.duct
        room = plain(_OPEN * np.sqrt(self.problem.flow_area))
        return Duct(tip_clearance=room, side_clearance=room, base_in_stream=True)

    @cached_property
    def section(self) -> Real:
        """Of the empty duct."""
        return self.duct.width(self.problem.sink) * self.duct.height(self.problem.sink)

    @cached_property
    def outer_share(self) -> Real:
        """Share of the sink's width that lies outside the middles of its two outermost fins.

        A ducted sink is taken as alike all across. This sets its edges apart once a clearance
        nears half a gap, so that the two cases join. Flush outer fins leave no such edges.
        """
        sink, duct = self.problem.sink, self.duct
        if sink.is_flush:
            return 0.0
        room = duct.side_clearance + (0.0 if self._slips else duct.tip_clearance)
        return plain(np.tanh(4 * room / sink.gap) / sink.count)

    @cached_property
    def clear_share(self) -> Real:
        """The part of that which is one passage with the sides, as no shifted row reaches it."""
        sink = self.problem.sink
        shift = np.minimum(sink.offset, 1 - sink.offset) * sink.pitch * (sink.rows > 1)
        return plain(self.outer_share * np.maximum(1 - 2 * shift / sink.gap, 0))

    @cached_property
    def areas(self) -> tuple[Real, Real, Real]:
        """The face of the inner fins, the slot over the tips, and both slots at the sides."""
        sink, tip, side = self.problem.sink, self._tip, self._side
        corners, with_tip = 2 * tip * side, tip**2 / (tip**2 + side**2)
        beside = self.side_width(self.clear_share) * sink.height + side * self.duct.step(sink)
        return (
            (1 - self.clear_share) * sink.width * sink.height,
            sink.width * tip + with_tip * corners,
            2 * beside + (1 - with_tip) * corners,
        )

    def side_width(self, share: Real) -> Real:
        """Of one side slot, with the half gap that this share of the sink brings to it."""
        sink = self.problem.sink
        if sink.is_flush:  # a tapered fin leans away from the wall, but a closed wedge is dead
            return self._side + exposed_share(self.problem) * (sink.mean_gap - sink.gap) / 2
        return self._side + share * sink.count * sink.mean_gap / 2

    def over_tips(self, velocity: Real) -> Channel:
        """The tips and the gaps between them count as a wall."""
        problem = self.problem
        width = _ENDLESS * self._tip if self._slips else self.duct.width(problem.sink)
        return self._outer(self._slot(velocity, width, self._tip))

    def beside(self, velocity: Real) -> Channel:
        """A slot with a frictionless wall is half of one twice as wide."""
        width = self.side_width(self.clear_share)
        return self.outside(velocity, 2 * width if self._slips else width)

    def both(self, velocities: Array) -> Channel:
        """`over_tips` and `beside` as one channel, along the first axis of their velocities.

        The second axis holds several trials, and the rest the designs.
        """
        shapes = np.empty((2, 2, 1, *velocities.shape[2:]))
        for place, slot in enumerate(self._at_rest):
            shapes[0, place], shapes[1, place] = slot.diameter, slot.width_share
        diameter, share = shapes
        slots = replace(self._at_rest[0], velocity=velocities, diameter=diameter, width_share=share)
        return self._outer(slots)

    def outside(self, velocity: Real, width: Real) -> Channel:
        """An upright slot along the sink's side."""
        return self._outer(self.upright(velocity, width))

    @cached_property
    def wet_sides(self) -> Real:
        """Area of the base's sides that the stream reaches, once there is room beside them."""
        sink = self.problem.sink
        return 2 * sink.total_length * self.duct.step(sink) * exposed_share(self.problem)

    def upright(self, velocity: Real, width: Real) -> Channel:
        """A slot from the floor to the duct's top."""
        return self._slot(velocity, width, self.duct.height(self.problem.sink))

    @cached_property
    def sealed_share(self) -> Real:
        """Share of the length that the entering flow travels before it can turn out of the fins.

        In a porous layer of depth d with one open face, an excess of pressure fades over 2 d / pi.
        Upwards d is the height, and sideways, through gaps between rows, half the width.
        """
        sink, tip, side = self.problem.sink, self._tip, self._side
        upwards, sideways = (2 * sink.height / np.pi) ** 2, (sink.width / np.pi) ** 2
        to_sides = side / (side + tip)
        # What a low slot over the tips cannot carry must cross it to reach the sides.
        across_tips = sideways * to_sides * sink.height**2 / (tip * (sink.height + tip))
        between_rows = (sink.rows - 1) * sink.row_gap / sink.total_length
        rate = np.sqrt(1 / (upwards + across_tips) + between_rows * to_sides / sideways)
        fadings = rate * sink.total_length
        return plain(np.minimum(np.tanh(fadings) / fadings, 1 - _CLOSED))

    @cached_property
    def _at_rest(self) -> tuple[Channel, Channel]:
        return self.over_tips(0.0), self.beside(0.0)

    def _outer(self, slot: Channel) -> Channel:
        """A free stream has no duct's turbulence. Its layers are those of a flat plate."""
        return slot.laminar if self.problem.is_open else slot

    def _slot(self, velocity: Real, width: Real, height: Real) -> Channel:
        problem = self.problem
        return Channel.rectangular(
            problem.fluid, velocity, width, height, mirrored=problem.is_mirrored
        )

    @cached_property
    def _tip(self) -> Real:
        return plain(np.maximum(self.duct.tip_clearance, _CLOSED * self.problem.sink.gap))

    @cached_property
    def _side(self) -> Real:
        return plain(np.maximum(self.duct.side_clearance, _CLOSED * self.problem.sink.gap))

    @property
    def _slips(self) -> bool:
        return isinstance(self.problem.cooling, Ducted) and self.problem.cooling.sides == "slip"
