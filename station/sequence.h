// The one sequence that tests a unit on the line. It prints nothing, so that any face of the
// station can run it, on any thread.
#pragma once

#include "db/store.h"
#include "fixtures/camera.h"
#include "fixtures/driver.h"
#include "inspect/inspection.h"

// What is known of the camera and its light. All zero means uncalibrated, and the result says so.
typedef struct {
    const char *id; // named in every run
    Frame dark, flat;
    InspectionSettings inspection;
} Calibration;

// The sequence borrows all of these.
typedef struct {
    Driver driver;
    Camera camera;
    const Panel *wired_for;
    Calibration calibration;
    int exposure_frames; // of the white frame, in panel frames; 0 finds it for each unit
    Store *store;
} Station;

typedef struct {
    const char *step;   // for people, such as "taking the red frame"
    int done, total;    // steps
    const Image *frame; // the camera's latest, or NULL; valid during the call
} Progress;

// All optional.
typedef struct {
    const char *save_folder;                                   // for the capture
    const char *mark_path;                                     // for the marked-up picture
    void (*progress)(const Progress *progress, void *context); // on the sequence's thread
    void *context;
    const int *cancel; // set to 1, from any thread or a signal handler, to abort
} SequenceOptions;

// Pinouts differ, so power on another module's cable could destroy it.
bool sequence_check_wiring(const Station *station, const char *model, GError **error);

// Tests the unit that `record` names, fills the record in and stores it. True means that the record
// is on the disk and its verdict may be shown, ERROR and ABORTED included. False means that the
// unit was refused before any power, or that the store failed. Either way the module is off.
bool sequence_test_unit(const Station *station, Record *record, const SequenceOptions *options,
                        GError **error);
