// The problems that a table can hold.
#ifndef KILN_TABLES_H
#define KILN_TABLES_H

#include "io/readers.h"
#include "io/square_layout.h"

bool kiln_read_square(kiln_table *table, const kiln_square_layout *layout, bool of_distances,
                      kiln_problem *problem);

// The text of the table with its row labels first and no other column that lacks numbers, for the
// caller to free; NULL unless that makes it square.
char *kiln_tidy_table(const kiln_table *table);

// The row that names columns of coordinates, or table->count if there is none.
uint32_t kiln_find_coordinate_header(const kiln_table *table);
bool kiln_read_points(kiln_table *table, kiln_problem *problem);

#endif
