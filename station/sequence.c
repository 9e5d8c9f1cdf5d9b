#include "station/sequence.h"

#include "panels/standard.h"
#include "station/analyst.h"
#include "station/assess.h"
#include "station/trial.h"

#include <string.h>

// Beside the plan's frames: power, currents, exposure and judging.
enum { STEPS_BESIDE_FRAMES = 4 };

static bool check_lid(Trial *trial, const char *complaint, GError **error)
{
    const Driver *driver = &trial->station->driver;
    Switches switches;
    return driver->ops->read_switches(driver->context, &switches, error) &&
           (switches.lid_closed || lcd_fail(error, LCD_ERROR_DEVICE, "%s", complaint));
}

static bool power_up(Trial *trial, GError **error)
{
    const Driver *driver = &trial->station->driver;
    Switches from_before; // a reading also tells of the time since the last one
    return trial_begin_step(trial, "powering up", error) &&
           driver->ops->read_switches(driver->context, &from_before, error) &&
           check_lid(trial, "the fixture's lid is open; close it and test again", error) &&
           driver->ops->power_up(driver->context, trial->panel, error);
}

static bool check_supplies(Trial *trial, GError **error)
{
    return trial_begin_step(trial, "measuring the currents", error) && supplies_check(trial, error);
}

static bool draws_too_much(const Trial *trial)
{
    return trial->record->checks[CHECK_SUPPLY_CURRENT].verdict == VERDICT_FAIL;
}

static bool adjust_to_unit(Trial *trial, GError **error)
{
    const bool stn = trial->panel->technology == TECHNOLOGY_STN;
    const char *step = stn ? "finding VCONT and the exposure" : "finding the exposure";
    if (!trial_begin_step(trial, step, error) || (stn && !vcont_find(trial, error)) ||
        !exposure_find(trial, error))
        return false;
    record_add_measurement(trial->record, "exposure", "frames", trial->exposure_frames, NULL);
    return true;
}

static bool take_frame(Trial *trial, const PlanStep *step, Capture *capture, GError **error)
{
    const Driver *driver = &trial->station->driver;
    g_autofree char *name = g_strdup_printf("taking the %s frame", frame_name(step->frame));
    if (!trial_begin_step(trial, name, error))
        return false;
    const double volts = step->vcont_lowered ? trial->low_vcont_volts : trial->vcont_volts;
    if (trial->panel->technology == TECHNOLOGY_STN &&
        !driver->ops->set_vcont(driver->context, volts, error))
        return false;
    Frame frame;
    if (!trial_show(trial, step->pattern, step->sidelight, error) ||
        !trial_grab(trial, step->exposure_factor * trial->exposure_frames, &frame, error))
        return false;
    capture_set_frame(capture, step->frame, frame.image, frame.exposure_us);
    image_unref(frame.image);
    // Had the module lost power during the exposure, the frame would slander it.
    return driver->ops->wait(driver->context, 0, error);
}

static bool take_frames(Trial *trial, Capture *capture, Analyst *analyst, GError **error)
{
    const Plan plan = plan_for_line(trial->panel);
    for (int i = 0; i < plan.step_count; i++) {
        if (!take_frame(trial, &plan.steps[i], capture, error) ||
            !analyst_add_frame(analyst, plan.steps[i].frame, error))
            return false;
    }
    return true;
}

// Everything that needs the module on. One that draws too much is not kept on for its pictures.
static bool exercise(Trial *trial, Capture *capture, Analyst *analyst, GError **error)
{
    return power_up(trial, error) && check_supplies(trial, error) &&
           (draws_too_much(trial) ||
            (adjust_to_unit(trial, error) && take_frames(trial, capture, analyst, error)));
}

// A fault of the station casts doubt on whatever the run had against the module, so it takes over.
static void add_station_fault(Record *record, GError **problem, GError *fault)
{
    const bool keep_first = *problem && (g_error_matches(*problem, LCD_ERROR, LCD_ERROR_DEVICE) ||
                                         g_error_matches(*problem, LCD_ERROR, LCD_ERROR_ABORTED));
    GError *greater = keep_first ? *problem : fault;
    GError *lesser = keep_first ? fault : *problem;
    if (lesser && strcmp(lesser->message, greater->message) != 0)
        g_ptr_array_add(record->notes, g_strconcat("also: ", lesser->message, NULL));
    *problem = greater;
    g_clear_error(&lesser);
}

static void power_down(Trial *trial, GError **problem)
{
    const Driver *driver = &trial->station->driver;
    GError *fault = NULL;
    if (!driver->ops->power_down(driver->context, &fault))
        // Quicker than the gateware's watchdog, if the fault was a passing one.
        driver->ops->power_down(driver->context, NULL);
    else if (!g_error_matches(*problem, LCD_ERROR, LCD_ERROR_DEVICE))
        check_lid(trial, "the fixture's lid was opened during the test; test again", &fault);
    if (fault)
        add_station_fault(trial->record, problem, fault);
}

static bool judge_frames(Trial *trial, const Capture *capture, Analyst *analyst, GError **error)
{
    if (!trial_begin_step(trial, "judging", error))
        return false;
    g_autoptr(Findings) findings = analyst_finish(analyst, error);
    if (!findings)
        return false;
    Record *record = trial->record;
    record_set_check(record, CHECK_FUNCTION, VERDICT_PASS, NULL);
    assess_findings(record, trial->panel, findings);
    const char *mark_path = trial->options->mark_path;
    return assess_add_crops(record, capture, findings, error) &&
           (!mark_path ||
            assess_write_marked(record, trial->panel, capture, findings, mark_path, error));
}

// Also the frames of a run that went wrong: they show why.
static void keep_capture(Trial *trial, const Capture *capture, GError **problem)
{
    const char *folder = trial->options->save_folder;
    if (!folder || !capture->frames[FRAME_ALIGN].image)
        return;
    GError *fault = NULL;
    if (capture_write(capture, folder, &fault))
        trial->record->capture_folder = g_canonicalize_filename(folder, NULL);
    else
        add_station_fault(trial->record, problem, fault);
}

static Capture *start_capture(const Station *station, const Record *record)
{
    const Camera *camera = &station->camera;
    const Frame *dark = &station->calibration.dark, *flat = &station->calibration.flat;
    Capture *capture = capture_new(station->wired_for->name, camera->ops->range(camera->context));
    capture->simulated = record->simulated;
    for (Colour colour = 0; colour < COLOUR_COUNT; colour++) {
        const double own = station->calibration.inspection.bright_dot_level[colour];
        capture->bright_dot_level[colour] =
            own > 0 ? own : station->wired_for->standard->bright_dot_level[colour];
    }
    if (dark->image)
        capture_set_frame(capture, FRAME_DARK, dark->image, dark->exposure_us);
    if (flat->image)
        capture_set_frame(capture, FRAME_FLAT, flat->image, flat->exposure_us);
    return capture;
}

static Trial start_trial(const Station *station, Record *record, const SequenceOptions *options)
{
    record->calibration_id = g_strdup(station->calibration.id);
    record->checks[CHECK_FUNCTION].required = true;
    record->checks[CHECK_SUPPLY_CURRENT].required = true;
    record->checks[CHECK_STANDARD].required = true;
    const Panel *panel = station->wired_for;
    return (Trial){station, options, panel, record,
                   .progress.total = plan_for_line(panel).step_count + STEPS_BESIDE_FRAMES};
}

bool sequence_test_unit(const Station *station, Record *record, const SequenceOptions *options,
                        GError **error)
{
    if (!station_check_wiring(station, record->model, error) ||
        !store_announce_run(station->store, record, error))
        return false;

    Trial trial = start_trial(station, record, options);
    g_autoptr(Capture) capture = start_capture(station, record);
    g_autoptr(Analyst) analyst =
        analyst_new(trial.panel, capture, &station->calibration.inspection);
    g_autoptr(GError) problem = NULL;

    exercise(&trial, capture, analyst, &problem);
    power_down(&trial, &problem);
    if (!problem && !draws_too_much(&trial))
        judge_frames(&trial, capture, analyst, &problem);
    keep_capture(&trial, capture, &problem);

    record_conclude(record, problem);
    if (!record->capture_folder && capture->frames[FRAME_ALIGN].image)
        archive_offer(&station->captures, capture, record);
    return store_add_run(station->store, record, error);
}
