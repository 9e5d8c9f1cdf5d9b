#include "imaging/filter.h"

#include "imaging/opencv.hpp"

#include <opencv2/imgproc.hpp>

namespace
{

cv::Mat square(int radius)
{
    return cv::Mat::ones(2 * radius + 1, 2 * radius + 1, CV_8U);
}

cv::Mat_<float> box_kernel(double width_px)
{
    const int radius = static_cast<int>(std::ceil(width_px / 2 - 0.5));
    cv::Mat_<float> kernel(2 * radius + 1, 1);
    for (int i = -radius; i <= radius; i++)
        kernel(i + radius) =
            (std::min(i + 0.5, width_px / 2) - std::max(i - 0.5, -width_px / 2)) / width_px;
    return kernel;
}

} // namespace

Plane *plane_blur(const Plane *plane, double sigma_px)
{
    Plane *result = plane_new(plane->width, plane->height);
    infallibly([&] {
        cv::GaussianBlur(view(plane), view(result), {}, sigma_px, sigma_px, cv::BORDER_REPLICATE);
    });
    return result;
}

Plane *plane_average(const Plane *plane, double width_px, double height_px)
{
    Plane *result = plane_new(plane->width, plane->height);
    infallibly([&] {
        cv::sepFilter2D(view(plane), view(result), CV_32F, box_kernel(width_px),
                        box_kernel(height_px));
    });
    return result;
}

Plane *plane_median(const Plane *plane, int side)
{
    Plane *result = plane_new(plane->width, plane->height);
    infallibly([&] { cv::medianBlur(view(plane), view(result), side); });
    return result;
}

Plane *plane_dilate(const Plane *plane, int radius)
{
    Plane *result = plane_new(plane->width, plane->height);
    infallibly([&] { cv::dilate(view(plane), view(result), square(radius)); });
    return result;
}

Mask *mask_dilate(const Mask *mask, int radius)
{
    Mask *result = mask_new(mask->width, mask->height);
    infallibly([&] { cv::dilate(view(mask), view(result), square(radius)); });
    return result;
}

Plane *plane_resize(const Plane *plane, int width, int height)
{
    Plane *result = plane_new(width, height);
    infallibly([&] {
        cv::resize(view(plane), view(result), {width, height}, 0, 0,
                   width < plane->width ? cv::INTER_AREA : cv::INTER_LINEAR);
    });
    return result;
}

Plane *mask_depth(const Mask *mask)
{
    Plane *result = plane_new(mask->width, mask->height);
    infallibly([&] { cv::distanceTransform(view(mask), view(result), cv::DIST_L2, 5); });
    return result;
}

Regions *regions_find(const Mask *mask)
{
    Regions *found = g_new0(Regions, 1);
    const int size = mask->width * mask->height;
    found->owner = g_new(int, size);
    infallibly([&] {
        cv::Mat labels(mask->height, mask->width, CV_32S, found->owner);
        found->count = cv::connectedComponents(view(mask), labels, 8, CV_32S) - 1;
    });

    // OpenCV's own statistics spend most of their time on the background. While they are summed,
    // `width` and `height` hold the right and bottom edges.
    found->regions = g_new0(Region, found->count + 1);
    for (int i = 0; i < size; i++) {
        if (--found->owner[i] < 0)
            continue;
        Region &region = found->regions[found->owner[i]];
        const int x = i % mask->width, y = i / mask->width;
        if (region.area++ == 0) {
            region.left = x;
            region.top = y;
        }
        region.left = std::min(region.left, x);
        region.width = std::max(region.width, x + 1);
        region.height = y + 1;
        region.x += x;
        region.y += y;
    }
    for (int i = 0; i < found->count; i++) {
        Region &region = found->regions[i];
        region.width -= region.left;
        region.height -= region.top;
        region.x /= region.area;
        region.y /= region.area;
    }
    return found;
}

void regions_free(Regions *regions)
{
    g_free(regions->regions);
    g_free(regions->owner);
    g_free(regions);
}
