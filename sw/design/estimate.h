// A core's area and speed, before any tool has seen it.
#ifndef KILN_DESIGN_ESTIMATE_H
#define KILN_DESIGN_ESTIMATE_H

#include "design/part.h"
#include "device/config.h"
#include "engines/permutation/matrices.h"

// The lanes that the configuration's engine and size can use.
uint32_t design_fewest_lanes(const kiln_config *config);
uint32_t design_most_lanes(const kiln_config *config);

// Sets the lanes, with the latency and the clock at which the named configurations meet timing.
void design_set_lanes(kiln_config *config, uint32_t lanes, design_family family);

design_area design_estimate(const kiln_config *config, design_family family, bool serial);

// What the core is loaded with.
typedef struct {
    uint32_t size;
    kiln_perm_mode mode; // for permutation moves
} design_shape;

// For the array, a sixteenth of the time in which its replicas all make one.
double design_cycles_an_iteration(const kiln_config *config, design_shape shape);

#endif
