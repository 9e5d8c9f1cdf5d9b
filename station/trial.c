#include "station/trial.h"

// A response time runs from 10% to 90%. After twice that, about 1% of the change is left.
static const double RESPONSE_TIMES_TO_SETTLE = 2;

static bool may_go_on(const Trial *trial, GError **error)
{
    const int *cancel = trial->options->cancel;
    return !(cancel && g_atomic_int_get(cancel)) ||
           lcd_fail(error, LCD_ERROR_ABORTED, "stopped by request");
}

static void report(const Trial *trial, const Image *frame)
{
    Progress progress = trial->progress;
    progress.frame = frame;
    if (trial->options->progress)
        trial->options->progress(&progress, trial->options->context);
}

bool trial_begin_step(Trial *trial, const char *step, GError **error)
{
    trial->progress.done += trial->progress.step != NULL;
    trial->progress.step = g_intern_string(step);
    report(trial, NULL);
    return may_go_on(trial, error);
}

bool trial_show(Trial *trial, Pattern pattern, bool sidelight, GError **error)
{
    const Driver *driver = &trial->station->driver;
    const double settle_ms = RESPONSE_TIMES_TO_SETTLE * panel_response_ms(trial->panel) +
                             driver->ops->frame_period_us(driver->context) / 1000;
    return may_go_on(trial, error) && driver->ops->show(driver->context, pattern, error) &&
           driver->ops->set_lights(driver->context, sidelight ? 0 : 1, sidelight, error) &&
           driver->ops->wait(driver->context, settle_ms, error);
}

bool trial_grab(Trial *trial, int panel_frames, Frame *frame, GError **error)
{
    const Driver *driver = &trial->station->driver;
    const Camera *camera = &trial->station->camera;
    const double exposure_us = panel_frames * driver->ops->frame_period_us(driver->context);
    if (!may_go_on(trial, error) || !camera->ops->grab(camera->context, exposure_us, frame, error))
        return false;
    report(trial, frame->image);
    return true;
}
