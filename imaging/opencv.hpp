// What the wrappers over OpenCV share. No exception leaves them.
#pragma once

#include "imaging/image.h"

#include <opencv2/core.hpp>

// Views over our own memory; nothing is copied.
inline cv::Mat view(const Image *image)
{
    return {image->height, image->width, CV_16UC1, image->pixels};
}

inline cv::Mat view(const Plane *plane)
{
    return {plane->height, plane->width, CV_32FC1, const_cast<float *>(plane->values)};
}

inline cv::Mat view(const Mask *mask)
{
    return {mask->height, mask->width, CV_8UC1, const_cast<uint8_t *>(mask->set)};
}

inline cv::Mat view(const Picture *picture)
{
    return {picture->height, picture->width, CV_8UC3, const_cast<uint8_t *>(picture->rgb)};
}

// Runs work that can fail only for want of memory or by a bug, and then aborts, as GLib does.
template <typename Work> void infallibly(Work work) noexcept
{
    try {
        // Our own threads already fill the cores.
        [[maybe_unused]] static const bool single_threaded = (cv::setNumThreads(0), true);
        work();
    } catch (const std::exception &failure) {
        g_error("OpenCV: %s", failure.what());
    }
}
