#include "study/document.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

enum { LONGEST_TEXT = 4096, LINE_WIDTH = 100, MAX_COLUMNS = 64 };

static const char style[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:84em;"
    "margin:2em auto;padding:0 1em}p{max-width:52em}h1{overflow-wrap:anywhere}"
    "h2{margin-top:1.8em;border-bottom:1px solid #ccc}.table{overflow-x:auto;margin:1em 0}"
    "table{border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "th,td{padding:.2em .7em;text-align:right;white-space:nowrap}th{border-bottom:2px solid #888}"
    "th:first-child,td:first-child{text-align:left}tr:nth-child(even){background:#f4f4f4}"
    "figure{display:inline-block;vertical-align:top;width:40em;max-width:100%;margin:.5em .5em 1em "
    "0}"
    ".lead{font-size:1.15em;border-left:4px solid #0072B2;background:#f0f6fa;padding:.6em 1em}"
    "pre{background:#f4f4f4;padding:.6em 1em;overflow-x:auto}"
    "figure svg{width:100%;height:auto}figcaption{color:#555;font-size:.9em}";

static void put_text(const study_document *document, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < ' ' || byte == 0x7F) {
            fputc('?', document->stream);
        } else if (document->html && strchr("<>&\"", byte)) {
            fprintf(document->stream, "&#%d;", byte);
        } else {
            fputc(byte, document->stream);
        }
    }
}

static void put_element(const study_document *document, const char *tag, const char *text) {
    fprintf(document->stream, "<%s>", tag);
    put_text(document, text, strlen(text));
    fprintf(document->stream, "</%s>\n", tag);
}

static size_t characters(const char *text, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        count += (text[i] & 0xC0) != 0x80;
    }
    return count;
}

static void put_wrapped(study_document *document, const char *prefix, const char *text) {
    fprintf(document->stream, "%s%s", document->begun ? "\n" : "", prefix);
    document->begun = true;
    for (size_t column = 0; *text; text += strspn(text, " ")) {
        size_t length = strcspn(text, " ");
        size_t width = characters(text, length);
        if (column > 0) {
            bool fits = column + width <= LINE_WIDTH;
            fputc(fits ? ' ' : '\n', document->stream);
            column = fits ? column : 0;
        }
        put_text(document, text, length);
        column += width + 1;
        text += length;
    }
    fputc('\n', document->stream);
}

static void put_block(study_document *document, const char *tag, const char *prefix,
                      const char *text) {
    if (document->html) {
        put_element(document, tag, text);
    } else {
        put_wrapped(document, prefix, text);
    }
}

void study_begin(study_document *document, const char *title) {
    if (document->html) {
        fprintf(document->stream,
                "<!DOCTYPE html>\n<html lang=\"en-GB\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<style>%s</style>\n",
                style);
        put_element(document, "title", title);
        fputs("</head>\n<body>\n", document->stream);
    }
    put_block(document, "h1", "# ", title);
}

bool study_end(study_document *document, kiln_error *error) {
    if (document->html) {
        fputs("</body>\n</html>\n", document->stream);
    }
    return !document->incomplete ||
           kiln_fail(error, KILN_ERROR_SYSTEM, "out of memory: a table is missing");
}

void study_heading(study_document *document, const char *text) {
    put_block(document, "h2", "## ", text);
}

void study_paragraph(study_document *document, const char *format, ...) {
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put_block(document, "p", "", text);
}

void study_lead(study_document *document, const char *text) {
    fputs(document->html ? "<div class=\"lead\">" : "", document->stream);
    put_block(document, "strong", "", text);
    fputs(document->html ? "</div>\n" : "", document->stream);
}

void study_code(study_document *document, const char *text) {
    if (document->html) {
        put_element(document, "pre", text);
        return;
    }
    fputs("\n    ", document->stream);
    put_text(document, text, strlen(text));
    fputc('\n', document->stream);
}

void study_entry(study_document *document, const char *format, ...) {
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    kiln_notes_add(&document->entries, "%s", text);
    document->entries_added++;
}

void study_headings(study_document *document, const char *headings) {
    for (const char *at = headings; at; at = strchr(at, '|') ? strchr(at, '|') + 1 : NULL) {
        study_entry(document, "%.*s", (int)strcspn(at, "|"), at);
    }
    study_end_row(document);
}

void study_end_row(study_document *document) {
    if (document->columns == 0) {
        document->columns = document->entries_added;
    }
}

static void put_html_table(const study_document *document) {
    fputs("<div class=\"table\"><table>\n", document->stream);
    for (size_t i = 0; i < document->entries.count; i += document->columns) {
        fputs("<tr>\n", document->stream);
        for (size_t column = 0; column < document->columns; column++) {
            put_element(document, i == 0 ? "th" : "td", document->entries.lines[i + column]);
        }
        fputs("</tr>\n", document->stream);
    }
    fputs("</table></div>\n", document->stream);
}

// The first column is flush left and the others flush right.
static void put_text_row(const study_document *document, char *const *row, const size_t *widths) {
    for (size_t column = 0; column < document->columns; column++) {
        size_t length = strlen(row[column]);
        int padding = (int)(widths[column] - characters(row[column], length));
        fprintf(document->stream, "| %*s", column == 0 ? 0 : padding, "");
        put_text(document, row[column], length);
        fprintf(document->stream, "%*s ", column == 0 ? padding : 0, "");
    }
    fputs("|\n", document->stream);
}

static void put_text_table(const study_document *document) {
    char *const *entries = document->entries.lines;
    size_t widths[MAX_COLUMNS] = {0};
    for (size_t i = 0; i < document->entries.count; i++) {
        size_t *width = &widths[i % document->columns];
        *width = KILN_MAX(*width, characters(entries[i], strlen(entries[i])));
    }
    fputc('\n', document->stream);
    put_text_row(document, entries, widths);
    for (size_t column = 0; column < document->columns; column++) {
        fputc('|', document->stream);
        for (size_t dash = 0; dash <= widths[column]; dash++) {
            fputc('-', document->stream);
        }
        fputc(column == 0 ? '-' : ':', document->stream);
    }
    fputs("|\n", document->stream);
    for (size_t i = document->columns; i < document->entries.count; i += document->columns) {
        put_text_row(document, entries + i, widths);
    }
}

void study_end_table(study_document *document) {
    size_t count = document->entries.count;
    if (count != document->entries_added || document->columns == 0 ||
        document->columns > MAX_COLUMNS || count % document->columns != 0) {
        document->incomplete = true;
    } else if (document->html) {
        put_html_table(document);
    } else {
        put_text_table(document);
    }
    kiln_notes_free(&document->entries);
    document->entries_added = 0;
    document->columns = 0;
}

void study_figure(study_document *document, const char *svg, const char *caption) {
    fprintf(document->stream, "<figure>\n%s", svg);
    put_element(document, "figcaption", caption);
    fputs("</figure>", document->stream);
}

study_phrase study_estimate(double mean, double margin) {
    study_phrase phrase = {"-"};
    bool extreme = fabs(mean) >= 1e6 || (fabs(mean) < 0.005 && mean != 0);
    if (!isnan(margin)) {
        snprintf(phrase.text, sizeof phrase.text, extreme ? "%.2g ± %.1g" : "%.2f ± %.2f", mean,
                 margin);
    } else if (!isnan(mean)) {
        snprintf(phrase.text, sizeof phrase.text, extreme ? "%.2g" : "%.2f", mean);
    }
    return phrase;
}

study_phrase study_weight_phrase(double alpha) {
    study_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%.*g", alpha < 1e4 ? 4 : 10,
             alpha < 1e4 ? alpha : round(alpha));
    return phrase;
}

void study_csv_number(FILE *stream, double value) {
    fputc(',', stream);
    if (isfinite(value)) {
        fprintf(stream, "%.15g", value);
    }
}
