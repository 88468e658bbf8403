// The rules of rtl/kiln_top.v, so that the model runs no configuration that cannot be built.
#include "device/config.h"

static bool is_power_of_two(uint32_t value) {
    return value > 0 && (value & (value - 1)) == 0;
}

static bool within(uint32_t value, uint32_t least, uint32_t most) {
    return value >= least && value <= most;
}

uint32_t kiln_index_bits(uint32_t count) {
    uint32_t bits = 0;
    while (count > UINT64_C(1) << bits) {
        bits++;
    }
    return bits;
}

bool kiln_config_check(const kiln_config *config, kiln_error *error) {
    enum {
        FLIP = 1 << KILN_CORE_FLIP,
        PERMUTATION = 1 << KILN_CORE_PERMUTATION,
        ARRAY = 1 << KILN_CORE_ARRAY,
        CONSTRAINED = 1 << KILN_CORE_CONSTRAINED,
        ALL = FLIP | PERMUTATION | ARRAY | CONSTRAINED,
    };
    uint32_t size = config->capacity.size;
    uint32_t lanes = config->lanes;
    uint32_t lane_bits = kiln_index_bits(lanes);
    uint32_t row_bits = kiln_index_bits(config->rows);
    kiln_widths bits = config->capacity.widths;
    const struct {
        unsigned engines;
        bool holds;
        const char *rule;
    } rules[] = {
        {ALL, within(size, 2, 32768), "a size from 2 to 32768"},
        {ALL, within(bits.weight_bits, 2, bits.field_bits), "weight_bits from 2 to field_bits"},
        {ALL, within(bits.energy_bits, bits.field_bits, 64), "energy_bits from field_bits to 64"},
        {ALL, is_power_of_two(lanes) && within(lanes, 2, 2048),
         "lanes that are a power of two from 2 to 2048"},
        {ALL & ~ARRAY, config->replicas <= 1, "replicas = 1"},
        {ALL & ~CONSTRAINED, config->rows == 0, "rows = 0"},
        {FLIP | CONSTRAINED, within(bits.bias_bits, 2, bits.field_bits),
         "bias_bits from 2 to field_bits"},
        {FLIP | PERMUTATION, within(config->latency, 5, lane_bits + 6),
         "a latency from 5 to log2(lanes) + 6"},
        {PERMUTATION, lanes <= 8, "at most 8 lanes"},
        {PERMUTATION, bits.bias_bits <= bits.field_bits, "bias_bits up to field_bits"},
        {PERMUTATION, bits.weight_bits <= 32 && bits.field_bits >= bits.weight_bits + 4,
         "weight_bits up to 32, and field_bits at least 4 more"},
        {ARRAY, is_power_of_two(size) && size <= 16384,
         "a size that is a power of two up to 16384"},
        {ARRAY, within(lanes, 32, size), "lanes from 32 to its size"},
        {ARRAY, within(bits.field_bits, bits.weight_bits + 1, 31),
         "field_bits from weight_bits + 1 to 31"},
        {ARRAY, bits.bias_bits == bits.field_bits, "bias_bits equal to field_bits"},
        {ARRAY, config->replicas == 16 && config->latency == 16, "16 replicas and a latency of 16"},
        {ARRAY | CONSTRAINED, bits.weight_bits <= 16, "weight_bits up to 16"},
        {CONSTRAINED, within(config->rows, 1, 64), "rows from 1 to 64"},
        {CONSTRAINED, within(config->latency, row_bits + 12, row_bits + lane_bits + 13),
         "a latency from log2(rows) + 12 to log2(rows) + log2(lanes) + 13"},
    };
    uint32_t engine = config->capacity.engine;
    for (size_t i = 0; i < KILN_COUNT(rules); i++) {
        if (rules[i].engines >> engine & 1 && !rules[i].holds) {
            return kiln_fail(error, KILN_ERROR_INPUT, "%s: the %s engine needs %s", config->name,
                             kiln_engine_name(engine), rules[i].rule);
        }
    }
    return true;
}
