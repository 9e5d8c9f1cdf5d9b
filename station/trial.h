// One unit on the fixture: what the steps of the sequence share. Private to the sequence.
#pragma once

#include "station/sequence.h"

typedef struct {
    const Station *station;
    const SequenceOptions *options;
    const Panel *panel;
    Record *record;
    Progress progress;
    int exposure_frames;                 // of the white frame
    double vcont_volts, low_vcont_volts; // STN
} Trial;

// Reports the start of the next step. Fails if the run has been cancelled.
bool trial_begin_step(Trial *trial, const char *step, GError **error);

// Sets the pattern and one of the two lights, and waits until the glass has followed.
bool trial_show(Trial *trial, Pattern pattern, bool sidelight, GError **error);

// Exposes for a whole number of panel frames. The caller owns `frame->image`.
bool trial_grab(Trial *trial, int panel_frames, Frame *frame, GError **error);

// Measures each supply against the datasheet and makes the record's check of the current.
bool supplies_check(Trial *trial, GError **error);

// Sets `exposure_frames` from the white pattern. A module that stays dark is LCD_ERROR_FUNCTION.
bool exposure_find(Trial *trial, GError **error);

// Sets the two VCONT voltages, and leaves the module at that of best contrast.
bool vcont_find(Trial *trial, GError **error);
