"""The parts of which a page is made. All text in them is plain text, never markup."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import pandas as pd

from finfoam.core.files import write_atomic
from finfoam.core.user_units import Units, speaking, spoken_units
from finfoam.reporting.lettering import make_room, pin_labels

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

# In quotes, so that matplotlib loads only when something is drawn.
Canvas: TypeAlias = "matplotlib.figure.Figure"
Axes: TypeAlias = "matplotlib.axes.Axes"
Tone = Literal["plain", "aside", "lead", "good", "warning", "bad"]

INK = "#1f2933"
GREY = "#7b8794"
PALETTE = ("#1668a8", "#d9641e", "#2f8f5b", "#8a55a8", "#c23b4b", "#8c6d31", "#1b9aaa", GREY)
HEAVIEST_FILM = 300_000  # bytes; in a page it takes a third more

_FRAME_TIME = 110  # ms
_SAVING: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "png": {"pil_kwargs": {"compress_level": 3}},  # in half the usual time
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # spares the search for ticks above the axes
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e9edf1",
    "xtick.color": "#52606d",
    "ytick.color": "#52606d",
    "lines.linewidth": 1.6,
    "lines.markersize": 5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "text.hinting": "no_hinting",  # so that the layout measures text as a browser sets it
    "svg.fonttype": "none",  # the browser sets the text, in any alphabet
    "svg.hashsalt": "finfoam",
}


@dataclass(frozen=True)
class Text:
    """A paragraph; `aside` is in small print, and the tones after it stand out."""

    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Bullets:
    """A list."""

    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """A row of large figures, by label."""

    facts: Mapping[str, str]


@dataclass(frozen=True)
class Footnote:
    """A sentence under a table, whose letter stands beside `columns` where `rows` is true."""

    text: str
    columns: Sequence[str]
    rows: Sequence[bool]


@dataclass(frozen=True)
class DataTable:
    """A table. Result columns and study keys get their labels and units."""

    frame: pd.DataFrame
    caption: str = ""
    footnotes: Sequence[Footnote] = ()


@dataclass(frozen=True)
class Figure:
    """A picture that `draw` paints on a matplotlib figure of `size` inches.

    `name` is that of its file, and its key in Python: a kind such as `heat-path`, and after it
    any `_CASE`. Users rely on it. Without one, the picture is named after its section.
    """

    draw: Callable[[Canvas], object]
    caption: str = ""
    size: tuple[float, float] = (5.0, 3.4)
    name: str = field(default="", kw_only=True)
    units: Units | None = field(default_factory=spoken_units, kw_only=True)
    opens: bool = field(default=False, kw_only=True)
    """Whether it stands beside the blocks before it, and any `Facts` right after it."""

    def render(self, kind: str = "svg") -> bytes:
        """The picture as the content of an `svg` or `png` file. It needs no display."""
        return self.files(kind)[kind]

    def files(self, *kinds: str) -> dict[str, bytes]:
        """As `render`, for several kinds from one drawing."""
        contents, dpi = {}, 220 if self.opens else 150  # fine fins need the pixels
        with _canvas(self.size) as figure, speaking(self.units):
            self.draw(figure)
            pin_labels(figure, only_empty=True)
            _lay_out(figure)
            pin_labels(figure)
            for kind in kinds:
                stream = io.BytesIO()
                figure.savefig(stream, format=kind, dpi=dpi, **_SAVING.get(kind, {}))
                contents[kind] = stream.getvalue()
        return contents

    def drawn(self) -> Canvas:
        """A new matplotlib figure, which pyplot does not know of. A notebook shows it."""
        with _canvas(self.size) as figure, speaking(self.units):
            self.draw(figure)
            _lay_out(figure)
        figure.set_layout_engine("constrained")  # to make room for what the user adds
        vars(figure)["_repr_png_"] = partial(_as_png, figure)
        return figure

    def save(self, path: Path) -> None:
        """Write the picture to a `.png` or `.svg` file."""
        write_atomic(path, self.render(path.suffix.removeprefix(".")))


@dataclass(frozen=True)
class Film:
    """An animation. `draw` paints as for a `Figure`, and yields whenever a frame stands."""

    draw: Callable[[Canvas], Iterator[object]]
    caption: str = ""
    size: tuple[float, float] = (10.0, 3.4)
    name: str = field(default="", kw_only=True)
    units: Units | None = field(default_factory=spoken_units, kw_only=True)

    def render(self) -> bytes:
        """The content of a looping WebP file, made smaller until it is light enough."""
        from PIL import Image

        frames = []
        with _canvas(self.size) as figure, speaking(self.units):
            for _ in self.draw(figure):
                _lay_out(figure)
                agg: Any = figure.canvas
                frames.append(Image.frombytes("RGBA", *agg.print_to_buffer()[::-1]).convert("RGB"))
        while True:
            stream = io.BytesIO()
            options = {"duration": _FRAME_TIME, "loop": 0, "quality": 50, "method": 3}
            frames[0].save(stream, "WEBP", save_all=True, append_images=frames[1:], **options)
            if (excess := stream.tell() / HEAVIEST_FILM) <= 1:
                return stream.getvalue()
            width, height = (round(0.95 * side / excess**0.7) for side in frames[0].size)
            frames = [frame.resize((width, height)) for frame in frames]


Block = Text | Bullets | Facts | DataTable | Figure | Film


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


@contextmanager
def _canvas(size: tuple[float, float]) -> Iterator[Canvas]:
    import matplotlib.figure
    import matplotlib.rcsetup
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    colours: dict[Any, Any] = {"axes.prop_cycle": matplotlib.rcsetup.cycler(color=PALETTE)}
    with matplotlib.rc_context(_STYLE | colours):
        figure = matplotlib.figure.Figure(figsize=size, dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        yield figure


def _as_png(figure: Canvas) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="png")
    return stream.getvalue()


def _lay_out(figure: Canvas) -> None:
    """Once only. Left to savefig, it would cost a second painting of the whole figure."""
    if layout := figure.get_layout_engine():
        layout.execute(figure)
        if make_room(figure):
            layout.execute(figure)
    figure.set_layout_engine(None)
