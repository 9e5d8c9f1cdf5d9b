// Simulated captures of the small test modules, and ways to look into what is found on them.
#pragma once

#include "fixtures/sim/optics/optics.h"
#include "fixtures/sim/unit/unit.h"
#include "inspect/inspection.h"
#include "inspect/judge/judge.h"
#include "support/check.h"

// A list of the simulator's descriptions of defects.
#define DEFECTS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const SimTraits SHAPES =
    SIM_TRAIT_ROUNDED | SIM_TRAIT_NOTCH | SIM_TRAIT_CHEVRON | SIM_TRAIT_WINDOW;

typedef struct {
    const Panel *panel;
    SimUnit *unit;
    Capture *capture;
    Findings *findings; // NULL until it is inspected
} Shot;

// `optics` may be NULL for a well set-up station.
Shot shot_take(const char *model, const char *const *defects, const SimOptics *optics);
// The same with these traits of real glass, and not all of them.
Shot shot_take_with(SimTraits traits, const char *model, const char *const *defects,
                    const SimOptics *optics);
void shot_clear(Shot *shot);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Shot, shot_clear)

// Inspects the capture, which must succeed, and judges the findings as the station does.
Verdict shot_inspect(Shot *shot);

// The findings in words, for a failure's message.
const char *shot_describe(const Shot *shot);

#define assert_verdict(shot, verdict)                                                              \
    check_that(shot_inspect(shot) == (verdict), "%s", shot_describe(shot))

int shot_count(const Shot *shot, DefectKind kind);

// The defect of this kind that is nearest to a place. Fails if none is within `reach_mm`.
const Defect *shot_find(const Shot *shot, DefectKind kind, double x_mm, double y_mm,
                        double reach_mm);

static inline double diameter_mm(const Defect *defect)
{
    return (defect->length_mm + defect->width_mm) / 2;
}
