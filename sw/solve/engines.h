// The table of engines, and the choice among them.
#ifndef KILN_ENGINES_H
#define KILN_ENGINES_H

#include "search/engine.h"

#define ENGINE(name) extern const kiln_engine kiln_##name##_engine;
#include "solve/engines.def"
#undef ENGINE

// NULL past the last.
const kiln_engine *kiln_engine_at(size_t index);

// The engine that --moves names, or that the named hardware has, or else the one that suits the
// task best. Fails if that engine cannot do the task.
const kiln_engine *kiln_engine_choose(const kiln_task *task, kiln_error *error);

#endif
