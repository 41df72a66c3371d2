#pragma once

#include <span>

// Most digits of a sample say nothing about the posterior, and as zeros they take no room in a
// compressed file.
namespace ptnest {

/// Rounds each value to a multiple of 2^exponent.
void round_to_power_of_two(std::span<double> values, int exponent);

/// Rounds weights that sum to one to 10⁻⁵ of themselves. They still sum to one.
void round_log_weights(std::span<double> log_weights);

}  // namespace ptnest
