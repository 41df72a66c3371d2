#pragma once

#include <pybind11/pybind11.h>

#include <span>

// Numbers cross as plain buffers, so that the extension does not depend on NumPy's version.
namespace ptnest::python {

/// A copy that Python may keep and change.
inline pybind11::bytearray to_buffer(std::span<const double> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

/// The package passes only contiguous arrays of doubles. The view lasts as long as `buffer`.
inline std::span<const double> view_of(const pybind11::buffer& buffer) {
  const pybind11::buffer_info info = buffer.request();
  return {static_cast<const double*>(info.ptr), info.size * info.itemsize / sizeof(double)};
}

}  // namespace ptnest::python
