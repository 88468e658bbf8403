// Co-simulation of the array: a kiln_checker that compares every lane of every replica, in every
// iteration, with the reference model.
#ifndef KILN_ARRAY_LOCKSTEP_H
#define KILN_ARRAY_LOCKSTEP_H

#include "device/hooks.h"

void *kiln_array_lockstep_new(const kiln_driver *driver, const void *image, const kiln_job *job,
                              kiln_error *error);
bool kiln_array_lockstep_observe(void *checker, const kiln_trace_port *trace, kiln_error *error);
bool kiln_array_lockstep_conclude(void *checker, const kiln_outcome *outcome, bool aborted,
                                  kiln_error *error);
void kiln_array_lockstep_free(void *checker);

#endif
