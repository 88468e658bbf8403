// Usage: exercise PORT TRANSFERS LONGEST DELAY
// Makes random transfers, of up to LONGEST accesses, with scratchpad.v. Each access there takes
// DELAY cycles. Fails unless every read gives what it would if each access had happened once, in
// order.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "serial/link.h"

enum { DELAY = 0xFF, MOST_ACCESSES = 4096 };

static uint32_t with_access(uint32_t history, const kiln_access *access) {
    uint32_t added = access->is_write ? 0x100 + access->value : 1;
    return (history + access->word + added) * UINT32_C(0x9E3779B9);
}

typedef struct {
    uint64_t longest_run, reads_in_three;
} mixture;

// Runs of reads or of writes, to one register or to consecutive ones. The last access is a read.
static void make_up(kiln_random *random, mixture mix, kiln_access *accesses, size_t count) {
    for (size_t i = 0; i < count;) {
        bool is_write = kiln_random_below(random, 3) >= mix.reads_in_three;
        uint32_t word = (uint32_t)kiln_random_below(random, DELAY);
        uint32_t stride = (uint32_t)kiln_random_below(random, 2);
        uint64_t longest = kiln_random_below(random, 2) ? 3 : mix.longest_run;
        size_t end = i + 1 + kiln_random_below(random, longest);
        for (; i < KILN_MIN(end, count); i++, word = (word + stride) % DELAY) {
            accesses[i] =
                (kiln_access){(uint8_t)word, is_write, (uint32_t)kiln_random_next(random)};
        }
    }
    accesses[count - 1].is_write = false;
}

static bool transfer(kiln_link *link, kiln_access *accesses, size_t count, uint32_t *history,
                     kiln_error *error) {
    if (!kiln_link_transfer(link, accesses, count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!accesses[i].is_write && accesses[i].value != *history) {
            return kiln_fail(error, KILN_ERROR_DEVICE, "read %zu of %zu is wrong", i, count);
        }
        *history = with_access(*history, &accesses[i]);
    }
    return true;
}

int main(int argc, char **argv) {
    if (argc != 5) {
        return 2;
    }
    size_t transfers = strtoul(argv[2], NULL, 10);
    size_t longest = KILN_MIN(strtoul(argv[3], NULL, 10), (size_t)MOST_ACCESSES);
    static kiln_access accesses[MOST_ACCESSES];
    accesses[0] = (kiln_access){DELAY, true, (uint32_t)strtoul(argv[4], NULL, 10)};

    const mixture mixtures[] = {{3, 1}, {400, 0}, {400, 1}};
    kiln_error error;
    kiln_random random = {1};
    uint32_t history = 0;
    kiln_link *link = kiln_link_open(argv[1], KILN_DEFAULT_BAUD, &error);
    bool sound = link && transfer(link, accesses, 1, &history, &error);
    for (size_t k = 0; sound && k < transfers; k++) {
        size_t count = longest - kiln_random_below(&random, longest / 2);
        make_up(&random, mixtures[k % KILN_COUNT(mixtures)], accesses, count);
        sound = transfer(link, accesses, count, &history, &error);
    }
    if (sound) {
        printf("protocol %u: every read was right\n", kiln_link_protocol(link));
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    kiln_link_close(link);
    return !sound;
}
