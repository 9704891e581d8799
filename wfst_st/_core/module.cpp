// The entry point of wfst_st._core._native.
#include "base/bindings.h"

NB_MODULE(_native, m) {
  // Daemon threads and caches may still hold models when the interpreter exits.
  nanobind::set_leak_warnings(false);
  wfst::bind_lattice(m);
  wfst::bind_formats(m);
  wfst::bind_ngram(m);
  wfst::bind_joint(m);
  wfst::bind_rules(m);
  wfst::bind_witnesses(m);
  wfst::bind_understand(m);
  wfst::bind_speech(m);
  wfst::bind_train(m);
  wfst::bind_analysis(m);
}
