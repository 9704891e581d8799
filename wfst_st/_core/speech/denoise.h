// The noise suppression that Sphinx models are trained with, after Kim and Stern (2012).
//
// One Denoiser follows one recording on one thread. It remembers the noise from call to call, so
// frames must come in order, in pieces of any size. Bad shapes throw std::invalid_argument.
#pragma once

#include "base/arrays.h"

namespace wfst {

class Denoiser {
 public:
  explicit Denoiser(size_t bands) : bands_(bands) { require(bands > 0, "there are no bands"); }

  // Takes mel energies (not logs), a row for each frame, and gives the factor to multiply each by.
  std::vector<double> gains(Span<double> energies) {
    require(energies.size() % bands_ == 0, "the energies do not fit the bands");
    if (tracks_.empty() && energies.size() > 0)
      for (double energy : energies.slice(0, bands_))
        tracks_.push_back({energy, energy / kMaxGain, energy / kMaxGain, 0});
    std::vector<double> result;
    for (size_t i = 0; i < energies.size(); ++i)
      result.push_back(tracks_[i % bands_].gain(energies[i]));
    return result;
  }

 private:
  static constexpr double kMaxGain = 20;
  // How far an average moves towards each new value.
  static constexpr double kPowerRate = 0.3, kRiseRate = 0.005, kFallRate = 0.5;
  // Temporal masking: a signal well below the last peak is replaced by a share of that peak.
  static constexpr double kPeakDecay = 0.85, kMaskedShare = 0.2;

  // What is known of one band.
  struct Track {
    double power;  // the energy, smoothed
    double noise;  // the lower envelope of the power
    double floor;  // the lower envelope of the signal, which is the power less the noise
    double peak;   // of the signal, decaying

    // Rises slowly and falls fast, so it follows the troughs.
    static void follow(double& envelope, double value) {
      envelope += (value >= envelope ? kRiseRate : kFallRate) * (value - envelope);
    }

    double gain(double energy) {
      power += kPowerRate * (energy - power);
      follow(noise, power);
      double signal = std::max(power - noise, 1.0);
      follow(floor, signal);
      peak *= kPeakDecay;
      double heard = signal < kPeakDecay * peak ? kMaskedShare * peak : signal;
      peak = std::max(peak, signal);
      return std::clamp(std::max(heard, floor) / power, 1 / kMaxGain, kMaxGain);
    }
  };

  size_t bands_;
  std::vector<Track> tracks_;
};

}  // namespace wfst
