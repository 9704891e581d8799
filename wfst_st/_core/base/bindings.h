// Passing arrays between NumPy and the loops without copying.
//
// Only bind.h, bind.cpp and module.cpp know of Python; _native.pyi has their signatures. The loops
// hold Spans, so a class that is bound keeps the Inputs under them alive; hence the Owned classes.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "base/arrays.h"

namespace wfst {

namespace nb = nanobind;

// A counted reference to an array. One of another type or layout is converted, which copies it.
template <class T>
using Input = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;
using Ints = Input<int32_t>;
using Longs = Input<int64_t>;
using Floats = Input<float>;
using Doubles = Input<double>;

// All of an array's items, row after row.
template <class T>
Span<T> span(const Input<T>& array) {
  return {array.data(), array.size()};
}

// Hands `values` over to NumPy, as a vector or with `columns` a matrix. Needs the GIL.
template <class T>
nb::object to_numpy(std::vector<T> values, size_t columns = 0) {
  bool is_matrix = columns > 0;
  size_t shape[2] = {is_matrix ? values.size() / columns : values.size(), columns};
  values.reserve(1);  // NumPy wants an address even for an empty array
  auto* kept = new std::vector<T>(std::move(values));
  nb::capsule owner(kept, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  return nb::ndarray<nb::numpy, T>(kept->data(), is_matrix ? 2 : 1, shape, owner).cast();
}

// Lets other Python threads run during `work`, which may read arrays but make no Python object.
template <class Work>
auto without_gil(Work work) {
  nb::gil_scoped_release released;
  return work();
}

// Each is in the bind.cpp of its folder.
void bind_analysis(nb::module_& m);
void bind_formats(nb::module_& m);
void bind_joint(nb::module_& m);
void bind_lattice(nb::module_& m);
void bind_ngram(nb::module_& m);
void bind_rules(nb::module_& m);
void bind_witnesses(nb::module_& m);
void bind_speech(nb::module_& m);
void bind_train(nb::module_& m);
void bind_understand(nb::module_& m);

}  // namespace wfst
