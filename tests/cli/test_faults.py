"""Kills, signals, damaged files and failing disks end without a hang, and lose nothing."""

import contextlib
import ctypes
import functools
import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import h5py
import numpy as np
import pytest

from program import PROGRAM, ROOT, Result, Wigner, command, process_tree, wait_until

GRID = ("grid.x.cells=100", "grid.kx.cells=64")
SHORT = (*GRID, "time.end=0.5", "output.every=0.25", "checkpoint.every=0.1")
ENDLESS = (*GRID, "time.end=1e6", "boundary.x=periodic", "output.every=1e6", "checkpoint.every=5")
BACK_ENDS = ("ompio", "romio321")


@pytest.fixture(autouse=True)
def no_grace_after_a_failure(monkeypatch):
    monkeypatch.setenv("OMPI_MCA_odls_base_sigkill_timeout", "0")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return Wigner(tmp_path_factory.mktemp("unbroken")).run("barrier", *SHORT)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """The environment for a file system with the faults that failing_file_system.c knows."""
    library = tmp_path_factory.mktemp("preload") / "failing_file_system.so"
    source = ROOT / "tests/cli/failing_file_system.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)
    return lambda **faults: (
        {"LD_PRELOAD": str(library)}
        | {f"FAULT_{name.upper()}": str(value) for name, value in faults.items()}
    )


@functools.cache
def back_end(name):
    if "Open MPI" not in subprocess.check_output([PROGRAM, "--version"], text=True):
        pytest.skip("only Open MPI has a choice of I/O back ends")
    listing = subprocess.run(["ompi_info", "--param", "io", "all"], capture_output=True, text=True)
    if f"io: {name} " not in listing.stdout:
        pytest.skip(f"this Open MPI has no {name}")
    return {"OMPI_MCA_io": name}


def steps_of(result, series):
    return [int(path.stem[-8:]) for path in result.files(series)]


def assert_same_results(result, unbroken):
    assert result.summary["status"] == "finished"
    assert steps_of(result, "snapshot") == [0, 5, 10]
    for index in range(3):
        found, expected = result.snapshot(index)["w"], unbroken.snapshot(index)["w"]
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12 * expected.max())
    assert list(result.observables["step"]) == list(range(11))
    np.testing.assert_allclose(result.observables["mean_x"], unbroken.observables["mean_x"], 1e-12)
    assert not list(result.folder.glob("*.tmp*"))


def assert_restart_finishes(wigner, folder, unbroken, **options):
    result = wigner.run("barrier", *SHORT, "--restart", folder=folder, **options)
    assert_same_results(result, unbroken)
    return result


@contextlib.contextmanager
def endless_run(wigner, ranks=1, env=None):
    """A job that has written a checkpoint and is still stepping, its results, its ranks' pids."""
    result = Result(None, "", "", wigner.fresh_path("endless"))
    words = ("run", *wigner.words("barrier", ENDLESS), "--output", result.folder, "--quiet")
    job = subprocess.Popen(
        command(*words, ranks=ranks), stdin=subprocess.DEVNULL, env=os.environ | (env or {})
    )
    try:
        wait_until(lambda: result.files("checkpoint") or job.poll() is not None)
        assert job.poll() is None
        # MPICH puts a proxy between mpirun and the ranks.
        yield job, result, [pid for pid in process_tree(job.pid) if process_tree(pid) == [pid]]
    finally:
        job.terminate()
        job.wait(60)


def assert_stopped(result, reason):
    summary = result.summary
    assert (summary["status"], summary["stop_reason"]) == ("stopped", reason)
    assert steps_of(result, "checkpoint")[-1] == summary["steps"]
    assert list(result.observables["step"]) == list(range(summary["steps"] + 1))


def test_random_kills_change_no_bit():
    tool = [sys.executable, ROOT / "tools/fault-test", "--kills", "4", "--program", PROGRAM]
    done = subprocess.run(tool, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stderr
    assert "4 kills" in done.stdout and "4 ranks in 2 blocks" in done.stdout


@pytest.mark.parametrize(
    ("name", "ranks"), [("SIGUSR1", 3), ("SIGTERM", 2), ("SIGINT", 2), ("SIGINT", 1)]
)
def test_a_signal_to_one_rank_stops_all(wigner, name, ranks):
    with endless_run(wigner, ranks) as (job, result, pids):
        os.kill(pids[-1], getattr(signal, name))
        assert job.wait(60) == 0
    assert_stopped(result, "signal")


@pytest.mark.parametrize("name", ["SIGUSR1", "SIGTERM", "SIGINT"])
def test_a_signal_to_mpirun_stops_all(wigner, name):
    # mpirun turns the last two into SIGTERM, then SIGKILL, and its own exit status is not ours.
    with endless_run(wigner, 2, {"OMPI_MCA_odls_base_sigkill_timeout": "1"}) as (job, result, _):
        job.send_signal(getattr(signal, name))
        assert job.wait(60) == 0 or name != "SIGUSR1"
    assert_stopped(result, "signal")


def test_a_stop_file_stops_the_run_but_not_the_restart(wigner):
    with endless_run(wigner, 2) as (job, result, _):
        (result.folder / "STOP").touch()
        assert job.wait(60) == 0
    assert_stopped(result, "stop-file")
    wigner.run("barrier", *ENDLESS, "--restart", "--max-steps", 20, folder=result.folder)
    assert_stopped(result, "max-steps")


def test_wall_time_stops_the_run(wigner):
    assert_stopped(wigner.run("barrier", *ENDLESS, "--wall-time", "1s", ranks=3), "wall-time")


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def flip_last_row(path):
    """Damage that only the last rank meets."""
    with h5py.File(path) as file:
        place = file["state_0"].id.get_offset() + file["state_0"].nbytes - 400
    flip(path, place)


def flip(path, place=60):
    content = bytearray(path.read_bytes())
    content[place] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(("damage", "ranks"), [(truncate, 2), (flip_last_row, 3), (flip, 1)])
def test_a_damaged_checkpoint_gives_way_to_the_older(wigner, unbroken, damage, ranks):
    stopped = wigner.run("barrier", *SHORT, "--max-steps", 7)
    older, newest = stopped.files("checkpoint")
    damage(newest)

    hopeless = shutil.copytree(stopped.folder, wigner.fresh_path("hopeless"))
    damage(hopeless / older.name)
    before = {path: path.read_bytes() for path in hopeless.iterdir()}
    refusal = wigner.run("barrier", *SHORT, "--restart", folder=hopeless, status=2)
    assert "no usable checkpoint" in refusal.err
    assert {path: path.read_bytes() for path in hopeless.iterdir()} == before

    result = assert_restart_finishes(wigner, stopped.folder, unbroken, ranks=ranks)
    assert result.err.count(f"falling back to {older.name}") == 1


def test_a_full_disk_keeps_the_last_checkpoints(wigner, unbroken, tmp_path):
    # The disk exists for one command only, so what is on it is copied out.
    script = 'mount -t tmpfs -o size=$0 full disk && { "$@"; s=$?; cp -r disk/run .; exit $s; }'
    on_small_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "650k"]
    (tmp_path / "disk").mkdir()
    if subprocess.run([*on_small_disk, "true"], cwd=tmp_path, check=False).returncode != 0:
        pytest.skip("mounting a small disk is not permitted here")
    words = command("run", *wigner.words("barrier", SHORT), "--output", "disk/run", ranks=2)
    done = subprocess.run(
        [*on_small_disk, *words], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 1
    assert done.stderr.count("No space left on device") == 1
    assert "damaged" not in assert_restart_finishes(wigner, tmp_path / "run", unbroken).err


def test_a_file_size_limit_is_a_full_disk(wigner):
    with endless_run(wigner, 2) as (job, result, pids):
        for pid in pids:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (50_000, 50_000))
        assert job.wait(60) == 1
    newest = result.files("checkpoint")[-1]
    resumed = wigner.run("barrier", *ENDLESS, "--restart", "--max-steps", 1, folder=result.folder)
    assert f"restarting from {newest}" in resumed.out
    assert_stopped(resumed, "max-steps")


def test_an_unwritable_folder_fails_once(wigner, tmp_path):
    folder = tmp_path / "read-only"
    folder.mkdir(mode=0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    words = command("run", *wigner.words("barrier", SHORT), "--output", folder, ranks=2)
    done = subprocess.run([*as_user, *words], capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert done.stderr.count("Permission denied") == 1


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_a_file_that_hdf5_cannot_close_fails_without_a_crash(wigner, faulty, ranks):
    env = faulty(write="checkpoint_00000008", rank=0, min_bytes=400)  # past the superblock
    failed = wigner.run("barrier", *SHORT, ranks=ranks, env=env, status=1, timeout=120)
    assert failed.err.count("error: ") == 1
    assert steps_of(failed, "checkpoint") == [4, 6]


# OMPIO writes through rank 0 and hides the error; ROMIO leaves the other ranks waiting.
@pytest.mark.parametrize(("name", "rank"), [("ompio", 0), ("romio321", 1)])
def test_a_write_that_fails_on_one_rank_ends_all(wigner, unbroken, faulty, name, rank):
    env = back_end(name) | faulty(write="checkpoint_00000008", rank=rank, min_bytes=8192)
    failed = wigner.run("barrier", *SHORT, ranks=3, env=env, status=1, timeout=120)
    assert "checkpoint_00000008" in failed.err
    assert steps_of(failed, "checkpoint") == [4, 6]
    assert "damaged" not in assert_restart_finishes(wigner, failed.folder, unbroken).err


@pytest.mark.parametrize("name", BACK_ENDS)
def test_each_back_end_writes_and_restarts_on_any_ranks(wigner, unbroken, faulty, name):
    env = back_end(name) | faulty(no_locks=1)
    folder = wigner.run("barrier", *SHORT, "--max-steps", 1, ranks=2, env=env).folder
    for ranks, steps in [(7, 4), (1, 2), (3, 2)]:
        words = (*SHORT, "--restart", "--max-steps", steps)
        assert (
            "damaged" not in wigner.run("barrier", *words, folder=folder, ranks=ranks, env=env).err
        )
    assert "damaged" not in assert_restart_finishes(wigner, folder, unbroken, ranks=7, env=env).err


def test_a_semaphore_left_by_a_killed_job_hangs_nothing(wigner):
    series = f"probe{os.getpid()}"
    name = f"OMPIO_{series}_00000010.h5.tmp".encode()
    libc = ctypes.CDLL(None)
    libc.sem_open(name, os.O_CREAT, 0o600, 0)
    try:
        setting = f"output.series=[{{name='{series}', kind='full'}}]"
        assert wigner.run("barrier", *SHORT, setting, ranks=2, timeout=60).files(series)
    finally:
        libc.sem_unlink(name)


def test_readers_that_hold_files_break_nothing(wigner):
    with endless_run(wigner, 2) as (job, result, _), contextlib.ExitStack() as held:
        checkpoints = {}
        deadline = time.monotonic() + 60
        while len(checkpoints) < 5 and job.poll() is None and time.monotonic() < deadline:
            for path in result.folder.glob("*.h5*"):
                # An unfinished file may not open, and an old checkpoint may have gone.
                with contextlib.suppress(OSError if path.suffix == ".tmp" else FileNotFoundError):
                    file = held.enter_context(h5py.File(path, locking=True))
                    if path.match("checkpoint_*.h5"):
                        checkpoints[path] = file
            time.sleep(0.02)
        job.send_signal(signal.SIGUSR1)
        assert job.wait(60) == 0
        assert_stopped(result, "signal")
        assert not min(checkpoints).exists()
        assert all(file["state_0"][...].any() for file in checkpoints.values())
        assert wigner.run("barrier", *SHORT, "--overwrite", folder=result.folder).files()


@pytest.mark.parametrize("locks", [True, False])
def test_a_second_job_is_kept_out_until_the_first_is_dead(wigner, faulty, locks):
    env = {} if locks else faulty(no_locks=1)
    with endless_run(wigner, env=env) as (job, result, _):
        for mode in ("--restart", "--overwrite"):
            second = wigner.run("barrier", *ENDLESS, mode, folder=result.folder, env=env, status=2)
            assert "another job" in second.err
            assert ("no locks" in second.err) != locks
        assert job.poll() is None
        job.kill()
    words = (*ENDLESS, "--restart", "--max-steps", 1)
    assert_stopped(wigner.run("barrier", *words, folder=result.folder, env=env), "max-steps")


@pytest.mark.parametrize(
    ("name", "ranks", "rank", "min_bytes"),
    [("checkpoint_", 3, 2, 8192), ("checkpoint_00000007", 1, 0, 0), ("observables", 2, 0, 0)],
)
def test_a_read_error_is_named_and_changes_nothing(
    wigner, unbroken, faulty, name, ranks, rank, min_bytes
):
    folder = wigner.run("barrier", *SHORT, "--max-steps", 7).folder
    before = {path: path.read_bytes() for path in folder.iterdir()}
    env = faulty(read=name, rank=rank, min_bytes=min_bytes)
    error = wigner.run(
        "barrier", *SHORT, "--restart", folder=folder, ranks=ranks, env=env, status=1
    )
    assert error.err.count("Input/output error") == 1
    assert "damaged" not in error.err and "--overwrite" not in error.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    assert_restart_finishes(wigner, folder, unbroken)


@pytest.mark.parametrize("name", BACK_ENDS)
def test_each_back_end_takes_any_name_of_a_folder(wigner, unbroken, tmp_path, name):
    for folder in ("run_12:30", "a" * 200 + "/" + "b" * 200):
        result = wigner.run(
            "barrier", *SHORT, folder=tmp_path / folder, ranks=2, env=back_end(name)
        )
        assert_same_results(result, unbroken)


def test_what_cannot_be_written_is_found_before_the_first_step(wigner, faulty, tmp_path):
    late = (*GRID, "time.end=1e6", "output={}")
    env = back_end("ompio") | faulty(write=".h5", rank=1)
    unseen = wigner.run("barrier", *late, ranks=2, env=env, status=1, timeout=60)
    assert "MPI-IO cannot write" in unseen.err
    words = command("run", *wigner.words("barrier", late), "--output", tmp_path / "limited")
    limited = subprocess.run(
        ["prlimit", "--fsize=100000", *words], capture_output=True, text=True, timeout=60
    )
    assert limited.returncode == 1 and "File too large" in limited.stderr
