// Stands in for a UIO device: memory whose every load and store is an access to a bus. A program
// that uses it is linked with --wrap=mmap,--wrap=fopen.
#ifndef KILN_TEST_MAPPED_CORE_H
#define KILN_TEST_MAPPED_CORE_H

#include "kiln/driver.h"

// From now on /dev/zero looks like a UIO device whose registers begin `offset` bytes into its page,
// and are those of `bus`. False where the processor cannot be made to trap each access.
bool test_map_core(kiln_bus bus, unsigned offset);
void test_unmap_core(void);

#endif
