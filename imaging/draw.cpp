#include "imaging/draw.h"

#include "imaging/opencv.hpp"

#include <opencv2/imgproc.hpp>

namespace
{

cv::Scalar colour(Ink ink)
{
    return cv::Scalar_<uint8_t>(ink.red, ink.green, ink.blue);
}

} // namespace

void draw_box(Picture *picture, int left, int top, int width, int height, Ink ink, int thickness)
{
    infallibly([&] {
        cv::rectangle(view(picture), cv::Rect(left, top, width, height), colour(ink), thickness);
    });
}

void draw_label(Picture *picture, int left, int top, const char *text, Ink ink, int height_px)
{
    infallibly([&] {
        const int font = cv::FONT_HERSHEY_SIMPLEX, pad = height_px / 4;
        const int thickness = std::max(1, height_px / 10);
        const double scale = cv::getFontScaleFromHeight(font, height_px, thickness);
        int descent = 0;
        const cv::Size size = cv::getTextSize(text, font, scale, thickness, &descent);
        cv::Rect plate(0, 0, size.width + 2 * pad, size.height + descent + 2 * pad);
        plate.x = std::max(0, std::min(left, picture->width - plate.width));
        plate.y = std::max(0, std::min(top, picture->height - plate.height));
        cv::rectangle(view(picture), plate, cv::Scalar::all(16), cv::FILLED);
        cv::putText(view(picture), text, {plate.x + pad, plate.y + pad + size.height}, font, scale,
                    colour(ink), thickness, cv::LINE_AA);
    });
}
