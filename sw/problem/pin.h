// Fixed assignments in a QAP or TSP, for an engine that only permutes.
//
// The result is a QAP whose diagonals reward each fixed pair so much that every good permutation
// keeps them all. Among those, its costs are the problem's plus a constant. A TSP becomes the QAP
// of stops and cities.
#ifndef KILN_PIN_H
#define KILN_PIN_H

#include "problem/restrict.h"

// It starts zeroed.
typedef struct {
    kiln_problem *qap;
    int64_t offset;  // in the integer cost
    uint32_t *place; // the fixed location of each of its facilities, from 1; 0 if it is free
} kiln_pinned;

// Whether every fixing follows from an assignment, and none only forbids one.
bool kiln_can_pin(const kiln_problem *problem, const uint8_t *fixed);

// The caller frees `pinned`, also after a failure.
bool kiln_pin(const kiln_problem *problem, const uint8_t *fixed, kiln_pinned *pinned,
              kiln_error *error);
void kiln_pinned_free(kiln_pinned *pinned);

// Moves each fixed facility of a permutation of the QAP to its place, by exchanges.
void kiln_pinned_enforce(const kiln_pinned *pinned, uint32_t *permutation);

#endif
