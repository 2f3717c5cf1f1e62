"""`wigner-tools plot`."""

import argparse
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backend_bases import FigureCanvasBase

from wigner.errors import WignerError
from wigner.plotting.animation import animate
from wigner.plotting.comparison import side_by_side
from wigner.plotting.pictures import KINDS, plot

NOTES = """

The default is w for a 1D run, density in 2D and 3D, plasma with a periodic Poisson field, and
observables until there is a snapshot. A k axis is cropped to where w is visible, and a marginal
along k integrates to the mass with dk/2pi. Once absorbing layers have taken most of the mass, the
default frame is the last that holds half. An animation has up to 200 frames on one colour scale,
over a run's times or a sweep's biases; .mp4 needs ffmpeg."""


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "plot",
        help="draw a run or an I-V sweep",
        description="Draws an output folder. With no options, the picture suits the run.",
        epilog="kinds:\n" + "\n".join(f"  {kind:13}{text}" for kind, text in KINDS.items()) + NOTES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the output folder")
    parser.add_argument(
        "others", type=Path, nargs="*", metavar="DIR", help="further runs, to set beside it"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=".png, .pdf or .svg; .gif or .mp4 for an animation (default: ./<name of DIR>.png)",
    )
    parser.add_argument(
        "--kind", choices=[*KINDS, "animation"], metavar="KIND", help="see below; or animation"
    )
    parser.add_argument(
        "--at",
        type=float,
        help="the frame nearest to this time, or bias (default: the last, as a rule)",
    )
    parser.add_argument("--series", metavar="NAME", help="draw an [[output.series]]")
    parser.add_argument("--axes", nargs=2, metavar="AXIS", help="the two axes of w, such as y ky")
    parser.add_argument("--dpi", type=int, default=120, help="dots per inch (default: 120)")
    parser.set_defaults(handler=run)


def run(arguments: argparse.Namespace) -> None:
    matplotlib.use("Agg")
    moving = arguments.kind == "animation"
    kind = None if moving else arguments.kind
    name = arguments.folder.resolve().name + (f"-{kind}" if kind else "")
    file = arguments.output or Path(name + (".gif" if moving else ".png"))
    suffix = file.suffix.lower().lstrip(".")
    if not file.parent.is_dir():
        raise WignerError(f"cannot write {file}: there is no folder {file.parent}")
    if arguments.dpi < 10:
        raise WignerError(f"--dpi must be at least 10, not {arguments.dpi}")
    choice = {"series": arguments.series, "axes": arguments.axes}
    if moving or suffix in ("gif", "mp4"):
        if arguments.at is not None:
            raise WignerError("--at picks one frame, and an animation shows them all")
        if arguments.others:
            raise WignerError("an animation shows one run; set several side by side in a .png")
        animate(arguments.folder, file, kind, dpi=arguments.dpi, **choice)
    elif suffix in FigureCanvasBase.get_supported_filetypes():
        if arguments.others:
            figure = side_by_side(
                [arguments.folder, *arguments.others], kind, at=arguments.at, **choice
            )
        else:
            figure = plot(arguments.folder, kind, at=arguments.at, **choice)
        figure.savefig(file, dpi=arguments.dpi)
    else:
        raise WignerError(f"cannot tell the format of {file}: end it in .png, .pdf, .svg or .gif")
    print(file)
