#include <chrono>
#include <thread>
#include <utility>

#include "common.hpp"
#include "trigquad/runtime.hpp"

namespace trigquad::bindings {
namespace {

// Taking the GIL can mean a wait of 5 ms for another thread, so it is done seldom.
constexpr std::chrono::milliseconds signal_interval{100};

thread_local PyThreadState* released_state = nullptr;
thread_local bool keeping_gil = false;

// Calls a function of Python's C API. These throw nothing, so only the end of the thread unwinds
// one. Not inlined: within a destructor, the compiler would abort without running our own.
template <class Call>
[[gnu::noinline]] void sleeping_if_ended(const Call& call) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  call();
  guard.returned = true;
}

void release_gil() { released_state = PyEval_SaveThread(); }

void take_gil() {
  sleeping_if_ended([] { PyEval_RestoreThread(std::exchange(released_state, nullptr)); });
}

void check_python_signals() {
  thread_local std::chrono::steady_clock::time_point next_check;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_check || !released_state) return;
  next_check = now + signal_interval;
  const WithGil gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

// The core calls a host's lock before it waits for the planner, and its unlock when it is done.
[[maybe_unused]] const bool planner_hooked = [] {
  set_planner_lock([](void*) { keeping_gil ? release_gil() : void(); },
                   [](void*) { keeping_gil ? take_gil() : void(); }, nullptr);
  return true;
}();

}  // namespace

WithoutGil::WithoutGil() : interrupts_(check_python_signals) { release_gil(); }
WithoutGil::~WithoutGil() { take_gil(); }

WithGil::WithGil() { take_gil(); }
WithGil::~WithGil() { release_gil(); }

KeepingGil::KeepingGil() { keeping_gil = true; }
KeepingGil::~KeepingGil() { keeping_gil = false; }

py::object call_python(py::handle function, const py::tuple& arguments) {
  PyObject* result = nullptr;
  sleeping_if_ended([&] { result = PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (!result) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(result);
}

}  // namespace trigquad::bindings
