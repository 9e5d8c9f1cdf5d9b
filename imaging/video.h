// A V4L2 video device through OpenCV, giving its frames as the driver does: unconverted.
#pragma once

#include "base/error.h"

#include <stdint.h>

G_BEGIN_DECLS

typedef struct Video Video;

// In V4L2's own units.
typedef enum {
    VIDEO_WIDTH,
    VIDEO_HEIGHT, // a new size takes effect once both are set
    VIDEO_FOURCC,
    VIDEO_BUFFER_COUNT,
    VIDEO_FPS, // set it after the format, and before the first frame is read
    VIDEO_EXPOSURE_MODE,
    VIDEO_EXPOSURE,
    VIDEO_GAIN,
    VIDEO_GAMMA,
    VIDEO_SHARPNESS,
} VideoControl;

// NULL if it cannot be opened as a camera.
Video *video_open(const char *device);
void video_close(Video *video);

// The driver may take a value near the one that is asked for, so read it back.
bool video_set(Video *video, VideoControl control, int value);
// -1 if the device has no such control.
int video_get(Video *video, VideoControl control);
// Exact, where VIDEO_FPS is in whole frames. 0 if the device does not tell.
double video_frame_interval_us(Video *video);

// The oldest queued frame, which lasts until the next call. NULL if none comes within 10 s.
const uint8_t *video_read(Video *video, size_t *size);

G_END_DECLS
