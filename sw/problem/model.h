// A model as its user states it, with named whole-number variables, and their encoding in bits.
#ifndef KILN_MODEL_INTERNAL_H
#define KILN_MODEL_INTERNAL_H

#include "kiln/model.h"
#include "problem/linear.h"
#include "problem/names.h"
#include "problem/terms.h"

// No variable may go beyond this in magnitude, which keeps every load within 128 bits.
#define KILN_MAX_VALUE (INT64_C(1) << 45)

typedef struct {
    double stated_lower; // infinite where the model gives none
    double stated_upper;
    size_t line; // in the file, or 0

    // Known once the model is built. The value is `lower` plus the weights of the bits that are
    // set, and every pattern of them lies within the bounds. A fixed variable has no bits.
    int64_t lower;
    int64_t upper;
    uint32_t first_bit;
    uint32_t bits;
} kiln_variable;

// 1, 2, 4 and so on; the last bit weighs what is left of the range.
static inline int64_t kiln_bit_weight(const kiln_variable *variable, uint32_t bit) {
    int64_t power = INT64_C(1) << bit;
    return bit + 1 < variable->bits ? power : variable->upper - variable->lower - (power - 1);
}

// How many bits of such weights reach every value from 0 to `range`.
static inline uint32_t kiln_bits_for(int64_t range) {
    return kiln_signed_bits(range) - 1;
}

int64_t kiln_variable_value(const kiln_variable *variable, const uint8_t *bits);

// `value` lies within the variable's bounds.
void kiln_variable_encode(const kiln_variable *variable, int64_t value, uint8_t *bits);

typedef struct {
    size_t start; // in the model's coefficients; a variable may be listed more than once
    size_t end;
    double lower; // infinite where the row has none
    double upper;
    double weight; // 0 if none was given
    size_t line;
} kiln_stated_row;

struct kiln_model {
    kiln_names variable_names; // their count is the number of variables
    kiln_variable *variables;
    kiln_names row_names; // likewise; names may repeat
    kiln_stated_row *rows;
    kiln_coefficient *coefficients;
    size_t coefficient_count;
    size_t variable_room, row_room, coefficient_room;

    // The model only names a QUBO's bits: it has no rows, and the objective is the problem's.
    bool names_only;

    // Products of two variables. KILN_CONSTANT stands for 1: a linear term has it as its column.
    kiln_terms objective;

    // Known once the model is built: each row in integers, over the variables. A missing bound is
    // KILN_NO_BOUND or its negative, and `least` and `most` are not used.
    kiln_linear whole;
};

#define KILN_NO_BOUND (INT64_C(1) << 62)

// For readers. A row is made of the coefficients added since the last one ended. An empty name is
// replaced by one that tells the position.
bool kiln_model_new_variable(kiln_model *model, const char *name, size_t length,
                             kiln_variable variable, kiln_error *error);
bool kiln_model_add_coefficient(kiln_model *model, uint32_t variable, double value,
                                kiln_error *error);
bool kiln_model_end_row(kiln_model *model, const char *name, size_t length, kiln_stated_row row,
                        kiln_error *error);

// A state of a built model: bits, or else a value for each variable.
typedef struct {
    const uint8_t *bits;
    const int64_t *values;
} kiln_model_state;

// KILN_CONSTANT has the value 1.
int64_t kiln_model_value(const kiln_model *model, uint32_t variable, kiln_model_state state);

// False if a value lies beyond what its variable's bits can hold.
bool kiln_encode_values(const kiln_model *model, const int64_t *values, uint8_t *bits);

// By how much the row's sum lies above its upper bound, or (negative) below its lower bound, in
// the user's units. Exactly 0 if the row holds.
double kiln_model_violation(const kiln_model *model, uint32_t row, kiln_model_state state);

#endif
