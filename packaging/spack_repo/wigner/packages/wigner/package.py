# UNTESTED: this recipe is written for Spack 1, and has never been run.

from pathlib import Path

from spack.package import depends_on, extends, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Wigner(CMakePackage):
    """MPI solver for the Wigner equation of quantum transport."""

    git = Path(__file__).resolve().parents[5].as_uri()  # the checkout that holds this recipe

    version("main", branch="main")

    variant("python", default=True, description="Build the solver into the Python package")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("pkgconfig", type="build")

    depends_on("mpi")
    depends_on("fftw@3: +mpi precision=float,double")
    depends_on("hdf5@1.10.2: +mpi +hl")
    depends_on("petsc +mpi ~complex")
    depends_on("lapack")
    depends_on("cli11")
    depends_on("fmt +pic")
    depends_on("highway@1:")
    depends_on("muparser")
    depends_on("nlohmann-json")
    depends_on("tomlplusplus")
    depends_on("zlib-api")

    extends("python", when="+python")
    depends_on("python@3.11:", when="+python", type=("build", "link", "run"))
    depends_on("py-pybind11@2.10:", when="+python", type="build")
    for name in ("py-h5py", "py-matplotlib", "py-numpy", "py-pillow", "py-xarray"):
        depends_on(name, when="+python", type="run")

    def cmake_args(self):
        return [
            self.define("WIGNER_TESTS", False),
            self.define_from_variant("WIGNER_WITH_PYTHON", "python"),
        ]
