// The parts of the default search. restarts.c shares a run's iterations among them.
#ifndef KILN_PERM_RESTARTS_H
#define KILN_PERM_RESTARTS_H

#include "engines/permutation/search.h"
#include "engines/permutation/splice.h"

enum { KILN_PERM_STAGES = 24, KILN_PERM_POPULATION = 16 };

typedef struct {
    uint16_t *state; // where the latest anneal ended
    uint64_t count;
    bool has_profile;
    double quenched[KILN_PERM_STAGES]; // a running mean of what a quench reaches from each stage
} kiln_perm_annealer;

void kiln_perm_anneal_once(kiln_perm_annealer *self, kiln_perm_search *search, uint64_t length);

// QAP only.
typedef struct {
    uint16_t *state;
    uint16_t *spare;
    double temperature; // 0 before the first turn
} kiln_perm_holder;

uint64_t kiln_perm_hold_length(uint32_t n);
void kiln_perm_hold_once(kiln_perm_holder *self, kiln_perm_search *search);

// QAP only.
typedef struct {
    uint16_t *members; // KILN_PERM_POPULATION states
    uint16_t *child;
    uint16_t *order;
    uint16_t *taken;
    int64_t energy[KILN_PERM_POPULATION];
    uint32_t size;
    uint32_t failures; // children in a row that the population had no place for
    uint32_t renewals;
} kiln_perm_population;

void kiln_perm_cross_once(kiln_perm_population *self, kiln_perm_search *search);

// Tours only.
typedef struct {
    kiln_splicer *splicer;
    uint16_t *copy;
    double temperature;
} kiln_perm_polisher;

// Goes on until `patience` iterations bring no gain, and then splices `tour` with the run's best.
void kiln_perm_polish(kiln_perm_polisher *self, kiln_perm_search *search, uint16_t *tour,
                      uint64_t patience);

#endif
