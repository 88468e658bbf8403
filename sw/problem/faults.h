// A short list of what an answer breaks: the first few faults, and how many more there are.
#ifndef KILN_FAULTS_H
#define KILN_FAULTS_H

#include <stdio.h>
#include <string.h>

#include "problem/problem.h"

enum { KILN_FAULTS_SHOWN = 3 };

typedef struct {
    char *text;
    size_t size;
    uint32_t count;
} kiln_faults;

// Counts a fault. Returns where to write it, with `room` bytes, or NULL if it is not shown.
static inline char *kiln_faults_add(kiln_faults *faults, size_t *room) {
    if (faults->count++ >= KILN_FAULTS_SHOWN) {
        return NULL;
    }
    size_t used = faults->count > 1 ? strlen(faults->text) : 0;
    snprintf(faults->text + used, faults->size - used, "%s", used > 0 ? ", " : "");
    used = strlen(faults->text);
    *room = faults->size - used;
    return faults->text + used;
}

// Ends the list, and returns whether it is empty.
static inline bool kiln_faults_end(kiln_faults *faults) {
    if (faults->count > KILN_FAULTS_SHOWN) {
        size_t used = strlen(faults->text);
        snprintf(faults->text + used, faults->size - used, ", and %u more",
                 faults->count - KILN_FAULTS_SHOWN);
    }
    return faults->count == 0;
}

// Lists the rows of the problem's model that the bits break.
void kiln_tell_broken_rows(const kiln_problem *problem, const uint8_t *bits, char *why,
                           size_t size);

#endif
