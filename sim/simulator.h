// What a simulator, the shared object of one Verilated configuration, offers to C.
#ifndef KILN_SIMULATOR_H
#define KILN_SIMULATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Changes with anything in this file.
enum { KILN_SIMULATOR_VERSION = 3 };

// kiln_top's ports, under the same names.
typedef struct {
    bool rst, req, we;
    uint8_t addr;
    uint32_t wdata;
} kiln_inputs;

typedef struct {
    bool tried, step, offer;
    uint16_t base;
    const void *accepted, *deltas; // packed, lane 0 in the lowest bits
    bool moved;
    uint16_t chosen;
    uint64_t level;
    uint32_t offset[3];
    int64_t energy;
    bool feasible;
    bool record_valid;
    const void *record; // the engine's own layout, bit 0 first
} kiln_trace_port;

typedef struct {
    bool ack, irq;
    uint32_t rdata;
    kiln_trace_port trace;
} kiln_outputs;

typedef void kiln_waveform_fn(void *context, const char *text, size_t length);

// A simulator exports one of these, named kiln_simulator_entry.
typedef struct {
    int version;

    // Registers and memories start random. A simulator built for waveforms hands VCD text to
    // `waveform`, if it is not NULL. Returns NULL when out of memory.
    void *(*open)(kiln_waveform_fn *waveform, void *context);

    // One rising edge of the clock.
    void (*tick)(void *core, const kiln_inputs *inputs, kiln_outputs *outputs);

    void (*flush)(void *core);

    // Flushes, and has the next tick's text begin with every signal's value.
    void (*restart_waveform)(void *core);

    void (*close)(void *core);
} kiln_simulator;

#endif
