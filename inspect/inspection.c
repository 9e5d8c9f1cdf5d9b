#include "inspect/inspection.h"

#include "base/parallel.h"
#include "inspect/examine/examine.h"
#include "inspect/explain/stages.h"
#include "inspect/photometry/coarse_limits.h"
#include "inspect/screen/hidden_fibres.h"
#include "inspect/screen/lines.h"
#include "inspect/screen/mura.h"
#include "inspect/verify/unresponsive.h"
#include "inspect/verify/verify.h"

typedef enum { REGISTER, PREPROCESS, VERIFY, SCREEN, EXAMINE, MURA, STAGE_COUNT } Stage;
static const char *const STAGE_NAMES[STAGE_COUNT] = {"register", "survey",  "verify",
                                                     "screen",   "examine", "mura"};

struct Inspection {
    const Panel *panel;
    const Capture *capture;
    InspectionSettings settings;
    Preprocessed prep;
    GError *unregistered; // why the module was not found in `align`
    GArray *figures;      // NULL unless they were asked for
    bool added[FRAME_COUNT];
    gint64 stage_us[STAGE_COUNT], lap_start_us;
};

Inspection *inspection_new(const Panel *panel, const Capture *capture,
                           const InspectionSettings *settings)
{
    Inspection *inspection = g_new0(Inspection, 1);
    inspection->panel = panel;
    inspection->capture = capture;
    inspection->settings = inspection_settings_resolve(settings, panel);
    return inspection;
}

void inspection_free(Inspection *inspection)
{
    preprocess_clear(&inspection->prep);
    g_clear_error(&inspection->unregistered);
    g_free(inspection);
}

// Adds the time since the last call to that of `stage`.
static void lap(Inspection *inspection, Stage stage)
{
    const gint64 now_us = g_get_monotonic_time();
    inspection->stage_us[stage] += now_us - inspection->lap_start_us;
    inspection->lap_start_us = now_us;
}

static bool fail_missing(FrameId frame, GError **error)
{
    return lcd_fail(error, LCD_ERROR_CAPTURE,
                    "the frame \"%s\" is missing; there is no verdict without it",
                    frame_name(frame));
}

static Plan plan_of(const Inspection *inspection)
{
    return plan_for(inspection->panel,
                    ALL_ABILITIES &
                        ~(inspection->capture->without_sidelight ? CAN_SWITCH_LIGHTS : 0));
}

// Whether all the frames that are needed before `end` have been added.
static bool check_complete(const Inspection *inspection, FrameId end, GError **error)
{
    const Plan plan = plan_of(inspection);
    for (int i = 0; i < plan.step_count; i++)
        if (plan.steps[i].for_standard && plan.steps[i].frame < end &&
            !inspection->added[plan.steps[i].frame])
            return fail_missing(plan.steps[i].frame, error);
    return true;
}

static bool check_size(const Capture *capture, FrameId frame, GError **error)
{
    const int min_side = 128;
    const Image *image = capture->frames[frame].image, *align = capture->frames[FRAME_ALIGN].image;
    if (image && (image->width != align->width || image->height != align->height))
        return lcd_fail(error, LCD_ERROR_CAPTURE,
                        "%s: the frame's size is %dx%d, but align's is %dx%d; it is truncated or "
                        "from another camera",
                        frame_name(frame), image->width, image->height, align->width,
                        align->height);
    if (MIN(align->width, align->height) < min_side)
        return lcd_fail(error, LCD_ERROR_CAPTURE,
                        "align: a frame of %dx%d has too few pixels per dot", align->width,
                        align->height);
    return true;
}

// Of every frame, needed or not: the evidence is cut from them all.
static bool check_sizes(const Capture *capture, GError **error)
{
    for (FrameId frame = 0; frame < FRAME_COUNT; frame++)
        if (!check_size(capture, frame, error))
            return false;
    return true;
}

bool inspection_add_frame(Inspection *inspection, FrameId frame, GError **error)
{
    const Capture *capture = inspection->capture;
    Preprocessed *prep = &inspection->prep;
    if (frame < FRAME_ALIGN)
        return true;
    if (!capture->frames[frame].image)
        return fail_missing(frame, error);
    if (!check_complete(inspection, frame, error) || !check_size(capture, frame, error))
        return false;

    inspection->added[frame] = true;
    if (inspection->unregistered)
        return true;
    inspection->lap_start_us = g_get_monotonic_time();
    if (frame == FRAME_ALIGN) {
        if (!check_size(capture, FRAME_DARK, error) || !check_size(capture, FRAME_FLAT, error))
            return false;
        preprocess_init(prep, inspection->panel, capture, &inspection->unregistered);
        prep->settings = inspection->settings;
    } else if (frame_is_colour(frame) || frame == preprocess_mid_frame(prep) ||
               frame == FRAME_SIDELIGHT) {
        preprocess_add(prep, frame);
    }
    // White and black are read by the light of each colour, so they wait for the last.
    if (frame == FRAME_BLUE) {
        preprocess_refine_mapping(prep);
        preprocess_add(prep, FRAME_WHITE);
        preprocess_add(prep, FRAME_BLACK);
    }
    lap(inspection, frame == FRAME_ALIGN ? REGISTER : PREPROCESS);
    return true;
}

typedef struct {
    const Inspection *inspection;
    const Candidates *candidates;
    Examined *examined; // for each candidate
} Examining;

static void examine_one(int index, void *context)
{
    const Examining *job = context;
    job->examined[index] = examine_candidate(
        &job->inspection->prep, job->candidates,
        &g_array_index(job->candidates->list, Candidate, index), job->inspection->figures != NULL);
}

// Appends FaintMarks to `faint`, and all else to the findings.
static void examine_all(const Inspection *inspection, const Candidates *candidates, GArray *faint,
                        Findings *findings)
{
    const int count = (int)candidates->list->len;
    g_autofree Examined *examined = g_new0(Examined, count + 1);
    parallel_for(count, examine_one, &(Examining){inspection, candidates, examined});
    if (inspection->figures)
        stages_draw_candidates(&inspection->prep, candidates, examined, inspection->figures);
    bool crowded = false;
    for (int i = 0; i < count; i++) {
        g_array_append_vals(findings->defects, examined[i].defects->data, examined[i].defects->len);
        g_array_append_vals(faint, examined[i].faint->data, examined[i].faint->len);
        crowded |= examined[i].crowded;
        examined_clear(&examined[i]);
    }
    if (candidates->passed_over > 0)
        g_ptr_array_add(
            findings->doubts,
            g_strdup_printf(
                "there are too many defects to measure: %d more places were not examined",
                candidates->passed_over));
    if (candidates->divided || crowded)
        g_ptr_array_add(
            findings->doubts,
            g_strdup("some defects are too large or too crowded to measure one by one"));
}

static int in_reading_order(const void *a, const void *b)
{
    const Defect *first = a, *second = b;
    if (first->y_mm != second->y_mm)
        return first->y_mm < second->y_mm ? -1 : 1;
    return (first->x_mm > second->x_mm) - (first->x_mm < second->x_mm);
}

static void doubt_noise(const Preprocessed *prep, Findings *findings)
{
    for (FrameId frame = 0; frame < FRAME_COUNT; frame++)
        if (candidates_are_lost_in_noise(prep, frame))
            g_ptr_array_add(findings->doubts,
                            g_strdup_printf("%s: the frame is too noisy or the module too grainy "
                                            "to show every defect; use more light and less gain",
                                            frame_name(frame)));
}

// Where several spots are about as small as the grain lets show, there may well be more.
static void doubt_spot_count(const Preprocessed *prep, Findings *findings)
{
    enum { SEVERAL = 3 };
    const double from_share = 0.55, to_share = 1.7,
                 limit_mm = candidates_smallest_white_spot_mm(prep);
    int count = 0;
    for (guint i = 0; i < findings->defects->len; i++) {
        const Defect *defect = &g_array_index(findings->defects, Defect, i);
        const double share = (defect->length_mm + defect->width_mm) / 2 / limit_mm;
        count += defect->kind == DEFECT_SPOT && share > from_share && share < to_share;
    }
    if (count >= SEVERAL)
        g_ptr_array_add(findings->doubts,
                        g_strdup_printf("%d small spots were found, and the glass's grain can hide "
                                        "white ones under %.2f mm; count them by eye",
                                        count, limit_mm));
}

static void conclude(const Inspection *inspection, Findings *findings)
{
    findings->settings = inspection->settings;
    coarse_limits_apply(&inspection->prep, findings);
    doubt_noise(&inspection->prep, findings);
    doubt_spot_count(&inspection->prep, findings);
    if (!preprocess_has_sidelight(&inspection->prep))
        g_ptr_array_add(findings->doubts, g_strdup(DOUBT_NO_SIDELIGHT));
    findings->smallest = candidates_resolution(&inspection->prep);
    g_array_sort(findings->defects, in_reading_order);
    findings->mapping = g_memdup2(&inspection->prep.mapping, sizeof(Mapping));
    if (!inspection->capture->frames[FRAME_DARK].image)
        g_ptr_array_add(
            findings->notes,
            g_strdup("no dark frame: hot pixels were told from defects by their shape alone"));
    if (!inspection->capture->frames[FRAME_FLAT].image)
        g_ptr_array_add(
            findings->notes,
            g_strdup("no flat frame: dust on the sensor may be taken for a faint defect"));
    for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
        const StageTime time = {STAGE_NAMES[stage], inspection->stage_us[stage] / 1000.0};
        g_array_append_val(findings->stages, time);
    }
}

// For a module whose light is so wrong that its frames cannot be searched.
static Findings *conclude_from_light(const Inspection *inspection, const GError *problem)
{
    Findings *findings = findings_new();
    g_ptr_array_add(findings->doubts,
                    g_strdup_printf("no defects were looked for (%s)", problem->message));
    conclude(inspection, findings);
    return findings;
}

// Frames that are of no use are the module's fault if it ignores its patterns.
static void assign_blame(const Inspection *inspection, const GError *problem, GError **error)
{
    if (!g_error_matches(problem, LCD_ERROR, LCD_ERROR_CAPTURE) ||
        verify_module_responds(inspection->capture, error))
        g_propagate_error(error, g_error_copy(problem));
}

Findings *inspection_finish(Inspection *inspection, GError **error)
{
    if (!check_complete(inspection, FRAME_COUNT, error) || !check_sizes(inspection->capture, error))
        return NULL;
    const Preprocessed *prep = &inspection->prep;
    if (inspection->figures)
        stages_draw_frames(prep, inspection->figures);
    if (inspection->unregistered) {
        assign_blame(inspection, inspection->unregistered, error);
        return NULL;
    }
    g_autoptr(Findings) findings = findings_new();
    inspection->lap_start_us = g_get_monotonic_time();

    g_autoptr(Mask) on_lines = lines_find(prep, findings->defects);
    lap(inspection, SCREEN);
    g_autoptr(GError) problem = NULL;
    if (!verify_frames(prep, findings->defects, &problem)) {
        if (problem->code == LCD_ERROR_CAPTURE && coarse_limits_prove_fault(prep))
            return conclude_from_light(inspection, problem);
        assign_blame(inspection, problem, error);
        return NULL;
    }
    lap(inspection, VERIFY);
    g_autoptr(Candidates) candidates = candidates_find(prep, on_lines);
    lap(inspection, SCREEN);
    g_autoptr(GArray) faint = g_array_new(FALSE, FALSE, sizeof(FaintMark));
    examine_all(inspection, candidates, faint, findings);
    lap(inspection, EXAMINE);
    mura_find(prep, findings->defects);
    stains_gather(prep, faint, findings->defects);
    hidden_fibres_allow_for(prep, findings->defects);
    lap(inspection, MURA);

    conclude(inspection, findings);
    return g_steal_pointer(&findings);
}

Findings *inspect_and_explain(const Panel *panel, const Capture *capture,
                              const InspectionSettings *settings, GArray *figures, GError **error)
{
    g_autoptr(Inspection) inspection = inspection_new(panel, capture, settings);
    inspection->figures = figures;
    const Plan plan = plan_of(inspection);
    for (int i = 0; i < plan.step_count; i++) {
        const PlanStep *step = &plan.steps[i];
        if ((step->for_standard || capture->frames[step->frame].image) &&
            !inspection_add_frame(inspection, step->frame, error))
            return NULL;
    }
    return inspection_finish(inspection, error);
}

Findings *inspect_capture(const Panel *panel, const Capture *capture,
                          const InspectionSettings *settings, GError **error)
{
    return inspect_and_explain(panel, capture, settings, NULL, error);
}
