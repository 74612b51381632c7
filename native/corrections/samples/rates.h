/* Converts a sample number from one rate to another. */
#pragma once

#include "../corrections.h"

/* sample * to_rate / from_rate, without overflow, and rounded the same way below 0 as above. */
static inline int64_t gdw_rescale(int64_t sample, unsigned to_rate, unsigned from_rate, bool round_up) {
  const int64_t frame = sample / from_rate - (sample % from_rate < 0);
  const uint64_t within = (uint64_t)(sample - frame * from_rate) * to_rate;
  return frame * to_rate + within / from_rate + (round_up && within % from_rate);
}
