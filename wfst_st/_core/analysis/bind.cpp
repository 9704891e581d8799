// Bindings for error analysis.
#include "analysis/phone_alignment.h"
#include "base/bindings.h"

namespace wfst {

void bind_analysis(nb::module_& m) {
  m.def("align_phones",
        [](const std::vector<int32_t>& reference, const std::vector<int32_t>& hypothesis) {
          return to_numpy(align_phones(reference, hypothesis), 2);
        });
}

}  // namespace wfst
