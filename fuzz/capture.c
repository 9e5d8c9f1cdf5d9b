// A capture that is accepted has a range and exposures that the inspection can divide by.
#include "imaging/capture.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char FRAME[] = "P2 2 2 255 1 2 3 4\n";
    fuzz_file("frame.pgm", (const uint8_t *)FRAME, sizeof FRAME - 1);
    fuzz_file("capture.json", data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(Capture) capture = capture_read(".", &error);
    if (!fuzz_accepted(capture, error))
        return 0;
    g_assert_cmpint(capture->range.black_level, <, capture->range.max_value);
    for (FrameId frame = 0; frame < FRAME_COUNT; frame++)
        g_assert_true(!capture->frames[frame].image || capture->frames[frame].exposure_us > 0);
    return 0;
}
