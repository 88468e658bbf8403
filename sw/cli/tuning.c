// kiln tuning
#include "solve/tuning.h"
#include "cli/cli.h"

static void print_json(void) {
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; kiln_constant_at(i); i++) {
        const kiln_constant *constant = kiln_constant_at(i);
        cJSON *entry = cJSON_AddObjectToObject(object, constant->name);
        cJSON_AddNumberToObject(entry, "value", constant->value);
        cJSON_AddNumberToObject(entry, "least", constant->least);
        cJSON_AddNumberToObject(entry, "most", constant->most);
        cJSON_AddStringToObject(entry, "meaning", constant->meaning);
    }
    cli_print_json(object);
}

static cli_status run(cli_arguments *arguments) {
    if (arguments->json) {
        print_json();
        return CLI_DONE;
    }
    for (size_t i = 0; kiln_constant_at(i); i++) {
        const kiln_constant *constant = kiln_constant_at(i);
        printf("%-28s %9g  %s (%g to %g)\n", constant->name, constant->value, constant->meaning,
               constant->least, constant->most);
    }
    return CLI_DONE;
}

const cli_command cli_tuning = {
    .name = "tuning",
    .operands = "",
    .summary = "list the searches' constants, which solve --tune overrides",
    .run = run,
};
