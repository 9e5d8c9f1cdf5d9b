// A dot that is stuck on adds light to the other colours' frames, and none to white. So those
// frames can tell whether `black` was lit, where the camera cannot see the leak through healthy
// dots.
#include "inspect/verify/verify.h"

// What the dimmest dot that counts adds to another colour's cell, and to black's.
static const float MIN_GAIN = 0.1F;
static const float MIN_GLOW = 0.01F;

static const float NOISE_MARGIN = 6; // standard deviations

// The outermost cells have been scaled up for the light that they lose, and their noise with them.
static const float OUTERMOST_NOISE = 2;

enum { REACH_CELLS = 2 };

static bool glows_near(const CellMap *black, int x, int y)
{
    // A colour sensor's gains make a faint dot look bright in the other colours' frames.
    const float faintest = fmaxf(MIN_GLOW / 5, NOISE_MARGIN * black->noise);
    const Plane *glow = black->deviation;
    for (int j = MAX(y - REACH_CELLS, 0); j <= MIN(y + REACH_CELLS, glow->height - 1); j++)
        for (int i = MAX(x - REACH_CELLS, 0); i <= MIN(x + REACH_CELLS, glow->width - 1); i++)
            if (plane_at(glow, i, j) > faintest)
                return true;
    return false;
}

// Half of red + green + blue - white round a cell, as a share of white. Dust on the sensor moves a
// little light from cell to cell, which this cancels.
static float glow_in_colours(const CellMap *maps, int x, int y)
{
    const CellMap *white = &maps[FRAME_WHITE];
    float sum = 0;
    for (int i = MAX(x - 1, 0); i <= MIN(x + 1, white->deviation->width - 1); i++) {
        sum += white->level * plane_at(white->deviation, i, y);
        for (FrameId frame = FRAME_RED; frame <= FRAME_BLUE; frame++)
            sum -= maps[frame].level * plane_at(maps[frame].deviation, i, y);
    }
    return sum / 2 / white->level;
}

bool verify_stuck_dots(const Preprocessed *prep, GError **error)
{
    const CellMap *maps = prep->maps;
    const Plane *white_loss = maps[FRAME_WHITE].deviation;
    for (FrameId frame = FRAME_RED; frame <= FRAME_BLUE; frame++) {
        const float min_gain = fmaxf(MIN_GAIN, NOISE_MARGIN * maps[frame].noise);
        for (int i = 0, size = plane_size(white_loss); i < size; i++) {
            const float gain = -maps[frame].deviation->values[i];
            if (gain < min_gain || -white_loss->values[i] > gain / 6)
                continue;
            const int x = i % white_loss->width, y = i / white_loss->width;
            const bool outermost =
                x == 0 || y == 0 || x == white_loss->width - 1 || y == white_loss->height - 1;
            if (outermost && gain < OUTERMOST_NOISE * NOISE_MARGIN * maps[frame].noise)
                continue;
            if (glow_in_colours(maps, x, y) > 3 * MIN_GLOW && !glows_near(&maps[FRAME_BLACK], x, y))
                return lcd_fail(error, LCD_ERROR_CAPTURE,
                                "black: a dot that is stuck on in %s does not show; the frame is "
                                "too dark, stale or torn",
                                frame_name(frame));
        }
    }
    return true;
}
