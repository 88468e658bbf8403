// Vector loops estimate every flip's margin in single precision. Only the flips that might have the
// largest are then worked out exactly, so the decisions are the reference's.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engines/constrained/models.h"

// Loops over one block have a fixed length, which the compiler turns into vector instructions.
enum { BLOCK = KILN_ROW_ALIGNMENT, EXACT_DOUBLE_BITS = 53 };

// A flip's score is its barrier less its noise, and the lowest wins. SCORE_UNIT stands for T ln 2,
// so that the bit pattern of a float can serve as the logarithm of the draw.
#define SCORE_UNIT 0x1p23F
#define ZERO_MARGIN (127 + 25) // the score, in units, of no barrier and a draw of u = 1
#define BARRIER_CAP 64         // out of any draw's reach, and small enough for 31 bits

// By how many units a score can be too low, or too high, for reasons other than its barrier.
#define LOG_SHORTFALL 0.095
#define LOG_OVERSHOOT 0.01

// The field of the variables that pad the last block, which no offset reaches.
#define UNREACHABLE 0x1p100

#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef struct {
    kiln_constrained_reference *model;
    uint32_t padded;
    double *field; // whole numbers
    float *sign;   // -1 where the bit is set, else 1
    int32_t *score;
    int32_t lowest[BLOCK]; // at each position of a block, over all blocks
} lanes;

// One iteration's values in single precision. As max(s, 0) is (s + |s|) / 2, weights are halved.
typedef struct {
    float surplus[KILN_MOST_CORE_ROWS];
    float half_weight[KILN_MOST_CORE_ROWS];
    float relief; // the offset, plus the penalty that the state pays already
    float half_slope;
    double error; // the most that a barrier is off by, in units
} estimate;

static void prepare(const kiln_constrained_reference *model, kiln_temperature temperature,
                    estimate *rough) {
    const kiln_constrained_image *image = model->image;
    double weight_unit = 1 / (double)(UINT64_C(1) << model->weights.shift);
    double relief = (double)(int64_t)(model->offset >> KILN_OFFSET_FRACTION_BITS);
    double magnitude = relief + (double)kiln_signed_limit(image->qubo->widths.field_bits);
    for (uint32_t row = 0; row < image->rows; row++) {
        // No flip can tell a surplus beyond the largest coefficient from a larger one.
        int64_t largest = image->largest[row];
        int64_t surplus = KILN_MAX(KILN_MIN(model->rows.surplus[row], largest), -largest);
        double weight = kiln_weight_at(model->rows.level[row]) * weight_unit;
        rough->surplus[row] = (float)surplus;
        rough->half_weight[row] = (float)(weight / 2);
        relief += weight * (double)KILN_MAX(surplus, 0);
        magnitude += 3 * weight * (double)largest;
    }
    double slope = (1 << KILN_EXCESS_FRACTION_BITS) /
                   ((double)(UINT64_C(1) << temperature.exponent) * temperature.mantissa);
    rough->relief = (float)relief;
    rough->half_slope = (float)(slope * SCORE_UNIT / 2);

    // The offset's fraction and the penalty's are each below 1, and every operation rounds once.
    rough->error = (2 + magnitude * (image->rows + 8) * 0x1p-23) * slope;
}

ALWAYS_INLINE int32_t score_of(float excess, float half_slope, uint32_t draw) {
    float barrier = (excess + fabsf(excess)) * half_slope;
    float odd = (float)(int32_t)(draw >> 7 | 1);
    int32_t logarithm = 0;
    memcpy(&logarithm, &odd, sizeof logarithm);
    return (int32_t)KILN_MIN(barrier, BARRIER_CAP * SCORE_UNIT) + logarithm;
}

ALWAYS_INLINE void score_block(const lanes *all, const estimate *rough, uint32_t base,
                               int32_t *restrict score, int32_t *restrict lowest) {
    const kiln_constrained_image *image = all->model->image;
    const double *field = all->field + base;
    const float *sign = all->sign + base;
    float excess[BLOCK];
    for (size_t k = 0; k < BLOCK; k++) {
        excess[k] = sign[k] * (float)field[k] - rough->relief;
    }
    for (uint32_t row = 0; row < image->rows; row++) {
        const int32_t *coefficient = kiln_constrained_row(image, row) + base;
        for (size_t k = 0; k < BLOCK; k++) {
            float after = rough->surplus[row] + sign[k] * (float)coefficient[k];
            excess[k] += rough->half_weight[row] * (after + fabsf(after));
        }
    }
    uint64_t key = all->model->key;
    for (uint32_t k = 0; k < BLOCK; k++) {
        score[k] = score_of(excess[k], rough->half_slope, kiln_draw(key, base + k));
        lowest[k] = KILN_MIN(lowest[k], score[k]);
    }
}

// Scores every flip. Returns the highest score that the chosen one can have.
ALWAYS_INLINE int32_t score_all(lanes *all, const estimate *rough) {
    for (size_t k = 0; k < BLOCK; k++) {
        all->lowest[k] = INT32_MAX;
    }
    for (uint32_t base = 0; base < all->padded; base += BLOCK) {
        score_block(all, rough, base, all->score + base, all->lowest);
    }
    int32_t lowest = INT32_MAX;
    for (size_t k = 0; k < BLOCK; k++) {
        lowest = KILN_MIN(lowest, all->lowest[k]);
    }
    double accepted = (ZERO_MARGIN + LOG_OVERSHOOT + rough->error) * SCORE_UNIT;
    double winning = lowest + (LOG_SHORTFALL + LOG_OVERSHOOT + 2 * rough->error) * SCORE_UNIT;
    return (int32_t)KILN_MIN(KILN_MIN(accepted, winning), INT32_MAX);
}

static int64_t delta_of(const lanes *all, uint32_t variable) {
    return (int64_t)(all->sign[variable] * all->field[variable]);
}

static int32_t exact_margin(const lanes *all, uint32_t variable, kiln_temperature temperature) {
    const kiln_constrained_reference *model = all->model;
    int64_t penalised = kiln_constrained_penalised(model, variable, delta_of(all, variable));
    return kiln_margin(model->key, variable, penalised, model->offset, temperature);
}

ALWAYS_INLINE int32_t choose(lanes *all, kiln_temperature temperature) {
    estimate rough;
    prepare(all->model, temperature, &rough);
    int32_t limit = score_all(all, &rough);

    uint32_t positions = 0;
    for (uint32_t k = 0; k < BLOCK; k++) {
        positions |= (uint32_t)(all->lowest[k] <= limit) << k;
    }
    int32_t chosen = KILN_NO_FLIP;
    int32_t chosen_margin = -1;
    uint32_t size = all->model->image->qubo->size;
    for (; positions != 0; positions &= positions - 1) {
        for (uint32_t j = (uint32_t)__builtin_ctz(positions); j < size; j += BLOCK) {
            int32_t margin = all->score[j] <= limit ? exact_margin(all, j, temperature) : -1;
            if (margin > chosen_margin || (margin == chosen_margin && (int32_t)j < chosen)) {
                chosen = (int32_t)j;
                chosen_margin = margin;
            }
        }
    }
    return chosen;
}

ALWAYS_INLINE void add_narrow_block(double *restrict field, const int16_t *restrict couplings,
                                    double sign) {
    for (size_t k = 0; k < BLOCK; k++) {
        field[k] += sign * couplings[k];
    }
}

ALWAYS_INLINE void flip(lanes *all, uint32_t variable) {
    const kiln_image *qubo = all->model->image->qubo;
    double sign = all->sign[variable];
    size_t start = (size_t)variable * qubo->stride;
    all->sign[variable] = (float)-sign;
    if (qubo->row_start) {
        for (size_t at = qubo->row_start[variable]; at < qubo->row_start[variable + 1]; at++) {
            all->field[qubo->column[at]] += sign * (double)kiln_image_cell(qubo, at);
        }
    } else if (qubo->cell_bytes == sizeof(int16_t)) {
        for (uint32_t base = 0; base < all->padded; base += BLOCK) {
            add_narrow_block(all->field + base, (const int16_t *)qubo->cells + start + base, sign);
        }
    } else {
        for (uint32_t j = 0; j < qubo->size; j++) {
            all->field[j] += sign * (double)kiln_image_cell(qubo, start + j);
        }
    }
}

ALWAYS_INLINE void anneal(lanes *all) {
    kiln_constrained_reference *model = all->model;
    while (kiln_constrained_continues(model)) {
        uint64_t level = kiln_schedule_level(&model->job.schedule, model->iteration);
        int32_t chosen = choose(all, kiln_temperature_at(level));
        int64_t delta = 0;
        if (chosen != KILN_NO_FLIP) {
            delta = delta_of(all, (uint32_t)chosen);
            flip(all, (uint32_t)chosen);
        }
        kiln_constrained_advance(model, chosen, delta);
    }
}

#if defined(__x86_64__)
__attribute__((target("avx2,bmi2"))) static void anneal_avx2(lanes *all) {
    anneal(all);
}

__attribute__((target("avx512f,avx512dq,avx512bw,avx512vl"))) static void
anneal_avx512(lanes *all) {
    anneal(all);
}
#endif

static void anneal_with(lanes *all, kiln_kernel kernel) {
    switch (kiln_kernel_available(kernel)) {
#if defined(__x86_64__)
    case KILN_KERNEL_AVX512:
        anneal_avx512(all);
        break;
    case KILN_KERNEL_AVX2:
        anneal_avx2(all);
        break;
#endif
    default:
        anneal(all);
    }
}

bool kiln_constrained_tuned(kiln_constrained_reference *model, kiln_kernel kernel,
                            kiln_error *error) {
    const kiln_image *qubo = model->image->qubo;
    if (kernel == KILN_KERNEL_REFERENCE || qubo->widths.field_bits > EXACT_DOUBLE_BITS) {
        while (kiln_constrained_continues(model)) {
            kiln_constrained_step(model);
        }
        return true;
    }
    uint32_t padded = model->image->stride;
    lanes all = {
        .model = model,
        .padded = padded,
        .field = kiln_allocate(padded, sizeof *all.field, error),
        .sign = kiln_allocate(padded, sizeof *all.sign, error),
        .score = kiln_allocate(padded, sizeof *all.score, error),
    };
    bool allocated = all.field && all.sign && all.score;
    if (allocated) {
        for (uint32_t j = 0; j < padded; j++) {
            all.field[j] = j < qubo->size ? (double)model->field[j] : UNREACHABLE;
            all.sign[j] = j < qubo->size && model->state[j] ? -1.0F : 1.0F;
        }
        anneal_with(&all, kernel);
    }
    free(all.field);
    free(all.sign);
    free(all.score);
    return allocated;
}
