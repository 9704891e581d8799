// Bindings for denoising, decoding speech, and forward-backward.
#include "base/bindings.h"
#include "speech/denoise.h"
#include "speech/forward_backward.h"
#include "speech/frame_search.h"

namespace wfst {
namespace {

// `ints` are first_arc, input, output, target, column_of_input and word_of_output.
struct OwnedGraph {
  OwnedGraph(std::array<Ints, 6> ints_, Floats cost, Floats finals, int32_t start)
      : ints(ints_),
        floats{cost, finals},
        graph(span(ints[0]), span(ints[1]), span(ints[2]), span(ints[3]), span(cost), span(finals),
              start, span(ints[4]), span(ints[5])) {}
  std::array<Ints, 6> ints;
  std::array<Floats, 2> floats;
  DecodingGraph graph;
};

}  // namespace

void bind_speech(nb::module_& m) {
  nb::class_<OwnedGraph>(m, "DecodingGraph")
      .def(nb::init<std::array<Ints, 6>, Floats, Floats, int32_t>());
  nb::class_<FrameSearch>(m, "FrameSearch")
      .def(
          "__init__",
          [](FrameSearch* self, const OwnedGraph& owned, double acoustic_scale, double beam,
             size_t max_active, double lattice_beam) {
            new (self) FrameSearch(owned.graph, {acoustic_scale, beam, max_active, lattice_beam});
          },
          nb::keep_alive<1, 2>())
      .def("advance",
           [](FrameSearch& self, Floats scores) {
             return without_gil([&] { return self.advance(span(scores)); });
           })
      .def("outputs_so_far", &FrameSearch::outputs_so_far)
      .def("finish", [](FrameSearch& self) {
        Recognition result = without_gil([&] { return self.finish(); });
        return nb::make_tuple(to_numpy(std::move(result.inputs)), result.outputs, result.is_final,
                              self.active_total(), std::move(result.lattice));
      });
  m.def(
      "forward_backward",
      [](Floats scores, Ints columns, Ints starts, int32_t reach, double weight,
         std::optional<nb::ndarray<double, nb::c_contig, nb::device::cpu>> occupancies) {
        require(scores.ndim() == 2 && (!occupancies || occupancies->size() == scores.size()),
                "the scores must be a matrix, and the occupancies like it");
        return without_gil([&] {
          return forward_backward(span(scores), scores.shape(1), span(columns), span(starts), reach,
                                  weight, occupancies ? occupancies->data() : nullptr);
        });
      },
      // A converted copy would be added to in place of the caller's array.
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().noconvert().none());
  nb::class_<Denoiser>(m, "Denoiser")
      .def(nb::init<size_t>())
      .def("gains",
           [](Denoiser& self, Doubles energies) { return to_numpy(self.gains(span(energies))); });
}

}  // namespace wfst
