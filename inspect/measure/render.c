#include "inspect/measure/render.h"

#include "base/parallel.h"
#include "imaging/filter.h"
#include "inspect/math/numbers.h"

// For each sigma of blur in an ellipse's major half-axis. The blur then hides the strips' steps.
static const double FOURS_OF_STRIPS_PER_SIGMA = 0.7;

// An anti-glare polarizer scatters part of the light into a halo about this many times the blur.
static const double HALO_PER_BLUR = 2.5;

// The blur that was fitted to the dots has taken in part of the halo, and their haze is only partly
// halo. Resampling adds blur, the more so to a picture that is sharp enough to alias. These were
// measured on simulated fibres of known width, and hold to 6% of the variance.
static const double CORE_VARIANCE_SHARE = 0.93, MAX_HALO_IN_BLUR = 0.06, HALO_PER_HAZE = 0.6;
static const double RESAMPLING_PX2 = 0.1, ALIASED_BELOW_PX2 = 0.6, ALIASING_SHARE = 0.25;

// One direction of a box and of the stencil, relative to the inset.
typedef struct {
    double from, to;
    double origin, pitch, gap;
    int count; // of dots; 0 without a stencil
    const double *light, *offset;
    int light_period;
} Span;

typedef struct {
    int first, end;
    float *values; // from `first`
} Profile;

VECTORISED static void add_strip(Profile *profile, float from, float to, float light, float blur)
{
    const int first = MAX(profile->first, (int)(from - BLUR_REACH * blur));
    const int end = MIN(profile->end, (int)(to + BLUR_REACH * blur) + 2);
    float *restrict values = profile->values;
    const int offset = profile->first;
    for (int i = first; i < end; i++)
        values[i - offset] += light * blurred_strip(i, from, to, 1 / blur);
}

static void fill_profile(const Span *span, double blur, Profile *profile)
{
    if (span->count == 0) {
        add_strip(profile, span->from, span->to, 1, blur);
        return;
    }
    const int first = MAX(0, (int)floor((span->from - span->origin) / span->pitch));
    const int last = MIN(span->count - 1, (int)floor((span->to - span->origin) / span->pitch));
    for (int dot = first; dot <= last; dot++) {
        const double opening = span->origin + dot * span->pitch + span->gap / 2;
        const double from = MAX(span->from, opening),
                     to = MIN(span->to, opening + span->pitch - span->gap);
        const double offset = span->offset[dot % span->light_period];
        if (to > from)
            add_strip(profile, from + offset, to + offset, span->light[dot % span->light_period],
                      blur);
    }
}

static Profile profile_extent(const Span *span, double blur, int size)
{
    double reach = BLUR_REACH * blur;
    for (int dot = 0; dot < span->light_period; dot++)
        reach = MAX(reach, BLUR_REACH * blur + fabs(span->offset[dot]));
    const double first = floor(span->from - reach) + 1, end = ceil(span->to + reach);
    return (Profile){(int)CLAMP(first, 0, size), (int)CLAMP(end, 0, size)};
}

static void render_product(const Lens *lens, Point from, Point to, double strength, Inset *inset)
{
    static const Stencil NONE = {0};
    static const double ROW_LIGHT[] = {1}, ROW_OFFSET[] = {0};
    const Stencil *stencil = lens->stencil ? lens->stencil : &NONE;
    const PixelBox box = inset->box;
    const Span wide = {from.x - box.x,   to.x - box.x,    stencil->origin.x - box.x,
                       stencil->pitch.x, stencil->gap.x,  stencil->cols,
                       stencil->light,   stencil->offset, DOTS_PER_PIXEL};
    const Span high = {from.y - box.y,   to.y - box.y,   stencil->origin.y - box.y,
                       stencil->pitch.y, stencil->gap.y, stencil->rows,
                       ROW_LIGHT,        ROW_OFFSET,     1};
    Profile across = profile_extent(&wide, lens->blur_px, box.width);
    Profile down = profile_extent(&high, lens->blur_px, box.height);
    const int width = across.end - across.first, height = down.end - down.first;
    if (width <= 0 || height <= 0 || to.x <= from.x || to.y <= from.y)
        return;

    float on_stack[128] = {0};
    g_autofree float *on_heap =
        width + height > (int)G_N_ELEMENTS(on_stack) ? g_new0(float, width + height) : NULL;
    across.values = on_heap ? on_heap : on_stack;
    down.values = across.values + width;
    fill_profile(&wide, lens->blur_px, &across);
    fill_profile(&high, lens->blur_px, &down);
    for (int y = 0; y < height; y++) {
        float *restrict row = &inset->plane->values[(down.first + y) * box.width + across.first];
        const float factor = strength * down.values[y];
        for (int x = 0; x < width; x++)
            row[x] += factor * across.values[x];
    }
}

void render_box(const Lens *lens, Point from, Point to, double strength, Inset *inset)
{
    const Stencil *stencil = lens->stencil;
    render_product(lens, from, to, strength, inset);
    if (!stencil || stencil->border == 0)
        return;
    const Lens plain = {NULL, lens->blur_px};
    const Point start = stencil->origin;
    const Point end = point_add(
        start, (Point){stencil->cols * stencil->pitch.x, stencil->rows * stencil->pitch.y});
    render_product(&plain, from, to, strength * stencil->border, inset);
    render_product(&plain, (Point){fmax(from.x, start.x), fmax(from.y, start.y)},
                   (Point){fmin(to.x, end.x), fmin(to.y, end.y)}, -strength * stencil->border,
                   inset);
}

Point dot_centre(const Stencil *stencil, int col, int row)
{
    return point_add(stencil->origin,
                     (Point){(col + 0.5) * stencil->pitch.x, (row + 0.5) * stencil->pitch.y});
}

// Draws the part of a box that lies on a dot.
static void render_on_dot(const Lens *lens, const Dot *dot, Point from, Point to, double strength,
                          Inset *inset)
{
    const Point centre = dot_centre(lens->stencil, dot->col, dot->row);
    const Point half = point_scale(lens->stencil->pitch, 0.5);
    render_box(lens, (Point){fmax(from.x, centre.x - half.x), fmax(from.y, centre.y - half.y)},
               (Point){fmin(to.x, centre.x + half.x), fmin(to.y, centre.y + half.y)}, strength,
               inset);
}

void render_dot(const Lens *lens, const Dot *dot, Inset *inset)
{
    render_on_dot(lens, dot, (Point){-INFINITY, -INFINITY}, (Point){INFINITY, INFINITY},
                  dot->strength, inset);
}

// An ellipse is drawn as upright strips, each of exactly the area that it stands for. They are
// narrowest at the two ends, where the outline turns fastest.
void render_ellipse(const Lens *lens, const Ellipse *ellipse, double strength, const Dot *spared,
                    Inset *inset)
{
    const double a = ellipse->major, b = ellipse->minor;
    const Point axis = point_at_angle(ellipse->angle);
    const double reach = hypot(a * axis.x, b * axis.y);
    const double slope = (a * a - b * b) * axis.x * axis.y / square(reach);
    // Counted in fours, so that a fit's small trial changes seldom alter it.
    const int strips = 4 * (int)CLAMP(ceil(FOURS_OF_STRIPS_PER_SIGMA * a / lens->blur_px), 2, 24);

    const Point turn = point_at_angle(G_PI / strips);
    Point at = {1, 0}; // the cosine and sine of an angle that runs from 0 to pi
    for (int strip = 0; strip < strips; strip++) {
        const Point next = point_turned(at, turn);
        const double left = -reach * at.x, right = -reach * next.x;
        const double area = a * b * (G_PI / strips - next.x * next.y + at.x * at.y);
        const double middle = slope * (left + right) / 2, half_height = area / (right - left) / 2;
        const Point from = point_add(ellipse->centre, (Point){left, middle - half_height});
        const Point to = point_add(ellipse->centre, (Point){right, middle + half_height});
        render_box(lens, from, to, strength, inset);
        if (spared)
            render_on_dot(lens, spared, from, to, -strength, inset);
        at = next;
    }
}

Lens signal_haloed_lens(const Signal *signal)
{
    const double variance = square(signal->blur_px);
    const double core_share = CORE_VARIANCE_SHARE - fmin(signal->halo_share, MAX_HALO_IN_BLUR);
    const double resampling =
        RESAMPLING_PX2 + ALIASING_SHARE * fmax(ALIASED_BELOW_PX2 - variance, 0);
    return (Lens){signal_lens(signal).stencil, sqrt(core_share * variance + resampling),
                  HALO_PER_HAZE * signal->halo_share};
}

void render_point(const Lens *lens, Point at, double mass, Inset *points)
{
    const Stencil *stencil = lens->stencil;
    if (stencil && stencil_depth(stencil, at) <= 0) {
        mass *= stencil->border;
    } else if (stencil) {
        const int dot = (int)((at.x - stencil->origin.x) / stencil->pitch.x) % DOTS_PER_PIXEL;
        const Point open = stencil_open_share(stencil, at, RENDER_POINT_PX);
        mass *= stencil->light[dot] * open.x * open.y;
        at.x += stencil->offset[dot];
    }
    const int width = points->box.width;
    const double x = at.x - points->box.x, y = at.y - points->box.y;
    if (x < 0 || y < 0 || x >= width - 1 || y >= points->box.height - 1)
        return;
    float *corner = &points->plane->values[(int)y * width + (int)x];
    const double right = x - (int)x, lower = mass * (y - (int)y), upper = mass - lower;
    corner[0] += upper * (1 - right);
    corner[1] += upper * right;
    corner[width] += lower * (1 - right);
    corner[width + 1] += lower * right;
}

Plane *render_blurred(const Lens *lens, const Plane *points)
{
    const double shared_variance = 1.0 / 6; // from sharing each point between four pixels
    const double variance = square(lens->blur_px);
    Plane *light = plane_blur(points, sqrt(fmax(variance - shared_variance, variance / 3)));
    g_autoptr(Plane) halo = plane_blur(points, HALO_PER_BLUR * lens->blur_px);
    for (int i = 0, size = plane_size(light); i < size; i++)
        light->values[i] += (float)lens->halo_share * (halo->values[i] - light->values[i]);
    return light;
}
