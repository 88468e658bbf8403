// kiln_top's parameters in each named configuration; 0 for an unknown name.
// A macro KILN_FILE_*, from a configuration's file, takes the place of every name's value.
// Generated from rtl/configs.def.
`ifndef KILN_CONFIGS_VH
`define KILN_CONFIGS_VH

`define KILN_NAME_BITS 256

`define KILN_ENGINE_FLIP 0
`define KILN_ENGINE_PERMUTATION 1
`define KILN_ENGINE_ARRAY 2
`define KILN_ENGINE_CONSTRAINED 3

`define KILN_ITERATION_BITS 48
`define KILN_CYCLE_BITS 48
`define KILN_LEVEL_BITS 46
`define KILN_PENALTY_LEVEL_BITS 20
`define KILN_PENALTY_WEIGHT_BITS 16
`define KILN_PENALTY_SHIFT_BITS 5

`ifdef KILN_FILE_ENGINE
`define KILN_ENGINE(name) `KILN_FILE_ENGINE
`else
`define KILN_ENGINE(name) ( \
    (name) == "icebreaker" ? 0 : \
    (name) == "standard" ? 0 : \
    (name) == "wide" ? 0 : \
    (name) == "ulx3s" ? 0 : \
    (name) == "da1" ? 0 : \
    (name) == "parallel" ? 0 : \
    (name) == "tiny" ? 0 : \
    (name) == "ulx3s_perm" ? 1 : \
    (name) == "wide_perm" ? 1 : \
    (name) == "tiny_perm" ? 1 : \
    (name) == "ulx3s_array" ? 2 : \
    (name) == "ulx3s_array_large" ? 2 : \
    (name) == "da1_array" ? 2 : \
    (name) == "small_array" ? 2 : \
    (name) == "tiny_array" ? 2 : \
    (name) == "ulx3s_constrained" ? 3 : \
    (name) == "tiny_constrained" ? 3 : \
    0)
`endif

`ifdef KILN_FILE_SIZE
`define KILN_SIZE(name) `KILN_FILE_SIZE
`else
`define KILN_SIZE(name) ( \
    (name) == "icebreaker" ? 256 : \
    (name) == "standard" ? 1024 : \
    (name) == "wide" ? 2048 : \
    (name) == "ulx3s" ? 416 : \
    (name) == "da1" ? 1024 : \
    (name) == "parallel" ? 32 : \
    (name) == "tiny" ? 18 : \
    (name) == "ulx3s_perm" ? 104 : \
    (name) == "wide_perm" ? 1024 : \
    (name) == "tiny_perm" ? 19 : \
    (name) == "ulx3s_array" ? 256 : \
    (name) == "ulx3s_array_large" ? 1024 : \
    (name) == "da1_array" ? 1024 : \
    (name) == "small_array" ? 64 : \
    (name) == "tiny_array" ? 128 : \
    (name) == "ulx3s_constrained" ? 320 : \
    (name) == "tiny_constrained" ? 18 : \
    0)
`endif

`ifdef KILN_FILE_LANES
`define KILN_LANES(name) `KILN_FILE_LANES
`else
`define KILN_LANES(name) ( \
    (name) == "icebreaker" ? 4 : \
    (name) == "standard" ? 8 : \
    (name) == "wide" ? 8 : \
    (name) == "ulx3s" ? 32 : \
    (name) == "da1" ? 128 : \
    (name) == "parallel" ? 32 : \
    (name) == "tiny" ? 2 : \
    (name) == "ulx3s_perm" ? 8 : \
    (name) == "wide_perm" ? 4 : \
    (name) == "tiny_perm" ? 2 : \
    (name) == "ulx3s_array" ? 256 : \
    (name) == "ulx3s_array_large" ? 128 : \
    (name) == "da1_array" ? 1024 : \
    (name) == "small_array" ? 64 : \
    (name) == "tiny_array" ? 32 : \
    (name) == "ulx3s_constrained" ? 8 : \
    (name) == "tiny_constrained" ? 2 : \
    0)
`endif

`ifdef KILN_FILE_WEIGHT_BITS
`define KILN_WEIGHT_BITS(name) `KILN_FILE_WEIGHT_BITS
`else
`define KILN_WEIGHT_BITS(name) ( \
    (name) == "icebreaker" ? 16 : \
    (name) == "standard" ? 32 : \
    (name) == "wide" ? 48 : \
    (name) == "ulx3s" ? 16 : \
    (name) == "da1" ? 16 : \
    (name) == "parallel" ? 16 : \
    (name) == "tiny" ? 4 : \
    (name) == "ulx3s_perm" ? 17 : \
    (name) == "wide_perm" ? 32 : \
    (name) == "tiny_perm" ? 5 : \
    (name) == "ulx3s_array" ? 9 : \
    (name) == "ulx3s_array_large" ? 3 : \
    (name) == "da1_array" ? 16 : \
    (name) == "small_array" ? 9 : \
    (name) == "tiny_array" ? 5 : \
    (name) == "ulx3s_constrained" ? 16 : \
    (name) == "tiny_constrained" ? 5 : \
    0)
`endif

`ifdef KILN_FILE_BIAS_BITS
`define KILN_BIAS_BITS(name) `KILN_FILE_BIAS_BITS
`else
`define KILN_BIAS_BITS(name) ( \
    (name) == "icebreaker" ? 24 : \
    (name) == "standard" ? 42 : \
    (name) == "wide" ? 58 : \
    (name) == "ulx3s" ? 26 : \
    (name) == "da1" ? 26 : \
    (name) == "parallel" ? 21 : \
    (name) == "tiny" ? 6 : \
    (name) == "ulx3s_perm" ? 0 : \
    (name) == "wide_perm" ? 0 : \
    (name) == "tiny_perm" ? 0 : \
    (name) == "ulx3s_array" ? 16 : \
    (name) == "ulx3s_array_large" ? 10 : \
    (name) == "da1_array" ? 27 : \
    (name) == "small_array" ? 16 : \
    (name) == "tiny_array" ? 10 : \
    (name) == "ulx3s_constrained" ? 24 : \
    (name) == "tiny_constrained" ? 7 : \
    0)
`endif

`ifdef KILN_FILE_FIELD_BITS
`define KILN_FIELD_BITS(name) `KILN_FILE_FIELD_BITS
`else
`define KILN_FIELD_BITS(name) ( \
    (name) == "icebreaker" ? 25 : \
    (name) == "standard" ? 43 : \
    (name) == "wide" ? 60 : \
    (name) == "ulx3s" ? 27 : \
    (name) == "da1" ? 27 : \
    (name) == "parallel" ? 22 : \
    (name) == "tiny" ? 8 : \
    (name) == "ulx3s_perm" ? 43 : \
    (name) == "wide_perm" ? 63 : \
    (name) == "tiny_perm" ? 11 : \
    (name) == "ulx3s_array" ? 16 : \
    (name) == "ulx3s_array_large" ? 10 : \
    (name) == "da1_array" ? 27 : \
    (name) == "small_array" ? 16 : \
    (name) == "tiny_array" ? 10 : \
    (name) == "ulx3s_constrained" ? 32 : \
    (name) == "tiny_constrained" ? 12 : \
    0)
`endif

`ifdef KILN_FILE_ENERGY_BITS
`define KILN_ENERGY_BITS(name) `KILN_FILE_ENERGY_BITS
`else
`define KILN_ENERGY_BITS(name) ( \
    (name) == "icebreaker" ? 32 : \
    (name) == "standard" ? 53 : \
    (name) == "wide" ? 64 : \
    (name) == "ulx3s" ? 35 : \
    (name) == "da1" ? 37 : \
    (name) == "parallel" ? 27 : \
    (name) == "tiny" ? 11 : \
    (name) == "ulx3s_perm" ? 47 : \
    (name) == "wide_perm" ? 64 : \
    (name) == "tiny_perm" ? 14 : \
    (name) == "ulx3s_array" ? 24 : \
    (name) == "ulx3s_array_large" ? 20 : \
    (name) == "da1_array" ? 37 : \
    (name) == "small_array" ? 22 : \
    (name) == "tiny_array" ? 17 : \
    (name) == "ulx3s_constrained" ? 34 : \
    (name) == "tiny_constrained" ? 13 : \
    0)
`endif

`ifdef KILN_FILE_LATENCY
`define KILN_LATENCY(name) `KILN_FILE_LATENCY
`else
`define KILN_LATENCY(name) ( \
    (name) == "icebreaker" ? 8 : \
    (name) == "standard" ? 5 : \
    (name) == "wide" ? 5 : \
    (name) == "ulx3s" ? 8 : \
    (name) == "da1" ? 9 : \
    (name) == "parallel" ? 5 : \
    (name) == "tiny" ? 6 : \
    (name) == "ulx3s_perm" ? 7 : \
    (name) == "wide_perm" ? 5 : \
    (name) == "tiny_perm" ? 6 : \
    (name) == "ulx3s_array" ? 16 : \
    (name) == "ulx3s_array_large" ? 16 : \
    (name) == "da1_array" ? 16 : \
    (name) == "small_array" ? 16 : \
    (name) == "tiny_array" ? 16 : \
    (name) == "ulx3s_constrained" ? 17 : \
    (name) == "tiny_constrained" ? 15 : \
    0)
`endif

`ifdef KILN_FILE_REPLICAS
`define KILN_REPLICAS(name) `KILN_FILE_REPLICAS
`else
`define KILN_REPLICAS(name) ( \
    (name) == "ulx3s_array" ? 16 : \
    (name) == "ulx3s_array_large" ? 16 : \
    (name) == "da1_array" ? 16 : \
    (name) == "small_array" ? 16 : \
    (name) == "tiny_array" ? 16 : \
    1)
`endif

`ifdef KILN_FILE_ROWS
`define KILN_ROWS(name) `KILN_FILE_ROWS
`else
`define KILN_ROWS(name) ( \
    (name) == "ulx3s_constrained" ? 5 : \
    (name) == "tiny_constrained" ? 3 : \
    0)
`endif

`ifdef KILN_FILE_RECORD_BITS
`define KILN_RECORD_BITS(name) `KILN_FILE_RECORD_BITS
`else
`define KILN_RECORD_BITS(name) ( \
    1)
`endif

`endif
