// wigner._solver: what tools/python/wigner/solver builds the Python interface from. Arrays cross as
// buffers, so the module does not depend on numpy's version.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <chrono>

#include "cli/execute.hpp"
#include "core/version.hpp"
#include "embedding/guest.hpp"
#include "embedding/live_run.hpp"
#include "embedding/open_deck.hpp"
#include "io/snapshot.hpp"
#include "physics/model/supplied.hpp"
#include "simulation/listener.hpp"

namespace py = pybind11;

namespace wigner {
namespace {

py::bytes bytes_of(const std::vector<double>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

std::vector<double> doubles_of(const py::buffer& contiguous) {
  const py::buffer_info info = contiguous.request();
  const auto* first = static_cast<const double*>(info.ptr);
  return {first, first + info.size * info.itemsize / sizeof(double)};
}

/// A message may quote a file in any encoding.
py::object text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

/// Passes all on to a wigner.solver.calls.Host while the solver runs without the GIL. The solver
/// keeps no Python object between calls, so that the garbage collector sees every cycle.
class PythonListener final : public Listener {
 public:
  explicit PythonListener(py::object host) : host_(std::move(host)) {}

  void say(const std::string& text) override {
    call([&] { host_.attr("say")(text_of(text)); });
  }
  void warn(const std::string& text) override {
    call([&] { host_.attr("warn")(text_of(text)); });
  }
  void show_progress(Index done, Index total) override {
    if (done == total || is_due(shown_)) call([&] { host_.attr("show_progress")(done, total); });
  }
  bool wants_stop() override {
    // Running any Python lets its signal handlers run.
    if (is_due(asked_)) call([] {});
    return has_failed_;
  }

  void sample(const char* part, const Coordinates& axes, double time, std::span<double> values) {
    const bool succeeded = call([&] {
      py::list lines;
      for (const std::vector<double>& axis : axes) lines.append(bytes_of(axis));
      const py::buffer_info found = py::buffer(host_.attr("sample")(part, lines, time)).request();
      std::copy_n(static_cast<const double*>(found.ptr), values.size(), values.begin());
    });
    if (!succeeded) throw RunError(std::string("the function given as ") + part + " has failed");
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// Seldom, since taking the GIL can mean waiting for another thread.
  static bool is_due(Clock::time_point& last) {
    const Clock::time_point now = Clock::now();
    if (now - last < std::chrono::milliseconds(50)) return false;
    last = now;
    return true;
  }

  /// The host keeps any exception, to raise it on all ranks once the solver has returned.
  template <class Work>
  bool call(const Work& work) {
    const py::gil_scoped_acquire gil;
    bool succeeded = false;
    try {
      work();
      succeeded = true;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    } catch (py::error_already_set& error) {
      if (error.trace()) PyException_SetTraceback(error.value().ptr(), error.trace().ptr());
      if (host_.attr("failure").is_none()) host_.attr("failure") = error.value();
    }
    has_failed_ = !host_.attr("failure").is_none();
    return succeeded;
  }

  py::object host_;
  Clock::time_point shown_ = Clock::now();
  Clock::time_point asked_ = shown_;
  bool has_failed_ = false;
};

void run_together(const Team& team, const py::object& host, const std::function<void()>& work) {
  PythonListener listener(host);
  const py::gil_scoped_release others_may_run;
  team.together(work);
}

/// From a wigner.solver.supplied.Values, or None.
std::optional<SuppliedValues> supplied_values(const char* part, const py::object& given) {
  if (given.is_none()) return std::nullopt;
  SuppliedValues values{.dimension = given.attr("dimension").cast<int>(),
                        .depends_on_time = given.attr("depends_on_time").cast<bool>(),
                        .is_wavefunction = given.attr("is_wavefunction").cast<bool>()};
  const py::object array = given.attr("array");
  if (array.is_none()) {
    values.function = [part](const Coordinates& axes, double time, std::span<double> found) {
      static_cast<PythonListener*>(Listener::current())->sample(part, axes, time, found);
    };
    return values;
  }
  values.array = doubles_of(array);
  values.shape = array.attr("shape").cast<std::vector<Index>>();
  values.nodes = given.attr("nodes").cast<Coordinates>();
  return values;
}

FromCaller from_python(const std::optional<std::string>& text, const py::object& host) {
  return {text,
          std::make_shared<Supplied>(Supplied{supplied_values("potential", host.attr("potential")),
                                              supplied_values("initial", host.attr("initial"))})};
}

/// A LiveRun that ends when Python says, since all ranks must end theirs together.
struct Handle {
  LiveRun& run() const {
    if (!held) throw InputError("this simulation has been closed");
    return *held;
  }
  void close() {
    // Its destructor needs MPI.
    [[maybe_unused]] const LiveRun* abandoned = mpi_has_ended() ? held.release() : nullptr;
    held.reset();
  }

  Team team;
  std::unique_ptr<LiveRun> held;
};

Handle start(const Team& team, const py::object& host, const std::string& file,
             const std::optional<std::string>& text, const std::vector<std::string>& settings,
             const std::string& layout) {
  const FromCaller caller = from_python(text, host);
  Handle handle{team};
  run_together(team, host, [&] {
    handle.held = std::make_unique<LiveRun>(open_deck(file, settings, caller, team.ranks()), layout,
                                            team.ranks());
  });
  return handle;
}

void execute_words(const Team& team, const py::object& host, const std::vector<std::string>& words,
                   const std::optional<std::string>& text) {
  const FromCaller caller = from_python(text, host);
  run_together(team, host, [&] {
    PhaseClock clock;
    execute(parse_arguments(words), caller, team.ranks(), clock);
  });
}

py::dict describe_run(const Handle& handle) {
  const LiveRun& run = handle.run();
  const Problem& problem = run.job().problem;
  py::list x;
  py::list k;
  py::list layers;
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    x.append(bytes_of(run.nodes(axis)));
    k.append(bytes_of(run.wave_nodes(axis)));
    const Axis& line = problem.grid.x[axis];
    const double width = problem.absorber.widths[axis];
    layers.append(width > 0 ? py::dict(py::arg("absorbs_below") = line.min + width,
                                       py::arg("absorbs_above") = line.max - width)
                            : py::dict());
  }
  return py::dict(py::arg("x") = x, py::arg("k") = k, py::arg("layers") = layers,
                  py::arg("steps") = problem.steps, py::arg("time_step") = problem.step,
                  py::arg("deck") = text_of(run.job().deck.resolved_text()),
                  py::arg("mass_units") = mass_unit(problem, run.job().output.density_per_volume));
}

py::list profiles_of(const Handle& handle, const py::object& host) {
  Profiles profiles;
  run_together(handle.team, host, [&] { profiles = handle.run().profiles(); });
  py::list lines;
  lines.append(bytes_of(profiles.density));
  lines.append(bytes_of(profiles.potential));
  for (const std::vector<double>& current : profiles.current) lines.append(bytes_of(current));
  return lines;
}

py::dict observables_of(const Handle& handle) {
  py::dict values;
  for (const std::string& name : handle.run().observable_names())
    values[text_of(name)] = handle.run().observable(name);
  return values;
}

py::object error_of(const Handle& handle) {
  const std::optional<ErrorEstimate>& estimate = handle.run().error();
  return estimate ? py::object(py::float_(estimate->error)) : py::none();
}

py::buffer_info buffer_of(const Distribution& w) {
  const py::ssize_t size = w.is_single ? sizeof(float) : sizeof(double);
  const std::vector<py::ssize_t> shape{w.rows, w.columns()};
  const std::vector<py::ssize_t> strides{size * w.row_stride, size};
  return {
      const_cast<void*>(w.values.get()), size, w.is_single ? "f" : "d", 2, shape, strides, true};
}

void define(py::module_& module) {
  module.attr("version") = version();
  py::register_exception<InputError>(module, "InputError");
  py::register_exception<RunError>(module, "RunError");
  module.def("arrive", arrive);
  module.def("leave", leave);
  module.def("mpi_has_ended", mpi_has_ended);
  module.def("await_others_leaving", await_others_leaving);
  module.def("start", start);
  module.def("execute", execute_words);

  py::class_<Team>(module, "Team")
      .def(py::init([](std::optional<MPI_Fint> handle) {
        return Team(handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD);
      }))
      .def("rank", [](const Team& team) { return team.ranks().rank(); })
      .def("size", [](const Team& team) { return team.ranks().size(); })
      .def("has_same_ranks", &Team::has_same_ranks)
      .def("first",
           [](const Team& team, const std::string& bytes) { return py::bytes(team.first(bytes)); });

  py::class_<Distribution>(module, "Distribution", py::buffer_protocol())
      .def_buffer(buffer_of)
      .def_readonly("first_row", &Distribution::first_row)
      .def_readonly("first_node", &Distribution::first_node)
      .def_readonly("nodes", &Distribution::nodes);

  py::class_<Handle>(module, "Handle")
      .def("close", &Handle::close)
      .def("describe", describe_run)
      .def("profiles", profiles_of)
      .def("observables", observables_of)
      .def("error", error_of)
      .def("step", [](const Handle& handle) { return handle.run().step(); })
      .def("advance",
           [](const Handle& handle, const py::object& host, Index steps) {
             run_together(handle.team, host, [&] { handle.run().advance(steps); });
           })
      .def("w",
           [](const Handle& handle, const py::object& host, bool is_whole) {
             Distribution w;
             run_together(handle.team, host,
                          [&] { w = is_whole ? handle.run().w() : handle.run().local_w(); });
             return w;
           })
      .def("write_snapshot",
           [](const Handle& handle, const py::object& host, const std::string& folder) {
             run_together(handle.team, host, [&] { handle.run().write_snapshot(folder); });
           });
}

}  // namespace
}  // namespace wigner

PYBIND11_MODULE(_solver, module) { wigner::define(module); }
