#pragma once

#include "models/pta/array.hpp"
#include "models/pta/kernels.hpp"

namespace ptnest::pta {

/// Equation 39 for every pair among the basis's functions and the pulsar's residuals. Throws
/// InputError if the covariance of its noise cannot be factorised.
GramTable make_gram_table(const ArrayPulsar& pulsar, const Array& array, const WaveBasis& basis);

}  // namespace ptnest::pta
