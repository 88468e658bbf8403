// The problems that a table can hold.
#ifndef KILN_TABLES_H
#define KILN_TABLES_H

#include "io/readers.h"
#include "io/square_layout.h"

bool kiln_read_square(kiln_table *table, const kiln_square_layout *layout, bool of_distances,
                      kiln_problem *problem);

// The row that names columns of coordinates, or table->count if there is none.
uint32_t kiln_find_coordinate_header(const kiln_table *table);
bool kiln_read_points(kiln_table *table, kiln_problem *problem);

#endif
