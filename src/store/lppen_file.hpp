#pragma once

#include "ptnest/result.hpp"
#include "store/hdf5_reader.hpp"

namespace ptnest {

bool is_lppen_file(const Hdf5Reader& file);

/// The nested or posterior samples that lalpulsar_parameter_estimation_nested or
/// lalinference_nest2pos wrote, as a result whose sampler is "lppen".
Result read_lppen_file(const Hdf5Reader& file);

}  // namespace ptnest
