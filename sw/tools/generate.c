// Writes out the register map, the named configurations and the arithmetic's tables in each form
// that needs them.
#include <stdio.h>
#include <string.h>

#include "anneal/arithmetic.h"

static const char usage[] = "Usage: generate c|registers|configs|tables\n"
                            "       generate manual <PAGE     refills the page's tables\n";

typedef struct {
    enum { IS_CONSTANT, IS_BITS, IS_REGISTER, IS_FIELD } kind;
    const char *name;
    unsigned value;  // a register's address, or a field's lowest bit
    unsigned length; // in words or bits
    const char *access;
    const char *meaning;
} entry;

static const entry map[] = {
#define CONSTANT(name, value, meaning) {IS_CONSTANT, #name, value, 0, "", meaning},
#define BITS(name, bits, meaning) {IS_BITS, #name, bits, 0, "", meaning},
#define REGISTER(name, at, words, access, meaning) {IS_REGISTER, #name, at, words, access, meaning},
#define FIELD(parent, name, at, bits, meaning) {IS_FIELD, #parent "_" #name, at, bits, "", meaning},
#include "../../rtl/registers.def"
};

enum { NAME_CHARACTERS = 32, WORDS = 256 };

enum {
#define ENGINE(name, number, folder) name = (number),
#include "../../rtl/engines.def"
#undef ENGINE
};

static const struct {
    const char *name, *folder;
} engines[] = {
#define ENGINE(name, number, folder) [number] = {#name, folder},
#include "../../rtl/engines.def"
};

// What a CONFIG row gives, and then what a SETTING may.
static const char *const parameters[] = {"ENGINE",    "SIZE",       "LANES",       "WEIGHT_BITS",
                                         "BIAS_BITS", "FIELD_BITS", "ENERGY_BITS", "LATENCY"};
static const struct {
    const char *name;
    unsigned otherwise;
} optional[] = {{"REPLICAS", 1}, {"ROWS", 0}, {"RECORD_BITS", 1}};

static const struct {
    const char *name;
    unsigned values[KILN_COUNT(parameters)];
    const char *purpose;
} configs[] = {
#define CONFIG(name, engine, size, lanes, weight, bias, field, energy, latency, purpose)           \
    {name, {engine, size, lanes, weight, bias, field, energy, latency}, purpose},
#include "../../rtl/configs.def"
#undef CONFIG
#undef SETTING
};

static const struct {
    const char *config, *parameter;
    unsigned value;
} settings[] = {
#define CONFIG(...)
#define SETTING(name, parameter, value) {name, #parameter, value},
#include "../../rtl/configs.def"
};

static bool registers_are_apart(void) {
    const char *owners[WORDS] = {NULL};
    for (const entry *item = map; item < map + KILN_COUNT(map); item++) {
        for (unsigned k = 0; item->kind == IS_REGISTER && k < item->length; k++) {
            unsigned word = item->value + k;
            if (word >= WORDS || owners[word]) {
                fprintf(stderr, "register %s overlaps %s\n", item->name,
                        word < WORDS ? owners[word] : "the end of the map");
                return false;
            }
            owners[word] = item->name;
        }
    }
    return true;
}

static bool names_fit(void) {
    for (size_t i = 0; i < KILN_COUNT(configs); i++) {
        if (strlen(configs[i].name) > NAME_CHARACTERS) {
            fprintf(stderr, "the name %s has over %d characters\n", configs[i].name,
                    NAME_CHARACTERS);
            return false;
        }
    }
    return true;
}

static void print_c_header(void) {
    puts("// Kiln's registers, as word addresses. Generated from rtl/registers.def.\n"
         "// clang-format off\n#ifndef KILN_REGISTERS_H\n#define KILN_REGISTERS_H\n");
    puts("// The values of KILN_CAPACITY_ENGINE.");
    for (size_t i = 0; i < KILN_COUNT(engines); i++) {
        printf("#define KILN_CORE_%s %zuU\n", engines[i].name, i);
    }
    puts("");
    for (const entry *item = map; item < map + KILN_COUNT(map); item++) {
        if (item->kind == IS_CONSTANT) {
            printf("#define KILN_%s 0x%XU\n", item->name, item->value);
        } else if (item->kind == IS_BITS) {
            printf("\n// bits %s\n#define KILN_%s %u\n", item->meaning, item->name, item->value);
        } else if (item->kind == IS_REGISTER) {
            printf("\n// %s\n#define KILN_REG_%s 0x%02XU\n", item->meaning, item->name,
                   item->value);
        } else {
            printf("#define KILN_%s 0x%08XU\n", item->name,
                   ((1U << item->length) - 1) << item->value);
        }
    }
    puts("\n// One field of a register's value, given its mask above.\n"
         "#define KILN_FIELD(value, mask) (((value) & (mask)) / ((mask) & (0U - (mask))))\n\n"
         "#endif");
}

static void print_verilog_registers(void) {
    puts("// Kiln's registers and the lowest bit of each field, to include inside a module.\n"
         "// Generated from rtl/registers.def.\n/* verilator lint_off UNUSEDPARAM */");
    for (const entry *item = map; item < map + KILN_COUNT(map); item++) {
        if (item->kind == IS_CONSTANT) {
            printf("localparam [31:0] KILN_%s = 32'h%X;\n", item->name, item->value);
        } else if (item->kind == IS_REGISTER) {
            printf("localparam [7:0] REG_%s = 8'h%02X;\n", item->name, item->value);
        } else {
            printf("localparam %s = %u;\n", item->name, item->value);
        }
    }
    puts("/* verilator lint_on UNUSEDPARAM */");
}

static void open_macro(const char *parameter) {
    printf("\n`ifdef KILN_FILE_%s\n`define KILN_%s(name) `KILN_FILE_%s\n", parameter, parameter,
           parameter);
    printf("`else\n`define KILN_%s(name) ( \\\n", parameter);
}

static void print_verilog_configs(void) {
    puts("// kiln_top's parameters in each named configuration; 0 for an unknown name.\n"
         "// A macro KILN_FILE_*, from a configuration's file, takes the place of every name's "
         "value.\n"
         "// Generated from rtl/configs.def.\n`ifndef KILN_CONFIGS_VH\n`define KILN_CONFIGS_VH");
    printf("\n`define KILN_NAME_BITS %d\n\n", 8 * NAME_CHARACTERS);
    for (size_t i = 0; i < KILN_COUNT(engines); i++) {
        printf("`define KILN_ENGINE_%s %zu\n", engines[i].name, i);
    }
    puts("");
    for (const entry *item = map; item < map + KILN_COUNT(map); item++) {
        if (item->kind == IS_BITS) {
            printf("`define KILN_%s %u\n", item->name, item->value);
        }
    }
    for (size_t k = 0; k < KILN_COUNT(parameters); k++) {
        open_macro(parameters[k]);
        for (size_t i = 0; i < KILN_COUNT(configs); i++) {
            printf("    (name) == \"%s\" ? %u : \\\n", configs[i].name, configs[i].values[k]);
        }
        puts("    0)\n`endif");
    }
    for (size_t k = 0; k < KILN_COUNT(optional); k++) {
        open_macro(optional[k].name);
        for (size_t i = 0; i < KILN_COUNT(settings); i++) {
            if (strcmp(settings[i].parameter, optional[k].name) == 0) {
                printf("    (name) == \"%s\" ? %u : \\\n", settings[i].config, settings[i].value);
            }
        }
        printf("    %u)\n`endif\n", optional[k].otherwise);
    }
    puts("\n`endif");
}

static void print_verilog_entry(size_t i, size_t count, unsigned bits, unsigned value) {
    printf("%s%u'd%u%s", i % 8 ? " " : "\n  ", bits, value, i + 1 < count ? "," : "\n};\n");
}

static void print_verilog_tables(void) {
    puts("// The tables of docs/arithmetic.md, first entry first, to include inside a module.\n"
         "// Generated from sw/anneal/arithmetic.c.\n/* verilator lint_off UNUSEDPARAM */");
    printf("localparam [8*64-1:0] CORRECTIONS = {");
    for (size_t i = 0; i < KILN_COUNT(kiln_log_correction); i++) {
        print_verilog_entry(i, KILN_COUNT(kiln_log_correction), 8, kiln_log_correction[i]);
    }
    printf("localparam [12*256-1:0] MANTISSAS = {");
    for (size_t i = 0; i < KILN_COUNT(kiln_mantissa_table); i++) {
        print_verilog_entry(i, KILN_COUNT(kiln_mantissa_table), 12, kiln_mantissa_table[i]);
    }
    puts("/* verilator lint_on UNUSEDPARAM */");
}

static void print_register_table(void) {
    puts("| word | register | access | bits | meaning |\n| --- | --- | --- | --- | --- |");
    size_t parent_length = 0;
    for (const entry *item = map; item < map + KILN_COUNT(map); item++) {
        unsigned last = item->value + item->length - 1;
        if (item->kind == IS_REGISTER) {
            parent_length = strlen(item->name);
            printf(item->length > 1 ? "| 0x%02X-0x%02X" : "| 0x%02X", item->value, last);
            printf(" | `%s` | %s | | %s |\n", item->name, item->access, item->meaning);
        } else if (item->kind == IS_FIELD) {
            printf(item->length > 1 ? "| | | | %u:%u" : "| | | | %u", last, item->value);
            printf(" | `%s`: %s |\n", item->name + parent_length + 1, item->meaning);
        }
    }
}

static void print_config_table(void) {
    puts("| name | engine | size | lanes | coupling | bias | field | energy | latency | for |\n"
         "| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | --- |");
    for (size_t i = 0; i < KILN_COUNT(configs); i++) {
        printf("| `%s` | %s |", configs[i].name, engines[configs[i].values[0]].folder);
        for (size_t k = 1; k < KILN_COUNT(parameters); k++) {
            printf(" %u |", configs[i].values[k]);
        }
        printf(" %s |\n", configs[i].purpose);
    }
}

// A table follows a comment that names its source.
static void refill_manual(void) {
    char line[4096];
    for (int replacing = 0; fgets(line, sizeof line, stdin);) {
        replacing = replacing && line[0] == '|';
        if (!replacing) {
            fputs(line, stdout);
        }
        if (strcmp(line, "<!-- from rtl/registers.def -->\n") == 0) {
            print_register_table();
            replacing = 1;
        } else if (strcmp(line, "<!-- from rtl/configs.def -->\n") == 0) {
            print_config_table();
            replacing = 1;
        }
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*print)(void);
    } forms[] = {
        {"c", print_c_header},
        {"registers", print_verilog_registers},
        {"configs", print_verilog_configs},
        {"tables", print_verilog_tables},
        {"manual", refill_manual},
    };
    if (!registers_are_apart() || !names_fit()) {
        return 1;
    }
    for (size_t i = 0; argc == 2 && i < KILN_COUNT(forms); i++) {
        if (strcmp(argv[1], forms[i].name) == 0) {
            forms[i].print();
            return fflush(stdout) != 0;
        }
    }
    fputs(usage, stderr);
    return 2;
}
