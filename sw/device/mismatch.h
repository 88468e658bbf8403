// The message of a co-simulation mismatch: a table with the RTL's values beside the model's.
#ifndef KILN_MISMATCH_H
#define KILN_MISMATCH_H

#include "anneal/job.h"

typedef struct {
    char rows[1536];
    bool differs;
} kiln_mismatch;

typedef struct {
    char text[40];
} kiln_value_text;

KILN_PRINTF(1) kiln_value_text kiln_value_format(const char *format, ...);
kiln_value_text kiln_value_integer(int64_t value);
kiln_value_text kiln_value_level(uint64_t level);
kiln_value_text kiln_value_offset(kiln_offset offset);
kiln_value_text kiln_value_stop(kiln_stop stop);

// The moves whose byte is set, from `first` on and as many as fit.
kiln_value_text kiln_value_set(const uint8_t *members, uint32_t first, uint32_t count);

// Adds a row, which is marked if its two sides differ.
void kiln_mismatch_add(kiln_mismatch *table, const char *what, kiln_value_text rtl,
                       kiln_value_text model);
void kiln_mismatch_add_integers(kiln_mismatch *table, const char *what, int64_t rtl, int64_t model);

// Fails, with the table and `when` it was drawn up, if any row differs.
bool kiln_mismatch_check(const kiln_mismatch *table, const char *when, kiln_error *error);

#endif
