#include "astro/spin_phase.hpp"

namespace ptnest {

SpinPhase::SpinPhase(const ParFile& par)
    : model_(read_spin_model(par)), path_(std::make_shared<const WavePath>(model_)) {
  for (const ParLine& line : par.lines()) {
    if (is_timing_noise_key(line.key)) {
      par.fail(line, line.written_key + " changes the phase, and is not supported here");
    }
  }
  if (model_.wave_speed != 1.0) {
    par.fail(par.require("CGW"), "waves that are slower than light are not supported");
  }
}

DoubleDouble SpinPhase::turns(const SiteState& site, double gps_seconds) const {
  const DoubleDouble arrival = path_->arrival(site, gps_seconds);
  const DoubleDouble seconds = arrival - path_->orbit_delay(site, arrival);

  DoubleDouble turns;
  for (std::size_t order = model_.spin.size(); order > 0; --order) {
    turns = (turns + model_.spin[order - 1]) * seconds / static_cast<double>(order);
  }
  for (const Glitch& glitch : model_.glitches) {
    turns = turns + glitch.turns_after((seconds - model_.seconds_to(glitch.epoch_mjd)).value());
  }
  return turns;
}

}  // namespace ptnest
