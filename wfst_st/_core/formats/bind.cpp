// Bindings for scanning lattice files.
#include "lattice/bind.h"

#include "formats/scan.h"

namespace wfst {
namespace {

// By hand, since nb::exception can carry only a message.
void bind_scan_error(nb::module_& m) {
  static PyObject* type = PyErr_NewException("wfst_st._core.ScanError", nullptr, nullptr);
  m.attr("ScanError") = nb::handle(type);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const ScanError& error) {
      PyErr_SetObject(type, nb::make_tuple(error.expected, error.offset).ptr());
    }
  });
}

}  // namespace

void bind_formats(nb::module_& m) {
  bind_scan_error(m);
  m.attr("MAX_COST") = kMaxCost;
  m.def("scan_plf", [](std::string_view text, bool probabilities, double zero_cost) {
    PlfLattice plf = scan_plf(text, probabilities, zero_cost);
    return nb::make_tuple(sorted_arrays(plf.lattice), plf.cost_names, plf.lowest, plf.highest);
  });
  nb::enum_<RowLayout>(m, "RowLayout")
      .value("COMPACT", RowLayout::kCompact)
      .value("PLAIN", RowLayout::kPlain)
      .value("ACCEPTOR", RowLayout::kAcceptor)
      .value("TRANSDUCER", RowLayout::kTransducer);
  m.def("scan_rows",
        [](std::string_view text, RowLayout layout, std::string_view epsilon, bool must_be_whole) {
          return sorted_arrays(scan_rows(text, layout, epsilon, must_be_whole));
        });
  m.def("scan_binary", [](nb::bytes data, size_t offset, int64_t start, int64_t states,
                          size_t float_bytes, size_t costs, bool has_frames, bool frames_on_input) {
    RawLattice raw = scan_binary({data.c_str(), data.size()}, offset, start, states,
                                 {float_bytes, costs, has_frames, frames_on_input});
    return std::make_pair(std::move(raw), offset);
  });
}

}  // namespace wfst
