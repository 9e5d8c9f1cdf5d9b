#include "imaging/video.h"

#include <opencv2/core/utils/logger.hpp>
#include <opencv2/videoio.hpp>

#include <memory>

struct Video {
    cv::VideoCapture capture;
    cv::Mat frame;
};

namespace
{

int property_of(VideoControl control)
{
    switch (control) {
    case VIDEO_WIDTH:
        return cv::CAP_PROP_FRAME_WIDTH;
    case VIDEO_HEIGHT:
        return cv::CAP_PROP_FRAME_HEIGHT;
    case VIDEO_FOURCC:
        return cv::CAP_PROP_FOURCC;
    case VIDEO_BUFFER_COUNT:
        return cv::CAP_PROP_BUFFERSIZE;
    case VIDEO_FPS:
        return cv::CAP_PROP_FPS;
    case VIDEO_EXPOSURE_MODE:
        return cv::CAP_PROP_AUTO_EXPOSURE;
    case VIDEO_EXPOSURE:
        return cv::CAP_PROP_EXPOSURE;
    case VIDEO_GAIN:
        return cv::CAP_PROP_GAIN;
    case VIDEO_GAMMA:
        return cv::CAP_PROP_GAMMA;
    case VIDEO_SHARPNESS:
        break;
    }
    return cv::CAP_PROP_SHARPNESS;
}

// OpenCV throws on some of a device's failures and returns on others.
template <typename Result, typename Work> Result or_else(Result failure, Work work) noexcept
{
    try {
        return work();
    } catch (const std::exception &) {
        return failure;
    }
}

} // namespace

Video *video_open(const char *device)
{
    return or_else<Video *>(nullptr, [&]() -> Video * {
        // The caller reports failures; OpenCV would print them too.
        cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
        auto video = std::make_unique<Video>();
        if (!video->capture.open(device, cv::CAP_V4L2))
            return nullptr;
        video->capture.set(cv::CAP_PROP_MODE, 0); // controls are not scaled to 0..1
        video->capture.set(cv::CAP_PROP_CONVERT_RGB, 0);
        return video.release();
    });
}

void video_close(Video *video)
{
    delete video;
}

bool video_set(Video *video, VideoControl control, int value)
{
    return or_else(false, [&] { return video->capture.set(property_of(control), value); });
}

int video_get(Video *video, VideoControl control)
{
    return or_else(-1, [&] { return static_cast<int>(video->capture.get(property_of(control))); });
}

double video_frame_interval_us(Video *video)
{
    const double fps = or_else(0.0, [&] { return video->capture.get(cv::CAP_PROP_FPS); });
    return fps > 0 ? 1e6 / fps : 0;
}

const uint8_t *video_read(Video *video, size_t *size)
{
    return or_else<const uint8_t *>(nullptr, [&]() -> const uint8_t * {
        if (!video->capture.read(video->frame) || !video->frame.isContinuous())
            return nullptr;
        *size = video->frame.total() * video->frame.elemSize();
        return video->frame.data;
    });
}
