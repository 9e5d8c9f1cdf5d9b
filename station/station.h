// What a unit is tested with: the devices, their calibration and the store.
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

// It owns none of these.
typedef struct {
    Driver driver;
    Camera camera;
    const Panel *wired_for;
    Calibration calibration;
    int exposure_frames; // of the white frame, in panel frames; 0 finds it for each unit
    Store *store;
} Station;

// Pinouts differ, so power on another module's cable could destroy it.
bool station_check_wiring(const Station *station, const char *model, GError **error);
