// Kiln's registers, as word addresses. Generated from rtl/registers.def.
// clang-format off
#ifndef KILN_REGISTERS_H
#define KILN_REGISTERS_H

// The values of KILN_CAPACITY_ENGINE.
#define KILN_CORE_FLIP 0U
#define KILN_CORE_PERMUTATION 1U
#define KILN_CORE_ARRAY 2U
#define KILN_CORE_CONSTRAINED 3U

#define KILN_IDENTITY 0x4B494C4EU
#define KILN_MAP_VERSION 0x1U

// bits of a count of iterations
#define KILN_ITERATION_BITS 48

// bits of a count of cycles
#define KILN_CYCLE_BITS 48

// bits of a level, the logarithm of a temperature
#define KILN_LEVEL_BITS 46

// 0x4B494C4E, which is "KILN" in ASCII
#define KILN_REG_IDENTITY 0x00U

// the version of this map
#define KILN_REG_VERSION 0x01U

// what the core is
#define KILN_REG_CAPACITY 0x02U
#define KILN_CAPACITY_SIZE 0x0000FFFFU
#define KILN_CAPACITY_LANES 0x0FFF0000U
#define KILN_CAPACITY_ENGINE 0xF0000000U

// bits of each kind of number
#define KILN_REG_WIDTHS 0x03U
#define KILN_WIDTHS_WEIGHT 0x000000FFU
#define KILN_WIDTHS_BIAS 0x0000FF00U
#define KILN_WIDTHS_FIELD 0x00FF0000U
#define KILN_WIDTHS_ENERGY 0xFF000000U

// commands
#define KILN_REG_CONTROL 0x04U
#define KILN_CONTROL_START 0x00000001U
#define KILN_CONTROL_USE_TARGET 0x00000002U
#define KILN_CONTROL_ABORT 0x00000004U

// write 1 to DONE or REFUSED to clear it
#define KILN_REG_STATUS 0x05U
#define KILN_STATUS_RUNNING 0x00000001U
#define KILN_STATUS_DONE 0x00000002U
#define KILN_STATUS_REFUSED 0x00000004U
#define KILN_STATUS_REACHED 0x00000008U
#define KILN_STATUS_FEASIBLE 0x00000010U

// 0 after reset
#define KILN_REG_INTERRUPT 0x06U
#define KILN_INTERRUPT_ENABLE 0x00000001U

// what FETCH_BEST or FETCH_LAST asked for
#define KILN_REG_FETCHED 0x07U

// iterations left; a run counts it down
#define KILN_REG_ITERATIONS 0x08U

// clock cycles since START, until the run ends; 48 bits
#define KILN_REG_CYCLES 0x0AU

// of the best state, sign-extended
#define KILN_REG_BEST_ENERGY 0x0CU

// of the present state, sign-extended
#define KILN_REG_ENERGY 0x0EU

// the first iteration's random key; a run uses it up
#define KILN_REG_KEY 0x10U

// the first iteration's level; a run uses it up
#define KILN_REG_LEVEL 0x12U

// the level at which cooling stops
#define KILN_REG_LEVEL_END 0x14U

// what an iteration takes off the level
#define KILN_REG_LEVEL_STEP 0x16U

// what an idle iteration adds to the offset
#define KILN_REG_OFFSET_STEP 0x18U

// the energy to stop at or below
#define KILN_REG_TARGET 0x1CU

// the problem's size, from 1 to the capacity
#define KILN_REG_SIZE 0x20U

// the variable that BIAS and COUPLING load, or a matrix's row, from its first column
#define KILN_REG_ROW 0x21U

// bits 63 to 32 of the next BIAS or COUPLING, if they are that wide
#define KILN_REG_HIGH 0x22U

// the row's bias, then those of the rows after it; CLEAR makes them count
#define KILN_REG_BIAS 0x23U

// the row's next coupling; at 16 bits or fewer, its next two, low half first
#define KILN_REG_COUPLING 0x24U

// make the state all zeros; the value is `one_hot_side`
#define KILN_REG_CLEAR 0x25U

// set this variable, which must be 0, to 1
#define KILN_REG_SET 0x26U

// fetch the best state from this index on: 32 bits (from a multiple of 32), or two 16-bit entries
#define KILN_REG_FETCH_BEST 0x27U

// the same for the present state
#define KILN_REG_FETCH_LAST 0x28U

// permutation engine: the kind of problem
#define KILN_REG_KIND 0x30U
#define KILN_KIND_ASYMMETRIC 0x00000001U
#define KILN_KIND_TOUR 0x00000002U

// permutation engine: the next flow of ROW
#define KILN_REG_FLOW 0x31U

// permutation engine: the next distance of ROW
#define KILN_REG_DISTANCE 0x32U

// permutation engine: the distance to ROW's next candidate, whose city is in HIGH
#define KILN_REG_CANDIDATE 0x33U

// permutation engine: set one entry of the state
#define KILN_REG_PLACE 0x34U
#define KILN_PLACE_ENTRY 0x0000FFFFU
#define KILN_PLACE_INDEX 0xFFFF0000U

// permutation engine: the energy of the placed state; HIGH holds bits 63 to 32
#define KILN_REG_PLACED_ENERGY 0x35U

// array: the iterations after which every replica starts again; 0 for never
#define KILN_REG_ARRAY_ANNEAL 0x40U

// array: how to search
#define KILN_REG_ARRAY_MODE 0x42U
#define KILN_ARRAY_MODE_SIDE 0x000000FFU
#define KILN_ARRAY_MODE_SCAN 0x00000100U

// array: the bits of each packed coupling, from 2 to the core's; ARRAY_COUPLINGS starts again
#define KILN_REG_ARRAY_PACKING 0x43U

// array: the next 32 bits of the couplings above the diagonal, row by row, high bits first
#define KILN_REG_ARRAY_COUPLINGS 0x44U

// array: the replica with the best state of all
#define KILN_REG_ARRAY_WINNER 0x45U

// array: after a run, make ARRAY_BESTS start from this replica
#define KILN_REG_ARRAY_REPLICA 0x46U

// array: the next word of the replicas' bests. Each is 1 if feasible, two words of energy, then 32 variables a word
#define KILN_REG_ARRAY_BESTS 0x47U

// bits of a weight's level: four bits of exponent, and a fraction
#define KILN_PENALTY_LEVEL_BITS 20

// bits of a row's weight
#define KILN_PENALTY_WEIGHT_BITS 16

// bits of the count of a weight's fraction bits
#define KILN_PENALTY_SHIFT_BITS 5

// constrained engine: the most rows of constraints
#define KILN_REG_CONSTRAINTS 0x80U

// constrained engine: the row that the next three registers belong to
#define KILN_REG_CONSTRAINT 0x81U

// constrained engine: the most that the row's load may be; CLEAR makes it count
#define KILN_REG_BOUND 0x82U

// constrained engine: the row's load less its bound, sign-extended
#define KILN_REG_SURPLUS 0x83U

// constrained engine: the level of the row's weight; a run adapts it
#define KILN_REG_PENALTY_LEVEL 0x84U

// constrained engine: set one entry of the column that COLUMN stores
#define KILN_REG_COEFFICIENT 0x85U
#define KILN_COEFFICIENT_VALUE 0x0000FFFFU
#define KILN_COEFFICIENT_CONSTRAINT 0xFFFF0000U

// constrained engine: store the column as this variable's; its entries stay as they are
#define KILN_REG_COLUMN 0x86U

// constrained engine: the fraction bits of every weight
#define KILN_REG_PENALTY_SHIFT 0x87U

// constrained engine: what an iteration adds to the level of each broken row
#define KILN_REG_PENALTY_RISE 0x88U

// constrained engine: what an iteration takes off every level if no row is broken
#define KILN_REG_PENALTY_FALL 0x89U

// One field of a register's value, given its mask above.
#define KILN_FIELD(value, mask) (((value) & (mask)) / ((mask) & (0U - (mask))))

#endif
