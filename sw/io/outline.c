#include "io/outline.h"

#include <math.h>

static kiln_line_outline outline_line(kiln_text *text) {
    kiln_line_outline line = {.line = text->line, .values = {NAN, NAN, NAN}};
    for (kiln_word word = kiln_text_word(text); kiln_word_is_numeric(word);
         word = kiln_text_word(text)) {
        kiln_number number;
        if (line.numbers < KILN_COUNT(line.values) && kiln_word_number(word, &number)) {
            line.values[line.numbers] = number.value;
        } else if (line.numbers == 0 && !kiln_word_may_be_data(word)) {
            break;
        }
        line.numbers++;
    }
    kiln_text_rest_of_line(text);
    return line;
}

static bool is_index(double value) {
    return value >= 0 && value == floor(value);
}

bool kiln_line_is_entry(const kiln_line_outline *line) {
    return line->numbers == 3 && is_index(line->values[0]) && is_index(line->values[1]);
}

kiln_outline kiln_outline_of(kiln_text text) {
    kiln_outline outline = {.is_rectangle = true};
    while (kiln_text_seek(&text)) {
        kiln_line_outline line = outline_line(&text);
        if (line.numbers == 0) {
            outline.has_title = outline.has_title || outline.lines == 0;
            continue;
        }
        if (outline.lines < KILN_COUNT(outline.heads)) {
            outline.heads[outline.lines] = line;
        }
        if (outline.lines > 0 && kiln_line_is_entry(&line)) {
            outline.entries++;
            outline.largest_index =
                fmax(outline.largest_index, fmax(line.values[0], line.values[1]));
            outline.has_diagonal = outline.has_diagonal || line.values[0] == line.values[1];
        }
        outline.is_rectangle = outline.is_rectangle && line.numbers == outline.heads[0].numbers;
        outline.lines++;
        outline.numbers += line.numbers;
    }
    return outline;
}

bool kiln_starts_with_size(const kiln_outline *outline) {
    const double *first = outline->heads[0].values;
    double entries = (double)outline->entries;
    if (outline->entries + 1 != outline->lines || !is_index(first[0]) || first[0] == 0) {
        return false;
    }
    if (outline->heads[0].numbers == 2) {
        return first[1] == entries;
    }
    return outline->heads[0].numbers == 3 && entries > 0 && first[0] >= outline->largest_index &&
           (first[0] == first[1] ? first[2] : first[1]) == entries && first[1] >= first[0];
}
