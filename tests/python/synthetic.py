"""Output folders with known contents, written without the solver."""

import h5py
import numpy as np

X = np.linspace(-8, 8, 41)
KX = np.linspace(-4, 4, 32, endpoint=False)


def packet(time, x, kx):
    """Free flight of a packet of unit norm, with velocity kx."""
    return 2 * np.exp(-((x + 2 - kx * time) ** 2) / 2 - 2 * (kx - 1) ** 2)


def write_file(path, axes, fields, **attrs):
    """`fields` maps a name to (its axes, its values, its units)."""
    with h5py.File(path, "w") as file:
        file.attrs.update({"format_version": 1, "time_units": np.bytes_("fs"), **attrs})
        for name, nodes in axes.items():
            file.create_dataset(name, data=nodes).make_scale(name)
            file[name].attrs["units"] = np.bytes_("1/nm" if name.startswith("k") else "nm")
        for name, (dims, values, units) in fields.items():
            file.create_dataset(name, data=values).attrs["units"] = np.bytes_(units)
            for dim, axis in zip(file[name].dims, dims, strict=True):
                dim.attach_scale(file[axis])


def write_snapshot(folder, step, time, *, w=packet, x=X, kx=KX, name="snapshot", skip=(), **attrs):
    values = w(time, x[None, :], kx[:, None])
    fields = {
        "w": (("kx", "x"), values, "1"),
        "density": (("x",), values.sum(0) * (kx[1] - kx[0]) / (2 * np.pi), "1/nm"),
        "potential": (("x",), np.exp(-(x**2)), "eV"),
    }
    fields = {key: field for key, field in fields.items() if key not in skip}
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{name}_{step:08d}.h5"
    write_file(path, {"x": x, "kx": kx}, fields, time=float(time), step=step, **attrs)
    return path


def write_run(folder, times=(0, 0.5, 1), **options):
    for time in times:
        write_snapshot(folder, round(10 * time), time, **options)
    rows = "".join(f"{time},{round(10 * time)},1,0.6,{time - 2},1,1\n" for time in times)
    (folder / "observables.csv").write_text("time,step,mass,energy,mean_x,mean_kx,purity\n" + rows)
    (folder / "deck.toml").write_text('[physics]\nunits = "nano"\n')
    return folder


def write_sweep(folder, rows):
    """`rows` holds (bias, current, converged). The third has a grid of its own."""
    for row, (bias, _, _) in enumerate(rows):
        finer = {"x": np.linspace(-9, 9, 50), "kx": np.linspace(-4, 4, 48, endpoint=False)}
        grid = finer if row == 2 else {}
        write_snapshot(folder / f"bias_{row:03d}", 100 + row, bias, bias_V=bias, **grid)
    lines = "".join(f"{bias},{current},{converged}\n" for bias, current, converged in rows)
    (folder / "iv.csv").write_text("bias_V,current_A_per_cm2,converged\n" + lines)
    return folder
