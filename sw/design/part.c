#include "design/part.h"

#include <math.h>
#include <string.h>

#include "study/text.h"

static const design_part parts[] = {
    {"ice40-up5k", DESIGN_ICE40, {{5280, 5280, 30, 4, 8}}, 0.92},
    {"ecp5-25f", DESIGN_ECP5, {{24288, 24288, 56, 0, 28}}, 0.75},
    {"ecp5-45f", DESIGN_ECP5, {{43848, 43848, 108, 0, 72}}, 0.75},
    {"ecp5-85f", DESIGN_ECP5, {{83640, 83640, 208, 0, 156}}, 0.75},
};

const design_part *design_part_at(size_t index) {
    return index < KILN_COUNT(parts) ? &parts[index] : NULL;
}

const design_part *design_part_find(const char *name, kiln_error *error) {
    study_line known = {""};
    for (size_t i = 0; i < KILN_COUNT(parts); i++) {
        if (name && strcmp(name, parts[i].name) == 0) {
            return &parts[i];
        }
        study_append(&known, "%s%s", i ? ", " : "", parts[i].name);
    }
    kiln_set_error(error, KILN_ERROR_INPUT, "--part must name one of %s", known.text);
    return NULL;
}

double design_allowance(const design_part *part, design_resource resource) {
    return floor(part->has.of[resource] * (resource == DESIGN_CELLS ? part->routable : 1));
}

static double share_of(const design_part *part, const design_area *area, design_resource resource) {
    return area->of[resource] > 0 ? area->of[resource] / design_allowance(part, resource) : 0;
}

design_resource design_scarcest(const design_part *part, const design_area *area) {
    design_resource scarcest = DESIGN_CELLS;
    for (design_resource resource = DESIGN_CELLS; resource < DESIGN_RESOURCES; resource++) {
        if (share_of(part, area, resource) > share_of(part, area, scarcest)) {
            scarcest = resource;
        }
    }
    return scarcest;
}

double design_load(const design_part *part, const design_area *area) {
    return share_of(part, area, design_scarcest(part, area));
}

const char *design_resource_name(design_resource resource) {
    static const char *const names[] = {"LUTs", "logic cells", "block RAMs", "SPRAMs", "DSPs"};
    return names[resource];
}

const char *design_resource_key(design_resource resource) {
    static const char *const keys[] = {"luts", "logic_cells", "block_rams", "sprams", "dsps"};
    return keys[resource];
}
