"""A field over time, or over the biases of a sweep, as a film."""

import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.animation import FFMpegWriter
from matplotlib.figure import Figure
from PIL import Image

from wigner.errors import WignerError
from wigner.plotting import pictures, style
from wigner.plotting.fields import Show
from wigner.plotting.frames import frame_dim, frames_of
from wigner.results import PathLike, Run, Sweep, open_folder

MOST_FRAMES = 200
FRAMES_PER_SECOND = 8


def _write_gif(figure: Figure, show: Show, count: int, file: Path, dpi: float) -> None:
    # matplotlib's own GIF writer picks a palette that leaves bands in a colour map.
    images = []
    for frame in range(count):
        show(frame)
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=dpi)
        images.append(Image.open(buffer).convert("RGB").quantize(256))
    duration = 1000 // FRAMES_PER_SECOND
    images[0].save(file, save_all=True, append_images=images[1:], duration=duration, loop=0)


def _write_mp4(figure: Figure, show: Show, count: int, file: Path, dpi: float) -> None:
    writer = FFMpegWriter(fps=FRAMES_PER_SECOND)
    with writer.saving(figure, str(file.absolute()), dpi):
        for frame in range(count):
            show(frame)
            writer.grab_frame()


def animate(
    folder: PathLike | Run | Sweep,
    file: PathLike,
    kind: str | None = None,
    *,
    series: str | None = None,
    axes: Sequence[str] | None = None,
    dpi: float = 100,
) -> None:
    """Writes "w" or "density" over time (in a sweep, bias) to a .gif, or with ffmpeg an .mp4."""
    from matplotlib import pyplot

    write = {".gif": _write_gif, ".mp4": _write_mp4}.get(Path(file).suffix.lower())
    if not write:
        raise WignerError(f"an animation is a .gif or an .mp4, and {file} is neither")
    if write is _write_mp4 and not FFMpegWriter.isAvailable():
        raise WignerError("an .mp4 needs ffmpeg: install it, or write a .gif")
    data = frames_of(open_folder(folder), series)
    kind = kind or pictures.field_kind(data, axes)
    pictures.check_kind(kind, pictures.FIELD_KINDS, axes)
    dim = frame_dim(data)
    chosen = style.spread(data.sizes[dim], MOST_FRAMES)
    if len(chosen) < 2:
        raise WignerError("there is one frame only: set output.every in the deck")
    figure = pictures.new_figure()
    try:
        show = pictures.draw_field(figure, kind, data.isel({dim: chosen}), axes)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # Or the axes would shift from frame to frame.
        write(figure, show, len(chosen), Path(file), dpi)
    finally:
        pyplot.close(figure)
