"""The moves of a run as a GIF, or as a page with a player."""

import base64
import io
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Rectangle
from PIL import Image

from nashload.analysis.plots import style
from nashload.analysis.plots.load_axes import draw_bars, set_up_axes
from nashload.analysis.plots.load_bars import LoadBars, common_top
from nashload.analysis.plots.reference_solutions import ending_of
from nashload.analysis.plots.scale import Scale, cost_name
from nashload.analysis.plots.timeline import is_concurrent, moments
from nashload.files.atomic import PathLike, atomic_path, check_output
from nashload.game import NashloadError
from nashload.game.arrays import Floats
from nashload.game.errors import whole_number
from nashload.game.exact.numbers import positive, to_float
from nashload.game.objectives import Objective, checked_objective
from nashload.simulation.run import Run

_MAX_FRAMES = 1000  # All frames are held in memory, at a quarter of a megabyte each.
_MILLISECONDS = 20.0, 60_000.0  # Browsers slow a quicker GIF down, and the format has 16 bits for a pause.
_END_MILLISECONDS = 2000  # The last frame stays long enough to be read before the GIF starts over.

Frame = tuple[Image.Image, str]


def animate(
    run: Run, path: PathLike, *, objective: str | Objective = "sum", frames: int = 40, fps: float = 4
) -> Path:
    """Write the moves of a run as an animation of its `loads`.

    Parameters
    ----------
    run : Run
    path : str or Path
        A name ending in ".gif", or in ".html" for a page with a play button and a slider that needs no other
        file. A notebook shows that page with ``IPython.display.HTML(filename=path)``.
    objective : str or Objective
        The cost in the caption.
    frames : int
        There is a frame for each move, or for each concurrent round. A longer run is thinned to this many,
        of which each phase between shocks keeps its first and its last.
    fps : float
        Frames a second.

    Returns
    -------
    pathlib.Path

    Raises
    ------
    NashloadError
        If the name has another ending, or the file cannot be written.

    Examples
    --------
    >>> from nashload.analysis import plots
    >>> run = nl.simulate(nl.Game([4, 3, 2, 1], [1, 2]), start="all_on_one")
    >>> plots.animate(run, "moves.html", objective="makespan").name
    'moves.html'
    """
    if not isinstance(run, Run):
        raise NashloadError(f"an animation is made from one Run, not a {type(run).__name__}")
    objective = checked_objective(objective)
    frames = whole_number("frames", frames, 2, _MAX_FRAMES)
    milliseconds = float(np.clip(to_float(1000 / positive(fps, "fps")), *_MILLISECONDS))
    write = {".gif": _write_gif, ".html": _write_html}.get(Path(path).suffix.lower())
    if write is None:
        raise NashloadError(f"an animation is a GIF or a page: end the name {path} with .gif or .html")
    check_output(path)
    drawn = list(_frames(run, objective, max(2, frames // len(run.phases))))
    with atomic_path(path) as draft:
        write(drawn, milliseconds, draft)
    return Path(path)


def _write_gif(frames: list[Frame], milliseconds: float, path: Path) -> None:
    first, *rest = (picture for picture, _ in frames)
    durations = [milliseconds] * len(rest) + [max(milliseconds, _END_MILLISECONDS)]
    first.save(path, save_all=True, append_images=rest, duration=durations if rest else durations[0], loop=0)


def _write_html(frames: list[Frame], milliseconds: float, path: Path) -> None:
    import jinja2

    def encoded(picture: Image.Image) -> str:
        picture.save(data := io.BytesIO(), "png")
        return base64.b64encode(data.getvalue()).decode()

    source = resources.files(__package__).joinpath("animation.html").read_text(encoding="utf-8")
    page = jinja2.Template(source, autoescape=True).render(
        frames=[(encoded(picture), caption) for picture, caption in frames], milliseconds=milliseconds
    )
    path.write_text(page, encoding="ascii", errors="xmlcharrefreplace")


def _frames(run: Run, objective: Objective, most_in_a_phase: int) -> Iterator[Frame]:
    scale = Scale(*(phase.game for phase in run.phases))
    phases = [(phase, LoadBars(phase.game, scale)) for phase in run.phases]
    thinning = most_in_a_phase, is_concurrent(run)
    top = common_top(
        (bars, moment.assignment) for phase, bars in phases for moment in moments(phase, *thinning)
    )
    name, earlier_moves = cost_name(objective, "cost"), 0
    for phase, bars in phases:
        # The axes are drawn once for a phase, and each frame only adds its bars, which is much quicker.
        ax, canvas = _empty_axes(bars, top)
        background, boxes = canvas.copy_from_bbox(ax.figure.bbox), np.empty(0)
        for moment in moments(phase, *thinning):
            before, boxes = boxes, draw_bars(ax, bars, moment.assignment, bars.edges(), top)
            if bars.shows_tasks and moment.mover is not None:
                _point_at_move(ax, before[moment.mover], boxes[moment.mover])
            cost = scale.text(phase.game.social_cost(moment.assignment, objective), objective)
            caption = f"round {moment.round:,}, move {earlier_moves + moment.moves:,}: {name} {cost}"
            if phase is run.phases[-1] and moment.moves == len(phase.move_log):
                caption += f", {ending_of(run)}"
            ax.text(0, 1.04, caption, transform=ax.transAxes, size=10, **style.PLAIN)
            canvas.restore_region(background)
            for artist in [*ax.collections, *ax.lines, *ax.patches, *ax.texts]:
                ax.draw_artist(artist)
                artist.remove()
            yield _picture(canvas), caption
        earlier_moves += len(phase.move_log)


def _empty_axes(bars: LoadBars, top: float) -> tuple[Axes, FigureCanvasAgg]:
    figure = style.new_figure(6.4, 4.2)
    figure.set_dpi(100)
    ax = style.axes_or_new(figure.add_subplot())
    set_up_axes(ax, bars, [bars.edges()], 1, top)
    ax.set_title(" ", pad=12)  # This keeps room for the caption.
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return ax, canvas


def _picture(canvas: FigureCanvasAgg) -> Image.Image:
    """The quickest way to a palette averages white with the palest greys, so white is put back."""
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    picture = picture.quantize(64, Image.Quantize.FASTOCTREE)
    picture.putpalette([255 if level > 248 else level for level in picture.getpalette() or ()])
    return picture


def _point_at_move(ax: Axes, before: Floats, after: Floats) -> None:
    """Outline the block of the task that moved, and draw an arrow from where it was."""
    left, right, bottom, top = after
    ax.add_patch(Rectangle((left, bottom), right - left, top - bottom, fill=False, color=style.RED, lw=2))
    start, end = ((box[:2].mean(), box[2:].mean()) for box in (before, after))
    ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": style.RED, "linewidth": 2})
