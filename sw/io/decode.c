// Undoes what editors and word processors do to a text file.
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "io/source.h"

typedef struct {
    const char *bytes;
    size_t length;
    const char *meaning;
} byte_pattern;

#define PATTERN(bytes, meaning)                                                                    \
    { bytes, sizeof(bytes) - 1, meaning }

#define PICKLE_ADVICE                                                                              \
    "a Python pickle, which may hold code; load it in Python and give it to the kiln package, or " \
    "save it with numpy.save"
#define MATLAB_ADVICE "a MATLAB file; save its matrix as CSV, with writematrix"

enum { TAR_MARK_AT = 257 };

static const byte_pattern byte_order_marks[] = {
    PATTERN("\xFF\xFE\0\0", "UTF-32LE"),
    PATTERN("\0\0\xFE\xFF", "UTF-32BE"),
    PATTERN("\xFF\xFE", "UTF-16LE"),
    PATTERN("\xFE\xFF", "UTF-16BE"),
};

static const byte_pattern other_files[] = {
    PATTERN("\x93NUMPY", "a NumPy array, not text"),
    PATTERN("PK\3\4", "a zip archive, not text"),
    PATTERN("\3757zXZ",
            "xz data; unpack it first with unxz, or pipe it in: xzcat FILE | kiln solve -"),
    PATTERN("\x28\xB5\x2F\xFD", "Zstandard data; unpack it first with unzstd"),
    PATTERN("7z\xBC\xAF", "a 7-Zip archive; unpack it first"),
    PATTERN("\xD0\xCF\x11\xE0", KILN_WORKBOOK_ADVICE),
    PATTERN("DIMODBQM",
            "dimod's binary format; save it with json.dump(bqm.to_serializable(), file)"),
    PATTERN("DIMODCQM", "dimod's binary format; save it as an LP file with dimod.lp.dump"),
    PATTERN("\x80\2", PICKLE_ADVICE),
    PATTERN("\x80\3", PICKLE_ADVICE),
    PATTERN("\x80\4", PICKLE_ADVICE),
    PATTERN("\x80\5", PICKLE_ADVICE),
    PATTERN("MATLAB 5.0", MATLAB_ADVICE),
    PATTERN("MATLAB 7.3", MATLAB_ADVICE),
    PATTERN("\x89HDF", "an HDF5 file; save its matrix as .npy or CSV"),
    PATTERN("PAR1\x15", "a Parquet file; save its table as CSV"),
    PATTERN("%PDF-", "a PDF document; save its table as CSV"),
};

static const byte_pattern replacements[] = {
    PATTERN("\r\r\n", "\n"),      PATTERN("\r\n", "\n"), PATTERN("\r", "\n"), PATTERN("\v", " "),
    PATTERN("\f", " "),           PATTERN("\x1A", " "), // the end-of-file mark of DOS
    PATTERN("\xEF\xBB\xBF", ""),                        // a byte-order mark
    PATTERN("\xE2\x80\x8B", ""),                        // a zero-width space
    PATTERN("\xC2\xA0", " "),                           // a no-break space
    PATTERN("\xE2\x80\xAF", " "),                       // a narrow one
    PATTERN("\xE3\x80\x80", " "),                       // an ideographic space
    PATTERN("\xE2\x88\x92", "-"),                       // a minus sign
};

static const byte_pattern *match(const byte_pattern *patterns, size_t count, const char *bytes,
                                 size_t size) {
    for (size_t i = 0; i < count; i++) {
        if (size >= patterns[i].length &&
            memcmp(bytes, patterns[i].bytes, patterns[i].length) == 0) {
            return &patterns[i];
        }
    }
    return NULL;
}

// Every format starts in ASCII, so UTF-16 shows itself even without a mark.
static const char *wide_encoding(const kiln_source *source) {
    const char *bytes = source->bytes;
    const byte_pattern *mark =
        match(byte_order_marks, KILN_COUNT(byte_order_marks), bytes, source->size);
    if (mark || source->size < 4) {
        return mark ? mark->meaning : NULL;
    }
    if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) {
        return "UTF-16LE";
    }
    return !bytes[0] && bytes[1] && !bytes[2] && bytes[3] ? "UTF-16BE" : NULL;
}

static size_t line_at(const char *start, const char *at) {
    size_t line = 1;
    for (; start < at; start++) {
        line += *start == '\n';
    }
    return line;
}

static bool convert_to_utf8(kiln_source *source, const char *encoding, kiln_error *error) {
    size_t room = source->size * 3;
    char *converted = kiln_allocate(room + 1, 1, error);
    if (!converted) {
        return false;
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        free(converted);
        return kiln_fail(error, KILN_ERROR_SYSTEM, "%s: this system cannot convert %s",
                         source->name, encoding);
    }
    char *from = source->bytes;
    char *to = converted;
    size_t left = source->size;
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    free(source->bytes);
    source->bytes = converted;
    source->size = (size_t)(to - converted);
    return left == 0 || kiln_fail(error, KILN_ERROR_INPUT, "%s:%zu: truncated or damaged %s",
                                  source->name, line_at(converted, to), encoding);
}

static bool normalise(kiln_source *source, kiln_error *error) {
    char *to = source->bytes;
    const char *end = source->bytes + source->size;
    for (const char *from = source->bytes; from < end;) {
        if ((*from >= ' ' && *from <= '~') || *from == '\n' || *from == '\t') {
            *to++ = *from++;
            continue;
        }
        if (*from == '\0') {
            return kiln_fail(error, KILN_ERROR_INPUT,
                             "%s:%zu: a NUL byte: this is not a text file, or it is damaged",
                             source->name, line_at(source->bytes, to));
        }
        const byte_pattern *found =
            match(replacements, KILN_COUNT(replacements), from, (size_t)(end - from));
        if (!found) {
            *to++ = *from++;
            continue;
        }
        if (found->meaning[0]) {
            *to++ = found->meaning[0];
        }
        from += found->length;
    }
    *to = '\0';
    source->size = (size_t)(to - source->bytes);
    return true;
}

// What the source is, and what to do about it, if it is known not to be text.
static const char *other_kind(const kiln_source *source) {
    const char *bytes = source->bytes;
    if (source->on_disk) {
        return "a zip archive, not text";
    }
    if (source->size > TAR_MARK_AT + 5 && memcmp(bytes + TAR_MARK_AT, "ustar", 5) == 0 &&
        bytes[TAR_MARK_AT - 1] == '\0') {
        return "a tar archive; unpack it, and give one of its files";
    }
    if (source->size > 10 && memcmp(bytes, "BZh", 3) == 0 && memcmp(bytes + 4, "1AY&SY", 6) == 0) {
        return "bzip2 data; unpack it first with bunzip2, or pipe it in: bzcat FILE | kiln solve -";
    }
    const byte_pattern *other = match(other_files, KILN_COUNT(other_files), bytes, source->size);
    return other ? other->meaning : NULL;
}

// Spreadsheets on Windows save in its code page, where a letter with an accent is one byte. Text
// with any pair of bytes that UTF-8 would make is not that.
static bool is_code_page(const kiln_source *source) {
    const uint8_t *bytes = (const uint8_t *)source->bytes;
    bool has_accent = false;
    for (size_t at = 0; at < source->size; at++) {
        if (bytes[at] < 0x80) {
            continue;
        }
        bool is_unassigned = strchr("\x81\x8D\x8F\x90\x9D", bytes[at]);
        if (is_unassigned || (bytes[at] >= 0xC2 && (bytes[at + 1] & 0xC0) == 0x80)) {
            return false;
        }
        has_accent = true;
    }
    return has_accent;
}

bool kiln_source_decode(kiln_source *source, kiln_error *error) {
    const char *other = other_kind(source);
    if (other) {
        return kiln_fail(error, KILN_ERROR_INPUT, "%s: this is %s", source->name, other);
    }
    const char *encoding = wide_encoding(source);
    if (!encoding && is_code_page(source)) {
        encoding = "WINDOWS-1252";
    }
    return (!encoding || convert_to_utf8(source, encoding, error)) && normalise(source, error);
}
