// The FPGAs that a core can be designed for, and what a core takes of one.
#ifndef KILN_DESIGN_PART_H
#define KILN_DESIGN_PART_H

#include "base/base.h"

typedef enum { DESIGN_ICE40, DESIGN_ECP5 } design_family;

typedef enum {
    DESIGN_LUTS,  // as Yosys counts them
    DESIGN_CELLS, // as the placer does: with carry chains, LUT RAM, and registers that stand alone
    DESIGN_BLOCK_RAMS,
    DESIGN_SPRAMS,
    DESIGN_DSPS,
    DESIGN_RESOURCES,
} design_resource;

// An ECP5 LUT RAM takes four cells to hold its bits, and two to write them.
enum { DESIGN_CELLS_A_LUT_RAM = 6 };

typedef struct {
    double of[DESIGN_RESOURCES];
} design_area;

typedef struct {
    const char *name;
    design_family family;
    design_area has;
    double routable; // the share of its logic cells that a core may take
} design_part;

// From the smallest to the largest; NULL past the last.
const design_part *design_part_at(size_t index);
const design_part *design_part_find(const char *name, kiln_error *error);

// How much of a resource a core may take.
double design_allowance(const design_part *part, design_resource resource);

// The resource of which the core takes the largest share, and that share. It fits up to 1.
design_resource design_scarcest(const design_part *part, const design_area *area);
double design_load(const design_part *part, const design_area *area);

const char *design_resource_name(design_resource resource); // "block RAMs"
const char *design_resource_key(design_resource resource);  // "block_rams"

#endif
