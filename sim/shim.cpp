// Puts a Verilated kiln_top behind the C interface of simulator.h.
#include <cstdlib>
#include <memory>
#include <new>
#include <unistd.h>

#include "Vkiln_top.h"
#include "simulator.h"

#if VM_COVERAGE
#include "verilated_cov.h"
#endif

#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

#if VM_TRACE
struct Waveform final : VerilatedVcdFile {
    kiln_waveform_fn *sink = nullptr;
    void *sink_context = nullptr;
    VerilatedVcdC vcd{this};

    bool open(const std::string &) override {
        return true;
    }
    void close() override {
    }
    ssize_t write(const char *text, ssize_t length) override {
        sink(sink_context, text, length);
        return length;
    }
};
#endif

struct Core {
    VerilatedContext context;
    std::unique_ptr<Vkiln_top> top;
#if VM_TRACE
    Waveform waveform;
#endif
};

void *open_core([[maybe_unused]] kiln_waveform_fn *waveform, [[maybe_unused]] void *context) try {
    auto core = std::make_unique<Core>();
    Verilated::threadContextp(&core->context);
    core->context.threads(1);
    core->context.randReset(2);
    core->context.randSeed(1);
    core->context.traceEverOn(VM_TRACE);
    core->top = std::make_unique<Vkiln_top>(&core->context, "");
#if VM_TRACE
    if (waveform) {
        core->waveform.sink = waveform;
        core->waveform.sink_context = context;
        core->top->trace(&core->waveform.vcd, 99);
        core->waveform.vcd.set_time_resolution(core->context.timeprecisionString());
        core->waveform.vcd.open("waveform");
    }
#endif
    return core.release();
} catch (const std::bad_alloc &) {
    return nullptr;
}

void set_clock(Core &core, bool level) {
    core.top->clk_i = level;
    core.top->eval();
#if VM_TRACE
    core.context.timeInc(5);
    if (core.waveform.sink) {
        core.waveform.vcd.dump(core.context.time());
    }
#endif
}

void tick(void *handle, const kiln_inputs *inputs, kiln_outputs *outputs) {
    Core &core = *static_cast<Core *>(handle);
    Vkiln_top &top = *core.top;
    top.rst_i = inputs->rst;
    top.bus_req_i = inputs->req;
    top.bus_we_i = inputs->we;
    top.bus_addr_i = inputs->addr;
    top.bus_wdata_i = inputs->wdata;
    set_clock(core, false);
    set_clock(core, true);
    outputs->ack = top.bus_ack_o;
    outputs->irq = top.irq_o;
    outputs->rdata = top.bus_rdata_o;

    kiln_trace_port &trace = outputs->trace;
    trace.tried = top.trace_tried_o;
    trace.base = top.trace_base_o;
    trace.accepted = &top.trace_accepted_o;
    trace.deltas = &top.trace_deltas_o;
    trace.step = top.trace_step_o;
    trace.moved = top.trace_moved_o;
    trace.chosen = top.trace_chosen_o;
    trace.level = top.trace_level_o;
    for (int word = 0; word < 3; word++) {
        trace.offset[word] = top.trace_offset_o[word];
    }
    trace.offer = top.trace_offer_o;
    trace.energy = static_cast<int64_t>(top.trace_energy_o);
    trace.feasible = top.trace_feasible_o;
    trace.record_valid = top.trace_record_valid_o;
    trace.record = &top.trace_record_o;
}

void flush([[maybe_unused]] void *handle) {
#if VM_TRACE
    static_cast<Core *>(handle)->waveform.vcd.flush();
#endif
}

void restart_waveform([[maybe_unused]] void *handle) {
#if VM_TRACE
    static_cast<Core *>(handle)->waveform.vcd.openNext(false);
#endif
}

void close_core(void *handle) {
    std::unique_ptr<Core> core{static_cast<Core *>(handle)};
    Verilated::threadContextp(&core->context);
    core->top->final();
#if VM_COVERAGE
    std::string file = "coverage-XXXXXX";
    if (const char *folder = getenv("KILN_COVERAGE")) {
        file = folder + ("/" + file);
    }
    close(mkstemp(file.data()));
    core->context.coveragep()->write(file.c_str());
#endif
}

} // namespace

extern "C" __attribute__((visibility("default"))) const kiln_simulator kiln_simulator_entry = {
    KILN_SIMULATOR_VERSION, open_core, tick, flush, restart_waveform, close_core,
};
