#include "io/labels.h"

#include <stdlib.h>
#include <string.h>

#include "problem/printable.h"

bool kiln_add_label(kiln_names *names, kiln_word label, bool from_table, kiln_error *error) {
    char *copy = kiln_allocate(label.length + 1, 1, error);
    if (!copy) {
        return false;
    }
    kiln_copy_printable(copy, label.start, label.length);
    size_t length = 0;
    for (size_t at = 0; at < label.length; at++) {
        bool is_break = label.start[at] == '\n' || label.start[at] == '\t';
        copy[length++] = (char)(is_break ? ' ' : copy[at]);
        at += from_table && copy[at] == '"' && copy[at + 1] == '"';
    }
    bool added = kiln_names_add(names, copy, length, error);
    free(copy);
    return added;
}

bool kiln_check_last_label(const kiln_names *names, kiln_error *error) {
    const char *last = kiln_name(names, names->count - 1);
    return kiln_names_find(names, last, strlen(last)) == names->count - 1 ||
           kiln_fail(error, KILN_ERROR_INPUT, "the label '%.*s' is given twice",
                     kiln_name_shown(last), last);
}
