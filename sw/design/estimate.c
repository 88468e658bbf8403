// Memories and multipliers are counted from the RTL's structure. Logic is a linear fit to Yosys
// 0.23 on the named configurations and on a small core of each engine.
#include "design/estimate.h"

#include <math.h>

enum { ARRAY_REPLICAS = 16, TILE_LANES = 16, MOST_LANES = 256, MOST_PERMUTATION_LANES = 8 };

static uint32_t engine_of(const kiln_config *config) {
    return config->capacity.engine;
}

uint32_t design_fewest_lanes(const kiln_config *config) {
    return engine_of(config) == KILN_CORE_ARRAY ? 2 * TILE_LANES : 2;
}

uint32_t design_most_lanes(const kiln_config *config) {
    uint32_t one_each = UINT32_C(1) << kiln_index_bits(config->capacity.size);
    return engine_of(config) == KILN_CORE_PERMUTATION ? KILN_MIN(one_each, MOST_PERMUTATION_LANES)
                                                      : KILN_MIN(one_each, MOST_LANES);
}

void design_set_lanes(kiln_config *config, uint32_t lanes, design_family family) {
    uint32_t levels = kiln_index_bits(lanes);
    uint32_t latencies[] = {
        [KILN_CORE_FLIP] = KILN_MIN(levels + 6, lanes > 32 ? 9 : 8),
        [KILN_CORE_PERMUTATION] = 7,
        [KILN_CORE_ARRAY] = ARRAY_REPLICAS,
        [KILN_CORE_CONSTRAINED] = kiln_index_bits(config->rows) + 13,
    };
    bool is_array = engine_of(config) == KILN_CORE_ARRAY;
    config->lanes = lanes;
    config->latency = latencies[engine_of(config)];
    config->replicas = is_array ? ARRAY_REPLICAS : 1;
    bool has_rows = engine_of(config) == KILN_CORE_CONSTRAINED;
    unsigned on_ecp5 = has_rows ? 30 : 50;
    config->mhz = family == DESIGN_ICE40 ? 24 : is_array ? 80 : on_ecp5;
}

typedef struct {
    design_family family;
    design_area area;
    double lut_rams; // of 16 x 4 bits
} tally;

typedef struct {
    double depth;
    double width;
    double grain; // the bits that are written together
} block_shape;

static double blocks_for(design_family family, double depth, double width) {
    static const block_shape shapes[][6] = {
        [DESIGN_ICE40] = {{256, 16, 1}, {512, 8, 8}, {1024, 4, 4}, {2048, 2, 2}},
        [DESIGN_ECP5] =
            {{512, 36, 9}, {1024, 18, 9}, {2048, 9, 9}, {4096, 4, 4}, {8192, 2, 2}, {16384, 1, 1}},
    };
    double fewest = INFINITY;
    for (size_t i = 0; i < KILN_COUNT(shapes[0]) && shapes[family][i].depth > 0; i++) {
        block_shape shape = shapes[family][i];
        double columns = ceil(depth / shape.depth) * ceil(width / shape.grain) * shape.grain;
        fewest = fmin(fewest, ceil(columns / shape.width));
    }
    return fewest;
}

// Yosys puts a small memory in LUT RAM on the ECP5, and a tiny one in registers on the iCE40.
static void add_memories(tally *sum, double count, double depth, double width) {
    enum { LUT_RAMS_WORTH_A_BLOCK = 24, BITS_WORTH_A_BLOCK = 64 };
    double blocks = blocks_for(sum->family, depth, width);
    double lut_rams = ceil(depth / 16) * ceil(width / 4);
    if (sum->family == DESIGN_ECP5 && lut_rams < LUT_RAMS_WORTH_A_BLOCK * blocks) {
        sum->lut_rams += count * lut_rams;
    } else if (sum->family == DESIGN_ICE40 && depth * width <= BITS_WORTH_A_BLOCK) {
        sum->area.of[DESIGN_LUTS] += count * depth * width;
    } else {
        sum->area.of[DESIGN_BLOCK_RAMS] += count * blocks;
    }
}

static void add_grid_memories(tally *sum, double size, double replicas) {
    double line_bits = ceil(log2(sqrt(size)));
    add_memories(sum, 1, size, 2 * line_bits);
    add_memories(sum, 2, replicas * exp2(line_bits), line_bits + 1);
}

static void add_flip_loop(tally *sum, const kiln_config *config) {
    enum { SPRAMS = 4, SPRAM_DEPTH = 16384, SPRAM_WIDTH = 16 };
    kiln_widths bits = config->capacity.widths;
    double lanes = config->lanes;
    double groups = ceil(config->capacity.size / lanes);
    double depth = groups * config->capacity.size;
    double sprams =
        lanes * ceil(depth / SPRAM_DEPTH) * ceil((double)bits.weight_bits / SPRAM_WIDTH);
    if (sum->family == DESIGN_ICE40 && sprams <= SPRAMS) {
        sum->area.of[DESIGN_SPRAMS] = sprams;
    } else {
        add_memories(sum, lanes, depth, bits.weight_bits);
    }
    add_memories(sum, lanes, groups, bits.bias_bits);
    add_memories(sum, lanes, groups, bits.field_bits + 2);
    sum->area.of[DESIGN_LUTS] += lanes * (230 + 8.0 * bits.field_bits);
    sum->area.of[DESIGN_DSPS] += lanes;
}

static void add_flip(tally *sum, const kiln_config *config) {
    add_flip_loop(sum, config);
    add_grid_memories(sum, config->capacity.size, 1);
}

static void add_constrained(tally *sum, const kiln_config *config) {
    double lanes = config->lanes;
    double rows = config->rows;
    double width = config->capacity.widths.weight_bits;
    add_flip_loop(sum, config);
    add_memories(sum, lanes, ceil(config->capacity.size / lanes), rows * width);
    add_memories(sum, 1, config->capacity.size, rows * width);
    sum->area.of[DESIGN_LUTS] += rows * (100 + 4.6 * lanes * width);
    sum->area.of[DESIGN_DSPS] += lanes * rows;
}

static void add_permutation(tally *sum, const kiln_config *config) {
    kiln_widths bits = config->capacity.widths;
    double lanes = config->lanes;
    double size = config->capacity.size;
    double index_bits = kiln_index_bits(config->capacity.size);
    double row = exp2(index_bits);

    // A matrix is read at two addresses, which takes two copies on the iCE40.
    double copies = sum->family == DESIGN_ICE40 ? 2 : 1;
    double whole = blocks_for(sum->family, size * row, bits.weight_bits);
    double share = blocks_for(sum->family, 2 * ceil(size / lanes) * row, bits.weight_bits);
    sum->area.of[DESIGN_BLOCK_RAMS] += copies * ((lanes + 2) * whole + lanes * share);
    add_memories(sum, lanes, size * KILN_PERM_CANDIDATES / lanes, bits.weight_bits + index_bits);
    add_memories(sum, 1, size * KILN_PERM_CANDIDATES, bits.weight_bits + index_bits);
    add_memories(sum, 3, size, index_bits);
    add_memories(sum, 1, size, 3 * index_bits);
    add_memories(sum, 3, 4 * row, index_bits);

    double pieces = ceil((bits.weight_bits + 1) / (sum->family == DESIGN_ICE40 ? 16.0 : 18.0));
    sum->area.of[DESIGN_LUTS] += 150 + lanes * (115 + 30.0 * bits.field_bits);
    sum->area.of[DESIGN_DSPS] += lanes * (1 + 2 * pieces * pieces);
}

static void add_array(tally *sum, const kiln_config *config) {
    kiln_widths bits = config->capacity.widths;
    double lanes = config->lanes;
    double size = config->capacity.size;
    double passes = size / lanes;
    add_memories(sum, lanes / TILE_LANES, size * passes, TILE_LANES * bits.weight_bits);
    add_memories(sum, lanes * passes, ARRAY_REPLICAS, bits.field_bits + 1);
    add_memories(sum, 1, size, bits.field_bits);
    add_grid_memories(sum, size, ARRAY_REPLICAS);
    sum->area.of[DESIGN_LUTS] += 1000 + lanes * (61 + 0.65 * bits.field_bits * passes);
    sum->area.of[DESIGN_DSPS] += lanes / TILE_LANES + 2;
}

// The bus, the schedule with its table, and the best energy.
static void add_shell(tally *sum, const kiln_config *config, bool serial) {
    add_memories(sum, 1, 256, 12);
    sum->area.of[DESIGN_LUTS] += 850 + 18.0 * config->capacity.widths.energy_bits;
    if (serial) {
        add_memories(sum, 1, 256, 41);
        add_memories(sum, 1, 256, 32);
        sum->area.of[DESIGN_LUTS] += 450;
    }
}

design_area design_estimate(const kiln_config *config, design_family family, bool serial) {
    static const struct {
        void (*add)(tally *sum, const kiln_config *config);
        double cells_a_lut; // on the ECP5, where a carry takes cells of its own
    } engines[] = {
        [KILN_CORE_FLIP] = {add_flip, 1.5},
        [KILN_CORE_PERMUTATION] = {add_permutation, 1.4},
        [KILN_CORE_ARRAY] = {add_array, 1.6},
        [KILN_CORE_CONSTRAINED] = {add_constrained, 1.6},
    };
    tally sum = {.family = family};
    add_shell(&sum, config, serial);
    engines[engine_of(config)].add(&sum, config);

    double *of = sum.area.of;
    of[DESIGN_LUTS] = round(of[DESIGN_LUTS] * (family == DESIGN_ICE40 ? 1.15 : 1));
    double cells_a_lut = family == DESIGN_ICE40 ? 1.2 : engines[engine_of(config)].cells_a_lut;
    of[DESIGN_CELLS] = round(of[DESIGN_LUTS] * cells_a_lut + DESIGN_CELLS_A_LUT_RAM * sum.lut_rams);
    return sum.area;
}

// A permutation's cycles also depend on how many of its moves are made, so they are an average.
double design_cycles_an_iteration(const kiln_config *config, design_shape shape) {
    double size = shape.size;
    double groups = ceil(size / config->lanes);
    if (engine_of(config) == KILN_CORE_ARRAY) {
        return groups;
    }
    if (engine_of(config) != KILN_CORE_PERMUTATION) {
        return groups + config->latency - 1;
    }
    double around = config->latency + 11 + size / 4;
    if (shape.mode == KILN_PERM_TSP || shape.mode == KILN_PERM_ATSP) {
        return around + (double)KILN_PERM_CANDIDATES / config->lanes;
    }
    return around + groups * (shape.mode == KILN_PERM_SYMMETRIC_QAP ? ceil(size / 2) : size);
}
