// Bindings for sorting lattices and finding their paths.
#include "lattice/bind.h"

#include "lattice/paths.h"

namespace wfst {
namespace {

Span<Arc> arc_span(const Ints& arcs) {
  static_assert(sizeof(Arc) == 3 * sizeof(int32_t));
  return {reinterpret_cast<const Arc*>(arcs.data()), arcs.size() / 3};
}

nb::tuple sort_arcs(int32_t start, std::vector<std::string> words, Ints arcs, Doubles costs,
                    Ints frames, Longs frame_starts) {
  RawLattice raw;
  raw.start = start;
  raw.words = std::move(words);
  raw.arcs.assign(arc_span(arcs).begin(), arc_span(arcs).end());
  require(costs.ndim() == 2 && costs.shape(0) == raw.arcs.size() && costs.shape(1) > 0 &&
              frame_starts.size() == raw.arcs.size() + 1 &&
              are_row_starts(span(frame_starts), frames.size()),
          "lattice arrays differ in length");
  for (const Arc& arc : raw.arcs)
    require(arc.source >= 0 && arc.target >= kFinal &&
                (arc.target == kFinal || (arc.label >= 0 && size_t(arc.label) < raw.words.size())),
            "an arc points outside the lattice");
  raw.width = costs.shape(1);
  raw.costs.assign(span(costs).begin(), span(costs).end());
  raw.frames.assign(span(frames).begin(), span(frames).end());
  raw.frame_starts.assign(span(frame_starts).begin(), span(frame_starts).end());
  return sorted_arrays(raw);
}

// By hand, since nb::exception can carry only a message.
void bind_cycle_error(nb::module_& m) {
  static PyObject* type = PyErr_NewException("wfst_st._core.CycleError", nullptr, nullptr);
  m.attr("CycleError") = nb::handle(type);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const CyclicLattice& error) {
      PyErr_SetObject(type, nb::make_tuple(error.state).ptr());
    }
  });
}

}  // namespace

WeighedLattice weigh(const LatticeArrays& arrays) {
  const auto& [arcs, costs, finals, scales, word_ids] = arrays;
  return {arc_span(arcs), span(costs), span(finals), scales, word_ids};
}

nb::tuple sorted_arrays(const RawLattice& raw) {
  SortedLattice lattice = sort_lattice(raw);
  nb::object frames = nb::none();
  if (!lattice.frames.empty())
    frames = nb::make_tuple(to_numpy(std::move(lattice.frames)),
                            to_numpy(std::move(lattice.frame_starts)));
  const auto& states = lattice.original_states;
  bool renumbered = !states.empty() && (size_t(states.back()) + 1 != states.size() ||
                                        !std::is_sorted(states.begin(), states.end()));
  nb::object original = nb::none();
  if (renumbered) original = to_numpy(std::move(lattice.original_states));
  bool has_no_path = raw.start >= 0 && lattice.finals.empty();
  return nb::make_tuple(lattice.words, to_numpy(std::move(lattice.arcs), 3),
                        to_numpy(std::move(lattice.costs), raw.width),
                        to_numpy(std::move(lattice.finals), raw.width), frames, original,
                        has_no_path);
}

void bind_lattice(nb::module_& m) {
  bind_cycle_error(m);
  nb::class_<RawLattice>(m, "RawLattice").def("sorted", &sorted_arrays);
  m.def("sort_arcs", &sort_arcs);
  m.def("distances", [](const LatticeArrays& arrays, bool summed) {
    WeighedLattice lattice = weigh(arrays);
    Distances result =
        distances(lattice, lattice.arc_cost, summed ? Semiring::kLog : Semiring::kTropical);
    return nb::make_tuple(
        to_numpy(std::move(lattice.arc_cost)), to_numpy(std::move(lattice.final_cost)),
        to_numpy(std::move(result.forward)), to_numpy(std::move(result.backward)));
  });
  m.def("cheapest_paths", [](const LatticeArrays& arrays, size_t count) {
    return without_gil([&] { return cheapest_paths(weigh(arrays), count); });
  });
  m.def("closest_path", [](const LatticeArrays& arrays, const std::vector<int32_t>& reference) {
    OraclePath path = without_gil([&] { return closest_path(weigh(arrays), reference); });
    return nb::make_tuple(path.arcs, path.errors);
  });
}

}  // namespace wfst
