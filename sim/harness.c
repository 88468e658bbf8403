#include "sim/harness.h"

// Far more than an engine takes over any one write.
enum { CYCLES_FOR_ACCESS = 1 << 20 };

static void begin_waveform_part(kiln_harness *harness) {
    harness->simulator->restart_waveform(harness->core);
    kiln_waveform_begin_part(harness->waveform);
    kiln_harness_flush(harness);
}

static bool tick(kiln_harness *harness) {
    if (harness->failed) {
        return false;
    }
    harness->simulator->tick(harness->core, &harness->inputs, &harness->outputs);
    harness->cycle++;
    if (harness->waveform && kiln_waveform_is_due(harness->waveform)) {
        begin_waveform_part(harness);
    }
    const kiln_trace_port *trace = &harness->outputs.trace;
    bool has_news = trace->tried || trace->step || trace->offer || trace->record_valid;
    if (harness->observe && has_news && !harness->failed &&
        !harness->observe(harness->context, trace, harness->error)) {
        harness->failed = true;
    }
    return !harness->failed;
}

bool kiln_harness_open(kiln_harness *harness, const kiln_simulator *simulator,
                       const char *waveform_path, kiln_error *error) {
    *harness = (kiln_harness){.simulator = simulator, .error = error};
    if (waveform_path) {
        harness->waveform = kiln_waveform_open(waveform_path, error);
        if (!harness->waveform) {
            return false;
        }
    }
    harness->core = simulator->open(waveform_path ? kiln_waveform_write : NULL, harness->waveform);
    if (!harness->core) {
        return kiln_fail(error, KILN_ERROR_SYSTEM, "there is no memory for the simulated core");
    }
    if (harness->waveform) {
        begin_waveform_part(harness);
    }
    kiln_harness_reset(harness);
    return !harness->failed;
}

void kiln_harness_close(kiln_harness *harness) {
    if (harness->core) {
        harness->simulator->close(harness->core);
    }
    kiln_waveform_close(harness->waveform);
}

void kiln_harness_reset(kiln_harness *harness) {
    harness->inputs = (kiln_inputs){.rst = true};
    tick(harness);
    harness->inputs.rst = false;
}

static bool access_register(kiln_harness *harness, kiln_inputs request, uint32_t *value) {
    harness->inputs = request;
    for (int cycles = 0; cycles < CYCLES_FOR_ACCESS; cycles++) {
        if (!tick(harness)) {
            return false;
        }
        harness->inputs.req = false;
        if (harness->outputs.ack) {
            *value = harness->outputs.rdata;
            return tick(harness);
        }
    }
    harness->failed = true;
    return kiln_fail(harness->error, KILN_ERROR_DEVICE,
                     "the simulated core does not answer an access to register 0x%02X",
                     request.addr);
}

static bool read_register(void *context, uint8_t word, uint32_t *value) {
    return access_register(context, (kiln_inputs){.req = true, .addr = word}, value);
}

static bool write_register(void *context, uint8_t word, uint32_t value) {
    kiln_inputs request = {.req = true, .we = true, .addr = word, .wdata = value};
    return access_register(context, request, &value);
}

kiln_bus kiln_harness_bus(kiln_harness *harness) {
    return (kiln_bus){read_register, write_register, harness};
}

void kiln_harness_wait(kiln_harness *harness, uint64_t cycles) {
    while (cycles > 0 && !harness->outputs.irq && tick(harness)) {
        cycles--;
    }
}

bool kiln_harness_flush(kiln_harness *harness) {
    if (harness->waveform && !harness->failed) {
        harness->simulator->flush(harness->core);
        harness->failed = !kiln_waveform_flush(harness->waveform, harness->error);
    }
    return !harness->failed;
}
