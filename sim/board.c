// A Verilated board top behind a pseudo-terminal, on a cable that can be made to misbehave.
#include "board.h"

#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/random.h"
#include "kiln/registers.h"
#include "serial/link.h"

static const char usage[] =
    "Usage: board [OPTION...] PORT COMMAND...\n"
    "Makes PORT a link to the simulated board's serial port, runs COMMAND, and ends with its "
    "status.\n"
    "  --lose N          lose one byte in N, in each direction\n"
    "  --outage N        and up to N bytes after each such one\n"
    "  --damage N        damage one byte in N, in each direction\n"
    "  --seed N          which bytes\n"
    "  --forge N         change the first N biases in a way that the CRC cannot see\n"
    "  --mid-run EVENT   reset, silence or unplug, once a run has started\n"
    "  --spare N         let N runs finish before that\n"
    "  --mid-load EVENT  the same, while the couplings are loaded\n"
    "  --times N         how often that happens (default 1)\n"
    "  --protocol 1      have the host take the board for one that speaks only protocol 1\n"
    "  --baud N          the rate for which to report the time on the wire (default 2000000)\n"
    "  --silent          never answer\n";

enum { FAILURE = 125, BITS_PER_BYTE = 10, IDLE_BYTES = 8, POWER_UP_CLOCKS = 64 };

typedef enum { EVENT_NONE, EVENT_RESET, EVENT_SILENCE, EVENT_UNPLUG } event;

typedef struct {
    uint64_t lose, outage, damage, forge, spare, times, protocol, baud;
    event mid_run, mid_load;
    bool silent;
    kiln_random random;

    kiln_header_finder finder;         // in what the host sends
    bool starting;                     // a job has been sent, and its status not yet asked for
    uint8_t forgery[KILN_BURST_BYTES]; // to add to the host's next bytes
    size_t forged;                     // how many of them have been
    uint64_t outage_left;
    uint64_t bytes, round_trips, lost, damaged, events;
} cable;

typedef struct {
    board *board;
    cable cable;
    int terminal;

    // The host's receiver.
    bool receiving;
    unsigned clocks, bits;
} bench;

static bool one_in(cable *line, uint64_t count) {
    return count != 0 && kiln_random_next(&line->random) % count == 0;
}

// False if the byte is lost.
static bool carry(cable *line, uint8_t *byte) {
    line->bytes++;
    if (one_in(line, line->lose)) {
        line->outage_left =
            1 + (line->outage ? kiln_random_below(&line->random, line->outage + 1) : 0);
    }
    if (line->outage_left > 0) {
        line->outage_left--;
        line->lost++;
        return false;
    }
    if (one_in(line, line->damage)) {
        line->damaged++;
        *byte ^= (uint8_t)(1 + kiln_random_below(&line->random, UINT8_MAX));
    }
    return true;
}

// A CRC is linear, so adding the difference of two valid blocks to a third leaves it valid.
static void prepare_forgery(cable *line, const uint8_t *one, const uint8_t *other, size_t count) {
    memset(line->forgery, 0, sizeof line->forgery);
    line->forged = 0;
    for (size_t i = 0; i < count; i++) {
        line->forgery[i] = one[i] ^ other[i];
    }
}

static void forge_first_word(cable *line, const kiln_header *header) {
    uint8_t blocks[2][KILN_BURST_BYTES] = {{0}};
    for (uint32_t first = 0; first < 2; first++) {
        if (header->version == 0) {
            kiln_frame_put_data(blocks[first], first, 0);
        } else {
            kiln_frame_put_burst(blocks[first], (uint32_t[KILN_BURST_WORDS]){first},
                                 header->tag + 1, 0);
        }
    }
    prepare_forgery(line, blocks[0], blocks[1], KILN_BURST_BYTES);
}

// Version 2 shows in the third byte of a header, as its lowest bit after the marker.
static void hide_version(cable *line, uint8_t byte) {
    enum { VERSION_BYTE = 2, VERSION_BIT = 2, MARKER_BIT = 1 };
    if ((line->finder.recent[KILN_BLOCK_BYTES - VERSION_BYTE] & MARKER_BIT) &&
        (byte & VERSION_BIT)) {
        uint8_t headers[2][KILN_BLOCK_BYTES];
        kiln_frame_put_header(headers[0], &(kiln_header){0});
        kiln_frame_put_header(headers[1], &(kiln_header){.version = 2});
        prepare_forgery(line, headers[0] + VERSION_BYTE, headers[1] + VERSION_BYTE,
                        KILN_BLOCK_BYTES - VERSION_BYTE);
    }
}

static bool gets_reply(const kiln_header *request) {
    return request->command < KILN_COMMAND_READ ||
           (request->command == KILN_COMMAND_READ && request->version == 0);
}

// Follows the host's headers, and returns the event that is due with this byte.
static event eavesdrop(cable *line, uint8_t *byte) {
    if (line->protocol == 1) {
        hide_version(line, *byte);
    }
    kiln_header header;
    bool ends_header = kiln_header_find(&line->finder, *byte, &header);
    if (line->forged < sizeof line->forgery) {
        *byte ^= line->forgery[line->forged++];
    }
    if (!ends_header) {
        return EVENT_NONE;
    }
    line->round_trips += gets_reply(&header);
    if (header.command < KILN_COMMAND_READ) {
        return EVENT_NONE;
    }
    if (header.address == KILN_REG_BIAS && line->forge > 0) {
        line->forge--;
        forge_first_word(line, &header);
    }
    if (header.address == KILN_REG_STATUS && line->starting) {
        line->starting = false;
        if (line->spare > 0) {
            line->spare--;
            return EVENT_NONE;
        }
        return line->mid_run;
    }
    line->starting |= header.address == KILN_REG_KEY;
    return header.address == KILN_REG_COUPLING ? line->mid_load : EVENT_NONE;
}

static void receive(bench *sim, bool level) {
    if (!sim->receiving) {
        sim->receiving = !level;
        sim->clocks = sim->bits = 0;
        return;
    }
    unsigned period = board_clocks_per_bit();
    if (++sim->clocks % period != period / 2) {
        return;
    }
    unsigned slot = sim->clocks / period;
    sim->bits |= (unsigned)level << slot;
    if (slot == BITS_PER_BYTE - 1) {
        sim->receiving = false;
        uint8_t byte = (uint8_t)(sim->bits >> 1);
        // `level` is the stop bit. A full terminal loses the byte, as a full adapter would.
        if (level && carry(&sim->cable, &byte) && write(sim->terminal, &byte, 1) != 1) {
            sim->cable.lost++;
        }
    }
}

static void hold_line(bench *sim, bool level, unsigned bits, bool reset_pressed) {
    for (unsigned clocks = bits * board_clocks_per_bit(); clocks > 0; clocks--) {
        receive(sim, board_tick(sim->board, level, reset_pressed));
    }
}

static void send(bench *sim, uint8_t byte) {
    unsigned bits = 1U << (BITS_PER_BYTE - 1) | (unsigned)byte << 1;
    for (unsigned slot = 0; slot < BITS_PER_BYTE; slot++) {
        hold_line(sim, (bits >> slot) & 1, 1, false);
    }
}

static void happen(bench *sim, event due) {
    sim->cable.events++;
    if (due == EVENT_RESET) {
        hold_line(sim, true, BITS_PER_BYTE, true);
        return;
    }
    sim->cable.silent = true;
    if (due == EVENT_UNPLUG) {
        close(sim->terminal);
        sim->terminal = -1;
    }
}

// Passes on what the host has sent, or lets a little time go by.
static void serve(bench *sim) {
    cable *line = &sim->cable;
    uint8_t bytes[256];
    ssize_t count = read(sim->terminal, bytes, sizeof bytes);
    if (line->silent) {
        poll(NULL, 0, 10);
    } else if (count <= 0) {
        hold_line(sim, true, IDLE_BYTES * BITS_PER_BYTE, false);
    }
    for (ssize_t i = 0; i < count && !line->silent; i++) {
        event due = eavesdrop(line, &bytes[i]);
        if (due != EVENT_NONE && line->events < line->times) {
            happen(sim, due);
        }
        if (carry(line, &bytes[i])) {
            send(sim, bytes[i]);
        }
    }
}

static bool parse_event(const char *name, event *parsed) {
    static const char *const names[] = {"none", "reset", "silence", "unplug"};
    for (size_t i = 0; i < KILN_COUNT(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            *parsed = (event)i;
            return true;
        }
    }
    return false;
}

static bool parse_count(const char *text, uint64_t *count) {
    char *end;
    *count = strtoull(text, &end, 10);
    return end != text && *end == '\0';
}

static bool parse_options(int argc, char **argv, cable *line) {
    const struct {
        const char *name;
        uint64_t *count;
        event *happening;
    } known[] = {
        {"lose", &line->lose, NULL},     {"outage", &line->outage, NULL},
        {"damage", &line->damage, NULL}, {"seed", &line->random.state, NULL},
        {"forge", &line->forge, NULL},   {"mid-run", NULL, &line->mid_run},
        {"spare", &line->spare, NULL},   {"mid-load", NULL, &line->mid_load},
        {"times", &line->times, NULL},   {"protocol", &line->protocol, NULL},
        {"baud", &line->baud, NULL},
    };
    enum { SILENT = KILN_COUNT(known) };
    struct option options[SILENT + 2] = {[SILENT] = {"silent", no_argument, NULL, SILENT}};
    for (int i = 0; i < SILENT; i++) {
        options[i] = (struct option){known[i].name, required_argument, NULL, i};
    }
    bool good = true;
    for (int i; good && (i = getopt_long(argc, argv, "+", options, NULL)) != -1;) {
        if (i >= SILENT) {
            good = line->silent = i == SILENT;
        } else {
            good = known[i].count ? parse_count(optarg, known[i].count)
                                  : parse_event(optarg, known[i].happening);
        }
    }
    return good && line->protocol <= KILN_SERIAL_VERSION && line->baud > 0 && argc - optind >= 2;
}

static int open_terminal(const char *link) {
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0 ||
        symlink(ptsname(terminal), link) != 0) {
        perror(link);
        return -1;
    }
    return terminal;
}

static int run_command(bench *sim, char **command) {
    pid_t child = fork();
    if (child == 0) {
        execvp(command[0], command);
        perror(command[0]);
        _exit(FAILURE);
    }
    signal(SIGINT, SIG_IGN); // Ctrl-C is for the command, which needs the board to end its run
    int status = -1;
    while (child > 0 && waitpid(child, &status, WNOHANG) == 0) {
        serve(sim);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : FAILURE;
}

int main(int argc, char **argv) {
    bench sim = {.cable = {.times = 1, .baud = KILN_DEFAULT_BAUD}};
    if (!parse_options(argc, argv, &sim.cable)) {
        fputs(usage, stderr);
        return FAILURE;
    }
    const char *link = argv[optind];
    sim.terminal = open_terminal(link);
    if (sim.terminal < 0) {
        return FAILURE;
    }
    sim.board = board_new();
    for (unsigned clocks = 0; clocks < POWER_UP_CLOCKS; clocks++) {
        board_tick(sim.board, true, false);
    }

    int status = run_command(&sim, argv + optind + 1);

    fprintf(stderr,
            "board: %" PRIu64 " round trips, %" PRIu64 " bytes, %" PRIu64 " lost, %" PRIu64
            " damaged, %" PRIu64 " events, %.3f s on the wire\n",
            sim.cable.round_trips, sim.cable.bytes, sim.cable.lost, sim.cable.damaged,
            sim.cable.events, (double)sim.cable.bytes * BITS_PER_BYTE / (double)sim.cable.baud);
    board_free(sim.board);
    unlink(link);
    return status;
}
